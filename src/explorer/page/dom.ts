/** Text reaches the page only through these, so it stays text. */
import { InputError } from "../../model/errors.ts";

export function byId<Kind extends HTMLElement = HTMLElement>(id: string): Kind {
  return document.getElementById(id) as Kind;
}

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Record<string, string> = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

/** Leaves equal text alone, so that a screen reader does not repeat it. */
export function setText(id: string, text: string): void {
  if (byId(id).textContent !== text) byId(id).textContent = text;
}

/** A message of the library as a sentence. It may begin with a name, so its case stays. */
export function sentence(lead: string, message: string): string {
  return `${lead}: ${message.replace(/\.$/, "")}.`;
}

/** The message of bad input. Anything else is a fault of ours, and is thrown on. */
export function messageOf(error: unknown): string {
  if (error instanceof InputError) return error.message;
  throw error;
}
