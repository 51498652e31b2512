/** The quadrature for the part of the integral that lies within the panel being solved. */
import { gaussRule, legendreValues } from "../../numerics/legendre.ts";
import type { Pace } from "./pace.ts";
import type { Sample, Span } from "./span.ts";

/**
 * Quadrature from the start of a panel to one of its nodes. With x = node·(1 − w²), the integrand
 * is smooth and even in w, singular kernel included, so half of a Gauss rule on [−1, 1] serves.
 */
export interface SelfRule {
  w: Float64Array;
  weights: Float64Array;
  /** P_k at the node. */
  atNode: Float64Array;
  /** For each k, P_k at the quadrature points. */
  atPoints: Float64Array;
}

/** By order, node and number of points. */
const selfRules: SelfRule[][][] = [];

function makeRule(order: number, node: number, points: number): SelfRule {
  const full = gaussRule(2 * points);
  const x = gaussRule(order).nodes[node];
  const rule = {
    w: full.nodes.slice(points).map((y) => 2 * y - 1),
    weights: full.weights.slice(points).map((weight) => 2 * weight),
    atNode: legendreValues(x, new Float64Array(order)),
    atPoints: new Float64Array(order * points),
  };
  const values = new Float64Array(order);
  rule.w.forEach((w, q) => {
    legendreValues(x * (1 - w * w), values);
    for (let k = 0; k < order; k++) rule.atPoints[k * points + q] = values[k];
  });
  return rule;
}

// With n points the rule is exact below the degree 4n in w, so it errs by about the integrand's
// Chebyshev coefficient of that degree. Each factor of the integrand asks for its own n².

/** exp(−s·w²) has the coefficient exp(−4n²/s), which at n² = 9s is e^(−36), or rounding. */
const SQUARED_POINTS_PER_SHARPNESS = 9;
/**
 * The variance 1 − e^(−2·leak·lag) vanishes at leak·lag = iπ. With leak·lag = L·w² that is √(π/2L) off
 * the real axis, so the coefficient is exp(−4n·√(π/2L)), which at n² = 24L is 2e-11 before any spare points.
 */
const SQUARED_POINTS_PER_TIME = 24;
/**
 * From the other bound the kernel rises as exp(−a/w²), with a = width²/(4D·length). That has the
 * coefficient exp(−0.75·∛(32a·n²)), which at n² = 2000/a is 1e-13.
 */
const SQUARED_POINTS_PER_CROSSING = 2000;
/**
 * The order, that of accuracy 1e-12, which gets these counts in full; others get them in proportion.
 * The Gaussian then leaves exp(−order²/9), which is under the accuracy 10^(6 − order) at every order.
 */
const FULL_ORDER = 18;
/** Chosen margins. A rooted panel has the further factor (1 − w²)/√(2 − w²) to integrate. */
const SPARE_POINTS = { plain: 2, rooted: 5 };
/** The largest n² for the kernel. Beyond it, a shorter panel is cheaper. */
export const MOST_SQUARED_POINTS = 9000;

/**
 * The n² that the kernel asks for, if densities on the bounds `sides` rise or fall by `range` e-folds.
 * After a short lag the kernel's mean is b·lag and its variance 2D·lag, which gives exp(−b²·lag/4D).
 */
export function squaredPoints(
  span: Span,
  samples: readonly Sample[],
  sides: readonly number[],
  range: number,
  { omega, rate }: Pace,
): number {
  // The lag is at most length·w², or twice that on a rooted panel.
  const stretch = span.rooted ? 2 * span.length : span.length;
  let fall = 0;
  let leastNoise = Infinity;
  let mostNoise = 0;
  let width = Infinity;
  for (const sample of samples) {
    for (const side of sides) {
      fall = Math.max(fall, sample.headrooms[side] * sample.headrooms[side] / sample.noise / 4);
    }
    leastNoise = Math.min(leastNoise, sample.noise);
    mostNoise = Math.max(mostNoise, sample.noise);
    width = Math.min(width, sample.width);
  }
  const crossing = sides.length === 1 ? 0 : 4 * mostNoise * stretch / width ** 2;
  // A noise that changes brings the zeros of the variance nearer, as a leak does.
  const times = rate * stretch + mostNoise / leastNoise - 1;
  // The mean is squared, and the coefficients of cos(2ωL·w²) fall from the degree 2ωL on.
  const forTones = omega * stretch / 2;
  // Sharpnesses add when Gaussians are multiplied; the other squares are added by analogy.
  return SQUARED_POINTS_PER_SHARPNESS * (fall * stretch + range) + SQUARED_POINTS_PER_TIME * times +
    SQUARED_POINTS_PER_CROSSING * crossing + forTones ** 2;
}

/** Enough points for the series and for a kernel that asks for `squared`. */
function pointCount(squared: number, order: number, rooted: boolean): number {
  // The series has a degree under 2·order in w. Its high terms are tiny, so its n² adds as the others do.
  const needed = order * Math.sqrt(1 / 4 + squared / FULL_ORDER ** 2) +
    SPARE_POINTS[rooted ? "rooted" : "plain"];
  // Few distinct sizes keep the cache of rules small, and the sums over them need them even.
  const grain = needed < 32 ? 2 : 8;
  return grain * Math.ceil(needed / grain);
}

/** A margin: a node takes this much more than its share of the n², since the kernel changes along a panel. */
const SPARE_SHARE = 0.1;

/** The rule for each node, if the kernel asks for `squared` over the whole panel. */
export function rulesFor(squared: number, order: number, rooted: boolean): SelfRule[] {
  const { nodes } = gaussRule(order);
  const rules: SelfRule[] = [];
  for (let i = 0; i < order; i++) {
    const points = pointCount(squared * Math.min(1, nodes[i] + SPARE_SHARE), order, rooted);
    const known = (selfRules[order] ??= [])[i] ??= [];
    rules.push(known[points] ??= makeRule(order, i, points));
  }
  return rules;
}
