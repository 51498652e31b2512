/** The times over which a problem changes, from which all steps and their limits follow. */
import { requireNumber } from "../../model/validate.ts";
import { forcingsOf, type ReducedProblem } from "../../numerics/reduce.ts";

/** A start next to a bound has a time that underflows, and steps must still move the clock. */
const SHORTEST_SCALE = 2 ** -70;

/**
 * The time of the leak, or that in which paths drift or diffuse to a bound if that is shorter. Leak 1
 * says that the problem is given in membrane times, so then it is 1.
 */
export function timeScale({ leak, noise, distance, headroom, lower }: ReducedProblem): number {
  if (leak === 1) return 1;
  const way = lower ? lower.width.at(0) / 2 : distance;
  const speed = Math.abs(headroom.at(0) - leak * distance);
  const acceleration = headroom.segment(0).steepest(0);
  const arrival = Math.min(way * way / noise, way / speed, Math.sqrt(way / acceleration));
  return Math.min(1 / Math.abs(leak), Math.max(arrival, SHORTEST_SCALE));
}

/** A time scale of more horizons than this says only that the problem begins slowly. */
const MOST_HORIZONS = 8;

/** {@link timeScale}, for uses in which too long a one would do harm. */
export function timeScaleWithin(problem: ReducedProblem, horizon: number): number {
  return problem.leak === 1 ? 1 : Math.min(timeScale(problem), MOST_HORIZONS * horizon);
}

/** Of all the signals of a problem; each is 0 if there is no such term. */
export interface Rates {
  omega: number;
  /** The largest rate of a term that decays. */
  decay: number;
  /** The same, in size, of a term that grows. */
  growth: number;
}

export function fastestRates(problem: ReducedProblem): Rates {
  const forcings = forcingsOf(problem);
  const rates = forcings.flatMap(({ parts }) => parts.decays.map(({ rate }) => rate));
  return {
    omega: Math.max(...forcings.map(({ fastestOmega }) => fastestOmega)),
    decay: Math.max(0, ...rates),
    growth: Math.max(0, ...rates.map((rate) => -rate)),
  };
}

/** An upper bound on the number of jumps and kinks of a problem up to `horizon`. */
export function breakCount(
  { headroom, lower, noiseScale }: ReducedProblem,
  horizon: number,
): number {
  const ofBounds = Math.max(headroom.breakCount(horizon), lower?.headroom.breakCount(horizon) ?? 0);
  return ofBounds + (noiseScale?.breakCount(horizon) ?? 0);
}

/** Checks a step, if the user chose one. Beyond 1/leak, Euler's step overshoots the minimum. */
export function requireStep(dt: number | undefined, leak: number = 1): void {
  if (dt !== undefined && leak !== 0) {
    requireNumber("dt", dt, { above: 0, max: 1 / Math.abs(leak) });
  }
}
