/** The independent reference values, parsed. Imported as text, so tests need no permission. */
import { Papa } from "../../src/deps/csv.ts";
import type { Problem } from "../../src/model/problem.ts";
import cases from "./cases.json" with { type: "json" };
import curves from "./curves.csv" with { type: "text" };
import generalCurves from "./general.csv" with { type: "text" };
import generalCases from "./general.json" with { type: "json" };
import logDensities from "./log-densities.csv" with { type: "text" };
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
  lowerDensity?: number[];
}

/** The two methods behind the curves differ by less than this, as a fraction of the peak. */
export const REFERENCE_ACCURACY = 1e-11;

function withCurves(
  cases: Omit<ReferenceCase, "density" | "survival">[],
  text: string,
): ReferenceCase[] {
  const all = rowsOf<{ case: string } & Record<"density" | "survival" | "lowerDensity", number>>(
    text,
  );
  return cases.map(({ name, problem, tMax, step }) => {
    const rows = all.filter((row) => row.case === name);
    const density = rows.map((row) => row.density);
    const survival = rows.map((row) => row.survival);
    const lower = "lower" in problem && { lowerDensity: rows.map((row) => row.lowerDensity) };
    return { name, problem, tMax, step, density, survival, ...lower };
  });
}

export const REFERENCE_CASES: ReferenceCase[] = withCurves(cases, curves);

/** A drive with jumps and a threshold with kinks. */
export const PIECEWISE_CASES: ReferenceCase[] = withCurves(piecewiseCases, piecewiseCurves);

/** Other leaks, a lower bound, changing noise and a spread start. */
export const GENERAL_CASES: ReferenceCase[] = withCurves(generalCases, generalCurves);

/** ln g from the start 0 under a constant drive, to nine decimals. */
export const REFERENCE_LOG_DENSITIES: Record<"noise" | "offset" | "t" | "log_density", number>[] =
  rowsOf(logDensities);

export const REFERENCE_RATES: Record<"barrier" | "erf_rate" | "exact_rate", number>[] = rowsOf(
  rates,
);

export const REFERENCE_MEAN_TIMES: Record<"offset" | "noise" | "start" | "mean_time", number>[] =
  rowsOf(meanTimes);
