/** The last stage: from columns with roles to the data that `check` and `fit` take. */
import type { CheckData } from "../../check/data.ts";
import { InputError } from "../../model/errors.ts";
import { curveOf, histogramOf } from "./curves.ts";
import { intervalsOf, spikesOf, timesOf } from "./lists.ts";
import type { Reading } from "./reading.ts";
import { Rows, type Run } from "./rows.ts";

/** The data of all rows or of some, in the file's unit of time, and what was assumed for them. */
export function dataOf(
  reading: Reading,
  given: Run = {},
  picked?: ArrayLike<number>,
): { data: CheckData; notes: string[] } {
  const { table, kind, clock } = reading;
  const { facts } = table.details;
  const run = { ...given, paths: given.paths ?? facts?.paths, tMax: given.tMax ?? facts?.tMax };
  const rows = new Rows(reading, run, picked);
  if (clock.length === 0) {
    if (kind !== "times" || run.paths === undefined) {
      throw new InputError(
        `${table.name} has no rows of numbers; ` +
          "if these are passage times and no path crossed, give --paths and --t-max",
      );
    }
    rows.notes.push("The file has only a header, so no path crossed.");
  }
  const readers = {
    curve: curveOf,
    histogram: histogramOf,
    times: timesOf,
    spikes: spikesOf,
    intervals: intervalsOf,
  };
  return { data: readers[kind](rows), notes: rows.notes };
}
