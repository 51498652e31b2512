/** A replay token is PROPERTY/ROUND/DATA. It holds the case itself, so it needs no search to find it. */
import { InputError } from "../model/errors.ts";
import { show } from "../model/validate.ts";
import type { Question } from "../suite/subject.ts";

export interface Replay {
  property: string;
  index: number;
  /** The case. A token whose data are numbers, as in agreement/3/0:1, names only a round. */
  input?: unknown;
  /** Requests to send first. */
  before?: Question[];
  /** If the case passes like that, the run is repeated up to its round. */
  rerun?: boolean;
}

const CHECK_LENGTH = 4;

/** Shows a token that was cut short or edited. */
function checkOf(text: string): string {
  let sum = 0;
  for (let i = 0; i < text.length; i++) sum = (31 * sum + text.charCodeAt(i)) | 0;
  return (sum >>> 0).toString(36).padStart(CHECK_LENGTH, "0").slice(-CHECK_LENGTH);
}

export function writeToken({ property, index, ...data }: Replay): string {
  const encoded = btoa(JSON.stringify(data)).replaceAll("+", "-").replaceAll("/", "_");
  const text = `${property}/${index}/${encoded.replaceAll("=", "")}`;
  return text + checkOf(text);
}

export function readToken(token: string): Replay {
  const [, property, round, data = ""] = /^([a-z-]+)\/(\d{1,6})\/([\w:-]+)$/.exec(token) ?? [];
  const index = Number(round);
  if (/^\d+(:\d+)*$/.test(data)) return { property, index, rerun: true };
  if (data === "" || checkOf(token.slice(0, -CHECK_LENGTH)) !== token.slice(-CHECK_LENGTH)) {
    throw new InputError(`replay is ${show(token)}; copy the whole token from a failure`);
  }
  const text = atob(data.slice(0, -CHECK_LENGTH).replaceAll("-", "+").replaceAll("_", "/"));
  return { ...JSON.parse(text), property, index };
}
