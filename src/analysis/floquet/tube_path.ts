/** The survivors' most likely path, on time steps that resolve it. */
import { spectralGap } from "../../numerics/long_run.ts";
import { forcingsOf, type ReducedProblem } from "../../numerics/reduce.ts";
import { Transition } from "../../numerics/transition.ts";
import { leastAction, type Waypoint } from "./least_action.ts";

const FIRST_STEPS = { perCycle: 4, least: 4 };
const MAX_STEPS = 100_000;
/** A step lasts at most this many times 1/stiffness. */
const LONGEST_STEP = 1.2;
/** In one step, the distance to a bound changes at most by this factor. */
const MOST_APPROACH = 2;

/** Through every cut and break, in steps of at most a quarter cycle. */
function firstTimes(problem: ReducedProblem, cuts: readonly number[]): number[] | undefined {
  const [from, period] = [cuts[0], cuts.at(-1)! - cuts[0]];
  const omega = Math.max(...forcingsOf(problem).map(({ fastestOmega }) => fastestOmega));
  const longest = Math.min(
    2 * Math.PI / omega / FIRST_STEPS.perCycle,
    period / FIRST_STEPS.least,
    1 / Math.abs(problem.leak),
  );
  const times = [from];
  for (let t = from; cuts.at(-1)! - t > 1e-12 * period;) {
    const end = Math.min(new Transition(problem, t).end, cuts.find((cut) => cut > t)!);
    const parts = Math.ceil((end - t) / longest);
    if (times.length + parts > MAX_STEPS) return;
    for (let i = 1; i <= parts && end - t > 1e-12 * period; i++) {
      times.push(i === parts ? end : t + (end - t) * i / parts);
    }
    t = end;
  }
  return times;
}

function isTooLong(problem: ReducedProblem, from: Waypoint, to: Waypoint): boolean {
  const length = to.t - from.t;
  const { upper } = new Transition(problem, from.t + length / 2);
  const swerve = Math.abs(upper.value(length / 2) - upper.value(-length / 2)) * length;
  const approach = Math.max(from.distance / to.distance, to.distance / from.distance);
  return length * Math.max(from.stiffness, to.stiffness) > LONGEST_STEP ||
    swerve > 2 * Math.min(from.spread, to.spread) || approach > MOST_APPROACH;
}

/** The path that closes after the last of the `cuts`, with a step on each; undefined if the steps are too many. */
export function resolvedPath(
  problem: ReducedProblem,
  cuts: readonly number[],
): Waypoint[] | undefined {
  let times = firstTimes(problem, cuts);
  let guess = times?.map(() => Math.sqrt(problem.noise / spectralGap(problem)));
  while (times && times.length < MAX_STEPS) {
    const path = leastAction(problem, times, guess!);
    const refined = path.flatMap((to, i) => {
      if (i === 0 || !isTooLong(problem, path[i - 1], to)) return [to];
      return [between(path[i - 1], to, 1 / 2), to];
    });
    if (refined.length === path.length) return path;
    [times, guess] = [refined.map(({ t }) => t), refined.map(({ distance }) => distance)];
  }
}

export function between(from: Waypoint, to: Waypoint, part: number): Waypoint {
  const point = { ...from };
  for (const key of Object.keys(point) as (keyof Waypoint)[]) {
    point[key] += part * (to[key] - from[key]);
  }
  return point;
}
