/** The three ways to take one step. Every sampler and the noise-free route read them from here. */
import { noiseSpread } from "../../equations/langevin.ts";
import { pOut } from "../../equations/p_out.ts";
import type { Transition } from "../../numerics/transition.ts";
import type { Scheme } from "../solver.ts";

/**
 * One step of the distance u to the threshold: u′ = u − relaxation·u + shift + spread·ξ, with ξ
 * standard normal. The path then ends with {@link crossingProbability}.
 */
export interface Step {
  /** The time that the step takes. */
  length: number;
  /** The fraction of u that leaks away; negative if the leak is. */
  relaxation: number;
  /** What the drive adds. */
  shift: number;
  /** What it adds to the distance from the lower bound; 0 without one. */
  lowerShift: number;
  /** The standard deviation that the noise adds. */
  spread: number;
  /** The D·δt of P_out; 0 if crossings within the step are ignored. */
  bridge: number;
  /** The law of the crossing time: even over the step, or that of a bridge of the named process. */
  timing: "uniform" | "wiener" | "ornstein-uhlenbeck";
  /** D at the end of the step over D at its start, as the scheme sees them. */
  noiseGrowth: number;
  /** e^(leak·t)·u is a Wiener process on a clock whose speed grows at this rate. */
  clockRate: number;
}

/** Gives the step that begins `elapsed` into a smooth stretch of the problem and stays within it. */
export type StepDefinition = (transition: Transition, elapsed: number, length: number) => Step;

/** Noise that has faded to this part of its first value counts as constant, so that ratios stay finite. */
const FAINTEST_SCALE = 1e-200;
/** Where leak and changing noise cancel to this part, the clock is even and its formula all rounding. */
const EVEN_CLOCK = 1e-8;

/** The factor on the noise strength; never 0. */
export function noiseScaleAt({ noiseScale }: Transition, elapsed: number): number {
  return noiseScale ? Math.max(noiseScale.value(elapsed), FAINTEST_SCALE) : 1;
}

/** Euler's step, with no correction. Its bias has order ½. */
function naiveStep(transition: Transition, elapsed: number, length: number): Step {
  const { upper, lower } = transition;
  return {
    length,
    relaxation: upper.leak * length,
    shift: upper.value(elapsed) * length,
    lowerShift: lower ? lower.value(elapsed) * length : 0,
    spread: noiseSpread(transition.noise(elapsed), length),
    bridge: 0,
    timing: "uniform",
    noiseGrowth: 1,
    clockRate: 0,
  };
}

/** Euler's step with the paper's P_out. Its bias has order 1. */
function paperStep(transition: Transition, elapsed: number, length: number): Step {
  const step = naiveStep(transition, elapsed, length);
  return { ...step, bridge: transition.noise(elapsed) * length, timing: "wiener" };
}

/**
 * The exact transition of the free process, and P_out with the bridge of that process: under constant
 * noise, sinh(leak·δt)/leak for δt. Its bias has order 2: it is exact for a bound that bulges by
 * (db/dt − (leak + d ln D/dt)·b)·δt²/8 in the middle of the step.
 */
export function exactStep(transition: Transition, elapsed: number, length: number): Step {
  const { upper, lower, noiseScale } = transition;
  const { leak } = upper;
  const end = elapsed + length;
  const relaxation = -Math.expm1(-leak * length);
  const rise = Math.abs(relaxation) < Number.EPSILON ? length : relaxation / leak;
  const variance = transition.variance(end, length);
  const noiseGrowth = noiseScaleAt(transition, end) / noiseScaleAt(transition, elapsed);
  const noiseRate = noiseScale && length > 0 ? Math.log(noiseGrowth) / length : 0;
  const clockRate = 2 * leak + noiseRate;
  return {
    length,
    relaxation,
    shift: upper.response(end, length, rise),
    lowerShift: lower ? lower.response(end, length, rise) : 0,
    spread: Math.sqrt(variance),
    bridge: variance / (2 * (1 - relaxation)),
    timing: "ornstein-uhlenbeck",
    noiseGrowth,
    clockRate: Math.abs(clockRate) > EVEN_CLOCK * Math.abs(noiseRate) ? clockRate : 0,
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
  const { noiseGrowth, clockRate } = step;
  const growth = 1 / (1 - relaxation);
  const fraction = hittingFraction(before, after * growth, (spread * growth) ** 2, normal, uniform);
  if (clockRate === 0) return length * fraction;
  // The clock e^(clockRate·t) − 1 at the crossing, in two terms that keep their digits in a short step.
  const clock = fraction * relaxation * (2 - relaxation) * growth * growth * noiseGrowth +
    fraction * (noiseGrowth - 1);
  return Math.min(length, Math.log1p(Math.max(clock, -1)) / clockRate);
}
