/** The one form in which the verdict and the diagnosis see every kind of data. */
import { roundToDigits } from "../model/digits.ts";
import type { Hypothesis } from "./oracle.ts";
import type { Finding, VerdictCurves } from "./verdict.ts";

/** Checked options. */
export interface Settings {
  tol: number | undefined;
  alpha: number;
  tau: number;
  /** A time with its unit, for a message. */
  time(t: number, digits?: number): string;
}

/** Data, ready to be held against any number of hypotheses. */
export interface Evidence {
  count: number;
  notes: string[];
  /** The last time that the data speak of. */
  horizon: number;
  /** The step of a grid on which all times lie: 0 if there is none, undefined if it cannot be seen. */
  gridStep?: number;
  /** A time by which the data show this probability of passage, as a start for fitting. */
  landmark?: { t: number; escaped: number; deadTime?: number };
  /** True for a sample in which every path crosses. */
  lacksSurvivors?: boolean;
  /** True for data in which no path crosses. */
  lacksPassages?: boolean;
  /** The sum of squared residuals that chance alone hardly exceeds. */
  chanceMisfit: number;
  judge(hypothesis: Hypothesis, alpha: number): Finding;
  /** A few smooth, scaled deviations, for fitting and ranking hypotheses. */
  residuals(hypothesis: Hypothesis): number[];
  curves(hypothesis: Hypothesis, finding: Finding): VerdictCurves;
}

/** The most points in the curves of a verdict. */
export const PLOT_POINTS = 400;

/** Four standard deviations above the mean of χ². */
export function chanceMisfit(residuals: number): number {
  return residuals + 4 * Math.sqrt(2 * residuals);
}

/** A number to three digits, for a message. */
export function brief(value: number, digits = 3): string {
  const rounded = roundToDigits(value, digits);
  return rounded !== 0 && Math.abs(rounded) < 1e-3 ? rounded.toExponential() : String(rounded);
}

export { requireColumn, requireList } from "../model/lists.ts";
