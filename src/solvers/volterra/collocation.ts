/** The equation on one panel: g is a Legendre series that satisfies it at the Gauss nodes. */
import { kernel } from "../../equations/integral_equation.ts";
import { riseOver } from "../../numerics/fast_math.ts";
import { gaussRule, legendreValues } from "../../numerics/legendre.ts";
import { solveInPlace } from "../../numerics/small_solve.ts";
import type { Target } from "./kernel.ts";
import type { Span } from "./recent_panel.ts";

/**
 * Quadrature from the start of a panel to each of its nodes. With x = node·(1 − w²), the integrand
 * is smooth and even in w, singular kernel included, so half of a Gauss rule on [−1, 1] serves.
 */
interface SelfRule {
  w: Float64Array;
  weights: Float64Array;
  /** P_k at each node. */
  atNodes: Float64Array;
  /** For each node and each k, P_k at the node's quadrature points. */
  atPoints: Float64Array;
  /** Room to work in: allocating typed arrays for each panel would cost as much as filling them. */
  factors: Float64Array;
  matrix: Float64Array;
  solution: Float64Array;
}

const selfRules = new Map<number, SelfRule>();

function selfRule(order: number, points: number): SelfRule {
  const key = points * 1024 + order;
  const known = selfRules.get(key);
  if (known) return known;
  const full = gaussRule(2 * points);
  const rule = {
    w: full.nodes.slice(points).map((x) => 2 * x - 1),
    weights: full.weights.slice(points).map((weight) => 2 * weight),
    atNodes: new Float64Array(order * order),
    atPoints: new Float64Array(order * order * points),
    factors: new Float64Array(points),
    matrix: new Float64Array(order * order),
    solution: new Float64Array(order),
  };
  const values = new Float64Array(order);
  gaussRule(order).nodes.forEach((node, i) => {
    legendreValues(node, rule.atNodes.subarray(i * order, (i + 1) * order));
    rule.w.forEach((w, q) => {
      legendreValues(node * (1 - w * w), values);
      for (let k = 0; k < order; k++) rule.atPoints[(i * order + k) * points + q] = values[k];
    });
  });
  selfRules.set(key, rule);
  return rule;
}

/**
 * The kernel falls as exp(−sharpness·w²): after a short lag its mean is b·lag and its variance 2·lag,
 * which gives exp(−b²·lag/4), and the lag is at most length·w², or twice that on a rooted panel.
 */
export function kernelSharpness({ speed, length, rooted }: Span): number {
  return speed * speed * length / (rooted ? 2 : 4);
}

/** A sharper kernel needs over a hundred points at `FULL_ORDER`; a shorter panel is cheaper. */
export const MOST_SHARPNESS = 1000;

// With n points the rule is exact below the degree 4n in w, so it errs by about the integrand's
// Chebyshev coefficient of that degree. Each factor of the integrand asks for its own n².

/** exp(−s·w²) has the coefficient exp(−4n²/s), which at n² = 9s is e^(−36), or rounding. */
const SQUARED_POINTS_PER_SHARPNESS = 9;
/**
 * The variance 1 − e^(−2·lag) vanishes at lag = iπ. With lag = L·w² that is √(π/2L) off the real
 * axis, so the coefficient is exp(−4n·√(π/2L)), which at n² = 24L is 2e-11 before any spare points.
 */
const SQUARED_POINTS_PER_TIME = 24;
/**
 * The order, that of accuracy 1e-12, which gets these counts in full; others get them in proportion.
 * The Gaussian then leaves exp(−order²/9), which is under the accuracy 10^(6 − order) at every order.
 */
const FULL_ORDER = 18;
/** Chosen margins. A rooted panel has the further factor (1 − w²)/√(2 − w²) to integrate. */
const SPARE_POINTS = { plain: 2, rooted: 5 };

/** Enough points for the series, the kernel's fall, the zeros of its variance, and the tones. */
function pointCount(span: Span, order: number, omega: number): number {
  const stretch = span.rooted ? 2 * span.length : span.length;
  // The mean is squared, and the coefficients of cos(2ωL·w²) fall from the degree 2ωL on.
  const forTones = omega * stretch / 2;
  // Sharpnesses add when Gaussians are multiplied; the other squares are added by analogy.
  const forKernel = Math.sqrt(
    SQUARED_POINTS_PER_SHARPNESS * kernelSharpness(span) + SQUARED_POINTS_PER_TIME * stretch +
      forTones ** 2,
  );
  // The series has a degree under 2·order in w.
  const needed = order / 2 + SPARE_POINTS[span.rooted ? "rooted" : "plain"] +
    forKernel * order / FULL_ORDER;
  // Few distinct sizes keep the cache of rules small, and `fillRow` needs them even.
  const grain = needed < 32 ? 2 : 16;
  return grain * Math.ceil(needed / grain);
}

/** Row i of the system: P_k at node i, plus its integral against the kernel in `factors`. */
function fillRow({ atNodes, atPoints, factors, matrix, solution }: SelfRule, i: number): void {
  const order = solution.length;
  const points = factors.length;
  for (let entry = i * order; entry < (i + 1) * order; entry++) {
    // Two sums, so that each addition need not wait for the one before. `points` is even.
    let even = atNodes[entry];
    let odd = 0;
    for (let q = 0, at = entry * points; q < points; q += 2, at += 2) {
      even += factors[q] * atPoints[at];
      odd += factors[q + 1] * atPoints[at + 1];
    }
    matrix[entry] = even + odd;
  }
}

/** The series of g on `span`, given targets at its nodes that hold the history's part. */
export function solvePanel(span: Span, targets: readonly Target[], omega: number): number[] {
  const { segment, unit, rooted } = span;
  const order = targets.length;
  const points = pointCount(span, order, omega);
  const rule = selfRule(order, points);
  const { w, weights, factors, matrix, solution } = rule;
  for (let i = 0; i < order; i++) {
    const { elapsed, shift, sum } = targets[i];
    solution[i] = sum;
    for (let q = 0; q < points; q++) {
      const square = w[q] * w[q];
      const lag = elapsed * square * (rooted ? 2 - square : 1);
      const weight = weights[q] * 2 * elapsed * w[q] * (rooted ? 2 - 2 * square : 1);
      const rise = riseOver(lag);
      const mean = unit * segment.response(elapsed, lag, rise);
      factors[q] = weight * kernel(mean, rise * (2 - rise), shift);
    }
    fillRow(rule, i);
  }
  solveInPlace(matrix, solution);
  return targets.map((_, k) => solution[k]);
}
