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

/** The kernel falls as exp(−sharpness·w²). */
export function kernelSharpness({ speed, length, rooted }: Span): number {
  return speed * speed * length / (rooted ? 2 : 4);
}

/** Sharper kernels than this would need rules of hundreds of points; a shorter panel is cheaper. */
export const MOST_SHARPNESS = 1000;

/** Enough points for the series, the kernel's fall, the poles of its variance, and the tones. */
function pointCount(span: Span, order: number, omega: number): number {
  const stretch = span.rooted ? 2 * span.length : span.length;
  const forKernel = Math.sqrt(
    9 * kernelSharpness(span) + 24 * stretch + (omega * stretch / 2) ** 2,
  );
  const needed = order / 2 + (span.rooted ? 5 : 2) + forKernel * order / 18;
  // Few distinct sizes keep the cache of rules small.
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
