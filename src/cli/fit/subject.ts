/** What `--free` and `--model` both come to. */
import type { SampleData } from "../../fit/data.ts";
import type { Study } from "../../fit/study.ts";
import { InputError } from "../../model/errors.ts";
import type { DataSet } from "../data_flags.ts";

/** A model with the file that it is fitted to. */
export interface Subject {
  set: DataSet;
  /** The free parameters, and the unit of each that has one. */
  names: string[];
  units: Record<string, string>;
  /** The study of all rows, or of some. */
  studyOf(rows?: number[]): Study;
}

/** The data of all rows or of some, if they have a likelihood. */
export function sampleOf(set: DataSet, rows?: number[]): SampleData {
  const data = set.data(rows);
  if (data.kind === "curve") {
    throw new InputError(
      `${set.table.name} holds a curve, which has no likelihood; give passage times, spikes or ` +
        "counts, or --paths if the curve was counted from paths",
    );
  }
  if (rows && rows.length < set.table.rows && data.kind !== "spikes" && data.paths !== undefined) {
    throw new InputError(
      "the number of paths is that of the whole file, and its rows are fitted in groups; give " +
        "each survivor a row with the time nan instead",
    );
  }
  return data;
}
