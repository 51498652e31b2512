/** Aged paths under two tones. They move from cycle to cycle of a section, in steps of one length. */
import { addScaled } from "../../../numerics/vectors.ts";
import { AgedPaths } from "../../aged_paths.ts";
import type { Section } from "../../section.ts";
import { type Moments, NO_SPIKES } from "./aged_law.ts";
import { addProduct, clear } from "./algebra.ts";
import type { Cohort } from "./cohort.ts";
import { addSeries, writePowers } from "./power_series.ts";
import { NODES, POSITIONS } from "./span.ts";
import type { Waits } from "./waits.ts";

/** A hazard that seems to bring back more than this share of the paths is that of too few to count. */
const MOST_GAIN = 1e-3;

/** One cycle of the section. */
export interface Node {
  waits: Waits;
  /** For each point of the cycle, with holes where restarts are too rare to count. */
  cohorts: Cohort[];
  /** The first span of its step of the aged paths, and the first after it. */
  step: [from: number, to: number];
}

/** The aged paths, as masses at the start of each node's step. */
export class SectionTail {
  private readonly paths: AgedPaths;
  /** Of the spikes in each step. Missing where the march had no path left, and so any is lost. */
  private readonly steps: (Moments | undefined)[];
  /** All steps are cut into the same pieces, so that the nodes can be summed before they are read. */
  private readonly pieces: (Float64Array | undefined)[];
  private readonly series = new Float64Array(NODES);
  /** The masses that were last read, and after how many steps. */
  private readonly reached: { count: number; masses: Float64Array }[] = [];

  /**
   * A step takes this many `cycles`, and that `length`. `arrivals` are the masses of each point's
   * restarts, which have waited for its `delays`.
   */
  constructor(
    private readonly nodes: readonly Node[],
    section: Section,
    cycles: number,
    private readonly length: number,
    private readonly arrivals: readonly Float64Array[],
    private readonly delays: readonly number[],
  ) {
    this.steps = nodes.map(({ waits: { aged }, step: [from, to] }) => {
      const [moments] = aged.remaining(from, to);
      return moments[0] > -MOST_GAIN && moments[0] < 1 + MOST_GAIN ? moments : undefined;
    });
    const losses = nodes.map(({ waits: { aged }, step: [from, to] }, i) =>
      this.steps[i] && from < to && aged.passing(from, to) > 0 ? this.steps[i][0] : 1
    );
    // It is the density of the paths that is smooth, so each node looks back to where its own come from.
    const { weights } = section;
    const rows = section.cycles.map((cycle) => section.cardinalsFor(cycle - cycles));
    const move = losses.map((loss, j) =>
      weights.map((weight, i) => weight * rows[i][j] / weights[j] * (1 - loss))
    );
    this.paths = new AgedPaths(move, losses);
    const shortest = nodes.reduce(
      (least, { waits: { spans }, step }) =>
        spans.slice(...step).reduce((least, span) => Math.min(least, span.length), least),
      length,
    );
    this.pieces = new Array(Math.ceil(length / shortest));
  }

  moments(): Moments {
    const { paths, arrivals, delays, length } = this;
    const steps = this.steps.map((moments) => moments ?? NO_SPIKES);
    const [source, ...waited] = [0, 1, 2].map((power) => {
      const masses = new Float64Array(steps.length);
      arrivals.forEach((each, j) => addScaled(masses, (delays[j] / length) ** power, each));
      return masses;
    });
    return paths.moments(source, steps, length, waited).map((sum, k) => sum / paths.scale ** k);
  }

  /** Adds the density of one point's restarts at rising lags, which are past its delay. */
  addDensities(point: number, lags: Float64Array, out: Float64Array): void {
    const { pieces, series, nodes } = this;
    const [delay, width] = [this.delays[point], this.length / pieces.length];
    for (let i = 0; i < lags.length;) {
      const index = Math.floor((lags[i] - delay) / width);
      const masses = this.massesAfter(point, Math.floor(index / pieces.length));
      addProduct(clear(series), this.piece(index % pieces.length), nodes.length, masses);
      const piece = { start: delay + index * width, length: width, rooted: false };
      i = addSeries(series, 0, piece, 1, 0, lags, i, out);
    }
  }

  /** A column for each node, with the power series of its density on this piece of the step. */
  private piece(index: number): Float64Array {
    const { nodes, pieces, steps } = this;
    if (pieces[index]) return pieces[index];
    const lags = POSITIONS.map((x) => (index + x) * this.length / pieces.length);
    const [matrix, values] = [new Float64Array(NODES * nodes.length), new Float64Array(NODES)];
    nodes.forEach(({ waits: { aged }, step: [from, to] }, n) => {
      if (!steps[n] || from === to) return;
      aged.addDensities(from, aged.starts[from], 1, lags, clear(values));
      writePowers(values, 0, values, 0, 1);
      for (let k = 0; k < NODES; k++) matrix[k * nodes.length + n] = values[k];
    });
    return pieces[index] = matrix;
  }

  private massesAfter(point: number, count: number): Float64Array {
    const last = this.reached[point];
    if (last?.count === count) return last.masses;
    const known = last?.count <= count ? last : { count: 0, masses: this.arrivals[point] };
    const masses = this.paths.advance(known.masses, count - known.count);
    this.reached[point] = { count, masses };
    return masses;
  }
}
