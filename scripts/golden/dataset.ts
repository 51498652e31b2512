import { Papa } from "../../src/deps/csv.ts";
import { csvChunks } from "../../src/io/formats.ts";

export type Columns = Record<string, ArrayLike<number>>;

/** Two independent solvers must agree this well before anything is written. */
export const AGREEMENT = 1e-9;
/** What the solvers are asked for. */
export const SOLVER_TOLERANCE = 1e-10;

/** One golden file. All but the two functions goes into the manifest. */
export interface Dataset {
  file: string;
  problem: unknown;
  grid?: { tMax: number; step: number };
  method: string;
  /** The second, independent route. */
  witness: string;
  /** Drift is a change by more than this fraction of a column's largest value. */
  tolerance: number;
  /** Columns that are known less well, with their own tolerance. */
  columnTolerance?: Record<string, number>;
  compute(): Promise<Columns> | Columns;
  /** How far the witness is from the computed values. */
  disagreement(columns: Columns): Promise<number>;
}

/** Thirteen digits are more than the tolerance needs, and spare the files the noise of the last ones. */
export function toCsv(columns: Columns): string {
  const rounded = Object.entries(columns).map(([name, values]) => [
    name,
    Array.from(values, (x) => Number(x.toPrecision(13))),
  ]);
  return [...csvChunks(Object.fromEntries(rounded))].join("");
}

export function fromCsv(text: string): Record<string, number[]> {
  const [names = [], ...rows] =
    Papa.parse<string[]>(text, { delimiter: ",", skipEmptyLines: true }).data;
  return Object.fromEntries(
    names.map((name, k) => [name, rows.map((row) => Number(row[k] || NaN))]),
  );
}

/** The largest difference, as a fraction of the largest of `expected`. NaN gives Infinity. */
export function largestGap(actual: ArrayLike<number>, expected: ArrayLike<number>): number {
  const gaps = Array.from(expected, (x, i) => Math.abs(actual[i] - x));
  const gap = Math.max(...gaps);
  if (gap === 0) return 0;
  return gap > 0 ? gap / Math.max(...Array.from(expected, Math.abs)) : Infinity;
}

/** How fresh values depart from stored ones, one line for each column that has drifted. */
export function drift(dataset: Dataset, stored: Columns, fresh: Columns): string[] {
  const shape = (columns: Columns): string =>
    Object.entries(columns).map(([name, { length }]) => `${name}[${length}]`).join(",");
  if (shape(stored) !== shape(fresh)) return [`has ${shape(stored)} in place of ${shape(fresh)}`];
  return Object.keys(fresh).flatMap((name) => {
    const gap = largestGap(stored[name], fresh[name]);
    const allowed = dataset.columnTolerance?.[name] ?? dataset.tolerance;
    return gap <= allowed ? [] : `${name} is off by ${gap.toExponential(1)}, allowed ${allowed}`;
  });
}
