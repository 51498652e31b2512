/** The equation on one panel: g is a Legendre series that satisfies it at the Gauss nodes. */
import { gaussRule, legendreValues } from "../../numerics/legendre.ts";
import { solveInPlace } from "../../numerics/small_solve.ts";
import { kernel, type Target } from "./kernel.ts";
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
  /** P_k at each quadrature point of each node. */
  atPoints: Float64Array;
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
    atPoints: new Float64Array(order * points * order),
  };
  gaussRule(order).nodes.forEach((node, i) => {
    legendreValues(node, rule.atNodes.subarray(i * order, (i + 1) * order));
    rule.w.forEach((w, q) => {
      const row = (i * points + q) * order;
      legendreValues(node * (1 - w * w), rule.atPoints.subarray(row, row + order));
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

/** The series of g on `span`, given targets at its nodes that hold the history's part. */
export function solvePanel(span: Span, targets: readonly Target[], omega: number): number[] {
  const { segment, unit, rooted } = span;
  const order = targets.length;
  const points = pointCount(span, order, omega);
  const { w, weights, atNodes, atPoints } = selfRule(order, points);
  const matrix = atNodes.slice();
  const solution = new Float64Array(order);
  for (let i = 0; i < order; i++) {
    const { elapsed, shift, sum } = targets[i];
    solution[i] = sum;
    for (let q = 0; q < points; q++) {
      const square = w[q] * w[q];
      const lag = elapsed * square * (rooted ? 2 - square : 1);
      const weight = weights[q] * 2 * elapsed * w[q] * (rooted ? 2 - 2 * square : 1);
      const rise = -Math.expm1(-lag);
      const mean = unit * segment.response(elapsed, lag, rise);
      const factor = weight * kernel(mean, rise * (2 - rise), shift);
      const row = (i * points + q) * order;
      for (let k = 0; k < order; k++) matrix[i * order + k] += factor * atPoints[row + k];
    }
  }
  solveInPlace(matrix, solution);
  return Array.from(solution);
}
