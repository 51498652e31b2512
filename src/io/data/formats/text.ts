/** Reads a table from text, as people and their programs save it. */
import { InputError } from "../../../model/errors.ts";
import { show } from "../../../model/validate.ts";
import { Cells, isNumber } from "../cells.ts";
import { Column } from "../column.ts";
import { isDefaultLabel, parseHeading } from "../heading.ts";
import { CLOCKS } from "../roles.ts";
import { isWhole } from "../shape.ts";
import { type Blanks, type Hints, statedWidth, Table, type TableDetails } from "../table.ts";
import { rearranged } from "./arrange.ts";
import { Block, requireCellCount } from "./block.ts";
import { namedRows } from "./named_rows.ts";
import { findLayout, type Layout, loneTimesHeader } from "./layout.ts";
import { BLANK, type Delimiter, isIgnored, ONE_COLUMN, splitLines } from "./separators.ts";
import { Lines } from "./lines.ts";
import { titleNotes } from "./titles.ts";

/** The table must begin within this many lines. */
const HEAD_LINES = 20_000;
/** Fewer blank lines than this, at one place, are the slips of an editor. */
const FEWEST_MEANT_BLANKS = 3;

/** R prints a vector in lines that each begin with the index of their first entry. */
export const R_PRINT = /^\s*\[1\] +\S/;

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
  return isDecimal && width !== 2 ? ONE_COLUMN : width === 2 ? "," : undefined;
}

/** The rows, and for each blank line among them the number of rows before it. */
function readBlock(
  name: string,
  lines: Lines,
  isRow: RowTest,
  { delimiter, names, firstRow, headerLine = firstRow }: Layout,
): { block: Block; blanks: number[] } {
  const [cells, starts, lineNumbers, blanks] = [new Cells(), [0], [] as number[], [] as number[]];
  const placeOf = (row: number): string => `${name}, line ${lineNumbers[row]}`;
  const addRow = (line: string, row: string[]): void => {
    const fail = (cause: string): never => {
      throw new InputError(`${placeOf(starts.length - 1)}: ${cause}`);
    };
    if (line.includes('"') && line.split('"').length % 2 === 0) {
      fail("a quotation mark is not closed on its line; remove it");
    }
    // Empty cells at the end come from a trailing separator, unless the first row fills them.
    const width = names?.length ?? starts[1] ?? 1;
    while (row.length > width && row[row.length - 1].trim() === "") row.pop();
    if (names && row.length > width) {
      fail(
        `${show(line)} has ${row.length} cells where the table has ${width}; ` +
          "keep to one separator, and use none within numbers",
      );
    }
    requireCellCount(name, cells.length + row.length);
    for (const cell of row) cells.addText(cell);
    starts.push(cells.length);
  };
  let index = 0;
  for (const batch of lines.batches()) {
    const rows: string[] = [];
    for (const line of batch) {
      if (isRow(line, index++)) {
        lineNumbers.push(index);
        rows.push(line);
      } else if (index > headerLine && BLANK.test(line)) blanks.push(lineNumbers.length);
    }
    splitLines(rows, delimiter).forEach((row, i) => addRow(rows[i], row));
  }
  const place = (row: number, column: number): string =>
    starts.length === 2 && !names ? `${placeOf(0)}, entry ${column + 1}` : placeOf(row);
  return { block: new Block(name, cells, starts, place), blanks };
}

/** Undefined for blank lines that can only be spacing: after every row, or a few at either end. */
function blanksOf(places: number[], rows: number): Blanks | undefined {
  const inner = [...new Set(places)].filter((place) => place > 0 && place < rows);
  if (inner.length === 0 ? places.length < FEWEST_MEANT_BLANKS : inner.length === rows - 1) return;
  const gaps = new Set(inner.slice(1).map((place, i) => place - inner[i]));
  return { count: places.length, areScattered: gaps.size >= FEWEST_MEANT_BLANKS };
}

/** Only a list of times under its header may have no rows: a run in which no path crossed. */
function emptyTable(name: string, head: string[]): Table {
  const names = head.length < HEAD_LINES ? loneTimesHeader(head) : undefined;
  if (names) return new Table(name, names.map((x, i) => new Column(x, i, new Cells(), () => name)));
  const line = head.findLastIndex((line) => !isIgnored(line));
  const found = line < 0 ? "" : ` (line ${line + 1} is ${show(head[line])})`;
  throw new InputError(`${name} has no rows of numbers${found}; give a table or a list of times`);
}

