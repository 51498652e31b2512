/** What is amiss with the times that a user asked for, whatever the method. */
import { roundToDigits } from "../model/digits.ts";
import type { Curves } from "../model/grid.ts";
import { type FullProblem, SIGNAL_KEYS } from "../model/problem.ts";
import type { Job } from "./job.ts";

/** A table this long is a recording, so running off its end is more likely a slip than a plan. */
const RECORDING_POINTS = 16;
/** The trapezoid sum of the density may miss the mass by this part of it. */
const MASS_MISMATCH = 0.05;
/** Errors can cancel in that sum. Without their signs, a Gaussian at 3 deviations a step has this. */
const SHAPE_MISMATCH = 0.5;
/** A smaller mass than this is a flank of the density, with no peak to miss. */
const LEAST_MASS = 1e-6;

/** A long table without a period. Times up to `reach` are too near its `end` to warn of. */
interface Recording {
  name: string;
  end: number;
  reach: number;
}

export function recordingsOf(problem: FullProblem): Recording[] {
  return SIGNAL_KEYS.flatMap((name) => {
    const level = problem[name];
    const table = typeof level === "object" ? level.table : undefined;
    if (!table || table.period !== undefined || table.t.length < RECORDING_POINTS) return [];
    const [beforeLast, end] = table.t.slice(-2);
    return { name, end, reach: end + 2 * (end - beforeLast) };
  });
}

export function requestWarnings({ problem, grid, options, at }: Job): string[] {
  const warnings: string[] = [];
  const slack = 1e-6 * (at ? 0 : grid.t[1]);
  if (options.tMax !== undefined && options.tMax - grid.tMax > slack) {
    warnings.push(`tMax ${options.tMax} is no multiple of the step; the grid ends at ${grid.tMax}`);
  }
  for (const { name, end, reach } of recordingsOf(problem)) {
    if (grid.tMax <= reach + slack) continue;
    warnings.push(`${name}.table ends at t = ${end}; it keeps its last value from there on`);
  }
  return warnings;
}

/** Each value may be right and the column still mislead, if the step is too long for the density. */
export function missedPeak(
  { grid: { t, step } }: Job,
  { density, lowerDensity, survival }: Curves,
  errorEstimate: number,
): string[] {
  const flux = (i: number): number => density[i] + (lowerDensity?.[i] ?? 0);
  let [sum, mismatch] = [0, 0];
  for (let i = 1; i < t.length; i++) {
    const trapezoid = step * (flux(i - 1) + flux(i)) / 2;
    sum += trapezoid;
    mismatch += Math.abs(trapezoid - (survival[i - 1] - survival[i]));
  }
  const mass = survival[0] - survival[t.length - 1];
  if (!(mass > Math.max(LEAST_MASS, errorEstimate / MASS_MISMATCH))) return [];
  const isSumWrong = Math.abs(sum - mass) > MASS_MISMATCH * mass;
  if (!isSumWrong && mismatch <= SHAPE_MISMATCH * mass) return [];
  const finding = isSumWrong
    ? `the values sum to a mass of ${roundToDigits(sum, 3)}, ` +
      `where ${roundToDigits(mass, 3)} has passed`
    : "the values do not show its shape";
  return [
    `the step misses the peak of the density: ${finding}; each value is right, ` +
    "but to sum or draw them give a smaller step",
  ];
}
