/** How a free path moves: its law stays Gaussian, with a mean and a variance in closed form. */
import type { ReducedProblem } from "./reduce.ts";
import { exactStepResponse, type Segment } from "./segment.ts";

/** The variance that a free path gains in the time `lag`, under constant noise. */
export function freeVariance(noise: number, lag: number, leak: number = 1): number {
  return 2 * noise * exactStepResponse(2 * leak, lag);
}

/** The variance that a free path gains from one time to another. */
export function varianceBetween(
  { noise, noiseScale, leak }: ReducedProblem,
  from: number,
  to: number,
): number {
  return noiseScale
    ? 2 * noise * noiseScale.evolve(0, from, to)
    : freeVariance(noise, to - from, leak);
}

/**
 * A stretch of time, from `t` on, over which the whole problem is smooth. In a time `lag` that ends
 * `elapsed` after `t`, a free path's distance u to a bound becomes u·e^(−leak·lag) plus the `response`
 * of that bound's headroom, and it gains `variance`.
 */
export class Transition {
  /** The time of the next jump or kink of anything, or the meeting of the bounds. */
  readonly end: number;
  readonly upper: Segment;
  readonly lower?: Segment;
  readonly width?: Segment;
  readonly noiseScale?: Segment;

  constructor(private readonly problem: ReducedProblem, t: number) {
    const { headroom, lower, noiseScale } = problem;
    this.upper = headroom.segment(t);
    this.lower = lower?.headroom.segment(t);
    this.width = lower?.width.segment(t);
    this.noiseScale = noiseScale?.segment(t);
    this.end = Math.min(
      this.upper.end,
      this.lower?.end ?? Infinity,
      this.noiseScale?.end ?? Infinity,
      lower?.meeting ?? Infinity,
    );
  }

  /** D, `elapsed` after the stretch began. */
  noise(elapsed: number): number {
    return this.problem.noise * (this.noiseScale?.value(elapsed) ?? 1);
  }

  variance(elapsed: number, lag: number): number {
    const { noise, leak } = this.problem;
    return this.noiseScale
      ? 2 * noise * this.noiseScale.response(elapsed, lag)
      : freeVariance(noise, lag, leak);
  }
}
