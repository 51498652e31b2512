/** How well two passes agree: the error estimate, and the standard by which each value is judged. */
import { densityPeak } from "../model/grid.ts";
import { decayOver } from "../numerics/fast_math.ts";
import type { Job } from "./job.ts";
import { type CurveName, timeSlack } from "./panel.ts";
import { sharedRounding } from "./shared_rounding.ts";
import { type ByCurve, type Column, curvesOf, type Scaled, timesExp, type Trace } from "./trace.ts";

/** A value is resolved if two passes agree on it to this part of it. A hundredth is promised. */
export const SHARED_DIGITS = 1e-3;
/** Below this P, a survival that is lost is lost for good, and later agreement is chance. */
const DEEP_TAIL = 1e-2;
/** The logarithm of a value above this part of its curve's peak must meet the tolerance. */
const BODY = 1e-3;
/** Denormal numbers are this far apart, with a margin. */
const UNDERFLOW_ERROR = 1e-312;

/** The finer pass's value, with that of the coarser one on the same scale. */
export interface Paired extends Scaled {
  coarse: number;
}

export function pair(coarse: Scaled, fine: Scaled): Paired {
  return { ...fine, coarse: timesExp(coarse.value, coarse.logScale - fine.logScale) };
}

/** How far the passes differ, as a part of the value; infinite unless both are positive. */
export function relativeGap({ value, coarse }: Paired): number {
  return value > 0 && coarse > 0 ? Math.abs(value - coarse) / Math.min(value, coarse) : Infinity;
}

/** Two passes at the same times, which rise from 0. */
export interface Readings {
  times: Float64Array;
  coarse: ByCurve<Column>;
  fine: ByCurve<Column>;
}

/** One curve of both passes, at the index that it was last moved to. A long grid so makes no garbage. */
export class Cursor implements Paired {
  value = NaN;
  logScale = NaN;
  coarse = NaN;
  relativeRounding = 0;
  private readonly rough: Column;
  private readonly better: Column;

  constructor({ coarse, fine }: Readings, curve: CurveName) {
    [this.rough, this.better] = [coarse[curve]!, fine[curve]!];
  }

  moveTo(index: number): this {
    const { rough, better } = this;
    this.value = better.values[index];
    this.logScale = better.logScales[index];
    this.relativeRounding = better.relativeRoundings?.[index] ?? 0;
    this.coarse = timesExp(rough.values[index], rough.logScales[index] - this.logScale);
    return this;
  }
}

/** Whether the bounds have met by `t`, so that all curves are exactly 0. */
export function hasEnded({ reduced: { lower } }: Job, t: number): boolean {
  return lower !== undefined && t + timeSlack(t) >= lower.meeting;
}

/** What the comparison of two passes shows. */
export interface Agreement {
  /** The error in the measure of the tolerance, apart from `floor`. */
  size: number;
  /** What rounding adds to it. */
  floor: number;
  /** What errors of a density are measured against. */
  peak: number;
  /** The error of a density over `peak`, and of the survival. */
  plainError: number;
  /** From this time on, P is not resolved, and so nothing is. */
  lostAt: number;
  /** The same for logarithms, which need more digits. */
  logsLostAt: number;
  /** The error of a value's logarithm. */
  logError(value: Paired): number;
  /** A logarithm is given if its error is at most this. */
  logAllowance: number;
  /** How many logarithms the finer pass has that the coarser one does not confirm. */
  unconfirmed: number;
}

/** The largest error of a curve and its largest value. A negative value is wrong by at least its size. */
function extremes(job: Job, readings: Readings, curve: CurveName): [gap: number, top: number] {
  const [coarse, fine] = [readings.coarse[curve]!, readings.fine[curve]!];
  const highest = curve === "survival" ? 1 : Infinity;
  let gap = 0;
  let top = 0;
  for (let i = 0; i < readings.times.length && !hasEnded(job, readings.times[i]); i++) {
    const value = fine.at(i);
    gap = Math.max(gap, Math.abs(value - coarse.at(i)), -value, value - highest);
    top = Math.max(top, value);
  }
  return [gap, top];
}

