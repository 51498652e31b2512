/**
 * The law of an interspike interval, which under a changing drive depends on when it starts. The
 * verdict needs P with a measured absolute error that it can forgive, and none of a likelihood's tails.
 */
import { restartedAt } from "../fit/account.ts";
import type { FullProblem } from "../model/problem.ts";
import type { PassageLaw } from "../solvers/volterra/passage_law.ts";
import { lawFor, SAMPLE_ACCURACY } from "./evidence.ts";

/** P as a function of the time since the start, for any start. Times are in membrane times. */
export interface IntervalLaw {
  /** `length` is about the longest lag that will be asked for. */
  from(start: number, length: number): (lag: number) => number;
  /** How far P may be off. */
  error: number;
}

const FEWEST_PHASES = 4;
const MOST_PHASES = 128;
/** Doubling the phases gains 16 for a smooth drive, and this much for one that jumps. */
const LEAST_GAIN = 2;

/** `problem.start` is the reset. */
function curveFrom(problem: FullProblem, start: number, horizon: number): PassageLaw {
  return lawFor(restartedAt(problem, start, horizon), SAMPLE_ACCURACY, horizon);
}

/** One solve for each interval. */
export function directLaw(problem: FullProblem): IntervalLaw {
  return {
    error: SAMPLE_ACCURACY,
    from(start: number, length: number): (lag: number) => number {
      const curve = curveFrom(problem, start, length);
      return (lag) => curve.survival(lag);
    },
  };
}

/** Cubic interpolation among curves that start at even phases. `turns` is the start in periods. */
function between(curves: PassageLaw[], turns: number): (lag: number) => number {
  const position = (turns - Math.floor(turns)) * curves.length;
  const index = Math.floor(position);
  const x = position - index;
  const [a, b, c, d] = [-1, 0, 1, 2].map((k) =>
    curves[(index + k + curves.length) % curves.length]
  );
  return (lag) =>
    x * (x - 1) * ((x + 1) * d.survival(lag) - (x - 2) * a.survival(lag)) / 6 +
    (x + 1) * (x - 2) * ((x - 1) * b.survival(lag) - x * c.survival(lag)) / 2;
}

/** The largest error of `estimate`, at three points of every smooth piece of the true curve. */
function largestError(
  estimate: (lag: number) => number,
  curve: PassageLaw,
  longest: number,
): number {
  // This solves far enough for the knots to cover every lag that will be asked for.
  curve.survival(longest);
  const lags = curve.knots.slice(1).flatMap((end, i) =>
    [0, 1 / 3, 2 / 3].map((back) => end - back * (end - curve.knots[i]))
  );
  return lags.reduce(
    (most, lag) => Math.max(most, Math.abs(estimate(lag) - curve.survival(lag))),
    0,
  );
}

/**
 * Solves at more and more phases, until interpolating among them is measured to be within `wanted`
 * for lags up to `longest`.
 */
export function periodicLaw(
  problem: FullProblem,
  period: number,
  longest: number,
  wanted: number,
): IntervalLaw {
  const solveAt = (turns: number): PassageLaw => curveFrom(problem, turns * period, longest);
  if (period === 0) {
    const curve = solveAt(0);
    const survival = (lag: number): number => curve.survival(lag);
    return { error: SAMPLE_ACCURACY, from: () => survival };
  }
  let curves = Array.from({ length: FEWEST_PHASES }, (_, i) => solveAt(i / FEWEST_PHASES));
  let error = Infinity;
  while (error > wanted && curves.length < MOST_PHASES) {
    const coarse = curves;
    const turns = coarse.map((_, i) => (i + 0.5) / coarse.length);
    const added = turns.map(solveAt);
    const errors = added.map((curve, i) => largestError(between(coarse, turns[i]), curve, longest));
    error = Math.max(...errors) / LEAST_GAIN + SAMPLE_ACCURACY;
    curves = coarse.flatMap((curve, i) => [curve, added[i]]);
  }
  return { error, from: (start) => between(curves, start / period) };
}
