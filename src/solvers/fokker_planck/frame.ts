/**
 * The coordinates of one step.
 *
 * The density is the free Gaussian times q, the chance that a path which is now at a given place has
 * not yet touched the threshold. With x in deviations from the free mean, the Fokker–Planck equation
 * becomes ∂q/∂t = γ·(q″ − x·q′) with γ = 1/(1 − e^(−2t)), and q = 0 at the wall x = −depth. As q is
 * of order 1 however high the barrier, the flux keeps its relative accuracy.
 */
import { freeVariance, type ReducedProblem } from "../../numerics/reduce.ts";
import type { Segment } from "../../numerics/segment.ts";
import type { FreeMean } from "./approach.ts";

/** The far end follows the mean or the wall, whichever is farther; this many deviations blend them. */
const BLEND = 3;

/** The interval from x = −depth to x = −depth + 2·halfWidth, which y in [−1, 1] stands for. */
export interface Domain {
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
export interface Outset extends FreeMean {
  /** The time of the last jump or kink, or 0. */
  origin: number;
  /** If set, the threshold is out of reach, and a wall at this fixed depth stands in for it. */
  parkedDepth?: number;
}

/** The standard normal density. */
export function gaussian(x: number): number {
  return Math.exp(-x * x / 2) / Math.sqrt(2 * Math.PI);
}

/**
 * Time within the step is θ in [0, 1], linear in √(t − origin), because the solution is a series
 * in that root after a jump or kink.
 */
export class Frame {
  /** The growth of √(t − origin) over the step. */
  readonly stride: number;
  private readonly root: number;

  /** `reach` is the number of deviations that the domain extends beyond the mean. */
  constructor(
    private readonly problem: ReducedProblem,
    private readonly reach: number,
    readonly outset: Outset,
    private readonly segment: Segment,
    readonly end: number,
  ) {
    this.root = Math.sqrt(outset.t - outset.origin);
    this.stride = (end - outset.t) / (this.root + Math.sqrt(end - outset.origin));
  }

  /** The time since the step began. */
  elapsedAt(theta: number): number {
    return theta * this.stride * (2 * this.root + theta * this.stride);
  }

  thetaAt(elapsed: number): number {
    if (elapsed === 0) return 0;
    return elapsed / (this.stride * (this.root + Math.sqrt(this.root ** 2 + elapsed)));
  }

  meanAt(elapsed: number): number {
    return this.outset.mean * Math.exp(-elapsed) + this.segment.response(elapsed, elapsed);
  }

  /** γ, which is D over the free variance. */
  diffusivityAt(elapsed: number): number {
    return 1 / freeVariance(1, this.outset.t + elapsed);
  }

  domainAt(elapsed: number): Domain {
    const depth = this.outset.parkedDepth ?? this.meanAt(elapsed) / this.deviationAt(elapsed);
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
    const speed = diffusivity * depth - Math.min(0, this.recessionAt(0, depth));
    return { steepness: halfWidth * speed / diffusivity, time: 1 / speed };
  }

  coefficientsAt(theta: number): Coefficients {
    const elapsed = this.elapsedAt(theta);
    const { depth, halfWidth } = this.domainAt(elapsed);
    const recession = this.recessionAt(elapsed, depth);
    const widening = recession * (1 + depth / Math.sqrt(depth * depth + BLEND * BLEND)) / 4;
    const diffusivity = this.diffusivityAt(elapsed);
    const pace = 2 * this.stride * (this.root + theta * this.stride) / halfWidth;
    return {
      diffusion: pace * diffusivity / halfWidth,
      drift: pace * (widening - recession - diffusivity * (halfWidth - depth)),
      stretch: pace * (widening - diffusivity * halfWidth),
    };
  }

  /** The rate at which the depth grows, given the depth. */
  private recessionAt(elapsed: number, depth: number): number {
    if (this.outset.parkedDepth !== undefined) return 0;
    return this.segment.value(elapsed) / this.deviationAt(elapsed) -
      depth * this.diffusivityAt(elapsed);
  }

  private deviationAt(elapsed: number): number {
    return Math.sqrt(freeVariance(this.problem.noise, this.outset.t + elapsed));
  }
}
