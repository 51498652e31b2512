import { relativeDifference } from "../tolerance.ts";

/** The mean and standard deviation of a passage time. The variance would overflow long before. */
export interface Moments {
  mean: number;
  deviation: number;
}

/** Moments with the decay rate of the tail, and the largest relative error of any statistic. */
export interface Estimate extends Moments {
  /** NaN if it could not be resolved. */
  decayRate: number;
  error: number;
}

/** A bound on the relative difference in the mean, the variance and the coefficient of variation. */
export function momentsDifference(a: Moments, b: Moments): number {
  return 2 *
    Math.max(relativeDifference(a.mean, b.mean), relativeDifference(a.deviation, b.deviation));
}
