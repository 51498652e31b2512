/** The approximations against the true rate of one parameter set, once the start is forgotten. */
import type { Problem } from "../../model/problem.ts";
import {
  approximateRate,
  RATE_APPROXIMATIONS,
  type RateApproximation,
} from "../../analysis/floquet/approximate_rate.ts";
import { periodicRate } from "../../analysis/floquet/periodic_rate.ts";
import { type RateErrors, rateErrors } from "../../analysis/floquet/rate_errors.ts";

/** Even steps, so that sums over them are integrals over a period to rounding. */
const SAMPLES = 128;

export interface ApproximationErrors extends RateErrors {
  /** The relative error at each of the sampled times. */
  relative: number[];
  /** ∫(approximation − κ) over ∫κ, which is the relative error of the decay rate. */
  integrated: number;
  /** ∫|approximation − κ| over ∫κ: the same if nothing cancelled. */
  uncancelled: number;
}

export interface PeriodicErrors {
  /** The sampled times in periods, from −½ up to ½; the barrier is lowest at 0. */
  cycle: number[];
  errors: Record<RateApproximation, ApproximationErrors>;
}

export function sum(values: readonly number[]): number {
  return values.reduce((total, value) => total + value, 0);
}

export function periodicErrors(problem: Problem): PeriodicErrors {
  const truth = periodicRate(problem);
  const cycle = Array.from({ length: SAMPLES }, (_, i) => i / SAMPLES - 0.5);
  const rates = cycle.map((part) => truth.rate(part * truth.period));
  const measure = (name: RateApproximation): ApproximationErrors => {
    const approximation = approximateRate(problem, name);
    const excess = cycle.map((part, i) => approximation(part * truth.period) - rates[i]);
    return {
      ...rateErrors(truth, approximation),
      relative: excess.map((value, i) => value / rates[i]),
      integrated: sum(excess) / sum(rates),
      uncancelled: sum(excess.map(Math.abs)) / sum(rates),
    };
  };
  const errors = Object.fromEntries(RATE_APPROXIMATIONS.map((name) => [name, measure(name)]));
  return { cycle, errors: errors as PeriodicErrors["errors"] };
}
