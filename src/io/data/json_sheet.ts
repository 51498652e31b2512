/** Reads data from JSON: the output of `fpt solve`, any object of lists, or one list of times. */
import { InputError } from "../../model/errors.ts";
import { TIME_UNITS, type TimeUnit } from "../../model/quantity.ts";
import { requireChoice, requireNumber, show } from "../../model/validate.ts";
import { parseJson } from "../text_file.ts";
import { RESULT_FORMAT_VERSION } from "../formats.ts";
import { Column, Sheet } from "./column.ts";
import { parseHeading } from "./heading.ts";

/** What a file says about itself, beside its columns. */
export interface FileFacts {
  paths?: number;
  tMax?: number;
  timeUnit?: TimeUnit;
}

/** Whether text is JSON, and not a table under a title such as "[run 3]". */
export function looksLikeJson(text: string): boolean {
  return /^\s*(\{\s*["'}]|\[\s*([-\d\]{[]|null|NaN|Infinity))/.test(text);
}

function factsOf({ formatVersion, paths, tMax, timeUnit }: Record<string, unknown>): FileFacts {
  if (formatVersion !== undefined) {
    requireNumber("the file's formatVersion", formatVersion, { max: RESULT_FORMAT_VERSION });
  }
  return {
    ...paths !== undefined && { paths: requireNumber("the file's paths", paths, { min: 1 }) },
    ...tMax !== undefined && { tMax: requireNumber("the file's tMax", tMax, { above: 0 }) },
    ...timeUnit !== undefined && { timeUnit: requireChoice("timeUnit", timeUnit, TIME_UNITS) },
  };
}

/** Lists whose keys name no known column are left out. */
export function parseJsonSheet(name: string, text: string): { sheet: Sheet; facts: FileFacts } {
  // Python writes NaN and Infinity, which JSON does not have.
  const value = parseJson(name, text.replace(/(?<=[[,:]\s{0,40})(NaN|Infinity)\b/g, "null"));
  const record = (Array.isArray(value) ? { times: value } : value) as Record<string, unknown>;
  const lists = Object.entries(record).filter((entry): entry is [string, unknown[]] =>
    Array.isArray(entry[1]) && (entry[0] === "rate" || parseHeading(entry[0]).role !== undefined)
  );
  if (lists.length === 0) {
    throw new InputError(`${name} has no list to check; give "times", or "t" and "density"`);
  }
  const rows = lists[0][1].length;
  const columns = lists.map(([key, list], index) => {
    if (list.length !== rows) {
      throw new InputError(
        `${name} has ${list.length} entries in ${show(key)} and ${rows} in ${show(lists[0][0])}; ` +
          "give lists of one length",
      );
    }
    const column = new Column(key, index, rows);
    list.forEach((entry, row) =>
      column.read(row, typeof entry === "object" ? show(entry) : String(entry))
    );
    return column;
  });
  return {
    sheet: new Sheet(columns, (row) => `${name}, entry ${row + 1}`),
    facts: factsOf(record),
  };
}
