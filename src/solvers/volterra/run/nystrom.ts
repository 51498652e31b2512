/**
 * The equation on one short panel. There the kernel is 1/√(t − s) times a function that is as smooth
 * as g, so fixed weights at the nodes integrate it, and the unknowns are the values of g at the nodes.
 */
import { INVERSE_ROOT_TWO_PI, kernelShift } from "../../../equations/integral_equation.ts";
import { decayOver } from "../../../numerics/fast_math.ts";
import { solveInPlace } from "../../../numerics/small_solve.ts";
import { zeros } from "../../../numerics/vectors.ts";
import type { Field } from "./heat_series.ts";
import type { ShortRule } from "./rules.ts";
import { POINT, type ShortPanel } from "./short_panel.ts";

/** Each term of g's series is about this part of the one before, because of the break before the panel's own. */
export const TERM_RATIO = 0.2;

/** e^(−x) for x ≥ 0, to 3e-14. Between neighbours x is mostly small, and a series beats the tables. */
function nearDecay(x: number): number {
  // Without the plus, the compiler puts the results of both branches on the heap.
  if (x > 1 / 8) return +decayOver(x);
  const square = x * x;
  const high = 1 / 24 - x * (1 / 120) + square * (1 / 720 - x * (1 / 5040) + square * (1 / 40320));
  return 1 - x + square * (1 / 2 - x * (1 / 6) + square * high);
}

/** Room for the equation at one order. It is filled anew for each panel. */
export class Nystrom {
  /** The nodes, in the form of crossings. */
  points: number[] = [];
  /** At each node: the history's part, and after {@link solve} g. */
  readonly values: Float64Array;
  /** At each node, the weights of a {@link Field}'s two parts in g. */
  private readonly shifts: Float64Array;
  private readonly pulls: Float64Array;
  /** The kernel times √(x_i² − x_j²) and the panel's length. */
  private readonly kernel: Float64Array;
  private readonly matrix: Float64Array;

  constructor(readonly rule: ShortRule) {
    const { order } = rule;
    [this.values, this.shifts, this.pulls] = [1, 2, 3].map(() => new Float64Array(order));
    [this.kernel, this.matrix] = [1, 2].map(() => new Float64Array(order * order));
  }

  /** Sets up the panel's own part of the equation. */
  begin(panel: ShortPanel): void {
    const { rule: { order, nodes, lags }, shifts, pulls, kernel } = this;
    const { transition, span: { length, problem: { leak } } } = panel;
    const points = this.points = panel.pointsAt(lags);
    for (let i = 0; i < order; i++) {
      const elapsed = length * nodes[i] * nodes[i];
      const headroom = transition.upper.value(elapsed);
      const noise = transition.noise(elapsed);
      const shift = kernelShift(headroom, noise, leak);
      const scale = panel.scale * decayOver(leak * length * lags[i]);
      shifts[i] = scale * shift;
      pulls[i] = 2 * noise * scale * scale;
      kernel[i * order + i] = INVERSE_ROOT_TWO_PI * (headroom + shift) *
        Math.sqrt(length / (2 * noise));
      for (let j = 0; j < i; j++) {
        const y = points[POINT * i + 1] - points[POINT * j + 1];
        const precision = 1 / (points[POINT * i + 2] - points[POINT * j + 2]);
        const height = INVERSE_ROOT_TWO_PI * length * Math.sqrt((lags[j] - lags[i]) * precision);
        const slope = y * precision;
        const decay = nearDecay(0.5 * y * slope);
        kernel[i * order + j] = height * decay * (shifts[i] + pulls[i] * slope);
        // The smooth function goes on to sources after the node, where y and v change their signs.
        kernel[j * order + i] = height / decay * (shifts[j] + pulls[j] * slope);
      }
    }
  }

  /** What a field at node i adds to g. */
  weigh(i: number, { value, fall }: Field): number {
    return this.shifts[i] * value + this.pulls[i] * fall;
  }

  /** Takes earlier crossings from the history's part. */
  subtract(sources: readonly number[]): void {
    const { points, values, shifts, pulls } = this;
    for (let i = 0; i < values.length; i++) {
      const y = points[POINT * i + 1];
      const v = points[POINT * i + 2];
      let value = 0;
      let fall = 0;
      for (let at = 0; at < sources.length; at += POINT) {
        const mean = y - sources[at + 1];
        const precision = 1 / (v - sources[at + 2]);
        const slope = mean * precision;
        const term = sources[at] * Math.sqrt(precision) * nearDecay(0.5 * mean * slope);
        value += term;
        fall += term * slope;
      }
      values[i] -= INVERSE_ROOT_TWO_PI * (shifts[i] * value + pulls[i] * fall);
    }
  }

  /** Solves for g. Returns the size of the last term in its series, or in that of the integrand. */
  solve(): number {
    const { rule: { order, singular, transform }, kernel, matrix, values } = this;
    for (let at = 0; at < matrix.length; at++) matrix[at] = singular[at] * kernel[at];
    for (let i = 0; i < order; i++) matrix[i * order + i] += 1;
    solveInPlace(matrix, values);
    const lastRow = (order - 1) * order;
    let tail = 0;
    for (let k = order - 2; k < order; k++) {
      let own = 0;
      let integrand = 0;
      for (let j = 0; j < order; j++) {
        const term = transform[k * order + j] * values[j];
        own += term;
        integrand += term * kernel[lastRow + j];
      }
      tail = Math.max(TERM_RATIO * tail, Math.abs(own), Math.abs(integrand));
    }
    return tail;
  }

  /** Writes the solution into its panel, and returns the mass that has crossed. */
  finish(panel: ShortPanel): number {
    const { rule: { order, shares, transform, gradedLags, gradedMasses }, values, points } = this;
    const { length } = panel.span;
    const series = panel.series = zeros(order);
    let mass = 0;
    for (let k = 0; k < order; k++) {
      series[k] = rowTimes(transform, k, values);
      mass += points[POINT * k] = length * shares[k] * values[k];
    }
    panel.points = points;
    const graded = panel.gradedPoints = panel.pointsAt(gradedLags);
    for (let q = 0; q < gradedLags.length; q++) {
      graded[POINT * q] = length * rowTimes(gradedMasses, q, values);
    }
    return mass;
  }
}

function rowTimes(matrix: Float64Array, row: number, values: Float64Array): number {
  let sum = 0;
  for (let j = 0, at = row * values.length; j < values.length; j++, at++) {
    sum += matrix[at] * values[j];
  }
  return sum;
}
