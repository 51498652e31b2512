/** A table that was saved on its side: each line is a name and that column's values. */
import { Cells, isMissing, isNumber } from "../cells.ts";
import { Column } from "../column.ts";
import { parseHeading } from "../heading.ts";
import { Table } from "../table.ts";
import { requireCellCount } from "./block.ts";
import { delimiterOf, isIgnored, splitLines } from "./separators.ts";
import type { Lines } from "./lines.ts";

const MOST_ROWS = 8;
/** A shorter line is more likely a setting above a table, such as "t 100". */
const FEWEST_VALUES = 3;

/** Undefined unless every line is such, and one has a name that we know. */
export function namedRows(name: string, lines: Lines, head: string[]): Table | undefined {
  const texts = head.filter((line) => !isIgnored(line));
  if (texts.length > MOST_ROWS || head.length < lines.count - 1) return undefined;
  if (/^\s*[-+.\d]/.test(texts.at(-1) ?? "")) return undefined;
  const rows = texts.map((line) => splitLines([line], delimiterOf(line))[0] ?? []);
  // Above the rows, pandas and R number the columns.
  if (rows[0]?.every((cell) => /^V?\d*$/.test(cell))) rows.shift();
  const isNamed = ([label, ...cells]: string[]): boolean =>
    cells.length >= FEWEST_VALUES && !isNumber(label) && !cells.every(isMissing) &&
    cells.every((cell) => isNumber(cell) || isMissing(cell) || /^(true|false)$/i.test(cell));
  if (!rows.every(isNamed) || !rows.some(([label]) => parseHeading(label).role)) return undefined;
  requireCellCount(name, rows.reduce((count, row) => count + row.length, 0));
  const columns = rows.map(([label, ...texts], index) => {
    const cells = new Cells();
    for (const text of texts) cells.addText(text);
    return new Column(label.trim(), index, cells, (i) => `${name}, entry ${i + 1}`);
  });
  return new Table(name, columns, {
    notes: ["Each row is read as a column, named by its first cell."],
  });
}
