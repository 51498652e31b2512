/** Chooses the method by what becomes of the paths in the long run. */
import { HORIZON_RANGE } from "../../model/grid.ts";
import type { FullProblem } from "../../model/problem.ts";
import { problemRepetition, spectralGap } from "../../numerics/long_run.ts";
import { forcingsOf, reduce, type ReducedProblem } from "../../numerics/reduce.ts";
import {
  fadesAway,
  isRecurrent,
  lateMean,
  lateNoise,
  settlingTime,
  slowestPeriod,
  trendOf,
} from "../outlook.ts";
import { settledDecay } from "./decay.ts";
import { type Decay, type Estimate, momentsDifference, NO_EXIT } from "./moments.ts";
import { tooRare } from "./passes.ts";
import { recurrentMoments } from "./recurrent.ts";
import { siegertMoments } from "./siegert.ts";
import { mayEscape, transientMoments } from "./transient.ts";

export interface WholeTail {
  estimate: Estimate;
  /** Missing if the problem does not determine one. */
  decay?: Decay;
  /** Whether every path ends; true by default. */
  isCertain?: boolean;
  /** What the user needs to read an infinite or missing number. */
  remark?: string;
}

/** The first rule is already good to rounding; the second shows it. */
const SIEGERT_POINTS = [20, 30];
/** The mean is about e^(β²/2), which overflows before this height even from a start at the threshold. */
const OVERFLOW_HEIGHT = 40;
/** Without a common period, bounds that meet are looked for over this many of the slowest. */
const SEARCHED_PERIODS = 1000;

const DRIFTLESS: WholeTail = {
  estimate: {
    mean: Infinity,
    deviation: Infinity,
    upper: { probability: 1, mean: Infinity },
    lower: NO_EXIT,
    error: 0,
  },
  decay: { rate: 0, error: 0 },
  remark: "without leak and mean drift, passage is certain but its mean time is infinite: the " +
    "survival falls only as 1/√t",
};

/** Whether there is one bound, a sharp start, a positive leak, and nothing that changes. */
export function isSiegerts(problem: ReducedProblem): boolean {
  const { leak, lower, startWidth } = problem;
  const { period, from } = problemRepetition(problem) ?? {};
  return leak > 0 && !lower && startWidth === 0 && period === 0 && from === 0;
}

export function bySiegert(problem: ReducedProblem): WholeTail {
  const { leak, noise, distance, headroom } = problem;
  const unit = Math.sqrt(noise / leak);
  const height = headroom.at(0) / leak / unit;
  if (height > OVERFLOW_HEIGHT) throw tooRare();
  const [coarse, fine] = SIEGERT_POINTS.map((n) => siegertMoments(height, distance / unit, n));
  const [mean, deviation] = [fine.mean / leak, fine.deviation / leak];
  const decay = settledDecay(problem);
  if (decay.rate === 0 || !(deviation < Infinity)) throw tooRare();
  const error = momentsDifference(coarse, fine) + decay.error;
  const upper = { probability: 1, mean };
  return { estimate: { mean, deviation, upper, lower: NO_EXIT, error }, decay };
}

function byFollowing(given: FullProblem, tol: number): WholeTail {
  const [estimate, problem] = transientMoments(given, tol);
  const { headroom, lower, noiseScale } = problem;
  if (mayEscape(problem)) return { estimate, decay: { rate: 0, error: 0 }, isCertain: false };
  if (!lower && isRecurrent(problem)) {
    // Without leak, the cheapest way to survive is to cancel the mean drift.
    const rate = lateMean(headroom) ** 2 / (4 * lateNoise(problem));
    return { estimate, decay: { rate, error: 16 * Number.EPSILON } };
  }
  const closes = lower &&
    (lower.meeting < Infinity || fadesAway(lower.width) || trendOf(lower.width) < 0);
  const isPressed = !headroom.parts.fit && !(noiseScale && trendOf(noiseScale) > 0) &&
    (trendOf(headroom) < 0 || (lower && trendOf(lower.headroom) < 0));
  if (!closes && !isPressed) {
    return { estimate, remark: "the problem does not settle or repeat, so it has no decay rate" };
  }
  const cause = closes ? "the bounds close in" : "the drift to a bound grows without limit";
  const remark =
    `${cause}, so the survival falls faster than any exponential: the decay rate is infinite`;
  return { estimate, decay: { rate: Infinity, error: 0 }, remark };
}

export function wholeTail(given: FullProblem, tol: number): WholeTail {
  if (typeof given.drive === "function") return byFollowing(given, tol);
  const first = reduce(given, 0);
  if (!isRecurrent(first)) return byFollowing(given, tol);
  const span = problemRepetition(first)?.period ?? SEARCHED_PERIODS * slowestPeriod(first);
  const problem = reduce(
    given,
    Math.min(HORIZON_RANGE.max, settlingTime(forcingsOf(first)) + span),
  );
  const { leak, lower, headroom } = problem;
  if (leak === 0 && !lower && lateMean(headroom) === 0) return DRIFTLESS;
  if (spectralGap(problem) === 0 || (lower && lower.meeting < Infinity)) {
    return byFollowing(given, tol);
  }
  const [estimate, decay] = isSiegerts(problem) ? [] : recurrentMoments(problem, tol);
  const result = estimate ? { estimate, decay } : bySiegert(problem);
  if (result.decay?.rate === 0 || result.estimate.deviation === Infinity) throw tooRare();
  return result;
}