/**
 * Whether the first row is the names 0, 1, … that pandas gives to columns, which it writes bare above
 * numbers with a point. "0,1" may as well begin a curve if later times follow, and "0" its values.
 */
function pandasHeader(
  [first = "", second = ""]: Iterable<string>,
  { kind }: Hints,
): "sure" | "maybe" | undefined {
  const names = first.trim().split(/[,;\t]/);
  if (!names.every((name, i) => name === `${i}`) || !second.includes(".")) return undefined;
  const mayBeData = names.length === 1
    ? kind === "curve"
    : names.length === 2 && parseFloat(second) > 0;
  return mayBeData ? "maybe" : "sure";
}

/** The block's table, which may lie in it otherwise than down the columns if they have no names. */
function tableIn(block: Block, names: string[] | undefined, hints: Hints): Table {
  const isUnnamed = (names?.every(isDefaultLabel) ?? true) && statedWidth(hints) !== block.width;
  const hasIndex = isUnnamed && names?.[0] === "" && isWhole(block.column(0).values);
  const table = isUnnamed && rearranged(hasIndex ? block.cut(1) : block, hints);
  if (table) return table;
  const long = names ? -1 : block.starts.findIndex((_, i) => block.lengthOf(i) > block.lengthOf(0));
  if (long < 0) return new Table(block.name, block.columns(names));
  throw new InputError(
    `${block.place(long, 0)} has ${block.lengthOf(long)} cells where the first row has ` +
      `${block.lengthOf(0)}; keep to one separator, or give --kind times if all are passage times`,
  );
}

/** Programs in Fortran and C often write the length of a list above it. */
function beginsWithCount(column: Column): boolean {
  const { values, length } = column;
  return values[0] === length - 1 && column.findPrint(({ mark }) => mark !== "") === 1;
}

export function readText(name: string, text: string, hints: Hints): Table {
  const lines = new Lines(
    name,
    R_PRINT.test(text) ? `${text.replace(/\[\d+\]|[\r\n]/g, " ")}\n` : text,
  );
  const head = lines.head(HEAD_LINES);
  const byRows = namedRows(name, lines, head);
  if (byRows) return byRows;
  const layout = findLayout(head);
  if (!layout) return emptyTable(name, head);
  const notes = titleNotes(name, head, layout);
  // Files that were joined, such as one from each of NEST's threads, repeat their header. But a lone
  // word that names no times may be how the survivors are written, the first of them on top.
  const [lone, ...more] = layout.names ?? [""];
  const mayRepeat = more.length > 0 || isDefaultLabel(lone) ||
    CLOCKS.includes(parseHeading(lone).role!);
  const header = mayRepeat ? head[layout.headerLine ?? -1] : undefined;
  const isRow: RowTest = (line, i) => i >= layout.firstRow && line !== header && !isIgnored(line);
  const pandas = layout.names ? undefined : pandasHeader(rowsOf(lines, isRow), hints);
  if (pandas === "sure") {
    notes.push(`Line ${++layout.firstRow} is read as the names that pandas gives to columns.`);
  }
  const delimiter = layout.delimiter === "," && !layout.names
    ? settleCommas(rowsOf(lines, isRow), statedWidth(hints))
    : layout.delimiter;
  if (!delimiter) {
    throw new InputError(
      `${name}, line ${layout.firstRow + 1}: ${show(head[layout.firstRow])} may be one number ` +
        "with a decimal comma, or two; give --columns t for one, or name two, as in --columns sender,t",
    );
  }
  const { block, blanks } = readBlock(name, lines, isRow, { ...layout, delimiter });
  const { columns, details, rows } = tableIn(block, layout.names, hints);
  const suspects: TableDetails["suspects"] = [];
  if (!lines.isEnded && rows > 1) {
    const cause = "the file may be cut off in this line; complete it and end it with a line break";
    suspects.push({ row: rows - 1, cause });
  }
  if (pandas === "maybe") {
    const cause =
      "this may be the header that pandas gives by default; remove it, or write 0 as 0.0";
    suspects.push({ row: 0, cause });
  }
  if (columns.length === 1 && beginsWithCount(columns[0])) {
    const cause = "this may be the number of entries that follow; remove it, or add .0 to it";
    suspects.push({ row: 0, cause, isEvident: true });
  }
  return new Table(name, columns, {
    notes: [...notes, ...details.notes ?? []],
    suspects,
    blanks: block.rows === rows ? blanksOf(blanks, rows) : undefined,
  });
}
