/** When a bound comes within a given depth of the free paths. */
import { safeStep } from "../../numerics/first_zero.ts";
import { problemRepetition } from "../../numerics/long_run.ts";
import type { ReducedProblem } from "../../numerics/reduce.ts";
import { boundOn, type FreeLaw, initialLaw, lawAt, type Side, SIDES } from "./free_law.ts";
import { SEARCH_WORK, type WorkMeter } from "./work.ts";

/** The closest approach is found to within this depth. */
export const APPROACH_SLACK = 0.25;
/** A depth this close to the one sought may count as reached. */
const LIMIT_SLACK = 1e-3;
/** Even the farthest start that the model allows is forgotten after this many membrane times. */
const LONGEST_TRANSIENT = 120;
/** A negative leak that has spread the paths this far has outrun every signal. */
export const LARGEST_VARIANCE = 1e260;

/**
 * An upper bound on y″, where y′ = −leak·y + f, from y′ now and a bound on |f′|. With a negative leak
 * it holds for the time 1/|leak|.
 */
function bendBound(leak: number, velocity: number, steepest: number): number {
  const pull = Math.max(0, -leak * velocity);
  return leak > 0 ? steepest + Math.max(steepest, pull) : Math.E * (steepest + pull);
}

/** The time in which nothing grows by more than a factor of e. */
function growthTime(problem: ReducedProblem, side: Side): number {
  const forcings = [boundOn(problem, side)!.headroom, problem.noiseScale];
  const rates = forcings.flatMap((forcing) => forcing?.parts.decays ?? []).map(({ rate }) => -rate);
  return 1 / Math.max(0, -2 * problem.leak, ...rates);
}

/** After this time, the depths only repeat. */
function lastNews(problem: ReducedProblem, t: number): number {
  const repetition = problemRepetition(problem);
  if (!repetition || problem.leak <= 0) return Infinity;
  return Math.max(t, repetition.from) + LONGEST_TRANSIENT / problem.leak + repetition.period;
}

/**
 * The law at the first time from `from` to `tMax` at which the depth on `side` falls to `depth`, if
 * there is one. Each step rests on a bound of the curvature, so no approach is missed, however brief.
 */
export function nextApproach(
  problem: ReducedProblem,
  from: FreeLaw,
  { side, depth }: { side: Side; depth: number },
  tMax: number,
  work: WorkMeter,
): FreeLaw | undefined {
  const { leak, noise, noiseScale } = problem;
  const headroom = boundOn(problem, side)?.headroom;
  if (!headroom) return;
  const horizon = Math.min(tMax, lastNews(problem, from.t));
  const longest = growthTime(problem, side);
  for (let law = from; law.t < horizon && law.variance < LARGEST_VARIANCE;) {
    const { t, variance, gaps: { [side]: mean } } = law;
    work.spend(SEARCH_WORK, t);
    const [segment, scale] = [headroom.segment(t), noiseScale?.segment(t)];
    const deviation = Math.sqrt(variance);
    const velocity = segment.value(0) - leak * mean;
    const spreading = 2 * noise * (scale?.value(0) ?? 1) - 2 * leak * variance;
    const gap = Math.max(0, mean - depth * deviation);
    // The deviation is concave in the variance, so its tangent errs on the safe side.
    const perVariance = depth / (2 * deviation);
    const slope = velocity - perVariance * spreading;
    const bend = bendBound(leak, -velocity, segment.steepest(longest)) +
      perVariance * bendBound(2 * leak, spreading, 2 * noise * (scale?.steepest(longest) ?? 0));
    const step = Math.min(safeStep(gap, slope, bend), longest);
    const end = Math.min(t + step, segment.end, scale?.end ?? Infinity, horizon);
    // Under a negative leak the depth has a limit, towards which the steps would shrink for ever.
    if (leak < 0 && gap < LIMIT_SLACK * deviation) return law;
    if (end === t || (slope < 0 && gap <= 4 * Number.EPSILON * mean)) return law;
    law = lawAt(problem, law, end);
  }
}

/** A little more than the least depth on `sides` up to `tMax`, from 0 to `deepest`. */
export function closestApproach(
  problem: ReducedProblem,
  deepest: number,
  tMax: number,
  work: WorkMeter,
  sides: readonly Side[] = SIDES,
): number {
  let closest = deepest;
  for (const side of sides) {
    let law: FreeLaw | undefined = initialLaw(problem);
    // Long strides first, then short ones from the last depth that was reached.
    for (const stride of [16 * APPROACH_SLACK, APPROACH_SLACK]) {
      while (closest >= stride) {
        const next = nextApproach(problem, law, { side, depth: closest - stride }, tMax, work);
        if (!next) break;
        law = next;
        closest -= stride;
      }
    }
  }
  return closest;
}
