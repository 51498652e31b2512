/** What every format is read into: named columns of numbers or words. */
import { InputError } from "../../model/errors.ts";
import type { TimeUnit } from "../../model/quantity.ts";
import { show } from "../../model/validate.ts";
import { Column } from "./column.ts";

/** The kinds of data that a file may hold. Intervals are checked as one spike train. */
export const FILE_KINDS = ["curve", "times", "histogram", "spikes", "intervals"] as const;
export type FileKind = typeof FILE_KINDS[number];

/** What the user says about a file's contents. */
export interface Hints {
  kind?: FileKind;
  /** A role or "-" for each column, or else entries such as "t=rt" for those to use. */
  columns?: string[];
  /** The sheet of a workbook. */
  sheet?: string;
}

/** The number of columns, if the user has listed them all. */
export function statedWidth({ columns }: Hints): number | undefined {
  return columns?.some((entry) => entry.includes("=")) ? undefined : columns?.length;
}

/** What a file says about itself, beside its columns. */
export interface Facts {
  paths?: number;
  tMax?: number;
  timeUnit?: TimeUnit;
}

/** The empty rows of a table, which is how R writes a missing entry. */
export interface Blanks {
  count: number;
  /** Whether they lie as entries do, and not as spacing does. */
  areScattered: boolean;
}

/** What a table has beside its columns. */
export interface TableDetails {
  notes?: string[];
  facts?: Facts;
  blanks?: Blanks;
  /** Rows that may not be data, each with the cause and the remedy. */
  suspects?: { row: number; cause: string; isEvident?: boolean }[];
  /** For several files, the first row of each. */
  fileStarts?: number[];
}

/** The rows that agree in some columns. */
export interface Group {
  /** Their cell in each of those columns. */
  labels: string[];
  rows: number[];
}

const MOST_LISTED = 12;

/** Columns from named arrays may differ in length. */
export class Table {
  /** `name` is the file's, for messages. */
  constructor(
    readonly name: string,
    readonly columns: Column[],
    readonly details: TableDetails = {},
  ) {}

  get rows(): number {
    return this.columns.reduce((most, { length }) => Math.max(most, length), 0);
  }

  /** The column with this label, in any letter case if that leaves one; or with this number. */
  column(label: string): Column {
    const { columns } = this;
    const exact = columns.filter((column) => column.label === label);
    const found = exact.length > 0
      ? exact
      : columns.filter((column) => column.label.toLowerCase() === label.toLowerCase());
    if (found.length === 1) return found[0];
    if (found.length === 0 && columns[Number(label) - 1]) return columns[Number(label) - 1];
    const names = columns.slice(0, MOST_LISTED).map(({ label, index }) => show(label || index + 1));
    throw new InputError(
      `${this.name} has ${found.length || "no"} columns named ${show(label)}; choose among ` +
        `${names.join(", ")}${
          columns.length > MOST_LISTED ? ", …" : ""
        }, or give a column's number`,
    );
  }

  /** The rows for each combination of cells in these columns, in the order of first appearance. */
  groups(labels: string[]): Group[] {
    const columns = labels.map((label) => this.column(label));
    const groups = new Map<string, Group>();
    for (let row = 0, rows = this.rows; row < rows; row++) {
      const cells = columns.map((column) => column.text(row));
      const key = cells.join("\n");
      if (!groups.has(key)) groups.set(key, { labels: cells, rows: [] });
      groups.get(key)!.rows.push(row);
    }
    return [...groups.values()];
  }
}

function joinColumns(parts: Column[], starts: number[]): Column {
  const values = new Float64Array(starts.at(-1)! + parts.at(-1)!.length);
  parts.forEach((part, i) => values.set(part.values, starts[i]));
  const forms = parts.flatMap((part) => part.forms);
  return new Column(parts[0].label, parts[0].index, { values, forms }, (row) => {
    const file = starts.findLastIndex((start) => start <= row);
    return parts[file].place(row - starts[file]);
  });
}

/** The rows of several files with the same columns, such as one from each of NEST's threads. */
export function joinTables(all: Table[]): Table {
  const tables = all.filter(({ rows }) => rows > 0);
  if (tables.length <= 1) return tables[0] ?? all[0];
  const [first] = tables;
  const labelsOf = ({ columns }: Table): string => columns.map(({ label }) => label).join("\n");
  for (const table of tables) {
    const { facts = {} } = table.details;
    const cause = labelsOf(table) !== labelsOf(first)
      ? `has other columns than ${first.name}`
      : table.columns.some(({ length }) => length !== table.rows)
      ? "has lists of several lengths"
      : Object.keys(facts).length > 0 && "states its own paths, tMax or timeUnit";
    if (cause) throw new InputError(`${table.name} ${cause}; give the files one at a time`);
  }
  let rows = 0;
  const fileStarts = tables.map((table) => (rows += table.rows) - table.rows);
  const blanks = tables.flatMap(({ details }) => details.blanks ?? []);
  return new Table(
    `${first.name} with ${all.length - 1} more`,
    first.columns.map((_, j) => joinColumns(tables.map(({ columns }) => columns[j]), fileStarts)),
    {
      fileStarts,
      notes: [...new Set(tables.flatMap(({ details }) => details.notes ?? []))],
      suspects: tables.flatMap(({ details: { suspects = [] } }, i) =>
        suspects.map((suspect) => ({ ...suspect, row: suspect.row + fileStarts[i] }))
      ),
      blanks: blanks.length === 0 ? undefined : {
        count: blanks.reduce((sum, { count }) => sum + count, 0),
        areScattered: blanks.some(({ areScattered }) => areScattered),
      },
    },
  );
}
