/** Comments, and the cells of a line. */
import { Papa } from "../../../deps/csv.ts";
import { isNumber } from "../cells.ts";

/** Spaces stand for any run of blanks. A table with the last "delimiter" has one column. */
export type Delimiter = "\t" | ";" | "," | "|" | " " | "\x1f";
export const ONE_COLUMN = "\x1f";

/** A # begins a comment, unless it is a spreadsheet's error, such as #N/A or #DIV/0!. */
const HASH = String.raw`#(?!N/A|[A-Z/0]+[!?])`;
const COMMENT = new RegExp(String.raw`^\s*"?(${HASH}|%|//)`);
const TRAILING_COMMENT = new RegExp(String.raw`\s${HASH}[^"]{0,200}$`);
/** The line under the header of a Markdown table. */
const RULER = /^\| ?:?--[-:| ]*$/;
export const BLANK = /^[\s,;|]*$|^(""[,;\t])+""$/;

/** Whether a line is a comment, a ruler, or empty but for separators. */
export function isIgnored(line: string): boolean {
  const beginsWithDigit = line[0] >= "0" && line[0] <= "9";
  return !beginsWithDigit && (COMMENT.test(line) || BLANK.test(line) || RULER.test(line));
}

/** The cells of each line. */
export function splitLines(lines: string[], delimiter: Delimiter): string[][] {
  const tidied = lines.map((line) => {
    const bare = line.includes("#") ? line.replace(TRAILING_COMMENT, "") : line;
    if (delimiter === " ") return bare.trim().replace(/\s+/g, " ");
    // A quote counts only at the very start of a cell.
    return bare.includes(' "') ? bare.replace(/(^|[,;\t|]) +"/g, '$1"') : bare;
  });
  if (!tidied.some((line) => line.includes('"'))) {
    return tidied.map((line) => delimiter === ONE_COLUMN ? [line] : line.split(delimiter));
  }
  return Papa.parse<string[]>(tidied.join("\n"), { delimiter, newline: "\n" }).data;
}

/** Tabs and semicolons come first, because the commas beside them are decimal ones. */
export function delimiterOf(line: string): Delimiter {
  const bare = line.replace(/"[^"]*"/g, "0").replace(TRAILING_COMMENT, "");
  const marked = ([";", "|"] as const).find((mark) => bare.includes(mark));
  if (marked) return marked;
  if (/,\s|\s,/.test(bare)) return ",";
  if (/\S *\t/.test(bare) && !/\S +\S|\t *\t/.test(bare)) return "\t";
  const words = bare.trim().split(/\s+/);
  if (words.length > 1 && words.every((word) => isNumber(word) || !word.includes(","))) return " ";
  return bare.includes(",") ? "," : bare.includes("\t") ? "\t" : ONE_COLUMN;
}
