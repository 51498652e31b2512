/** The one form in which the verdict and the diagnosis see every kind of data. */
import { roundToDigits } from "../model/digits.ts";
import { InputError } from "../model/errors.ts";
import { type NumberRange, requireNumber, show } from "../model/validate.ts";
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

/** Returns `list` if it is one, of the given length if there is one. */
export function requireList(name: string, list: unknown, length?: number): ArrayLike<number> {
  if (!Array.isArray(list) && !ArrayBuffer.isView(list)) {
    throw new InputError(`${name} is ${show(list)}; give a list of numbers`);
  }
  const found = (list as ArrayLike<number>).length;
  if (length === undefined || found === length) return list as ArrayLike<number>;
  throw new InputError(`${name} has ${found} entries; give ${length}`);
}

/** A copy of a list of finite numbers, none below the range's `min`. */
export function requireColumn(
  name: string,
  list: unknown,
  range: Pick<NumberRange, "min"> = {},
  length?: number,
): Float64Array {
  const values = requireList(name, list, length);
  if (values.length === 0) throw new InputError(`${name} is empty, so there is nothing to check`);
  for (let i = 0; i < values.length; i++) {
    const isValid = Number.isFinite(values[i]) && values[i] >= (range.min ?? -Infinity);
    if (!isValid) requireNumber(`${name}[${i}]`, values[i], range);
  }
  return Float64Array.from(values);
}
