/** The moments where the start is never forgotten: the passages are followed until they cease. */
import { UnsupportedError } from "../../model/errors.ts";
import { HORIZON_RANGE } from "../../model/grid.ts";
import type { FullProblem } from "../../model/problem.ts";
import { lastingRange } from "../../numerics/first_zero.ts";
import { type Bound, forcingsOf, reduce, type ReducedProblem } from "../../numerics/reduce.ts";
import { massesOf, totalMass } from "../masses.ts";
import { fadesAway, lateMean, settlingTime, slowestPeriod, trendOf } from "../outlook.ts";
import { type Estimate, tallyOf } from "./moments.ts";
import { converge, doubtOf, lawUpTo, LEAST_SURVIVAL, leftOver, type Pass } from "./passes.ts";

/** Each try starts afresh, so at this factor the shorter ones add a third to the cost. */
const GROWTH = 4;
/** A function is fitted over the whole horizon, which therefore has a lower limit. */
const FUNCTION_HORIZON = 1e4;
/** The paths that are left may be neglected once they could change a result by this part of the accuracy. */
const NEGLIGIBLE = 1e-3;

/** Whether paths can stay clear of this bound for ever. */
function recedes({ leak, noiseScale }: ReducedProblem, { headroom }: Bound): boolean {
  const { fit, decays } = headroom.parts;
  const trend = trendOf(headroom);
  if (fit || (noiseScale && trendOf(noiseScale) !== 0 && leak >= 0 && trend === 0)) return false;
  // A path that is far enough outruns any drive that grows more slowly than it does.
  if (leak < 0) return trend >= 0 || decays.every(({ rate }) => rate > leak);
  if (trend !== 0) return trend > 0;
  if (leak > 0) return fadesAway(noiseScale) && lastingRange(headroom.parts)[0] > 0;
  return lateMean(headroom) > 0 || (lateMean(headroom) === 0 && fadesAway(noiseScale));
}

/** Whether some paths never end, by the form of the problem. */
export function mayEscape(problem: ReducedProblem): boolean {
  const { leak, lower, noiseScale } = problem;
  if (!lower) return recedes(problem, problem);
  const hasRoom = trendOf(lower.width) > 0 || (fadesAway(noiseScale) && !fadesAway(lower.width));
  return leak >= 0 && hasRoom && lower.meeting === Infinity && recedes(problem, problem) &&
    recedes(problem, lower);
}

/** About the time in which the fastest of leak, drift and noise acts. */
function firstHorizon({ leak, noise, distance, headroom }: ReducedProblem): number {
  const times = [1 / Math.abs(leak), distance / Math.abs(headroom.at(0)), distance ** 2 / noise];
  return Math.max(HORIZON_RANGE.min, GROWTH * Math.min(...times));
}

/** The estimate, and the problem as it was reduced for the last horizon. */
export function transientMoments(given: FullProblem, tol: number): [Estimate, ReducedProblem] {
  const isFunction = typeof given.drive === "function";
  const longest = isFunction ? FUNCTION_HORIZON : HORIZON_RANGE.max;
  let problem = reduce(given, HORIZON_RANGE.min);
  let horizon = Math.min(longest, firstHorizon(problem));
  let needsLog = false;
  // A lull before this time may be followed by more passages.
  const lastNews = settlingTime(forcingsOf(problem)) + slowestPeriod(problem);

  function solve(accuracy: number): Pass {
    for (;; horizon = Math.min(longest, GROWTH * horizon)) {
      problem = reduce(given, horizon);
      const law = lawUpTo(problem, horizon, accuracy, needsLog);
      const masses = massesOf(law.panels, 0, law.end);
      const [tally, total] = [tallyOf(masses), totalMass(masses)];
      const left = leftOver(law);
      const defect = Math.abs(total + left - 1);
      const hasEnded = law.end < horizon;
      const doubt = doubtOf(
        tally,
        left,
        2 * (law.end + (law.end === problem.lower?.meeting ? 0 : lastNews)),
      );
      // A function may trap the last paths later on, so they are followed as far as they can be.
      const isSpent = doubt < NEGLIGIBLE * accuracy && (!isFunction || left < LEAST_SURVIVAL);
      if (isSpent || (hasEnded && needsLog)) return { ...tally, doubt: doubt + defect };
      if (hasEnded) {
        needsLog = true;
        return solve(accuracy);
      }
      if (mayEscape(problem) && horizon > 2 * lastNews && total > 0) {
        const latest = Math.abs(totalMass(masses.filter(({ t }) => t > horizon / 2)));
        const doubt = doubtOf(tally, latest, horizon);
        if (doubt < NEGLIGIBLE * accuracy) return { ...tally, doubt: doubt + defect };
      }
      if (horizon === longest) throw unending(total, left, horizon);
    }
  }

  return [converge(tol, solve), problem];
}

function unending(total: number, left: number, horizon: number): UnsupportedError {
  const state = total > 0
    ? `a share of ${left.toPrecision(2)} of the paths is left, and they may yet end`
    : "the probability of a passage is still too small for a double";
  return new UnsupportedError(
    `at t = ${horizon.toExponential()} ${state}, so the whole tail is not known; use solve up to a ` +
      "horizon, or give a drive that ends all paths by then",
  );
}
