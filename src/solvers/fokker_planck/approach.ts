/**
 * When the free Gaussian comes near the threshold. Its depth is the number of standard deviations
 * by which its mean lies below the threshold.
 */
import type { ReducedProblem } from "../../numerics/reduce.ts";
import { freeVariance } from "../../numerics/transition.ts";
import { SEARCH_WORK, type WorkMeter } from "./work.ts";

/** The mean of the free path at one time. */
export interface FreeMean {
  t: number;
  mean: number;
}

/** Beyond this depth the density underflows. */
export const DEEPEST = 40;
/** The closest approach is found to within this depth. */
const APPROACH_SLACK = 0.25;
/** Searches begin here, because at 0 the deviation grows infinitely fast. */
const EARLIEST = 1e-200;
/** Even the farthest start that the model allows is forgotten after this time. */
const LONGEST_TRANSIENT = 120;

export function initialMean({ distance }: ReducedProblem): FreeMean {
  return { t: EARLIEST, mean: distance };
}

export function depthOf({ noise }: ReducedProblem, { t, mean }: FreeMean): number {
  return mean / Math.sqrt(freeVariance(noise, t));
}

/** The first positive zero of gap + slope·h − bend·h²/2. */
function safeStep(gap: number, slope: number, bend: number): number {
  const root = Math.hypot(slope, Math.sqrt(2 * bend * gap));
  return slope < 0 ? 2 * gap / (root - slope) : bend === 0 ? Infinity : (root + slope) / bend;
}

/**
 * The first time from `from` to `tMax` at which the depth falls to `depth`, if there is one. Each
 * step rests on a bound of the mean's curvature, so no approach is missed, however brief.
 */
export function nextApproach(
  { noise, headroom }: ReducedProblem,
  from: FreeMean,
  depth: number,
  tMax: number,
  work: WorkMeter,
): FreeMean | undefined {
  const { period = Infinity, from: settled = 0 } = headroom.repetition ?? {};
  const horizon = Math.min(tMax, Math.max(from.t, settled) + LONGEST_TRANSIENT + period);
  for (let { t, mean } = from; t < horizon;) {
    work.spend(SEARCH_WORK, t);
    const segment = headroom.segment(t);
    const deviation = Math.sqrt(freeVariance(noise, t));
    const velocity = segment.value(0) - mean;
    const gap = Math.max(0, mean - depth * deviation);
    // The deviation is concave in t, so its tangent errs on the safe side.
    const slope = velocity - depth * noise * Math.exp(-2 * t) / deviation;
    const steepest = segment.steepest();
    const step = safeStep(gap, slope, steepest + Math.max(steepest, Math.abs(velocity)));
    const end = Math.min(t + step, segment.end, horizon);
    if (end === t || (slope < 0 && gap <= 4 * Number.EPSILON * mean)) return { t, mean };
    mean = mean * Math.exp(t - end) + segment.response(end - t, end - t);
    t = end;
  }
}

/** A little more than the least depth up to `tMax`, and at least 0. */
export function closestApproach(problem: ReducedProblem, tMax: number, work: WorkMeter): number {
  let reached: FreeMean | undefined = initialMean(problem);
  for (let depth = DEEPEST; depth > 0; depth -= APPROACH_SLACK) {
    reached = nextApproach(problem, reached, depth - APPROACH_SLACK, tMax, work);
    if (!reached) return depth;
  }
  return 0;
}
