import { kernel } from "../../equations/integral_equation.ts";
import { riseOver } from "../../numerics/fast_math.ts";
import { gaussRule, legendreSum } from "../../numerics/legendre.ts";
import type { Segment } from "../../numerics/segment.ts";
import { seriesMass } from "../panel.ts";
import type { Motion, Target } from "./kernel.ts";
import { type Extent, HermiteExpansion, moveExtent } from "./hermite_expansion.ts";

/** A stretch of time on which g is one series. */
export interface Span {
  /** The headroom from the start of the span. */
  segment: Segment;
  /** 1/√D, which brings the headroom to units where D = 1. */
  unit: number;
  length: number;
  rooted: boolean;
  /** The largest |b| on the span, in those units. */
  speed: number;
}

/** A Gauss rule keeps its order on an interval this many times its distance from a singularity. */
const GRADING = 4;
/** Gauss points needed for each standard deviation that the kernel's Gaussian moves through. */
const POINTS_PER_DEVIATION = 4;

/**
 * A finished panel that is still too near, or too spread out, to join an expansion. It stands in the
 * history as negative Gaussians at quadrature points, which crowd towards its end while the targets
 * are close.
 */
export class RecentPanel {
  readonly extent: Extent = { lowMean: 0, highMean: 0, lowVariance: 0, highVariance: 0 };
  /** Mass, mean and variance of each Gaussian in turn, as they were at the end of the panel. */
  private gaussians: number[] = [];
  /** The quadrature holds for targets at least this long after the end of the panel. */
  private clearance = Infinity;
  private age = 0;
  private readonly since: Motion = { decay: 1, drift: 0, spread: 0 };

  constructor(private readonly span: Span, private density: number[]) {}

  get mass(): number {
    return -seriesMass(this.density, this.span.length, this.span.rooted);
  }

  /** The number of Gaussians. */
  get size(): number {
    return this.gaussians.length / 3;
  }

  /** Makes the quadrature fit for targets from `soonest` after the present. */
  prepare(soonest: number): void {
    const distance = this.age > soonest / 8 ? this.age : this.age + soonest;
    const isGraded = this.size > this.density.length;
    if (distance < this.clearance || (isGraded && distance > GRADING * this.clearance)) {
      this.placeGaussians(distance);
    }
  }

  /** Whether the quadrature holds for all later targets, however soon they come. */
  get isSettled(): boolean {
    return this.clearance <= this.age;
  }

  move(motion: Motion, duration: number): void {
    const { since } = this;
    since.drift = since.drift * motion.decay + motion.drift;
    since.spread = since.spread * motion.decay * motion.decay + motion.spread;
    since.decay *= motion.decay;
    this.age += duration;
    moveExtent(this.extent, motion);
  }

  scale(factor: number): void {
    this.density = this.density.map((c) => c * factor);
    for (let j = 0; j < this.gaussians.length; j += 3) this.gaussians[j] *= factor;
  }

  /** Adds the panel's part of the history to a target. */
  addTo(target: Target): void {
    const { gaussians, since } = this;
    const decay = since.decay * target.decay;
    const drift = since.drift * target.decay + target.drift;
    const spread = since.spread * target.decay * target.decay + target.spread;
    const { shift } = target;
    let sum = 0;
    let magnitude = 0;
    for (let j = 0; j < gaussians.length; j += 3) {
      const term = gaussians[j] *
        kernel(gaussians[j + 1] * decay + drift, gaussians[j + 2] * decay * decay + spread, shift);
      sum += term;
      magnitude += Math.abs(term);
    }
    target.sum += sum;
    target.magnitude += magnitude;
  }

  toExpansion(terms: number): HermiteExpansion {
    const { gaussians, since: { decay, drift, spread } } = this;
    const expansion = new HermiteExpansion(this.extent, terms);
    for (let j = 0; j < gaussians.length; j += 3) {
      const variance = gaussians[j + 2] * decay * decay + spread;
      expansion.addGaussian(gaussians[j], gaussians[j + 1] * decay + drift, variance);
    }
    return expansion;
  }

  private placeGaussians(clearance: number): void {
    const { segment, unit, length, rooted, speed } = this.span;
    const order = this.density.length;
    const { nodes, weights } = gaussRule(order);
    // `back` runs from 0 at the end of the panel to 1 at its start.
    const lagAt = (back: number): number => length * back * (rooted ? 2 - back : 1);
    const gaussians: number[] = [];
    let [lowMean, highMean, lowVariance, highVariance] = [Infinity, -Infinity, Infinity, 0];
    for (let from = 0; from < 1;) {
      const distance = clearance + lagAt(from);
      const sweep = order / POINTS_PER_DEVIATION * Math.sqrt(Math.expm1(2 * distance)) / speed;
      const longest = Math.min(GRADING * distance, sweep);
      const to = Math.min(1, from + longest / (rooted ? 2 * length : length));
      for (let q = 0; q < order; q++) {
        const back = from + (to - from) * nodes[q];
        const lag = lagAt(back);
        const rise = riseOver(lag);
        const weight = (to - from) * weights[q] * length * (rooted ? 2 * (1 - back) : 1);
        const mean = unit * segment.response(length, lag, rise);
        const variance = rise * (2 - rise);
        gaussians.push(-weight * legendreSum(this.density, 1 - back), mean, variance);
        lowMean = Math.min(lowMean, mean);
        highMean = Math.max(highMean, mean);
        lowVariance = Math.min(lowVariance, variance);
        highVariance = Math.max(highVariance, variance);
      }
      from = to;
    }
    this.gaussians = gaussians;
    this.clearance = clearance;
    Object.assign(this.extent, { lowMean, highMean, lowVariance, highVariance });
    moveExtent(this.extent, this.since);
  }
}
