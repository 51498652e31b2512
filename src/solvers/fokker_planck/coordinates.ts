/**
 * The coordinates of one step. With the weight's centre c and variance V, q obeys
 * ∂q/∂t = D·q″ + (leak·x − 2D·(x − c)/V)·q′, in the place x of `free_law.ts`.
 *
 * The speed of a length l is dl/dt + leak·l: it is 0 for one that the free flow carries along, and the
 * headroom for the gap to a bound.
 */
import { decayOver, stepResponse } from "../../numerics/fast_math.ts";
import type { Transition } from "../../numerics/transition.ts";
import { type FreeLaw, type Side, SIDES } from "./free_law.ts";
import { type Domain, endOf, freeRatio, type Patch, weightOf } from "./patch.ts";

/** ∂q/∂θ = diffusion·q″ + (drift + stretch·y)·q′, with derivatives in y, and q(1) = farValue unless open. */
export interface Coefficients {
  diffusion: number;
  drift: number;
  stretch: number;
  farValue: number;
}

/**
 * Time within the step is θ in [0, 1], linear in √(t − origin), because the solution is a series
 * in that root after a jump or kink.
 */
export class StepCoordinates {
  /** The growth of √(t − origin) over the step. */
  readonly rootStep: number;
  /** The domain at each of the `nodes` in θ. */
  readonly domains: Domain[];
  private readonly root: number;
  /** Constant through the step, and just enough to keep each anchor ahead of the other bound. */
  private readonly anchorSpeeds: number[];

  constructor(
    readonly patch: Patch,
    readonly transition: Transition,
    readonly end: number,
    readonly nodes: Float64Array,
    anchorSpeeds?: number[],
  ) {
    const { law: { t }, origin } = patch;
    this.root = Math.sqrt(t - origin);
    this.rootStep = (end - t) / (this.root + Math.sqrt(end - origin));
    const times = Array.from(nodes, (theta) => this.elapsedAt(theta));
    const laws = times.map((elapsed) => this.lawAt(elapsed));
    this.anchorSpeeds = anchorSpeeds ?? SIDES.map((side) => this.anchorSpeed(side, times, laws));
    this.domains = times.map((elapsed, i) => this.domainAt(elapsed, laws[i]));
  }

  /** The same motion, up to an earlier end. */
  cutAt(end: number): StepCoordinates {
    return new StepCoordinates(this.patch, this.transition, end, this.nodes, this.anchorSpeeds);
  }

  /** The time since the step began. */
  elapsedAt(theta: number): number {
    if (theta === 0) return 0;
    return theta * this.rootStep * (2 * this.root + theta * this.rootStep);
  }

  thetaAt(elapsed: number): number {
    if (elapsed === 0) return 0;
    return elapsed / (this.rootStep * (this.root + Math.sqrt(this.root ** 2 + elapsed)));
  }

  /** The gaps hold only up to the next break, which a step passes only if no end is on its bound. */
  lawAt(elapsed: number): FreeLaw {
    const { transition, patch: { law: { t, gaps, variance, spread } } } = this;
    const { upper, lower } = transition;
    const kept = decayOver(upper.leak * elapsed);
    const rise = stepResponse(upper.leak, elapsed);
    return {
      t: t + elapsed,
      gaps: [
        gaps[0] * kept + upper.response(elapsed, elapsed, rise),
        lower ? gaps[1] * kept + lower.response(elapsed, elapsed, rise) : Infinity,
      ],
      variance: variance * kept * kept + transition.variance(elapsed, elapsed),
      spread: spread * kept,
    };
  }

  /** What has become of a length that the free flow carries along. */
  carried(length: number, elapsed: number): number {
    return length === 0 ? 0 : length * decayOver(this.patch.problem.leak * elapsed);
  }

  anchorAt(side: Side, elapsed: number): number {
    const speed = this.anchorSpeeds[side];
    const moved = speed === 0 ? 0 : speed * stepResponse(this.patch.problem.leak, elapsed);
    return this.carried(this.patch.ends[side].anchor, elapsed) + moved;
  }

