import { totalMass } from "../masses.ts";
import { relativeDifference } from "../tolerance.ts";

/** The mean and standard deviation of a passage time. The variance would overflow long before. */
export interface Moments {
  mean: number;
  deviation: number;
}

/** The paths that end at one bound. */
export interface Exit {
  probability: number;
  /** NaN if there are none. */
  mean: number;
}

/** The moments of all paths that end, and how they divide between the bounds. */
export interface Tally extends Moments {
  upper: Exit;
  lower: Exit;
}

/** A tally with the largest relative error of any of its numbers. */
export interface Estimate extends Tally {
  error: number;
}

/** A rate with its relative error. */
export interface Decay {
  rate: number;
  error: number;
}

/** Paths that end at times with the mean `t` and the standard deviation `spread`, by default 0. */
export interface Lump {
  t: number;
  spread?: number;
  upper: number;
  lower: number;
}

export const NO_EXIT: Exit = { probability: 0, mean: NaN };

function exitOf(lumps: readonly Lump[], side: "upper" | "lower"): Exit {
  const probability = lumps.reduce((sum, lump) => sum + lump[side], 0);
  const mean = lumps.reduce((sum, lump) => sum + lump[side] / probability * lump.t, 0);
  return { probability, mean };
}

/** The moments, given that a path ends. */
export function tallyOf(lumps: readonly Lump[]): Tally {
  const total = totalMass(lumps);
  const mean = lumps.reduce((sum, { t, upper, lower }) => sum + (upper + lower) / total * t, 0);
  // Squares are taken in units of the mean, so that they stay finite.
  let square = 0;
  for (const { t, spread = 0, upper, lower } of lumps) {
    const reach = Math.hypot(t - mean, spread) / mean;
    square += (upper + lower) / total * reach * reach;
  }
  const deviation = mean * Math.sqrt(square);
  return { mean, deviation, upper: exitOf(lumps, "upper"), lower: exitOf(lumps, "lower") };
}

/** A bound on the relative difference in the mean, the variance and the coefficient of variation. */
export function momentsDifference(a: Moments, b: Moments): number {
  return 2 *
    Math.max(relativeDifference(a.mean, b.mean), relativeDifference(a.deviation, b.deviation));
}

function exitDifference(a: Exit, b: Exit): number {
  if (a.probability === 0 && b.probability === 0) return 0;
  return Math.max(
    relativeDifference(a.probability, b.probability),
    relativeDifference(a.mean, b.mean),
  );
}

/** The same, with the numbers of each bound. */
export function tallyDifference(a: Tally, b: Tally): number {
  return Math.max(
    momentsDifference(a, b),
    exitDifference(a.upper, b.upper),
    exitDifference(a.lower, b.lower),
  );
}
