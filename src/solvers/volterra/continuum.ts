/** Integrals of the kernel over a continuum of Gaussians, by Gauss rules on cells that split as needed. */
import { kernelExponent, kernelFactor } from "../../equations/integral_equation.ts";
import { decayOver } from "../../numerics/fast_math.ts";
import { gaussRule } from "../../numerics/legendre.ts";
import { zeros } from "../../numerics/vectors.ts";
import { driftFrom, LEAST_SCALE, type Motion, type Probe, type Side } from "./probe.ts";

/** Each Gaussian is four numbers in a row: its mass is the first times e^second; mean; variance. */
export const STRIDE = 4;

/** Gaussians that depend smoothly on x ∈ [0, 1]. */
export interface Continuum {
  readonly side: Side;
  /** The size of the Gauss rule on each cell. */
  readonly points: number;
  /** Writes the Gaussians at the Gauss nodes of this interval of x, with the rule's weights in their masses. */
  place(from: number, width: number, gaussians: number[]): void;
  /** How long ago it was released, if that rises from 0 with x. The kernel is singular at lag 0. */
  lagAt?(x: number): number;
}

/** A Gauss rule keeps its order on an interval this many times its distance from a singularity. */
const GRADING = 4;
/** The ratio of the variances over such an interval, with room for their curvature. */
const MOST_VARIANCE_RATIO = 5.5;
/** Where a cell that begins at lag 0 splits, so that its far part just meets the grading. */
const GRADED_SPLIT = 0.21;
/**
 * For each of its points, a rule takes this slope of the exponent over the cell. A Gaussian would
 * allow 1.25; the rest is a margin for the pole that the exponent has where the variance vanishes.
 */
const SLOPE_PER_POINT = 0.9;
/** The rule's error grows e-fold with this much more slope, which a faint cell can afford. */
const SLOPE_PER_FAINTNESS = 1.5;
/** A cell this many e-folds under the sum is under its rounding, also after some cancellation. */
const UNSEEN = 45;
/** Narrower cells have points that doubles cannot tell apart. */
const NARROWEST = 1e-13;

const MOST_POINTS = 64;
const exponents = new Float64Array(MOST_POINTS);
const means = new Float64Array(MOST_POINTS);
const precisions = new Float64Array(MOST_POINTS);
const inverseGaps: Float64Array[] = [];

/** 1 over the distance from each Gauss node to the one before; 0 for the first. */
function inverseGapsOf(points: number): Float64Array {
  return inverseGaps[points] ??= gaussRule(points).nodes.map((x, j, nodes) =>
    j === 0 ? 0 : 1 / (x - nodes[j - 1])
  );
}

/** How far a peak between the points can exceed the `highest` of them: by less than they fall around it. */
function hiddenRise(highest: number, points: number): number {
  const middle = Math.min(points - 2, Math.max(1, highest));
  return exponents[highest] - Math.min(exponents[middle - 1], exponents[middle + 1]);
}

/** A part of a continuum. Its Gaussians and its halves are made when first needed, and kept. */
export class Cell {
  private placed?: number[];
  private parts?: [Cell, Cell];
  /** The cell is smooth enough for probes at least this long after lag 0. */
  readonly clearance: number;

  constructor(
    readonly continuum: Continuum,
    private readonly from = 0,
    private readonly to = 1,
  ) {
    const near = continuum.lagAt?.(from) ?? 0;
    const far = continuum.lagAt?.(to) ?? 0;
    this.clearance = (far - near) / GRADING - near;
  }

  get gaussians(): number[] {
    if (this.placed) return this.placed;
    const gaussians = zeros(STRIDE * this.continuum.points);
    this.continuum.place(this.from, this.to - this.from, gaussians);
    return this.placed = gaussians;
  }

  /**
   * Adds the cell's integral to `probe`, after the `motion` from the Gaussians' own time, and
   * `clearance` after lag 0. `used` receives the cells that were summed. Returns the work done.
   */
  addTo(probe: Probe, motion: Motion, clearance: number, used?: Cell[]): number {
    if (clearance < this.clearance) return this.addParts(1, probe, motion, clearance, used);
    const { gaussians, continuum: { side, points } } = this;
    const { decay, spread } = motion;
    const drift = driftFrom(side, motion);
    const gaps = inverseGapsOf(points);
    let highest = 0;
    let top = -Infinity;
    let slope = 0;
    let before = 0;
    for (let j = 0, at = 0; j < points; j++, at += STRIDE) {
      const mean = means[j] = gaussians[at + 2] * decay + drift;
      const precision = precisions[j] = 1 / (gaussians[at + 3] * decay * decay + spread);
      const exponent = exponents[j] = gaussians[at + 1] + kernelExponent(mean, precision);
      const rise = Math.abs(exponent - before) * gaps[j];
      if (rise > slope) slope = rise;
      if (exponent > top) {
        top = exponent;
        highest = j;
      }
      before = exponent;
    }

    const pull = probe.pullFrom(side);
    const { shift } = probe;
    // The variance vanishes nearer than the lag says if the noise has dropped, or the leak is negative.
    const isNear = precisions[0] > MOST_VARIANCE_RATIO * precisions[points - 1];
    const surplus = slope - SLOPE_PER_POINT * points;
    if ((isNear || surplus > 0) && this.to - this.from > NARROWEST * (this.to + NARROWEST)) {
      const size = this.grossMass *
        kernelFactor(
          Math.abs(means[highest]),
          precisions[highest],
          Math.abs(pull),
          Math.abs(shift),
        );
      const faintness = Math.max(probe.logMagnitude, LEAST_SCALE) - top - Math.log(size);
      if (size === 0 || faintness - hiddenRise(highest, points) > UNSEEN) return points;
      if (isNear || surplus > SLOPE_PER_FAINTNESS * faintness) {
        const first = gaussRule(points).nodes[highest] < this.splitShare ? 0 : 1;
        return points + this.addParts(first, probe, motion, clearance, used);
      }
    }

    let sum = 0;
    let magnitude = 0;
    probe.weigh(top);
    const { logScale } = probe;
    for (let j = 0; j < points; j++) {
      const term = gaussians[STRIDE * j] * kernelFactor(means[j], precisions[j], pull, shift) *
        decayOver(logScale - exponents[j]);
      sum += term;
      magnitude += Math.abs(term);
    }
    probe.sum += sum;
    probe.magnitude += magnitude;
    used?.push(this);
    return points;
  }

  /** The sum of the sizes of the masses, without their exponents. */
  private get grossMass(): number {
    const { gaussians } = this;
    let sum = 0;
    for (let at = 0; at < gaussians.length; at += STRIDE) sum += Math.abs(gaussians[at]);
    return sum;
  }

  private get splitShare(): number {
    return this.from === 0 && this.continuum.lagAt ? GRADED_SPLIT : 0.5;
  }

  /** The larger part comes `first`, so that the other can be seen to be faint. */
  private addParts(
    first: number,
    probe: Probe,
    motion: Motion,
    clearance: number,
    used?: Cell[],
  ): number {
    const { continuum, from, to } = this;
    const middle = from + (to - from) * this.splitShare;
    const parts = this.parts ??= [
      new Cell(continuum, from, middle),
      new Cell(continuum, middle, to),
    ];
    return parts[first].addTo(probe, motion, clearance, used) +
      parts[1 - first].addTo(probe, motion, clearance, used);
  }
}
