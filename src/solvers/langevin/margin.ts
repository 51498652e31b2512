/** The problem somewhat past the horizon, where the last steps end. */
import { reduce, type ReducedProblem } from "../../numerics/reduce.ts";
import type { Job } from "../job.ts";
import { timeScaleWithin } from "./time_scale.ts";

/** The longest fitted piece and the longest step together, in times of the leak. */
const MARGIN = 3;
/** In horizons. A far longer fit would be coarser than the one that the user is told of. */
const FIT_SHARE = 1 / 16;

/** How far past the horizon a problem should be known. */
function marginOf(problem: ReducedProblem, horizon: number): number {
  const { leak, headroom } = problem;
  if (leak === 1) return MARGIN;
  // Under a weak leak a default step at most doubles the time.
  const weak = headroom.parts.fit
    ? FIT_SHARE * horizon
    : Math.max(horizon, timeScaleWithin(problem, horizon));
  return MARGIN * Math.min(1 / Math.abs(leak), weak);
}

/**
 * The last steps pass the horizon, and the last pieces of a fitted function depend on where the fit
 * ends. So that neither depends on the horizon, the problem is reduced further, if it allows that and
 * its fit shows no less detail.
 */
export function withMargin(job: Job): { problem: ReducedProblem; knownUntil: number } {
  const { reduced, grid: { tMax, step } } = job;
  const horizon = tMax + step;
  const margin = marginOf(reduced, horizon);
  const breaksSeen = ({ headroom }: ReducedProblem): number =>
    headroom.parts.fit?.breaks.filter((time) => time < tMax).length ?? 1;
  try {
    const problem = reduce(job.problem, horizon + margin);
    if (2 * breaksSeen(problem) > breaksSeen(reduced)) {
      return { problem, knownUntil: horizon + margin };
    }
  } catch {
    // The problem need not be valid that far, and it has already passed on the user's horizon.
  }
  return { problem: reduced, knownUntil: horizon };
}
