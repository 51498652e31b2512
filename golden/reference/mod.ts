/** The independent reference values, parsed. Imported as text, so tests need no permission. */
import { Papa } from "../../src/deps/csv.ts";
import type { Problem } from "../../src/model/problem.ts";
import cases from "./cases.json" with { type: "json" };
import curves from "./curves.csv" with { type: "text" };
import meanTimes from "./mean-times.csv" with { type: "text" };
import piecewiseCurves from "./piecewise.csv" with { type: "text" };
import piecewiseCases from "./piecewise.json" with { type: "json" };
import rates from "./rates.csv" with { type: "text" };

function rowsOf<Row>(text: string): Row[] {
  return Papa.parse<Row>(text, { header: true, dynamicTyping: true, skipEmptyLines: true }).data;
}

/** A problem with its curves on the grid 0, step, … tMax. */
export interface ReferenceCase {
  name: string;
  problem: Problem;
  tMax: number;
  step: number;
  density: number[];
  survival: number[];
}

/** The two methods behind the curves differ by less than this, as a fraction of the peak. */
export const REFERENCE_ACCURACY = 1e-11;

function withCurves(
  cases: Omit<ReferenceCase, "density" | "survival">[],
  text: string,
): ReferenceCase[] {
  const all = rowsOf<{ case: string; density: number; survival: number }>(text);
  return cases.map(({ name, problem, tMax, step }) => {
    const rows = all.filter((row) => row.case === name);
    const density = rows.map((row) => row.density);
    return { name, problem, tMax, step, density, survival: rows.map((row) => row.survival) };
  });
}

export const REFERENCE_CASES: ReferenceCase[] = withCurves(cases, curves);

/** A drive with jumps and a threshold with kinks. */
export const PIECEWISE_CASES: ReferenceCase[] = withCurves(piecewiseCases, piecewiseCurves);

export const REFERENCE_RATES: Record<"barrier" | "erf_rate" | "exact_rate", number>[] = rowsOf(
  rates,
);

export const REFERENCE_MEAN_TIMES: Record<"offset" | "noise" | "start" | "mean_time", number>[] =
  rowsOf(meanTimes);
