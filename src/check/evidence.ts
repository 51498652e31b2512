/** The one form in which the verdict sees every kind of data. */
import type { Observations } from "../fit/observations.ts";
import { roundToDigits } from "../model/digits.ts";
import { InputError } from "../model/errors.ts";
import type { FullProblem } from "../model/problem.ts";
import { PassageLaw } from "../solvers/volterra/passage_law.ts";
import type { Finding, VerdictCurves } from "./verdict.ts";

/** Checked options. */
export interface Settings {
  tol: number | undefined;
  alpha: number;
  tau: number;
  unit?: string;
  millivolts?: number;
  /** A time with its unit, for a message. */
  time(t: number, digits?: number): string;
}

/** One curve, in time order. */
export interface Series {
  quantity: "density" | "survival" | "lowerDensity";
  tol: number;
  t: Float64Array;
  values: Float64Array;
  timeRounding: Float64Array;
  valueRounding: Float64Array;
}

/** Data that have a likelihood. */
export interface FittableSample {
  observations: Observations;
  /** The step of a grid on which all times lie; 0 if there is none. */
  gridStep: number;
  /** A simulator's step up to this length would not show in the times. */
  hiddenStep: number;
  /** The stated refractory time of spike trains. */
  refractory: number;
}

/** Data, held against the stated problem. */
export interface Evidence {
  count: number;
  notes: string[];
  finding: Finding;
  curves(): VerdictCurves;
  /** What a diagnosis starts from: the worst curve, or the sample. */
  series?: Series;
  sample?: FittableSample;
}

/** The most points in the curves of a verdict. */
export const PLOT_POINTS = 400;
/** Far below the sampling error of any sample that fits in memory. */
export const SAMPLE_ACCURACY = 1e-6;
const LONGEST_FIRST_HORIZON = 64;

/** A law that starts short and grows as far as it is read, so a wild time in the data costs little. */
export function lawFor(problem: FullProblem, accuracy: number, lastTime: number): PassageLaw {
  const horizon = Math.min(Math.max(lastTime, 1e-6), LONGEST_FIRST_HORIZON);
  return new PassageLaw(problem, { horizon, accuracy });
}

/** The part of the data that is furthest past what it is allowed, or nearest to that. */
export function worstOf<Part extends { finding: Finding }>(parts: Part[]): Part {
  const failed = parts.filter(({ finding }) => !finding.passed);
  const excess = ({ finding }: Part): number => Math.abs(finding.deviation) / finding.allowed;
  return (failed.length > 0 ? failed : parts).reduce((a, b) => excess(b) > excess(a) ? b : a);
}

/** Refuses data of a lower bound that the problem lacks. */
export function requireLowerBound({ lower }: FullProblem, key: string): void {
  if (lower !== undefined) return;
  throw new InputError(
    `the data hold passages through a lower bound (${key}) but the problem has none; ` +
      "give lower (--lower)",
  );
}

/** A number to three digits, for a message. */
export function brief(value: number, digits = 3): string {
  const rounded = roundToDigits(value, digits);
  return rounded !== 0 && Math.abs(rounded) < 1e-3 ? rounded.toExponential() : String(rounded);
}
