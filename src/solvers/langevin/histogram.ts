/**
 * Counts of passage times, in bins one output step wide and centred on the grid times. Each half of
 * a bin is cut into shells that halve in width towards the grid time. The survival needs the halves,
 * and the shells show how far the average over a bin is from the value at its centre.
 */
import type { Grid } from "../../model/grid.ts";

/** The shape of a histogram. */
export interface Bins {
  step: number;
  tMax: number;
  /** The number of grid times. */
  points: number;
  /** The number of shells in each half of a bin. */
  shells: number;
  /** The number of bounds. The counts of the lower one follow those of the threshold. */
  bounds: 1 | 2;
}

const MOST_SHELLS = 8;
/** Fine grids get fewer shells, to stay within this many counts where they can. */
const COUNT_BUDGET = 2 ** 21;

export function binsOf({ t, step, tMax }: Grid, bounds: Bins["bounds"]): Bins {
  const affordable = Math.floor(COUNT_BUDGET / (2 * bounds * t.length));
  const shells = Math.max(1, Math.min(MOST_SHELLS, affordable));
  return { step, tMax, points: t.length, shells, bounds };
}

/** The end of the last bin, which is how far paths are followed. */
export function binsEnd({ tMax, step }: Pick<Bins, "tMax" | "step">): number {
  return tMax + step / 2;
}

export function countsLength({ points, shells, bounds }: Bins): number {
  return 2 * bounds * points * shells;
}

/** The counts of a set of paths. Counts are whole numbers, so the order of adding never matters. */
export class Histogram {
  constructor(
    readonly bins: Bins,
    readonly counts: Float64Array = new Float64Array(countsLength(bins)),
    /** All paths, whether they crossed or not. */
    public paths: number = 0,
  ) {}

  /** A view of the counts of each bound, the threshold first. Read them through these. */
  byBound(): Histogram[] {
    const bins: Bins = { ...this.bins, bounds: 1 };
    const length = countsLength(bins);
    return Array.from(
      { length: this.bins.bounds },
      (_, bound) =>
        new Histogram(bins, this.counts.subarray(bound * length, (bound + 1) * length), this.paths),
    );
  }

  /** Counts a passage at bound 0, the threshold, or 1, unless it lies beyond the last bin. */
  record(time: number, bound: number = 0): void {
    const { step, tMax, points, shells } = this.bins;
    const point = Math.floor(time / step + 0.5);
    if (point >= points) return;
    const offset = time - (point === points - 1 ? tMax : point * step);
    // The leading zeros of the offset, as a fraction of half a bin, number the shells inwards.
    const fraction = Math.min(Math.abs(offset) / step * 2 ** 31, 2 ** 30 - 1);
    const shell = Math.min(Math.clz32(fraction) - 2, shells - 1);
    const half = 2 * (bound * points + point) + (offset > 0 || point === 0 ? 1 : 0);
    this.counts[half * shells + shell]++;
  }

  add({ counts, paths }: { counts: ArrayLike<number>; paths: number }): void {
    for (let i = 0; i < counts.length; i++) this.counts[i] += counts[i];
    this.paths += paths;
  }

  /** The passages up to step/2^(depth + 1) before a grid time, that time included. */
  before(point: number, depth: number = 0): number {
    return this.sumHalf(2 * point, depth);
  }

  /** The passages up to step/2^(depth + 1) after a grid time. */
  after(point: number, depth: number = 0): number {
    return this.sumHalf(2 * point + 1, depth);
  }

  /** The passages in the window of width step/2^depth around a grid time. */
  around(point: number, depth: number = 0): number {
    return this.before(point, depth) + this.after(point, depth);
  }

  private sumHalf(half: number, depth: number): number {
    const { shells } = this.bins;
    let sum = 0;
    for (let shell = depth; shell < shells; shell++) sum += this.counts[half * shells + shell];
    return sum;
  }
}
