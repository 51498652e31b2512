import type { FullProblem } from "../model/problem.ts";
import type { TimeUnit } from "../model/quantity.ts";
import { CURVE_NAMES, type Solution } from "../solvers/solver.ts";
import { csvChunks, resultChunks } from "./formats.ts";

export const SOLUTION_FORMATS = ["csv", "json"] as const;

/** Adds the unit to the names of the columns that have one: `t_ms`, `density_per_ms`. */
export function withUnits<T>(columns: Record<string, T>, unit?: TimeUnit): Record<string, T> {
  const suffix = (name: string): string =>
    /^(t|time)$/.test(name)
      ? `_${unit}`
      : /^(density|lowerDensity|logDensity|logLowerDensity|rate)/.test(name)
      ? `_per_${unit}`
      : "";
  const named = Object.entries(columns).map(([name, values]) => [name + suffix(name), values]);
  return unit ? Object.fromEntries(named) : columns;
}

/** A solution as `solve` prints it. Passage times are left out: there may be millions. */
export function solutionChunks(
  format: typeof SOLUTION_FORMATS[number],
  problem: FullProblem,
  solution: Solution,
  timeUnit?: TimeUnit,
): Iterable<string> {
  const { t, sample, ...rest } = solution;
  const facts: Partial<Solution> = rest;
  const curves: Record<string, Float64Array> = { t };
  for (const name of CURVE_NAMES) {
    if (solution[name]) curves[name] = solution[name];
    delete facts[name];
  }
  if (format === "csv") return csvChunks(withUnits(curves, timeUnit));
  return resultChunks({
    problem,
    timeUnit,
    ...facts,
    ...curves,
    ...sample,
    times: undefined,
    lowerTimes: undefined,
  });
}
