/** The equations on one panel: each density is e^tilt times a Legendre series, and meets them at the Gauss nodes. */
import { kernelExponent, kernelFactor } from "../../equations/integral_equation.ts";
import { decayOver } from "../../numerics/fast_math.ts";
import { solveInPlace } from "../../numerics/small_solve.ts";
import type { Probe, Side } from "./probe.ts";
import type { SelfRule } from "./self_rule.ts";
import { MOST_POINTS, released, type Sample, type Span } from "./span.ts";

/** One bound's equation: at each node, a probe that holds the history's part. */
export interface Equation {
  side: Side;
  probes: readonly Probe[];
}

// Room to work in: allocating typed arrays for each panel would cost as much as filling them.
let exponentRoom = new Float64Array(0);
let factorRoom = new Float64Array(0);
const row = new Float64Array(MOST_POINTS);
const systems: { matrix: Float64Array; solution: Float64Array }[] = [];

/** The kernel on one panel. It lives in shared room, so it is valid only until the next is made. */
export class Collocation {
  private readonly order: number;
  /** The most points that a node has. */
  private readonly stride: number;

  /** `nodes` are the samples at the Gauss nodes. */
  constructor(
    span: Span,
    nodes: readonly Sample[],
    private readonly equations: readonly Equation[],
    private readonly rules: readonly SelfRule[],
  ) {
    this.order = nodes.length;
    this.stride = rules[this.order - 1].w.length;
    const size = equations.length ** 2 * this.order * this.stride;
    if (size > exponentRoom.length) {
      [exponentRoom, factorRoom] = [new Float64Array(2 * size), new Float64Array(2 * size)];
    }
    for (let source = 0; source < equations.length; source++) {
      for (let i = 0; i < nodes.length; i++) this.evaluateKernel(span, nodes[i], i, source);
    }
  }

  /** For each equation, the series s with g = e^tilt·s. A tilt is a Legendre series too. */
  solve(tilts: readonly (readonly number[])[]): number[][] {
    const { equations, order, rules } = this;
    const size = equations.length * order;
    const { matrix, solution } = systems[size] ??= {
      matrix: new Float64Array(size * size),
      solution: new Float64Array(size),
    };
    for (let target = 0; target < equations.length; target++) {
      for (let i = 0; i < order; i++) {
        const tilt = tilts[target];
        let level = 0;
        for (let k = 0; k < tilt.length; k++) level += tilt[k] * rules[i].atNode[k];
        const { sum, logScale } = equations[target].probes[i];
        solution[target * order + i] = sum === 0 ? 0 : sum * decayOver(level - logScale);
        for (let source = 0; source < equations.length; source++) {
          this.weighRow(this.offset(target, source, i), i, tilts[source], level);
          const at = (target * order + i) * size + source * order;
          this.fillRow(matrix, at, i, source === target ? 1 : 0);
        }
      }
    }
    solveInPlace(matrix, solution);
    return equations.map(({ probes }, target) =>
      probes.map((_, k) => solution[target * order + k])
    );
  }

  private offset(target: number, source: number, node: number): number {
    return ((target * this.equations.length + source) * this.order + node) * this.stride;
  }

  /** From the quadrature points on one bound to node i on each. */
  private evaluateKernel(span: Span, { elapsed, width }: Sample, i: number, source: number): void {
    const { equations } = this;
    const { w, weights } = this.rules[i];
    const { rooted } = span;
    const { lags, means, variances } = released;
    const { side } = equations[source];
    for (let q = 0; q < w.length; q++) {
      const square = w[q] * w[q];
      lags[q] = elapsed * square * (rooted ? 2 - square : 1);
      row[q] = weights[q] * 2 * elapsed * w[q] * (rooted ? 2 - 2 * square : 1);
    }
    span.release(side, elapsed, w.length);
    const exponents = exponentRoom;
    const factors = factorRoom;
    for (let target = 0; target < equations.length; target++) {
      const probe = equations[target].probes[i];
      const pull = probe.pullFrom(side);
      const { shift } = probe;
      const place = target === source ? 0 : width;
      const offset = this.offset(target, source, i);
      for (let q = 0; q < w.length; q++) {
        const precision = 1 / variances[q];
        exponents[offset + q] = kernelExponent(means[q] - place, precision);
        factors[offset + q] = row[q] * kernelFactor(means[q] - place, precision, pull, shift);
      }
    }
  }

  /** Puts in `row` the kernel at `offset`, times the source's e^tilt over the target's e^level. */
  private weighRow(offset: number, i: number, tilt: readonly number[], level: number): void {
    const { atPoints, w: { length: points } } = this.rules[i];
    const exponents = exponentRoom;
    const factors = factorRoom;
    const constant = level - tilt[0];
    if (tilt.length === 1) {
      for (let q = 0; q < points; q++) {
        row[q] = factors[offset + q] * decayOver(constant - exponents[offset + q]);
      }
      return;
    }
    for (let q = 0; q < points; q++) row[q] = constant - exponents[offset + q];
    for (let k = 1; k < tilt.length; k++) {
      const coefficient = tilt[k];
      const at = k * points;
      for (let q = 0; q < points; q++) row[q] -= coefficient * atPoints[at + q];
    }
    for (let q = 0; q < points; q++) row[q] = factors[offset + q] * decayOver(row[q]);
  }

  /** For each k: `identity` times P_k at node i, plus its integral against `row`. */
  private fillRow(matrix: Float64Array, start: number, i: number, identity: number): void {
    const { order } = this;
    const { atNode, atPoints, w: { length: points } } = this.rules[i];
    // Two terms at once, which share the loads of the row. An odd order has its last twice.
    for (let k = 0; k < order; k += 2) {
      const next = Math.min(k + 1, order - 1);
      const first = k * points;
      const second = next * points;
      let sum = identity * atNode[k];
      let nextSum = identity * atNode[next];
      for (let q = 0; q < points; q += 2) {
        const even = row[q];
        const odd = row[q + 1];
        sum += even * atPoints[first + q | 0] + odd * atPoints[first + q + 1 | 0];
        nextSum += even * atPoints[second + q | 0] + odd * atPoints[second + q + 1 | 0];
      }
      matrix[start + k] = sum;
      matrix[start + next] = nextSum;
    }
  }
}
