/** A reply in the text form: fields of numbers, or the word `unsupported` and a reason. */
import { show } from "../../model/validate.ts";
import { SolverFault, type SolverReply } from "../../suite/protocol.ts";
import { FieldReader, type Fields, MalformedText, wordsOf, writeFields } from "./text_fields.ts";

const REPLY_NAMES = [
  "density",
  "lowerDensity",
  "survival",
  "times",
  "lowerTimes",
  "paths",
  "logDensity",
];
/** What `fpt serve` adds, each on a line of its own. A verification has no use for them. */
const EXTRA_NAMES = [
  ...["t", "rate", "logSurvival", "logLowerDensity"],
  ...["errorEstimate", "converged", "seconds"],
];
const EXTRA_LINE = new RegExp(`^((${EXTRA_NAMES.join("|")}) \\d+|warning) `);
const DECLINING = /^(?:\s|\[1\]|")*unsupported\b:?/i;
const LONGEST_REASON = 2000;

function prose(word: string, text: unknown): string {
  return `${word} ${String(text).replace(/\s+/g, " ")}\n`;
}

/** Writes what the text form has names for. True is 1, and each warning is a line. */
export function writeTextReply(reply: object): string {
  const values = reply as Record<string, unknown>;
  const refusal = ["unsupported", "error"].find((word) => word in values);
  if (refusal) return prose(refusal, values[refusal]) + writeFields([]);
  const fields = [...REPLY_NAMES, ...EXTRA_NAMES].flatMap((name) => {
    const value = values[name];
    if (value === undefined) return [];
    const numbers = typeof value === "object" ? value as ArrayLike<number> : [Number(value)];
    return [[name, numbers] as const];
  });
  const warnings = (values.warnings ?? []) as string[];
  return warnings.map((text) => prose("warning", text)).join("") + writeFields(fields);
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
    if (EXTRA_LINE.test(line)) return;
    try {
      const fields = reader.take(line);
      return fields && replyOf(fields);
    } catch (error) {
      throw error instanceof MalformedText ? new SolverFault(error.message) : error;
    }
  };
}
