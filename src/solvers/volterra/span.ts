import { kernelShift } from "../../equations/integral_equation.ts";
import { decayOver, stepResponse } from "../../numerics/fast_math.ts";
import type { ReducedProblem } from "../../numerics/reduce.ts";
import type { Segment } from "../../numerics/segment.ts";
import type { Transition } from "../../numerics/transition.ts";
import { type Motion, Probe, type Side } from "./probe.ts";

/** The problem at one time of a span, with the free motion from the span's start. */
export interface Sample extends Motion {
  elapsed: number;
  noise: number;
  /** The distance between the bounds; 0 with one bound. */
  width: number;
  /** By side. */
  headrooms: number[];
}

/** A stretch of time on which each density is one series in x ∈ [0, 1]. */
export class Span {
  /** The headrooms by side. */
  readonly segments: Segment[];

  constructor(
    readonly problem: ReducedProblem,
    private readonly transition: Transition,
    readonly length: number,
    /** Whether time goes as x², as it does after a jump or kink. */
    readonly rooted: boolean,
  ) {
    const { upper, lower } = transition;
    this.segments = lower ? [upper, lower] : [upper];
  }

  /** The variance gained in the `lag` before `elapsed`. `rise` is `stepResponse(leak, lag)`. */
  variance(elapsed: number, lag: number, rise: number): number {
    const doubleRise = rise * (1 - this.problem.leak * rise / 2);
    const scale = this.transition.noiseScale;
    return 2 * this.problem.noise * (scale ? scale.response(elapsed, lag, doubleRise) : doubleRise);
  }

  sample(x: number): Sample {
    const { problem: { leak }, transition } = this;
    const elapsed = this.length * (this.rooted ? x * x : x);
    const rise = stepResponse(leak, elapsed);
    return {
      decay: decayOver(leak * elapsed),
      drift: transition.upper.response(elapsed, elapsed, rise),
      lowerDrift: transition.lower?.response(elapsed, elapsed, rise) ?? 0,
      spread: this.variance(elapsed, elapsed, rise),
      elapsed,
      noise: transition.noise(elapsed),
      width: transition.width?.value(elapsed) ?? 0,
      headrooms: this.segments.map((segment) => segment.value(elapsed)),
    };
  }

  /** The probe that sums the right side of a bound's equation. */
  probe(sample: Sample, side: Side): Probe {
    const { elapsed, noise, width, headrooms } = sample;
    const shift = kernelShift(headrooms[side], noise, this.problem.leak);
    return new Probe(sample, side, 0, width, elapsed, 2 * noise, shift);
  }
}

/** A density on a span, as a Legendre series. */
export interface Curve {
  series: number[];
  /** If so, ln g is the series plus `logScale`. If not, g is the series times e^logScale. */
  isLog: boolean;
  logScale: number;
}
