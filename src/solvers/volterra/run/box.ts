import { decayOver } from "../../../numerics/fast_math.ts";
import { INVERSE_ROOT_TWO_PI } from "../../../equations/integral_equation.ts";
import { zeros } from "../../../numerics/vectors.ts";
import { addMoments, addPoint } from "./heat_series.ts";
import { POINT, type ShortPanel } from "./short_panel.ts";

/** A rectangle in the frame: its centre and its half widths. */
export interface Region {
  y: number;
  v: number;
  dy: number;
  dv: number;
}

/** The weights of N and of minus its derivative by y in the kernel, without their signs. */
export interface KernelSize {
  shift: number;
  pull: number;
}

/** The most that a unit Gaussian adds to g, at least `y` from its mean and with a variance in this range. */
export function largestKernel(
  { shift, pull }: KernelSize,
  y: number,
  leastVariance: number,
  mostVariance: number,
): number {
  const inverseDeviation = 1 / Math.sqrt(leastVariance);
  return INVERSE_ROOT_TWO_PI * inverseDeviation * decayOver(y * y / (2 * mostVariance)) *
    (shift + pull * inverseDeviation * (1 + y * inverseDeviation));
}

/** Consecutive panels of a run, as a place to sum the history and, once solved, as a part of it. */
export class Box implements Region {
  readonly y: number;
  readonly v: number;
  readonly dy: number;
  readonly dv: number;
  /**
   * Its halves, if it has any. Nothing that lives as long as a run may be an array literal: the compiler
   * would make those as old objects, which keep all that they hold alive. That costs a sixth of the time.
   */
  readonly early?: Box;
  readonly late?: Box;
  /** The paths that crossed in it, once it is solved. */
  mass = 0;
  /** If it has no halves: those of its solved panels. */
  crossings?: number[];
  private known?: number[];

  /** Holds the panels from `from` up to, but without, `to`. It has no halves if they are at most `leaf`. */
  constructor(
    panels: readonly ShortPanel[],
    readonly from: number,
    readonly to: number,
    leaf: number,
  ) {
    let low = Infinity;
    let high = -Infinity;
    if (to - from > leaf) {
      const middle = from + leaf * Math.ceil((to - from) / (2 * leaf));
      const early = this.early = new Box(panels, from, middle, leaf);
      const late = this.late = new Box(panels, middle, to, leaf);
      low = Math.min(early.y - early.dy, late.y - late.dy);
      high = Math.max(early.y + early.dy, late.y + late.dy);
    } else {
      for (let k = from; k < to; k++) {
        const { before, y, sag } = panels[k];
        low = Math.min(low, Math.min(before.y, y) - sag);
        high = Math.max(high, Math.max(before.y, y) + sag);
      }
    }
    this.y = (low + high) / 2;
    this.dy = (high - low) / 2;
    this.v = (panels[to - 1].v + panels[from].before.v) / 2;
    this.dv = panels[to - 1].v - this.v;
  }

  /** Takes the crossings of its next panel. `concat` would cost several times as much. */
  add(points: number[], mass: number): void {
    const { crossings: earlier } = this;
    this.mass += mass;
    this.crossings = points;
    if (!earlier) return;
    const all = this.crossings = zeros(earlier.length + points.length);
    for (let at = 0; at < earlier.length; at++) all[at] = earlier[at];
    for (let at = 0; at < points.length; at++) all[earlier.length + at] = points[at];
  }

  /** Those of its crossings, which count as negative Gaussians. */
  moments(terms: number): number[] {
    if (this.known) return this.known;
    const moments = zeros(terms);
    const { early, late, crossings: points = [] } = this;
    if (early && late) {
      addMoments(moments, early.moments(terms), this.y - early.y, this.v - early.v);
      addMoments(moments, late.moments(terms), this.y - late.y, this.v - late.v);
    }
    for (let at = 0; at < points.length; at += POINT) {
      addPoint(moments, -points[at], this.y - points[at + 1], this.v - points[at + 2]);
    }
    return this.known = moments;
  }
}
