/** Limits that chance passes with at most a stated probability. */
import { erfcx } from "../numerics/erfcx.ts";
import { requireNumber } from "../model/validate.ts";

/** The range of a false-alarm probability. */
export const ALPHA_RANGE = { min: 1e-300, below: 1 };

/** The z that the size of a standard normal variable exceeds with probability `alpha`. */
export function normalBound(alpha: number): number {
  const wanted = Math.log(requireNumber("alpha", alpha, ALPHA_RANGE));
  // The logarithm of the tail is concave, so Newton's method falls steadily from a start above.
  let z = Math.sqrt(-2 * wanted);
  for (let round = 0; round < 8; round++) {
    const scaledTail = erfcx(z / Math.SQRT2);
    z += (Math.log(scaledTail) - z * z / 2 - wanted) * scaledTail * Math.sqrt(Math.PI / 2);
  }
  return z;
}

/** −2 ln of the likelihood ratio of `count` successes in `trials`, at probability `p`. */
function binomialDeviance(count: number, trials: number, p: number): number {
  const excess = count - trials * p;
  const successes = count === 0 ? 0 : count * Math.log(count / (trials * p));
  const failures = count === trials
    ? 0
    : (trials - count) * Math.log1p(-excess / (trials * (1 - p)));
  return 2 * (successes + failures);
}

/** The counts from `low` to `high`, both included. */
interface CountRange {
  low: number;
  high: number;
}

/** The last count on the way from `inside` to `outside` that is not rare; neither end is tried. */
function lastCommon(inside: number, outside: number, isRare: (count: number) => boolean): number {
  while (Math.abs(outside - inside) > 1) {
    const middle = Math.floor((inside + outside) / 2);
    if (isRare(middle)) outside = middle;
    else inside = middle;
  }
  return inside;
}

/**
 * A range that a binomial count leaves with probability at most `alpha`/2 on each side, for any
 * number of trials and any `p`.
 *
 * A tail is bounded by the smaller of Chernoff's e^(−deviance/2), which is exact at the ends, and
 * the normal tail at the root of the next count's deviance (the inequality of Zubkov and Serov),
 * which is within one count of exact.
 */
export function binomialBound(trials: number, p: number, alpha: number): CountRange {
  requireNumber("trials", trials, { min: 0, max: Number.MAX_SAFE_INTEGER, integer: true });
  requireNumber("p", p, { min: 0, max: 1 });
  const normalLimit = normalBound(alpha) ** 2;
  const chernoffLimit = 2 * Math.log(2 / alpha);
  const mean = trials * p;
  const isRare = (count: number): boolean => {
    const next = count + Math.sign(mean - count);
    return binomialDeviance(count, trials, p) >= chernoffLimit ||
      (Math.abs(count - mean) > 1 && binomialDeviance(next, trials, p) >= normalLimit);
  };
  return {
    low: lastCommon(Math.ceil(mean), -1, isRare),
    high: lastCommon(Math.floor(mean), trials + 1, isRare),
  };
}
