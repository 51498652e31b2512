/** The decay rate of a recurrent problem whose survivors are far too few to be followed as they are. */
import { lastingRange } from "../../numerics/first_zero.ts";
import type { Repetition } from "../../numerics/forcing.ts";
import { spectralGap } from "../../numerics/long_run.ts";
import { radauScheme } from "../../numerics/radau.ts";
import type { ReducedProblem } from "../../numerics/reduce.ts";
import { Transition } from "../../numerics/transition.ts";
import { scale } from "../../numerics/vectors.ts";
import type { Waypoint } from "./least_action.ts";
import { RadauStep } from "./radau_step.ts";
import { between, resolvedPath } from "./tube_path.ts";
import { TubeStep, tubeSystem } from "./tube_system.ts";

/**
 * Each level is finer in every respect. The tube reaches `spreads` of the survivors' own deviation
 * from their path, but no more than `deviations` of a free path's.
 */
const LEVELS = [
  { shapes: 26, stages: 3, spreads: 10, deviations: 6, grading: 2 },
  { shapes: 36, stages: 5, spreads: 12, deviations: 6.5, grading: 3 },
  { shapes: 48, stages: 7, spreads: 15, deviations: 7, grading: 5 },
  { shapes: 64, stages: 9, spreads: 19, deviations: 7.5, grading: 7 },
  { shapes: 88, stages: 10, spreads: 25, deviations: 8, grading: 9 },
  { shapes: 120, stages: 11, spreads: 32, deviations: 9, grading: 10 },
];
type Level = typeof LEVELS[0];
export const TUBE_LEVELS = LEVELS.length;
/** For one level, in entries of factored matrices times their band: about ten seconds. */
const MAX_WORK = 1.2e9;
/** Up to 100 MB of factored steps are kept for later periods. */
const MAX_CACHED_NUMBERS = 12e6;
/** Behind a break, each step is this many times as long as the one before. */
const GRADING = 3;
/** The first guess has faded once the stiffness has acted for this long, which another round tests. */
const FOLDINGS = 30;
/** Where no round follows, it acts for this long at the first level, and longer at each further one. */
const LEAD_IN = { first: 15, step: 3 };
/** A change over a period that is this small is rounding. */
const SETTLED = 1e-11;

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

function stepsAlong(problem: ReducedProblem, path: readonly Waypoint[], level: Level): TubeStep[] {
  const { leak, noise, noiseScale } = problem;
  const loudest = noise * (noiseScale ? lastingRange(noiseScale.parts)[1] : 1);
  const freeReach = level.deviations * Math.sqrt(loudest / Math.max(0, leak));
  const reach = ({ spread }: Waypoint): number => Math.min(level.spreads * spread, freeReach);
  return path.slice(1).map((to, i) => new TubeStep(problem, [path[i], to], reach));
}

/** The last waypoint before that with the number `end` from which a guess fades this much; else 0. */
function leadIn(
  path: readonly Waypoint[],
  end: number,
  wanted: number,
): { first: number; foldings: number } {
  let [first, foldings] = [end, 0];
  while (first > 0 && foldings < wanted) {
    first--;
    foldings += (path[first + 1].t - path[first].t) * path[first].stiffness;
  }
  return { first, foldings };
}

function workOf(steps: number, { shapes, stages }: Level): number {
  return steps * shapes * stages ** 3;
}

function rateAt(problem: ReducedProblem, path: Waypoint[], level: Level): number {
  const steps = stepsAlong(problem, path, level);
  const [system, scheme] = [tubeSystem(level.shapes), radauScheme(level.stages)];
  const { first, foldings } = leadIn(path, steps.length, FOLDINGS);
  const cache: RadauStep<TubeStep>[] = [];
  let state: Float64Array = new Float64Array(level.shapes).fill(1, 0, 1);

  /** Goes to the end of the period, and returns the logarithm of the growth. */
  function advanceFrom(start: number): number {
    let growth = 0;
    for (let i = start; i < steps.length; i++) {
      const step = cache[i] ??
        new RadauStep(system, scheme, { arc: steps[i], from: 0, length: steps[i].length });
      // Only the steps of the lead-in are taken twice.
      const isSmall = step.matrix.storage * (steps.length - first) < MAX_CACHED_NUMBERS;
      if (i >= first && isSmall) cache[i] = step;
      state = step.advance(state);
      growth += Math.log(Math.abs(state[0]));
      scale(state, 1 / state[0]);
    }
    return growth;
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
  const path = resolvedPath(problem, [repetition.from, repetition.from + period]);
  if (!path) return;
  for (const level of LEVELS) {
    const steps = graded(problem, path, level.grading);
    if (workOf(steps.length, level) > MAX_WORK) return;
    yield rateAt(problem, steps, level);
  }
}

/**
 * By how much ln g falls, in the long run, from the time 0 to `length` in each of these problems. The
 * survivors must be pressed to the threshold at both times. Undefined if it is too much work.
 */
export function tubeFalls(
  problems: readonly ReducedProblem[],
  length: number,
  levelNumber: number,
): number[] | undefined {
  const level = LEVELS[levelNumber];
  const [system, scheme] = [tubeSystem(level.shapes), radauScheme(level.stages)];
  const wanted = LEAD_IN.first + LEAD_IN.step * levelNumber;
  const falls: number[] = [];
  let margin = 1 / spectralGap(problems[0]);
  while (falls.length < problems.length) {
    const problem = problems[falls.length];
    // The path closes on itself, which disturbs it only within the margins.
    const path = resolvedPath(problem, [-margin, 0, length, length + margin]);
    if (!path) return;
    const [from, to] = [0, length].map((time) => path.findIndex(({ t }) => t === time));
    const { first, foldings } = leadIn(path, from, wanted);
    if (foldings < wanted) {
      margin *= 2;
      continue;
    }
    if (workOf(problems.length * (to - first), level) > MAX_WORK) return;
    let state: Float64Array = new Float64Array(level.shapes).fill(1, 0, 1);
    let fall = 0;
    stepsAlong(problem, path.slice(first, to + 1), level).forEach((arc, i, steps) => {
      if (i === from - first) fall = arc.logFlux(state, 0);
      state = new RadauStep(system, scheme, { arc, from: 0, length: arc.length }).advance(state);
      fall -= Math.log(Math.abs(state[0])) + arc.evenGrowth();
      scale(state, 1 / state[0]);
      if (i + 1 === steps.length) fall -= arc.logFlux(state, arc.length);
    });
    falls.push(fall);
  }
  return falls;
}
