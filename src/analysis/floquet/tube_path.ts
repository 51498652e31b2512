/** The survivors' most likely path, on time steps that resolve it, and the tube around it. */
import { spectralGap } from "../../numerics/long_run.ts";
import { forcingsOf, type ReducedProblem } from "../../numerics/reduce.ts";
import { Transition } from "../../numerics/transition.ts";
import { leastAction, type Leg, legOf, type Waypoint } from "./least_action.ts";

const FIRST_STEPS = { perCycle: 4, least: 4 };
const MAX_STEPS = 100_000;
/** A step lasts at most this many times 1/stiffness. */
const LONGEST_STEP = 2;
/** The change of the headroom over a step may carry a path this many spreads. */
const MOST_SWERVE = 3;
/** In one step, the distance to a bound changes at most by this factor. */
const MOST_APPROACH = 2;
/** A path on steps that are far too long says little of how short they must be. */
const MOST_PARTS = 4;
/** A straight tube may miss this part of its reach from a curved path. */
const MOST_SAG = 0.03;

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

/** Into how many parts a leg of the path is to be cut. */
function partsOf({ length, swerve }: Leg, from: Waypoint, to: Waypoint): number {
  const approach = Math.max(from.distance / to.distance, to.distance / from.distance);
  const excess = Math.max(
    length * Math.max(from.stiffness, to.stiffness) / LONGEST_STEP,
    Math.sqrt(swerve / (MOST_SWERVE * Math.min(from.spread, to.spread))),
    Math.log(approach) / Math.log(MOST_APPROACH),
  );
  return excess > 1 ? Math.min(MOST_PARTS, Math.ceil(excess)) : 1;
}

/** The path that closes after the last of the `cuts`, with a step on each; undefined if the steps are too many. */
export function resolvedPath(
  problem: ReducedProblem,
  cuts: readonly number[],
): Waypoint[] | undefined {
  const times = firstTimes(problem, cuts);
  if (!times) return;
  let legs = times.slice(1).map((t, i) => legOf(problem, times[i], t));
  let guess = legs.map(() => Math.sqrt(problem.noise / spectralGap(problem)));
  while (legs.length < MAX_STEPS) {
    const [path, coarse] = [leastAction(problem, legs, guess), legs];
    [legs, guess] = [[], []];
    coarse.forEach((leg, i) => {
      const [from, to] = [path[i], path[i + 1]];
      const parts = partsOf(leg, from, to);
      const timeAt = (k: number): number => k === parts ? to.t : from.t + leg.length * k / parts;
      for (let k = 0; k < parts; k++) {
        legs.push(parts === 1 ? leg : legOf(problem, timeAt(k), timeAt(k + 1)));
        guess.push(from.distance + (to.distance - from.distance) * k / parts);
      }
    });
    if (legs.length === coarse.length) return path;
  }
}

/** The tube at one time. */
export interface Slice {
  t: number;
  /** The path's distance from the threshold. */
  centre: number;
  tilt: number;
  /** The distance of one side from the threshold. Where that is negative, the threshold is the side. */
  near: number;
  /** That of the other side; or with a lower bound, how far it is past that. */
  far: number;
  stiffness: number;
  /** How often a displacement has faded by e since the first slice. */
  foldings: number;
  /** Whether a side meets a bound here. */
  isCorner: boolean;
}

/** The slice at the time `t`, on the straight line between two others. */
export function between(from: Slice, to: Slice, t: number): Slice {
  const mix = (a: number, b: number): number => a + (b - a) * (t - from.t) / (to.t - from.t);
  return {
    t,
    centre: mix(from.centre, to.centre),
    tilt: mix(from.tilt, to.tilt),
    near: mix(from.near, to.near),
    far: mix(from.far, to.far),
    stiffness: mix(from.stiffness, to.stiffness),
    foldings: mix(from.foldings, to.foldings),
    isCorner: false,
  };
}

/** Whether a straight tube between two slices loses too much of the width that those from `next` on have. */
export function cutsCurve(slices: readonly Slice[], next: number, from: Slice, to: Slice): boolean {
  for (let i = next; slices[i].t < to.t; i++) {
    const { t, centre, near, far } = slices[i];
    const straight = between(from, to, t);
    const lost = Math.max(straight.near - Math.max(0, near), far - straight.far);
    if (lost > MOST_SAG * (centre - near)) return true;
  }
  return false;
}

/** A side that left its bound any earlier than at these would move the bound itself. */
function cornersBetween(from: Slice, to: Slice): Slice[] {
  return [[from.near, to.near], [from.far, to.far]]
    .filter(([first, last]) => first * last < 0)
    .map(([first, last]) => from.t + (to.t - from.t) * first / (first - last))
    .sort((a, b) => a - b)
    .map((t) => ({ ...between(from, to, t), isCorner: true }));
}

/** The tube whose sides are `reach` from the path. */
export function slicesAlong(
  { lower }: ReducedProblem,
  path: readonly Waypoint[],
  reach: (point: Waypoint) => number,
): Slice[] {
  const slices: Slice[] = [];
  for (const point of path) {
    const { t, distance: centre, tilt, stiffness } = point;
    const last = slices.at(-1);
    const near = centre - reach(point);
    const far = centre + reach(point) - (lower?.width.at(t) ?? 0);
    const foldings = last ? last.foldings + (t - last.t) * last.stiffness : 0;
    const slice = { t, centre, tilt, near, far, stiffness, foldings, isCorner: false };
    slices.push(...last ? cornersBetween(last, slice) : [], slice);
  }
  return slices;
}
