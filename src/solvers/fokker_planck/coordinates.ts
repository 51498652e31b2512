/**
 * The coordinates of one step.
 *
 * The density is the free Gaussian times q, the chance that a path which is now at a given place has
 * not yet touched the threshold. With x in deviations from the free mean, the Fokker–Planck equation
 * becomes ∂q/∂t = γ·(q″ − x·q′) with γ = 1/(1 − e^(−2t)), and q = 0 at the wall x = −depth. As q is
 * of order 1 however high the barrier, the flux keeps its relative accuracy.
 */
import type { ReducedProblem } from "../../numerics/reduce.ts";
import { freeVariance } from "../../numerics/transition.ts";
import type { Segment } from "../../numerics/segment.ts";
import type { FreeMean } from "./approach.ts";

/** The far end follows the mean or the wall, whichever is farther; this many deviations blend them. */
const BLEND = 3;

/** The interval from x = −depth to x = −depth + 2·halfWidth, which y in [−1, 1] stands for. */
export interface MovingDomain {
  depth: number;
  halfWidth: number;
}

/** ∂q/∂θ = diffusion·q″ + (drift + stretch·y)·q′, with derivatives in y. */
export interface Coefficients {
  diffusion: number;
  drift: number;
  stretch: number;
}

/** Where a step begins. */
export interface StepStart extends FreeMean {
  /** The time of the last jump or kink, or 0. */
  origin: number;
  /** If set, the threshold is out of reach, and a wall at this fixed depth stands in for it. */
  fixedDepth?: number;
}

/**
 * Time within the step is θ in [0, 1], linear in √(t − origin), because the solution is a series
 * in that root after a jump or kink.
 */
export class StepCoordinates {
  /** The growth of √(t − origin) over the step. */
  readonly rootStep: number;
  private readonly root: number;

  /** `reach` is the number of deviations that the domain extends beyond the mean. */
  constructor(
    private readonly problem: ReducedProblem,
    private readonly reach: number,
    readonly start: StepStart,
    private readonly segment: Segment,
    readonly end: number,
  ) {
    this.root = Math.sqrt(start.t - start.origin);
    this.rootStep = (end - start.t) / (this.root + Math.sqrt(end - start.origin));
  }

  /** The time since the step began. */
  elapsedAt(theta: number): number {
    return theta * this.rootStep * (2 * this.root + theta * this.rootStep);
  }

  thetaAt(elapsed: number): number {
    if (elapsed === 0) return 0;
    return elapsed / (this.rootStep * (this.root + Math.sqrt(this.root ** 2 + elapsed)));
  }

  meanAt(elapsed: number): number {
    return this.start.mean * Math.exp(-elapsed) + this.segment.response(elapsed, elapsed);
  }

  /** γ, which is D over the free variance. */
  diffusivityAt(elapsed: number): number {
    return 1 / freeVariance(1, this.start.t + elapsed);
  }

  domainAt(elapsed: number): MovingDomain {
    const depth = this.start.fixedDepth ?? this.meanAt(elapsed) / this.deviationAt(elapsed);
    const blended = (depth + Math.sqrt(depth * depth + BLEND * BLEND)) / 2;
    return { depth, halfWidth: (this.reach + blended) / 2 };
  }

  /**
   * While a distant wall closes in, q is near 1 − e^(−steepness·(1 + y)). `time` is how long the
   * paths in that layer take to cross one deviation. Both hold at the start of the step.
   */
  wallLayer(): { steepness: number; time: number } {
    const { depth, halfWidth } = this.domainAt(0);
    const diffusivity = this.diffusivityAt(0);
    const speed = diffusivity * depth - Math.min(0, this.wallSpeedAt(0, depth));
    return { steepness: halfWidth * speed / diffusivity, time: 1 / speed };
  }

  coefficientsAt(theta: number): Coefficients {
    const elapsed = this.elapsedAt(theta);
    const { depth, halfWidth } = this.domainAt(elapsed);
    const wallSpeed = this.wallSpeedAt(elapsed, depth);
    const widening = wallSpeed * (1 + depth / Math.sqrt(depth * depth + BLEND * BLEND)) / 4;
    const diffusivity = this.diffusivityAt(elapsed);
    const pace = 2 * this.rootStep * (this.root + theta * this.rootStep) / halfWidth;
    return {
      diffusion: pace * diffusivity / halfWidth,
      drift: pace * (widening - wallSpeed - diffusivity * (halfWidth - depth)),
      stretch: pace * (widening - diffusivity * halfWidth),
    };
  }

  /** The rate at which the depth grows, given the depth. */
  private wallSpeedAt(elapsed: number, depth: number): number {
    if (this.start.fixedDepth !== undefined) return 0;
    return this.segment.value(elapsed) / this.deviationAt(elapsed) -
      depth * this.diffusivityAt(elapsed);
  }

  private deviationAt(elapsed: number): number {
    return Math.sqrt(freeVariance(this.problem.noise, this.start.t + elapsed));
  }
}
