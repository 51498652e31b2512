/** The decay rate of a recurrent problem on its own, for when no path lives to show it. */
import { InputError } from "../../model/errors.ts";
import { lastingRange } from "../../numerics/first_zero.ts";
import { problemRepetition } from "../../numerics/long_run.ts";
import { type ReducedProblem, restartAt } from "../../numerics/reduce.ts";
import { Refinement } from "../../numerics/refinement.ts";
import { dot } from "../../numerics/vectors.ts";
import { decayRateAt } from "../../theory/weber.ts";
import { TUBE_LEVELS, tubeDecayRates, tubeFalls } from "../floquet/tube_decay.ts";
import { lateMean, lateNoise } from "../outlook.ts";
import { rateRounding, relativeDifference } from "../tolerance.ts";
import type { Decay } from "./moments.ts";
import { lawUpTo, levels } from "./passes.ts";
import { rateOf, sampleOf } from "./tail.ts";
import { pressedCycles, sizedTones, unitOf } from "./two_tones.ts";

/** A rate that is known less well than this is not given at all. */
const USELESS_ERROR = 1e-3;
const UNRESOLVED: Decay = { rate: NaN, error: 0 };

/**
 * `volterra` restarts whenever P has fallen by 1,000, so it follows the survivors only up to this rate,
 * in units of the gap, and these falls of ln P: in one law, or in the several of a section.
 */
const MOST_FOLLOWED = { rate: 15, fall: 700, sectionFall: 2500 };
/** Half of what a law without logarithms can follow, since the rate is only guessed. */
const LEAST_FOLLOWED_FALL = 30;
/** The tube is quicker over a period under this part of the forgetting, unless a fast tone makes a thin layer. */
const SHORT_PERIOD = 0.3;
const RATE_SAMPLES = 64;

/** The mean rate of the frozen potential in units of the gap, roughly. */
function roughRate(problem: ReducedProblem): number {
  const lowest = lastingRange({ ...problem.headroom.parts, tones: [] })[0] / unitOf(problem);
  const tones = sizedTones(problem);
  let sum = 0;
  for (let i = 0; i < RATE_SAMPLES; i++) {
    const past = tones.reduce(
      (past, { swing }, k) => past + swing * Math.cos(i * Math.sqrt(k + 2)),
      -lowest,
    );
    sum += past > 0 ? 1 + past + past * past / 4 : Math.exp(-past * past / 2);
  }
  return sum / RATE_SAMPLES;
}

/** Whether too few paths will be left to show the decay rate, but following them is the quickest way to it. */
export function isWorthFollowing(problem: ReducedProblem, tol: number): boolean {
  const { start, length, taper, cycles } = sampleOf(problem, tol, 0);
  if (problem.lower || taper) return false;
  const { period = Infinity } = problemRepetition(problem) ?? {};
  const hasLayer = sizedTones(problem).some(({ effect, swing }) => effect > swing + 1 / 2);
  if (period < SHORT_PERIOD * start && !hasLayer) return false;
  const rate = roughRate(problem);
  const fall = rate * problem.leak * (start + length);
  return rate < MOST_FOLLOWED.rate && fall > LEAST_FOLLOWED_FALL &&
    fall < MOST_FOLLOWED[cycles ? "sectionFall" : "fall"];
}

/** By following the few survivors, as long as `volterra` can. */
function* followedRates(problem: ReducedProblem, tol: number): Generator<number> {
  const rates = levels(tol, (accuracy, level) => {
    const sample = sampleOf(problem, accuracy, level);
    const least = sample.taper ? undefined : () => 0;
    return rateOf(lawUpTo(problem, sample.start + sample.length, accuracy, true, least), sample);
  });
  for (const rate of rates) {
    if (!rate) return;
    yield rate;
  }
}

/** By the tube in a few cycles of one of two tones. There are none if their common period is less work. */
function* sectionRates(problem: ReducedProblem, tol: number): Generator<number> {
  for (let level = 0; level < TUBE_LEVELS; level++) {
    const cycles = pressedCycles(problem, tol, level);
    if (!cycles) break;
    const { section, length, starts } = cycles;
    const problems = starts.map((start) => restartAt(problem, start, problem.distance));
    const falls = tubeFalls(problems, length, level);
    const rate = falls && dot(section.weights, Float64Array.from(falls)) / length;
    if (!rate) break;
    yield rate;
  }
}

function refined(rates: Iterator<number>, tol: number): Decay | undefined {
  try {
    const decay = new Refinement(rates).until(
      (coarse, rate): Decay => ({
        rate,
        error: relativeDifference(coarse, rate) + rateRounding(rate),
      }),
      ({ error }) => error <= tol,
    );
    return decay && decay.rate > 0 ? decay : undefined;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
}

/** Beside one bound, once nothing changes any more, it is the lowest eigenvalue of Weber's equation. */
export function settledDecay(problem: ReducedProblem): Decay {
  const { leak, headroom } = problem;
  const rate = leak * decayRateAt(lateMean(headroom) / Math.sqrt(lateNoise(problem) * leak));
  return { rate, error: rateRounding(rate) };
}

/** The rate is NaN if it cannot be resolved. */
export function deepDecay(problem: ReducedProblem, tol: number): Decay {
  const repetition = problemRepetition(problem);
  if (repetition?.period === 0 && !problem.lower) return settledDecay(problem);
  const ways = [
    () => sectionRates(problem, tol),
    () => repetition ? tubeDecayRates(problem, repetition) : [].values(),
    () => followedRates(problem, tol),
  ];
  let best: Decay | undefined;
  for (const rates of ways) {
    const decay = refined(rates(), tol);
    if (decay && !(best && best.error < decay.error)) best = decay;
    if (best && best.error <= tol) break;
  }
  return best && best.error < Math.max(tol, USELESS_ERROR) ? best : UNRESOLVED;
}