/** The first time at which P is in its tail, and the first at which its relative gap there is over `most`. */
function survivalTail(readings: Readings, most: number): { spentAt: number; lostAt: number } {
  const survival = new Cursor(readings, "survival");
  let spentAt = Infinity;
  for (let i = 0; i < readings.times.length; i++) {
    survival.moveTo(i);
    if (spentAt === Infinity) {
      if (readings.fine.survival.at(i) > DEEP_TAIL) continue;
      spentAt = readings.times[i];
    }
    if (relativeGap(survival) > most) return { spentAt, lostAt: readings.times[i] };
  }
  return { spentAt, lostAt: Infinity };
}

export function logOf({ value, logScale }: Scaled): number {
  return Math.log(value) + logScale;
}

/** The same with the logarithms counted. Those of the tails may be left out; the others may not. */
function withLogs(job: Job, readings: Readings, plain: Agreement): Agreement {
  const { times } = readings;
  const errors: { t: number; error: number }[] = [];
  let bodyError = 0;
  for (const curve of curvesOf(readings.fine)) {
    const body = BODY * (curve === "survival" ? 1 : plain.peak);
    const cursor = new Cursor(readings, curve);
    for (let i = 1; i < times.length && !hasEnded(job, times[i]); i++) {
      const value = cursor.moveTo(i);
      if (!(value.value > 0)) continue;
      const error = plain.logError(value);
      if (value.value * decayOver(-value.logScale) > body) bodyError = Math.max(bodyError, error);
      errors.push({ t: times[i], error });
    }
  }
  const logAllowance = Math.max(job.tol, Math.min(bodyError, SHARED_DIGITS));
  // An error of P stays in all that follows, so passes that come together again do so by chance.
  const logsLostAt = Math.min(plain.lostAt, survivalTail(readings, logAllowance).lostAt);
  const given = errors.filter(({ t, error }) => t < logsLostAt && error <= logAllowance);
  const largest = given.reduce((most, { error }) => Math.max(most, error), bodyError);
  const size = Math.max(plain.size, largest - plain.floor);
  return { ...plain, size, logsLostAt, logAllowance, unconfirmed: errors.length - given.length };
}

/** Compares two passes, of which `trace` is the finer. `rounding` is the method's own rounding level. */
export function compareReadings(
  job: Job,
  readings: Readings,
  { escaped, leastError = 0 }: Trace,
  rounding: number,
): Agreement {
  const { tMax, step } = job.grid;
  const [survivalGap] = extremes(job, readings, "survival");
  const densities = curvesOf(readings.fine).filter((curve) => curve !== "survival")
    .map((curve) => extremes(job, readings, curve));
  const peaks = densities.map(([, top]) => top);
  const peak = densityPeak(peaks, escaped, tMax);
  const densityGap = Math.max(...densities.map(([gap]) => gap));
  const gap = Math.max(densityGap === 0 ? 0 : densityGap / peak, survivalGap, leastError);
  const size = gap >= 0 ? gap : Infinity;

  const { spentAt, lostAt } = survivalTail(readings, SHARED_DIGITS);
  const lifetime = spentAt > tMax ? tMax : Math.min(spentAt, 10 / peak + step);
  const atPeak = peak > 0
    ? sharedRounding(job.reduced, lifetime, peaks)(Math.log(peak * Math.min(1, tMax))) +
      UNDERFLOW_ERROR / peak
    : Number.EPSILON;
  const floor = rounding + atPeak;
  const inTail = sharedRounding(job.reduced, tMax, peaks);
  // A finer pass has no less rounding, so there a small gap may be chance.
  const logError = (value: Paired): number =>
    Math.max(relativeGap(value), leastError, value.relativeRounding ?? 0) + rounding +
    inTail(logOf(value)) +
    UNDERFLOW_ERROR / value.value;
  const plain = { size, floor, peak, plainError: size + floor, lostAt, logError };
  const agreement = { ...plain, logsLostAt: lostAt, logAllowance: 0, unconfirmed: 0 };
  return job.log ? withLogs(job, readings, agreement) : agreement;
}
