import { requireNumber, requireRecord } from "../model/validate.ts";
import { DEFAULT_TOLERANCE } from "../solvers/job.ts";

/** How well to compute a quantity that needs no grid. */
export interface ToleranceOptions {
  /** The largest relative error allowed. Defaults to 1e-8. */
  tol?: number;
}

/** The checked tolerance. */
export function toleranceOf(options: ToleranceOptions): number {
  const { tol = DEFAULT_TOLERANCE } = requireRecord("the options", options, ["tol"]);
  return requireNumber("tol", tol, { above: 0, below: 1 });
}

/** |a/b − 1|; 0 for equal values, and Infinity where it cannot be told. */
export function relativeDifference(a: number, b: number): number {
  const difference = a === b ? 0 : Math.abs(a / b - 1);
  return difference >= 0 ? difference : Infinity;
}

/**
 * The relative error that rounding leaves in a rate at every resolution alike. The rate is about
 * e^(−ΔU/D), and ΔU/D is known to a few ulps; denormal numbers have fewer digits still.
 */
export function rateRounding(rate: number): number {
  if (rate === 0) return 0;
  return 16 * Number.EPSILON * (16 + Math.abs(Math.log(rate))) + 100 * Number.MIN_VALUE / rate;
}
