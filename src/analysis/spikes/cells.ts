/** Piecewise polynomials on one period of the drive. */
import { lastAtOrBefore } from "../../model/table.ts";
import { gaussRule } from "../../numerics/legendre.ts";
import { quadrature } from "../../numerics/quadrature.ts";
import type { ReducedProblem } from "../../numerics/reduce.ts";
import { Transition } from "../../numerics/transition.ts";

/** Cuts closer than this part of the period are one cut, rounded in two ways. */
const SAME_CUT = 1e-13;

/** `t` less a whole number of periods, in [0, period]. */
export function wrap(t: number, period: number): number {
  return t - period * Math.floor(t / period);
}

/** The jumps and kinks after 0 and up to the period. */
export function breaksOf(problem: ReducedProblem, period: number): number[] {
  const breaks: number[] = [];
  const last = period * (1 + SAME_CUT);
  const next = (t: number): number => new Transition(problem, t).end;
  for (let t = next(0); t <= last; t = next(t)) {
    if (!(t - breaks[breaks.length - 1] < SAME_CUT * period)) breaks.push(t);
  }
  return breaks;
}

/** From 0 to the period, through the phases of `cuts`, with even steps of at most `widest` between. */
export function edgesOf(period: number, cuts: readonly number[], widest = Infinity): number[] {
  const inner = cuts.map((t) => wrap(t, period)).filter((t) => t < period * (1 - SAME_CUT));
  const edges = [0];
  for (const cut of Float64Array.from([...inner, period]).sort()) {
    const from = edges[edges.length - 1];
    if (cut - from < SAME_CUT * period) continue;
    const parts = Math.ceil((cut - from) / widest);
    for (let i = 1; i < parts; i++) edges.push(from + (cut - from) * i / parts);
    edges.push(cut);
  }
  return edges;
}

/** A period cut into cells, each with a polynomial through the same pattern of nodes. */
export class Cells {
  readonly period: number;
  readonly order: number;
  /** Cell after cell. */
  readonly nodes: number[];
  /** The values that the last {@link locate} found. */
  readonly cardinals: Float64Array;
  private readonly barycentric: number[];

  /** `pattern` gives the nodes of a cell from 0 to 1. */
  constructor(readonly edges: readonly number[], private readonly pattern: readonly number[]) {
    this.period = edges[edges.length - 1];
    this.order = pattern.length;
    this.nodes = edges.slice(1).flatMap((to, i) =>
      pattern.map((x) => edges[i] + x * (to - edges[i]))
    );
    this.cardinals = new Float64Array(this.order);
    this.barycentric = pattern.map((x) => pattern.reduce((w, y) => x === y ? w : w / (x - y), 1));
  }

  static gauss(edges: readonly number[], order: number): Cells {
    return new Cells(edges, [...gaussRule(order).nodes]);
  }

  /**
   * The index of the first node of the cell with the phase of `t`. It sets `cardinals` to the values
   * at `t` of the polynomials that are 1 at one of the cell's nodes and 0 at the others.
   */
  locate(t: number): number {
    const { edges, order, pattern, barycentric, cardinals } = this;
    const within = wrap(t, this.period);
    const cell = Math.max(0, lastAtOrBefore(edges, within, edges.length - 1));
    const x = (within - edges[cell]) / (edges[cell + 1] - edges[cell]);
    for (let i = 0, left = 1; i < order; left *= x - pattern[i++]) {
      cardinals[i] = barycentric[i] * left;
    }
    for (let i = order - 1, right = 1; i >= 0; right *= x - pattern[i--]) cardinals[i] *= right;
    return cell * order;
  }

  /** The periodic function through `values` at the nodes. */
  interpolant(values: ArrayLike<number>): (t: number) => number {
    return (t) => {
      const first = this.locate(t);
      let sum = 0;
      for (let i = 0; i < this.order; i++) sum += this.cardinals[i] * values[first + i];
      return sum;
    };
  }

  /** Adds `mass` times the cardinal functions at `t` to a row of weights on the nodes. */
  spread(row: Float64Array, t: number, mass: number): void {
    const first = this.locate(t);
    for (let i = 0; i < this.order; i++) row[first + i] += mass * this.cardinals[i];
  }

  /** The weights on the nodes that integrate over the period. */
  weights(): Float64Array {
    const row = new Float64Array(this.nodes.length);
    quadrature(this.edges, this.order, (t, weight) => this.spread(row, t, weight));
    return row;
  }
}
