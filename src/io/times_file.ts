/** A list of times at which to solve, from a file. */
import { InputError } from "../model/errors.ts";
import type { TimeUnit } from "../model/quantity.ts";
import { parseHeading } from "./data/heading.ts";
import { fileName, readTextFile } from "./text_file.ts";

/** The times as they are written, each with its line, and the unit that a heading gives them. */
export interface WrittenTimes {
  words: string[];
  lines: number[];
  unit?: TimeUnit;
}

/**
 * Reads one column, one row or a JSON list. `#` starts a comment, and a column may have a heading.
 * A table is refused, because its other columns would pass for times.
 */
export async function readTimesFile(path: string): Promise<WrittenTimes> {
  const text = await readTextFile(path);
  const isList = text.trimStart().startsWith("[");
  const rows = text.split(/\r\n|\r|\n/)
    .map((line, i) => ({
      line: i + 1,
      words: line.replace(/#.*/, "").match(/[^\s,;"[\]]+/g) ?? [],
    }))
    .filter(({ words }) => words.length > 0);
  const first = rows[0]?.words.join(" ") ?? "";
  const isHeading = /^[a-z_]/i.test(first) && !/^(nan?|inf(inity)?|null)\b/i.test(first);
  if (isHeading) rows.shift();
  if (rows.length === 0) throw new InputError(`${fileName(path)} has no times; give one to a line`);
  const wide = rows.find(({ words }) => words.length > 1);
  if (wide && !isList && (rows.length > 1 || isHeading)) {
    throw new InputError(
      `${fileName(path)} has ${wide.words.length} values on line ${wide.line}; ` +
        "give only the times, one to a line",
    );
  }
  return {
    words: rows.flatMap(({ words }) => words),
    lines: rows.flatMap(({ line, words }) => words.map(() => line)),
    unit: isHeading ? parseHeading(first).unit : undefined,
  };
}
