/** The three ways to take one step. Every sampler and the noise-free route read them from here. */
import { noiseSpread } from "../../equations/langevin.ts";
import { pOut } from "../../equations/p_out.ts";
import { freeVariance } from "../../numerics/transition.ts";
import type { Segment } from "../../numerics/segment.ts";
import type { Scheme } from "../solver.ts";

/**
 * One step of the distance u to the threshold: u′ = u − relaxation·u + shift + spread·ξ, with ξ
 * standard normal. The path then ends with {@link crossingProbability}.
 */
export interface Step {
  /** The time that the step takes. */
  length: number;
  /** The fraction of u that leaks away. */
  relaxation: number;
  /** What the drive adds. */
  shift: number;
  /** The standard deviation that the noise adds. */
  spread: number;
  /** The D·δt of P_out; 0 if crossings within the step are ignored. */
  bridge: number;
  /** The law of the crossing time: even over the step, or that of a bridge of the named process. */
  timing: "uniform" | "wiener" | "ornstein-uhlenbeck";
}

/** Gives the step that begins `elapsed` into a smooth segment of the headroom and stays within it. */
export type StepDefinition = (
  noise: number,
  segment: Segment,
  elapsed: number,
  length: number,
) => Step;

/** Euler's step, with no correction. Its bias has order ½. */
function naiveStep(noise: number, segment: Segment, elapsed: number, length: number): Step {
  const shift = segment.value(elapsed) * length;
  const spread = noiseSpread(noise, length);
  return { length, relaxation: length, shift, spread, bridge: 0, timing: "uniform" };
}

/** Euler's step with the paper's P_out. Its bias has order 1. */
function paperStep(noise: number, segment: Segment, elapsed: number, length: number): Step {
  const step = naiveStep(noise, segment, elapsed, length);
  return { ...step, bridge: noise * length, timing: "wiener" };
}

/**
 * The exact transition of the free process, and P_out with sinh δt for δt. Its bias has order 2: it
 * is exact for a threshold that bulges by (db/dt − b)·δt²/8 in the middle of the step.
 */
export function exactStep(noise: number, segment: Segment, elapsed: number, length: number): Step {
  const relaxation = -Math.expm1(-length);
  return {
    length,
    relaxation,
    shift: segment.response(elapsed + length, length, relaxation),
    spread: Math.sqrt(freeVariance(noise, length)),
    bridge: noise * Math.sinh(length),
    timing: "ornstein-uhlenbeck",
  };
}

export const SCHEMES: Readonly<Record<Scheme, StepDefinition>> = {
  naive: naiveStep,
  paper: paperStep,
  exact: exactStep,
};

export const SCHEME_NAMES = Object.keys(SCHEMES) as Scheme[];

/** Where a path at the distance `before` is after the step, given a standard normal number. */
export function advance(step: Step, before: number, normal: number): number {
  return before + (step.shift - step.relaxation * before + step.spread * normal);
}

/** P_out: the probability that a path touched the threshold between these two distances from it. */
export function crossingProbability(
  { bridge }: Pick<Step, "bridge">,
  before: number,
  after: number,
): number {
  if (before <= 0 || after <= 0) return 1;
  return bridge === 0 ? 0 : pOut(before, after, bridge);
}

/**
 * The fraction of its `variance` that a Brownian bridge has used when it first hits 0. The odds of
 * that fraction are inverse Gaussian, and are drawn as one of the two roots of a χ² variate, in a
 * form that neither cancels nor divides by an end point.
 */
function hittingFraction(
  before: number,
  after: number,
  variance: number,
  normal: number,
  uniform: number,
): number {
  if (before <= 0) return 0;
  const product = before * Math.abs(after);
  const kick = normal * normal * variance / 2;
  const root = product + kick + Math.sqrt(kick * (kick + 2 * product));
  if (root === 0) return after === 0 ? 1 : 0;
  return uniform * (root + product) <= root
    ? before * before / (before * before + root)
    : root / (root + after * after);
}

/**
 * How long after the start of the step a path crossed, given that it did. It takes a fresh standard
 * normal number and a fresh uniform one.
 */
export function crossingDelay(
  step: Step,
  before: number,
  after: number,
  normal: number,
  uniform: number,
): number {
  const { length, relaxation, spread, timing } = step;
  if (timing === "uniform") return length * uniform;
  if (timing === "wiener") {
    return length * hittingFraction(before, after, spread * spread, normal, uniform);
  }
  // e^t·u is a Wiener process on the clock e^(2t) − 1.
  const growth = 1 / (1 - relaxation);
  const fraction = hittingFraction(before, after * growth, (spread * growth) ** 2, normal, uniform);
  return Math.log1p(fraction * relaxation * (2 - relaxation) * growth * growth) / 2;
}
