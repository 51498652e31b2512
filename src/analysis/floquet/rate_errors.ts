import { UnsupportedError } from "../../model/errors.ts";
import type { PeriodicRate } from "./periodic_rate.ts";

/** How an approximation departs from the true periodic rate. */
export interface RateErrors {
  /** The signed relative error at the time of the true rate's maximum. */
  atMaximum: number;
  /** The largest size of the relative error over a period. */
  largest: number;
  /** How much later the true maximum comes, in periods, from −½ to ½; 0 if either rate is flat. */
  lag: number;
}

/** The true rate is a polynomial of low degree between knots; this many samples see its peaks. */
const SAMPLES_PER_KNOT = 16;
const LEAST_SAMPLES = 256;
/** Narrows a bracket by 1e-8, below which a smooth maximum is flat to rounding. */
const GOLDEN_STEPS = 40;
const GOLDEN = (Math.sqrt(5) - 1) / 2;
/** A rate that varies by less than this fraction has no maximum to speak of. */
const FLAT = 1e-9;

function sampleTimes({ knots }: PeriodicRate): number[] {
  const parts = knots.length - 1;
  const count = Math.max(SAMPLES_PER_KNOT, Math.ceil(LEAST_SAMPLES / parts));
  return knots.slice(0, parts).flatMap((start, i) =>
    Array.from({ length: count }, (_, k) => start + (knots[i + 1] - start) * k / count)
  );
}

/** The best sample of a periodic function, improved by golden section between its neighbours. */
function maximum(
  f: (t: number) => number,
  times: number[],
  period: number,
): { t: number; value: number; isFlat: boolean } {
  const values = times.map((t) => f(t));
  if (values.some(Number.isNaN)) return { t: NaN, value: NaN, isFlat: false };
  const index = values.reduce((best, value, i) => value > values[best] ? i : best, 0);
  const isFlat = values.every((value) => values[index] - value <= FLAT * Math.abs(value));
  const best = { t: times[index], value: values[index], isFlat };
  let low = times[index - 1] ?? times[times.length - 1] - period;
  let high = times[index + 1] ?? times[0] + period;
  for (let step = 0; step < GOLDEN_STEPS; step++) {
    const inner = [high - GOLDEN * (high - low), low + GOLDEN * (high - low)];
    const [left, right] = inner.map((t) => f(t));
    if (left >= right) high = inner[1];
    else low = inner[0];
    const value = Math.max(left, right);
    if (value > best.value) [best.t, best.value] = [inner[left >= right ? 0 : 1], value];
  }
  return best;
}

/**
 * Measures an approximation, which must have the same period, against the true periodic rate.
 *
 * @example Under the fast drive, the paper's formula is 11.6% too high at the maximum
 * ```ts
 * import assert from "node:assert/strict";
 * import { approximateRate, periodicRate, preset, rateErrors } from "../../../mod.ts";
 *
 * const problem = preset("paper-fast");
 * const { atMaximum } = rateErrors(periodicRate(problem), approximateRate(problem, "erf-rate"));
 * assert.equal(atMaximum.toFixed(3), "0.116");
 * ```
 *
 * @throws {UnsupportedError} if the true rate underflows, so that relative errors have no meaning.
 */
export function rateErrors(truth: PeriodicRate, approximation: (t: number) => number): RateErrors {
  const times = sampleTimes(truth);
  if (times.some((t) => truth.rate(t) === 0)) {
    throw new UnsupportedError("the true rate underflows; keep the barrier ΔU/D under 700");
  }
  const error = (t: number): number => approximation(t) / truth.rate(t) - 1;
  const [truePeak, peak, worst] = [truth.rate, approximation, (t: number) => Math.abs(error(t))]
    .map((f) => maximum(f, times, truth.period));
  const periods = truePeak.isFlat || peak.isFlat ? 0 : (truePeak.t - peak.t) / truth.period;
  return { atMaximum: error(truePeak.t), largest: worst.value, lag: periods - Math.round(periods) };
}
