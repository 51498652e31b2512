import { lastAtOrBefore } from "../model/table.ts";

/** Where a time falls among the parts of a period. */
interface PeriodicPlace {
  /** The matching time in the period that the parts cover. */
  within: number;
  /** The part that holds it. */
  index: number;
  /** The whole periods between the two times. */
  periods: number;
}

/** Locates `t` among parts that begin at `starts`. A time on a seam but for rounding comes after it. */
export function periodicPlace(starts: readonly number[], period: number, t: number): PeriodicPlace {
  const slack = 4 * Number.EPSILON * Math.abs(t);
  const periods = Math.floor((t + slack - starts[0]) / period);
  const within = t - periods * period;
  return { within, index: Math.max(0, lastAtOrBefore(starts, within + slack)), periods };
}
