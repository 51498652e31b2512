/** A reply in the text form: fields of numbers, or the word `unsupported` and a reason. */
import { show } from "../../model/validate.ts";
import { SolverFault, type SolverReply } from "../../suite/protocol.ts";
import { FieldReader, type Fields, MalformedText, wordsOf, writeFields } from "./text_fields.ts";

const REPLY_NAMES = ["density", "lowerDensity", "survival", "times", "lowerTimes", "paths"];
const DECLINING = /^(?:\s|\[1\]|")*unsupported\b:?/i;
const LONGEST_REASON = 2000;

export function writeTextReply(reply: SolverReply): string {
  if ("unsupported" in reply) {
    return `unsupported ${reply.unsupported.replace(/\s+/g, " ")}\n${writeFields([])}`;
  }
  const values = reply as Record<string, number | ArrayLike<number> | undefined>;
  return writeFields(REPLY_NAMES.flatMap((name) => {
    const value = values[name];
    return value === undefined
      ? []
      : [[name, typeof value === "number" ? [value] : value] as const];
  }));
}

/** Whether a line begins as a reply in the text form does. */
export function beginsTextReply(line: string): boolean {
  return DECLINING.test(line) || REPLY_NAMES.includes(wordsOf(line)[0]);
}

/** Fortran's users think of names without case. */
function replyName(word: string, line: string): string {
  const name = REPLY_NAMES.find((name) => name.toLowerCase() === word.toLowerCase());
  if (name) return name;
  const remedy = word.startsWith("{")
    ? "it looks like JSON, so leave out --protocol text"
    : `begin a field with one of ${REPLY_NAMES.join(", ")}, and print everything else on stderr`;
  throw new SolverFault(`the solver printed stray text on stdout: ${show(line)}; ${remedy}`);
}

function replyOf(fields: Fields): SolverReply {
  const paths = fields.get("paths");
  if (paths && paths.length !== 1) {
    throw new SolverFault(`"paths" has ${paths.length} numbers; send one, as in "paths 1 10000"`);
  }
  return { ...Object.fromEntries(fields), ...paths && { paths: paths[0] } } as SolverReply;
}

/**
 * A function that takes the lines of one reply, and on the last returns what its JSON form would
 * hold, as yet unchecked. It throws a {@link SolverFault} for text that is no reply.
 */
export function textReplyReader(): (line: string) => SolverReply | undefined {
  const reader = new FieldReader(replyName);
  let reason: string | undefined;
  return (line) => {
    if (reason !== undefined || DECLINING.test(line)) {
      // The reason may be wrapped, and may itself end in the word "end".
      const isEnd = /^end( 0)?$/i.test(wordsOf(line).join(" "));
      if (isEnd) return { unsupported: reason || "no reason given" };
      const more = line.replace(DECLINING, "").trim();
      reason = `${reason ?? ""} ${more}`.trim().slice(0, LONGEST_REASON);
      return;
    }
    try {
      const fields = reader.take(line);
      return fields && replyOf(fields);
    } catch (error) {
      throw error instanceof MalformedText ? new SolverFault(error.message) : error;
    }
  };
}
