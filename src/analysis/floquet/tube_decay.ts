/** The decay rate of a periodic problem whose survivors are far too few to be followed as they are. */
import { lastingRange } from "../../numerics/first_zero.ts";
import type { Repetition } from "../../numerics/forcing.ts";
import { spectralGap } from "../../numerics/long_run.ts";
import { radauScheme } from "../../numerics/radau.ts";
import { forcingsOf, type ReducedProblem } from "../../numerics/reduce.ts";
import { Transition } from "../../numerics/transition.ts";
import { scale } from "../../numerics/vectors.ts";
import { leastAction, type Waypoint } from "./least_action.ts";
import { RadauStep } from "./radau_step.ts";
import { TubeStep, tubeSystem } from "./tube_system.ts";

/**
 * Each level is finer in every respect. The tube reaches `spreads` of the survivors' own deviation
 * from their path, but no more than `deviations` of a free path's.
 */
const LEVELS = [
  { shapes: 26, stages: 3, spreads: 10, deviations: 6, grading: 2 },
  { shapes: 36, stages: 4, spreads: 12, deviations: 6.5, grading: 3 },
  { shapes: 48, stages: 5, spreads: 15, deviations: 7, grading: 4 },
  { shapes: 64, stages: 7, spreads: 19, deviations: 7.5, grading: 6 },
  { shapes: 88, stages: 9, spreads: 25, deviations: 8, grading: 8 },
  { shapes: 120, stages: 11, spreads: 32, deviations: 9, grading: 10 },
];
const FIRST_STEPS = { perCycle: 4, least: 4 };
const MAX_STEPS = 100_000;
/** For one level, in entries of factored matrices times their band: about ten seconds. */
const MAX_WORK = 4e8;
/** Up to 100 MB of factored steps are kept for later periods. */
const MAX_CACHED_NUMBERS = 12e6;
/** A step lasts at most this many times 1/stiffness. */
const LONGEST_STEP = 1.2;
/** In one step, the distance to a bound changes at most by this factor. */
const MOST_APPROACH = 2;
/** Behind a break, each step is this many times as long as the one before. */
const GRADING = 3;
/** The first guess has faded once the stiffness has acted for this long, which another round tests. */
const FOLDINGS = 30;
/** A change over a period that is this small is rounding. */
const SETTLED = 1e-11;

/** Through every break, in steps of at most a quarter cycle. */
function firstTimes(problem: ReducedProblem, from: number, period: number): number[] | undefined {
  const omega = Math.max(...forcingsOf(problem).map(({ fastestOmega }) => fastestOmega));
  const longest = Math.min(
    2 * Math.PI / omega / FIRST_STEPS.perCycle,
    period / FIRST_STEPS.least,
    1 / Math.abs(problem.leak),
  );
  const times = [from];
  for (let t = from; t < from + period * (1 - 1e-12);) {
    const end = Math.min(new Transition(problem, t).end, from + period);
    const parts = Math.ceil((end - t) / longest);
    if (times.length + parts > MAX_STEPS) return;
    for (let i = 1; i <= parts && end - t > 1e-12 * period; i++) {
      times.push(t + (end - t) * i / parts);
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

/** The path on steps that resolve it; undefined if those are too many. */
function resolvedPath(
  problem: ReducedProblem,
  from: number,
  period: number,
): Waypoint[] | undefined {
  let times = firstTimes(problem, from, period);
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

function between(from: Waypoint, to: Waypoint, part: number): Waypoint {
  const point = { ...from };
  for (const key of Object.keys(point) as (keyof Waypoint)[]) {
    point[key] += part * (to[key] - from[key]);
  }
  return point;
}

/** Adds `count` ever shorter steps behind each break, where ψ goes like a root of the time. */
function graded(problem: ReducedProblem, path: readonly Waypoint[], count: number): Waypoint[] {
  return path.flatMap((from, i) => {
    const to = path[i + 1];
    if (!to) return [from];
    const nudge = 1e-6 * (to.t - from.t);
    const before = i === 0 ? path[path.length - 1].t : from.t;
    if (new Transition(problem, before - nudge).end > before + nudge) return [from];
    const parts = Array.from({ length: count }, (_, k) => GRADING ** (k - count));
    return [from, ...parts.map((part) => between(from, to, part))];
  });
}

function rateAt(problem: ReducedProblem, path: Waypoint[], level: typeof LEVELS[0]): number {
  const { leak, noise, noiseScale } = problem;
  const loudest = noise * (noiseScale ? lastingRange(noiseScale.parts)[1] : 1);
  const freeReach = level.deviations * Math.sqrt(loudest / Math.max(0, leak));
  const reach = ({ spread }: Waypoint): number => Math.min(level.spreads * spread, freeReach);
  const steps = path.slice(1).map((to, i) => new TubeStep(problem, [path[i], to], reach));
  const [system, scheme] = [tubeSystem(level.shapes), radauScheme(level.stages)];
  const cache: RadauStep<TubeStep>[] = [];
  let state: Float64Array = new Float64Array(level.shapes).fill(1, 0, 1);

  /** Goes to the end of the period, and returns the logarithm of the growth. */
  function advanceFrom(first: number): number {
    let growth = 0;
    for (let i = first; i < steps.length; i++) {
      const step = cache[i] ??
        new RadauStep(system, scheme, { arc: steps[i], from: 0, length: steps[i].length });
      if (step.matrix.storage * steps.length < MAX_CACHED_NUMBERS) cache[i] = step;
      state = step.advance(state);
      growth += Math.log(Math.abs(state[0]));
      scale(state, 1 / state[0]);
    }
    return growth;
  }

  let [first, foldings] = [steps.length, 0];
  while (first > 0 && foldings < FOLDINGS) {
    foldings += steps[--first].length * path[first].stiffness;
  }
  advanceFrom(first);
  const period = path[steps.length].t - path[0].t;
  const even = steps.reduce((sum, step) => sum + step.evenGrowth(), 0);
  for (let faded = foldings; faded < 10 * FOLDINGS; faded += foldings) {
    const before = state;
    const decay = -(advanceFrom(0) + even);
    const change = Math.max(...state.map((c, k) => Math.abs(c - before[k])));
    if (change <= SETTLED * Math.max(decay, Math.min(1, foldings))) return decay / period;
  }
  return NaN;
}

/** The decay rate at each level, within the work allowed. Its error is absolute, so it must not be small. */
export function* tubeDecayRates(
  problem: ReducedProblem,
  repetition: Repetition,
): Generator<number> {
  const period = repetition.period || 1 / spectralGap(problem);
  const path = resolvedPath(problem, repetition.from, period);
  if (!path) return;
  for (const level of LEVELS) {
    const steps = graded(problem, path, level.grading);
    if (steps.length * level.shapes * level.stages ** 3 > MAX_WORK) return;
    yield rateAt(problem, steps, level);
  }
}
