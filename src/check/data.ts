/** What can be checked. Times are in units of the membrane time, unless the option `tau` says otherwise. */
import type { HistogramData, SpikeData, TimesData } from "../fit/data.ts";

export type { HistogramData, SpikeData, TimesData };

/** A density, a survival curve or both, on any grid and in any order. */
export interface CurveData {
  /** Tells the kinds of data apart. */
  kind: "curve";
  /** The times. */
  t: ArrayLike<number>;
  /** g at each time. */
  density?: ArrayLike<number>;
  /** P at each time. */
  survival?: ArrayLike<number>;
  /** The density of passages through the lower bound at each time. */
  lowerDensity?: ArrayLike<number>;
  /** How far printing may have moved each number. This much is forgiven on top of the tolerance. */
  rounding?: Partial<Record<"t" | "density" | "survival" | "lowerDensity", ArrayLike<number>>>;
}

/** Output of a first-passage solver or simulator. */
export type CheckData = CurveData | TimesData | HistogramData | SpikeData;

/** How to read and judge the data. */
export interface CheckOptions {
  /**
   * The accuracy claimed: of g as a fraction of its peak, and of P absolutely. It defaults to 1e-4
   * for a curve, and to 0 for samples, which are always allowed their sampling error.
   */
  tol?: number;
  /** The most that the probability of failing a correct sample may be. Defaults to 1e-4. */
  alpha?: number;
  /** The membrane time, in the unit of the data's times. Defaults to 1. */
  tau?: number;
  /** The name of that unit, for the texts of the verdict. With ms, s or us, rates are in Hz too. */
  unit?: string;
  /** The millivolts in one unit of x, for the texts of the verdict. */
  millivolts?: number;
}