  /** How far beyond the edge on its side an end lies. */
  extentAt(side: Side, elapsed: number, law: FreeLaw): number {
    const { isOnBound, reach } = this.patch.ends[side];
    if (isOnBound) return law.gaps[side];
    return reach * Math.sqrt(law.variance) + this.anchorAt(side, elapsed);
  }

  domainAt(elapsed: number, law: FreeLaw = this.lawAt(elapsed)): Domain {
    const near = this.extentAt(0, elapsed, law);
    return {
      law,
      weight: weightOf(this.patch.shape, law, this.carried(this.patch.shift, elapsed)),
      noise: this.transition.noise(elapsed),
      near,
      halfWidth: this.widthAt(elapsed, law, near) / 2,
    };
  }

  /** The drift away from a bound, at that bound. */
  headroomAt(side: Side, elapsed: number): number {
    return (side === 0 ? this.transition.upper : this.transition.lower!).value(elapsed);
  }

  /** A bound that closes in steadily leaves q ∝ 1 − e^(−steepness·distance) beside it. */
  steepnessAt(side: Side, elapsed: number, { law, noise }: Domain): number {
    return 2 * law.gaps[side] / law.variance - this.headroomAt(side, elapsed) / noise;
  }

  /** The equation at each of the nodes. */
  equations(): Coefficients[] {
    return this.domains.map((domain, i) => {
      const { weight: { centre, variance }, noise, near, halfWidth } = domain;
      const elapsed = this.elapsedAt(this.nodes[i]);
      const nearSpeed = this.speedAt(0, elapsed, domain);
      const widening = this.wideningAt(elapsed, domain, nearSpeed) / 2;
      const pull = 2 * noise / variance;
      const pace = 2 * this.rootStep * (this.root + this.nodes[i] * this.rootStep) / halfWidth;
      return {
        diffusion: pace * noise / halfWidth,
        drift: pace * (widening - nearSpeed - pull * (halfWidth - near - centre)),
        stretch: pace * (widening - pull * halfWidth),
        farValue: this.patch.shape === "whole" ? 0 : freeRatio(domain, endOf(domain, 1)),
      };
    });
  }

  /** The part of the box between the edges from which the two ends are measured. */
  private boxOf({ spread }: FreeLaw): number {
    return this.patch.shape === "whole" ? spread : 0;
  }

  private widthAt(elapsed: number, law: FreeLaw, near: number): number {
    const { shape, ends, layerWidth, law: first } = this.patch;
    if (this.patch.isHeld) return layerWidth;
    if (shape === "layer") return layerWidth * law.variance / this.carried(first.variance, elapsed);
    // Bounds that have nearly met would lose their distance in the sum of their gaps.
    if (ends[0].isOnBound && ends[1].isOnBound) return this.transition.width!.value(elapsed);
    return near + this.boxOf(law) + this.extentAt(1, elapsed, law);
  }

  /** The speed of the width. */
  private wideningAt(elapsed: number, domain: Domain, nearSpeed: number): number {
    const { shape, ends, problem: { leak } } = this.patch;
    const { halfWidth, noise, law } = domain;
    if (this.patch.isHeld) return 2 * leak * halfWidth;
    if (shape === "layer") return 4 * halfWidth * noise / law.variance;
    if (ends[0].isOnBound && ends[1].isOnBound) {
      return this.transition.width!.slope(elapsed) + 2 * leak * halfWidth;
    }
    return nearSpeed + this.speedAt(1, elapsed, domain);
  }

  private speedAt(side: Side, elapsed: number, { law, noise }: Domain): number {
    const { isOnBound, reach } = this.patch.ends[side];
    if (isOnBound) return this.headroomAt(side, elapsed);
    return reach * noise / Math.sqrt(law.variance) + this.anchorSpeeds[side];
  }

  private anchorSpeed(side: Side, times: number[], laws: FreeLaw[]): number {
    const { ends, problem: { leak } } = this.patch;
    if (!ends[1 - side].isOnBound) return 0;
    let speed = 0;
    for (let i = 1; i < times.length; i++) {
      const pushed = -laws[i].gaps[1 - side] - this.boxOf(laws[i]);
      const lead = pushed - this.carried(ends[side].anchor, times[i]);
      if (lead > 0 && times[i] > 0) speed = Math.max(speed, lead / stepResponse(leak, times[i]));
    }
    return speed;
  }
}
