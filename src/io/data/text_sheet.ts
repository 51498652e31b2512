/** Reads a table of numbers from text, as people and their programs save it. */
import { InputError } from "../../model/errors.ts";
import { show } from "../../model/validate.ts";
import { Column, isNumber, Sheet } from "./column.ts";
import {
  type Delimiter,
  findLayout,
  isIgnored,
  loneTimesHeader,
  ONE_COLUMN,
  splitLines,
} from "./layout.ts";
import { Lines } from "./lines.ts";
import { titleNotes } from "./titles.ts";

/** The table must begin within this many lines. */
const HEAD_LINES = 20_000;
const MAX_COLUMNS = 1000;
const MAX_CELLS = 200_000_000;

/** Whether the line with this index is a row of the table. */
type RowTest = (line: string, index: number) => boolean;

function* rowsOf(lines: Lines, isRow: RowTest): Generator<string> {
  let index = 0;
  for (const batch of lines.batches()) yield* batch.filter((line) => isRow(line, index++));
}

/**
 * Lines such as "12,5" with no header are one column with decimal commas, or two of whole numbers.
 * Undefined if nothing shows which.
 */
function settleCommas(rows: Iterable<string>, width?: number): Delimiter | undefined {
  let isDecimal = width === 1;
  for (const row of rows) {
    if (row.includes(",") && !isNumber(row)) return ",";
    isDecimal ||= !row.includes(",") || /,0\d|,\d+e/i.test(row);
  }
  return isDecimal ? ONE_COLUMN : width === 2 ? "," : undefined;
}

function readRow(sheet: Sheet, row: number, line: string, cells: string[]): void {
  const { columns } = sheet;
  let quotes = 0;
  for (let at = -1; (at = line.indexOf('"', at + 1)) >= 0;) quotes++;
  if (quotes % 2 === 1) {
    sheet.fail(row, "a quotation mark is not closed on its line; remove it");
  }
  if (cells.length > columns.length && cells.slice(columns.length).some((cell) => cell.trim())) {
    sheet.fail(
      row,
      `${show(line)} has ${cells.length} cells where the table has ${columns.length}; ` +
        "keep to one separator, and use none within numbers",
    );
  }
  for (let j = 0; j < columns.length; j++) columns[j].read(row, cells[j]);
}

function readTable(
  name: string,
  lines: Lines,
  table: { isRow: RowTest; delimiter: Delimiter; labels: string[]; notes: string[] },
): Sheet {
  const { isRow, delimiter, labels, notes } = table;
  if (labels.length > MAX_COLUMNS || labels.length * lines.count > MAX_CELLS) {
    throw new InputError(
      `${name} has ${labels.length} columns of ${lines.count} lines; save only those to check, ` +
        "with each curve down a column",
    );
  }
  const lineNumbers = new Uint32Array(lines.count);
  const columns = labels.map((label, i) => new Column(label, i, lines.count));
  const sheet = new Sheet(columns, (row) => `${name}, line ${lineNumbers[row]}`, notes);
  let [index, count] = [0, 0];
  for (const batch of lines.batches()) {
    const first = count;
    const rows: string[] = [];
    for (const line of batch) {
      if (!isRow(line, index++)) continue;
      lineNumbers[count++] = index;
      rows.push(line);
    }
    splitLines(rows, delimiter).forEach((cells, i) => readRow(sheet, first + i, rows[i], cells));
  }
  for (const column of columns) column.values = column.values.subarray(0, count);
  return sheet;
}

/** A list written along one line is read as a column. */
function rowAsSheet(cells: string[], place: string, notes: string[]): Sheet {
  const column = new Column("", 0, cells.length);
  cells.forEach((cell, i) => column.read(i, cell));
  return new Sheet([column], (i) => `${place}, entry ${i + 1}`, notes);
}

/** Only a list of times under its header may have no rows: a run in which no path crossed. */
function emptySheet(name: string, head: string[], mayBeEmpty: boolean): Sheet {
  const names = head.length < HEAD_LINES ? loneTimesHeader(head) : undefined;
  if (names && mayBeEmpty) {
    const columns = names.map((label, i) => new Column(label, i, 0));
    return new Sheet(columns, () => name, ["The file has only a header, so no path crossed."]);
  }
  const line = head.findLastIndex((line) => !isIgnored(line));
  const found = line < 0 ? "" : ` (line ${line + 1} is ${show(head[line])})`;
  const remedy = names
    ? "if these are passage times and no path crossed, give --paths and --t-max"
    : "give a table or a list of times";
  throw new InputError(`${name} has no rows of numbers${found}; ${remedy}`);
}

/** `width` is the number of columns, if the user has said it. */
export function parseTextSheet(
  name: string,
  text: string,
  { width, mayBeEmpty }: { width?: number; mayBeEmpty: boolean },
): Sheet {
  const lines = new Lines(name, text);
  const head = lines.head(HEAD_LINES);
  const layout = findLayout(head);
  if (!layout) return emptySheet(name, head, mayBeEmpty);
  const { firstRow, names } = layout;
  const place = `${name}, line ${firstRow + 1}`;
  const notes = titleNotes(name, head, layout);
  // Files that were joined, such as one from each of NEST's threads, repeat their header.
  const header = head[layout.headerLine ?? -1];
  const isRow: RowTest = (line, i) => i >= firstRow && !isIgnored(line) && line !== header;
  const mayBeDecimal = layout.delimiter === "," && !names;
  const delimiter = mayBeDecimal ? settleCommas(rowsOf(lines, isRow), width) : layout.delimiter;
  if (!delimiter) {
    throw new InputError(
      `${place}: ${show(head[firstRow])} may be one number with a decimal comma, or two; ` +
        "name the columns in a header or with --columns",
    );
  }
  const [cells] = splitLines([head[firstRow]], delimiter);
  const filled = cells.slice(0, cells.findLastIndex((cell) => cell.trim() !== "") + 1 || 1);
  const [, secondRow] = rowsOf(lines, isRow);
  if (secondRow === undefined && !names && (width ?? 1) === 1) {
    return rowAsSheet(filled, place, notes);
  }
  return readTable(name, lines, { isRow, delimiter, labels: names ?? filled.map(() => ""), notes });
}
