/** Reads a table of numbers from text, as people and their programs save it. */
import { InputError } from "../../model/errors.ts";
import { show } from "../../model/validate.ts";
import { Column, isNumber, Sheet } from "./column.ts";
import {
  findLayout,
  isIgnored,
  isKnown,
  type Layout,
  namesKnownColumn,
  ONE_COLUMN,
  splitLines,
} from "./layout.ts";

/** Twice the rows of the largest file, so that it may be double-spaced. */
export const MAX_LINES = 20_000_000;
const MAX_COLUMNS = 1000;
/** Lines are split into cells in batches, so that the cells of a large file never exist at once. */
const BATCH_LINES = 4096;

function linesOf(name: string, text: string): string[] {
  // DOS ends a file with Ctrl-Z, and joining files leaves byte-order marks in the middle.
  const lines = text.replaceAll("\x1a", "").replaceAll("\ufeff", "").replace(/\r\n?/g, "\n")
    .split("\n", MAX_LINES + 1);
  if (lines.length <= MAX_LINES) return lines;
  throw new InputError(`${name} has over ${MAX_LINES / 1e6} million lines; give a part of it`);
}

/** Lines such as "12,5" with no header are one column with decimal commas, or two of whole numbers. */
function settleCommas(
  name: string,
  rows: string[],
  firstLine: number,
  width?: number,
): "," | typeof ONE_COLUMN {
  if (!rows.every((row) => isNumber(row) || !row.includes(","))) return ",";
  if (width === 1 || rows.some((row) => !row.includes(",") || /,0\d|,\d+e/i.test(row))) {
    return ONE_COLUMN;
  }
  if (width === 2) return ",";
  throw new InputError(
    `${name}, line ${firstLine}: ${
      show(rows[0])
    } may be one number with a decimal comma, or two; ` +
      "name the columns in a header or with --columns",
  );
}

const BEGINS_LIKE_NUMBER = /^\s*["']?[-+]?\.?\p{Nd}/u;

/** The line of text above the table that is more likely a broken row than a title, if there is one. */
function brokenLine(
  lines: string[],
  above: number[],
  { headerLine, names }: Layout,
): number | undefined {
  if (isKnown(names)) return undefined;
  const header = above.findLastIndex((i) => namesKnownColumn(lines[i]));
  if (header >= 0 && header + 1 < above.length) return above[header + 1];
  const last = above.at(-1);
  if (last === undefined) return undefined;
  const isHeader = last === headerLine && (names![0] === "" || !BEGINS_LIKE_NUMBER.test(names![0]));
  return !isHeader && BEGINS_LIKE_NUMBER.test(lines[last]) ? last : undefined;
}

/** Notes on the text above the table. */
function titleNotes(name: string, lines: string[], layout: Layout): string[] {
  const { firstRow, headerLine, unitLine, names } = layout;
  const above = Array.from({ length: firstRow }, (_, i) => i).filter((i) => !isIgnored(lines[i]));
  const broken = brokenLine(lines, above, layout);
  if (broken !== undefined) {
    throw new InputError(
      `${name}, line ${broken + 1}: ${
        show(lines[broken])
      } is neither a header nor a row of numbers; ` +
        "correct it, or put # before it",
    );
  }
  // A header of names that we do not know may be a title too, so it is not dropped in silence.
  const isUnderstood = (i: number): boolean =>
    i === unitLine || (i === headerLine && isKnown(names));
  const titles = above.filter((i) => !isUnderstood(i));
  if (titles.length === 0) return [];
  const [first, end] = [titles[0] + 1, titles[titles.length - 1] + 1];
  return [
    `${
      first === end ? `Line ${end} is` : `Lines ${first} to ${end} are`
    } read as a title or header, not as data.`,
  ];
}

function readRows(sheet: Sheet, rows: string[], { delimiter }: Layout): void {
  const { columns } = sheet;
  for (let from = 0; from < rows.length; from += BATCH_LINES) {
    const batch = rows.slice(from, from + BATCH_LINES);
    splitLines(batch, delimiter).forEach((cells, i) => {
      if (batch[i].includes('"') && batch[i].split('"').length % 2 === 0) {
        sheet.fail(from + i, "a quotation mark is not closed on its line; remove it");
      }
      if (cells.length > columns.length && cells.slice(columns.length).some((x) => x.trim())) {
        sheet.fail(
          from + i,
          `${show(batch[i])} has ${cells.length} cells where the table has ${columns.length}; ` +
            "keep to one separator, and use none within numbers",
        );
      }
      for (let j = 0; j < columns.length; j++) columns[j].read(from + i, cells[j]);
    });
  }
}

/** A list written along one line is read as a column. */
function rowAsSheet(cells: string[], place: string, notes: string[]): Sheet {
  const column = new Column("", 0, cells.length);
  cells.forEach((cell, i) => column.read(i, cell));
  return new Sheet([column], (i) => `${place}, entry ${i + 1}`, notes);
}

/** `width` is the number of columns, if the user has said it. */
export function parseTextSheet(name: string, text: string, width?: number): Sheet {
  const lines = linesOf(name, text);
  const layout = findLayout(lines);
  if (!layout) {
    const line = lines.findLastIndex((line) => !isIgnored(line));
    const found = line < 0 ? "" : ` (line ${line + 1} is ${show(lines[line])})`;
    throw new InputError(`${name} has no rows of numbers${found}; give a table or a list of times`);
  }
  const notes = titleNotes(name, lines, layout);
  // Files that were joined, such as one from each of NEST's threads, repeat their header.
  const header = lines[layout.headerLine ?? -1];
  const numbers: number[] = [];
  const rows = lines.filter((line, i) =>
    i >= layout.firstRow && !isIgnored(line) && line !== header && numbers.push(i + 1)
  );
  if (layout.delimiter === "," && !layout.names) {
    layout.delimiter = settleCommas(name, rows, numbers[0], width);
  }
  const first = splitLines(rows.slice(0, 1), layout.delimiter)[0];
  const filled = first.slice(0, first.findLastIndex((cell) => cell.trim() !== "") + 1 || 1);
  if (rows.length === 1 && !layout.names && (width ?? 1) === 1) {
    return rowAsSheet(filled, `${name}, line ${numbers[0]}`, notes);
  }
  const labels = layout.names ?? filled.map(() => "");
  if (labels.length > MAX_COLUMNS) {
    throw new InputError(
      `${name} has ${labels.length} columns; put each curve down a column, not along a row`,
    );
  }
  const columns = labels.map((label, i) => new Column(label, i, rows.length));
  const sheet = new Sheet(columns, (row) => `${name}, line ${numbers[row]}`, notes);
  readRows(sheet, rows, layout);
  return sheet;
}
