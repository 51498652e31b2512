import { kernelShift } from "../../equations/integral_equation.ts";
import { decayOver, riseOver, stepResponse } from "../../numerics/fast_math.ts";
import type { ReducedProblem } from "../../numerics/reduce.ts";
import type { Transition } from "../../numerics/transition.ts";
import { chain, type Motion, Probe, type Side } from "./probe.ts";

/** The problem at one time of a span, with the free motion from the span's start. */
export interface Sample extends Motion {
  elapsed: number;
  noise: number;
  /** The distance between the bounds; 0 with one bound. */
  width: number;
  /** By side. */
  headrooms: number[];
}

/** No quadrature has more points. */
export const MOST_POINTS = 256;

/** Room for a batch of Gaussians: one call for all is much faster than one for each. */
export const released = {
  lags: new Float64Array(MOST_POINTS),
  means: new Float64Array(MOST_POINTS),
  variances: new Float64Array(MOST_POINTS),
};
/** The step responses for the leak and for twice the leak. */
const [rises, doubleRises] = [new Float64Array(MOST_POINTS), new Float64Array(MOST_POINTS)];

/** A stretch of time on which each density is one series in x ∈ [0, 1]. */
export class Span {
  constructor(
    readonly problem: ReducedProblem,
    private readonly transition: Transition,
    readonly length: number,
    /** Whether time goes as x², as it does after a jump or kink. */
    readonly rooted: boolean,
  ) {}

  /** Fills `released` for paths that left the bound `side` at its first `count` lags before `elapsed`. */
  release(side: Side, elapsed: number, count: number): void {
    const { lags, means, variances } = released;
    const { leak, noise } = this.problem;
    // This is `stepResponse`, with its division taken out of the loop.
    const isLeaky = Math.abs(leak * elapsed) > Number.EPSILON;
    const memory = 1 / leak;
    for (let q = 0; q < count; q++) {
      const rise = rises[q] = isLeaky ? riseOver(leak * lags[q]) * memory : lags[q];
      variances[q] = noise * rise * (2 - leak * rise);
    }
    const { upper, lower, noiseScale } = this.transition;
    (side === 0 ? upper : lower!).responses(elapsed, lags, rises, count, means);
    if (!noiseScale) return;
    for (let q = 0; q < count; q++) doubleRises[q] = variances[q] / (2 * noise);
    noiseScale.responses(elapsed, lags, doubleRises, count, variances);
    for (let q = 0; q < count; q++) variances[q] *= 2 * noise;
  }

  sample(x: number): Sample {
    const { problem: { leak, noise }, transition } = this;
    const { upper, lower } = transition;
    const elapsed = this.length * (this.rooted ? x * x : x);
    const rise = stepResponse(leak, elapsed);
    return {
      decay: decayOver(leak * elapsed),
      drift: upper.response(elapsed, elapsed, rise),
      lowerDrift: lower?.response(elapsed, elapsed, rise) ?? 0,
      spread: transition.noiseScale
        ? transition.variance(elapsed, elapsed)
        : noise * rise * (2 - leak * rise),
      elapsed,
      noise: transition.noise(elapsed),
      width: transition.width?.value(elapsed) ?? 0,
      headrooms: lower ? [upper.value(elapsed), lower.value(elapsed)] : [upper.value(elapsed)],
    };
  }

  /** The probe that sums the right side of a bound's equation, for a history that is `before` the span. */
  probe(sample: Sample, side: Side, before?: { motion: Motion; duration: number }): Probe {
    const { elapsed, noise, width, headrooms } = sample;
    const shift = kernelShift(headrooms[side], noise, this.problem.leak);
    const motion = before ? chain(before.motion, sample) : sample;
    return new Probe(motion, side, 0, width, elapsed + (before?.duration ?? 0), 2 * noise, shift);
  }
}

/** A density on a span, as a Legendre series. */
export interface Curve {
  series: number[];
  /** If so, ln g is the series plus `logScale`. If not, g is the series times e^logScale. */
  isLog: boolean;
  logScale: number;
}
