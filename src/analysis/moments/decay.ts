/** The decay rate of a recurrent problem on its own, for when no path lives to show it. */
import { InputError } from "../../model/errors.ts";
import { lastingRange } from "../../numerics/first_zero.ts";
import { problemRepetition } from "../../numerics/long_run.ts";
import type { ReducedProblem } from "../../numerics/reduce.ts";
import { Refinement } from "../../numerics/refinement.ts";
import { decayRateAt } from "../../theory/weber.ts";
import { stretchDecayRates, tubeDecayRates } from "../floquet/tube_decay.ts";
import { lateMean, lateNoise } from "../outlook.ts";
import { rateRounding, relativeDifference } from "../tolerance.ts";
import type { Decay } from "./moments.ts";
import { FAINT_RATE, lawUpTo, LEAST_LOG_SURVIVAL, levels } from "./passes.ts";
import { pressedStretches, tubeTime } from "./pressed_cycles.ts";
import { rateOf, type Sample, sampleOf } from "./tail.ts";
import { sizedTones, unitOf } from "./two_tones.ts";

/** A rate that is known less well than this is not given at all. */
const USELESS_ERROR = 1e-3;
const UNRESOLVED: Decay = { rate: NaN, error: 0 };

/** `volterra` restarts whenever P has fallen by 1,000, so over one period the tube is quicker past this fall of ln P. */
const MOST_FOLLOWED_FALL = 700;
/** Half the fall after which the moments need no more paths, since the rate is only guessed. */
const LEAST_FOLLOWED_FALL = 30;
/** At a higher rate, in units of the gap, `volterra` may lose the tail that later survivors come from. */
const MOST_FOLLOWED_RATE = { cycles: 80, period: 15 };
/**
 * Measured on ordinary neurons, in panels of `volterra`: the work for each unit of time, each radian of
 * the fastest tone and each e-fold of P. A tone that makes a thin layer multiplies that of the tube, the more the faster it is.
 */
const FOLLOWING = { time: 1, radian: 0.35, fall: 2.5 };
const TUBE = { time: 4, radian: 1.3, layer: 0.15 };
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
  const tones = sizedTones(problem);
  const hasLayer = tones.some(({ effect, swing }) => effect > swing + 1 / 2);
  const [gap, rate] = [problem.leak, roughRate(problem)];
  const time = start + (cycles?.work ?? length);
  const fall = rate * gap * time;
  if (!(fall > LEAST_FOLLOWED_FALL && rate < MOST_FOLLOWED_RATE[cycles ? "cycles" : "period"])) {
    return false;
  }
  if (!cycles) {
    const { period = Infinity } = problemRepetition(problem) ?? {};
    return fall < MOST_FOLLOWED_FALL && (hasLayer || period >= SHORT_PERIOD * start);
  }
  const { omega } = tones[1];
  const following = time * (FOLLOWING.time * gap + FOLLOWING.radian * omega) +
    FOLLOWING.fall * fall;
  const tube = tubeTime(problem, tol) * (TUBE.time * gap + TUBE.radian * omega);
  return following < tube * (hasLayer ? 1 + TUBE.layer * omega / gap : 1);
}

/** By following the few survivors, as long as `volterra` can. */
function* followedRates(problem: ReducedProblem, tol: number): Generator<Decay> {
  const samples: Sample[] = [];
  const rates = levels(tol, (accuracy, level) => {
    const sample = samples[level] = sampleOf(problem, accuracy, level, samples[level - 1]);
    const least = () => sample.taper ? LEAST_LOG_SURVIVAL / 10 : 0;
    const log = problem.lower !== undefined || roughRate(problem) < FAINT_RATE;
    return rateOf(lawUpTo(problem, sample.start + sample.length, accuracy, log, least), sample);
  });
  for (const rate of rates) {
    if (!rate) return;
    yield { rate, error: 0 };
  }
}

/** Each of the `rates` has the error that no comparison would show. */
function refined(rates: Iterator<Decay>, tol: number): Decay | undefined {
  try {
    const decay = new Refinement(rates).until(
      (coarse, { rate, error }): Decay => ({
        rate,
        error: relativeDifference(coarse.rate, rate) + error + rateRounding(rate),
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
    () => stretchDecayRates(pressedStretches(problem, tol)),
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
