/** An answer in the one form that properties read, with the error that its claim allows. */
import { densityPeak } from "../model/grid.ts";
import { lastAtOrBefore } from "../model/table.ts";
import { findGridStep } from "../statistics/time_grid.ts";
import { AMPLIFICATION, integrate } from "./integrate.ts";
import { allTimes } from "./protocol.ts";
import type { Answer } from "./subject.ts";

export interface Observation {
  t: Float64Array;
  /** Absent for a sample. */
  density?: ArrayLike<number>;
  lowerDensity?: ArrayLike<number>;
  /** NaN where the solver does not know it. */
  logDensity?: ArrayLike<number | null>;
  /** What errors of the density are measured against. */
  peak?: number;
  /** The absolute error that each value of the density may have. */
  densityError: number;
  /** As the solver gave it, counted from its times, or integrated from its density. */
  survival: ArrayLike<number>;
  survivalError: number;
  /** False if `survival` was integrated here, and so says nothing beyond the density. */
  hasOwnSurvival: boolean;
  rate?: Float64Array;
  errorEstimate?: number;
  sample?: {
    /** The passages at both bounds together. */
    times: Float64Array;
    paths: number;
    /** The step of a grid on which all times lie, which is forgiven; or 0. */
    resolution: number;
    /** With two bounds, the passages at each. */
    sides?: Record<Side, Float64Array>;
  };
}

export const SIDES = ["threshold", "lower bound"] as const;
export type Side = typeof SIDES[number];

/** An observation that has a density. */
export type CurveObservation = Observation & { density: ArrayLike<number>; peak: number };

/** An error estimate counts as honest if it is never under the true error by more than this factor. */
const HONESTY = 2;

/** The fraction of paths that share the most popular time. */
function largestLump(times: Float64Array, paths: number): number {
  let most = 0;
  for (let i = 0, first = 0; i < times.length; i++) {
    if (times[i] !== times[first]) first = i;
    most = Math.max(most, i - first + 1);
  }
  return most / paths;
}

/** A sample's survival is allowed the Dvoretzky–Kiefer–Wolfowitz bound, which fails with `alpha`. */
export function observeSample(
  answer: Extract<Answer, { times: unknown }>,
  t: Float64Array,
  tol: number,
  alpha: number,
): Observation {
  const { paths, lowerTimes } = answer;
  const times = lowerTimes ? allTimes(answer) : answer.times as Float64Array;
  const sides = lowerTimes &&
    { "threshold": answer.times as Float64Array, "lower bound": lowerTimes as Float64Array };
  const resolution = findGridStep(times, { tau: 1 });
  const rounding = resolution > 0 ? 2 * largestLump(times, paths) : 0;
  return {
    t,
    densityError: Infinity,
    survival: t.map((time) => 1 - (lastAtOrBefore(times, time) + 1) / paths),
    survivalError: Math.sqrt(Math.log(2 / alpha) / (2 * paths)) + tol + rounding,
    hasOwnSurvival: true,
    sample: { times, paths, resolution, sides },
  };
}

type Curves = Extract<Answer, { density: unknown }>;

/**
 * Curves are allowed the claimed tolerance, or twice their own estimate if that is less. It is a
 * fraction of `truePeak` where that is known, so that a wrong peak does not move the bound.
 */
export function observeCurves(
  answer: Curves & { survival: ArrayLike<number> },
  t: Float64Array,
  tol: number,
  truePeak?: number,
): CurveObservation {
  const { density, lowerDensity = [], survival, errorEstimate = Infinity } = answer;
  const error = Math.min(tol, HONESTY * errorEstimate);
  // The rounding of P must not pass for a peak where nearly nothing escapes.
  const escaped = Math.max(0, 1 - survival[t.length - 1] - error);
  const peak = truePeak ??
    Math.max(...[density, lowerDensity].map((g) => densityPeak(g, escaped, t[t.length - 1])));
  return {
    ...answer,
    t,
    peak,
    densityError: error * peak,
    survivalError: error,
    hasOwnSurvival: true,
  };
}

/**
 * The reference's curves. A coarse grid can miss the peak of g altogether, which would magnify every
 * error, so the peak is taken to be at least the mean of g over any one step.
 */
export function observeReference(
  answer: Curves & { survival: ArrayLike<number> },
  t: Float64Array,
): CurveObservation {
  const seen = observeCurves(answer, t, Infinity);
  const { survival, survivalError } = seen;
  let { peak } = seen;
  for (let i = 1; i < t.length; i++) {
    peak = Math.max(peak, (survival[i - 1] - survival[i] - 2 * survivalError) / t[1]);
  }
  return { ...seen, peak };
}

/** The density of a passage at either bound. */
function totalDensity({ density, lowerDensity }: Curves): ArrayLike<number> {
  return lowerDensity ? Float64Array.from(density, (g, i) => g + lowerDensity[i]) : density;
}

/** P = 1 − ∫g, with the error that the integral inherits. `reference` covers unresolved steps. */
export function survivalFromDensity(
  seen: Pick<CurveObservation, "t" | "density" | "lowerDensity" | "densityError">,
  reference: CurveObservation,
): Pick<Observation, "survival" | "survivalError"> & { span: number } {
  const truth = { density: totalDensity(reference), survival: reference.survival };
  const { values, error, span } = integrate(totalDensity(seen), truth, seen.t[1]);
  const bounds = seen.lowerDensity ? 2 : 1;
  const inherited = bounds * AMPLIFICATION * span * (seen.densityError + reference.densityError);
  const survivalError = inherited + error + reference.survivalError;
  return { survival: values.map((escaped) => 1 - escaped), survivalError, span };
}

/** A density without a survival curve. */
export function observeDensity(
  { density, lowerDensity, logDensity }: Curves,
  tol: number,
  reference: CurveObservation,
): CurveObservation {
  const { t, peak } = reference;
  const own = { t, density, lowerDensity, logDensity, peak, densityError: tol * peak };
  return { ...own, ...survivalFromDensity(own, reference), hasOwnSurvival: false };
}

/** g/P at a grid point, and the error that it inherits. */
export function rateWithError(seen: CurveObservation, i: number): [number, number] {
  const { density, survival, densityError, survivalError } = seen;
  const rate = density[i] / survival[i];
  const least = survival[i] - survivalError;
  return [rate, least > 0 ? (densityError + Math.abs(rate) * survivalError) / least : Infinity];
}

/** The curves that an answer may hold, each with the key of its error. */
export const CURVES = [
  ["density", "densityError"],
  ["lowerDensity", "densityError"],
  ["survival", "survivalError"],
] as const;
