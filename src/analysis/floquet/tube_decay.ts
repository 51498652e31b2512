/** The decay rate of a recurrent problem whose survivors are far too few to be followed as they are. */
import { lastingRange } from "../../numerics/first_zero.ts";
import type { Repetition } from "../../numerics/forcing.ts";
import { spectralGap } from "../../numerics/long_run.ts";
import type { ReducedProblem } from "../../numerics/reduce.ts";
import { dot } from "../../numerics/vectors.ts";
import type { Waypoint } from "./least_action.ts";
import { type Stride, Tube } from "./tube.ts";
import { resolvedPath, type Slice, slicesAlong } from "./tube_path.ts";

/**
 * Each level is finer in every respect. The tube reaches `spreads` of the survivors' own deviation
 * from their path, but no more than `deviations` of a free path's. A first guess has `leadIn`
 * foldings to fade.
 */
const LEVELS = [
  { shapes: 36, stages: 5, roughness: 1e-4, spreads: 12, deviations: 6.7, leadIn: 19 },
  { shapes: 44, stages: 6, roughness: 1e-5, spreads: 13.5, deviations: 7.2, leadIn: 23 },
  { shapes: 58, stages: 7, roughness: 1.5e-6, spreads: 16, deviations: 7.7, leadIn: 27 },
  { shapes: 80, stages: 9, roughness: 2e-7, spreads: 22, deviations: 8.3, leadIn: 31 },
  { shapes: 120, stages: 10, roughness: 3e-8, spreads: 32, deviations: 9, leadIn: 35 },
];
type Level = typeof LEVELS[0];

/** A rate, with the relative error that it may have even if another level agrees with it. */
export interface TubeRate {
  rate: number;
  error: number;
}

/** Stretches from the time 0 to `length`. Their falls of ln P, times the `weights`, add up to a part of the rate. */
export interface Stretches {
  problems: ReducedProblem[];
  length: number;
  weights: Float64Array;
}

/** For one level, in entries of factored matrices times their band: about ten seconds. */
const MAX_WORK = 1.2e9;
/** Up to 100 MB of factored steps are kept for later periods. */
const MAX_CACHED_NUMBERS = 12e6;
/** A state that has not settled after this many foldings never will. */
const MOST_FOLDINGS = 300;
/** A change over a period that is this small is rounding. */
const SETTLED = 1e-11;
/** Early in a lead-in, a step may be this many times rougher than others. */
const MOST_SLACK = 1e3;

function rateAt({ roughness }: Level, rate: number): TubeRate {
  return { rate, error: 2 * roughness * roughness };
}

function slicesOf(problem: ReducedProblem, path: readonly Waypoint[], level: Level): Slice[] {
  const { leak, noise, noiseScale } = problem;
  const loudest = noise * (noiseScale ? lastingRange(noiseScale.parts)[1] : 1);
  const freeReach = level.deviations * Math.sqrt(loudest / Math.max(0, leak));
  return slicesAlong(problem, path, ({ spread }) => Math.min(level.spreads * spread, freeReach));
}

/** Lets a guess fade over the last `wanted` foldings of these slices. What will fade with it may be rough. */
function leadIn(tube: Tube, slices: readonly Slice[], wanted: number): Iterable<Stride> {
  const { foldings: last } = slices[slices.length - 1];
  const first = Math.max(0, slices.findLastIndex(({ foldings }) => last - foldings >= wanted));
  return tube.follow(slices.slice(first), MOST_SLACK);
}

/** Takes these steps, and keeps the factors of some. Undefined if they are more work than `mostWork`. */
function take(
  tube: Tube,
  steps: Iterable<Stride>,
  mostWork: number,
  cache = 0,
): Stride[] | undefined {
  const strides: Stride[] = [];
  for (const stride of steps) {
    if (tube.work > mostWork) return;
    cache -= stride.factored!.matrix.storage;
    strides.push(cache > 0 ? stride : { ...stride, factored: undefined });
  }
  return strides;
}

/** `slices` span one period. */
function periodFall(problem: ReducedProblem, slices: Slice[], level: Level): number | undefined {
  const tube = new Tube(problem, level);
  const { foldings } = slices[slices.length - 1];
  const isLong = foldings >= level.leadIn;
  const cache = isLong ? 0 : MAX_CACHED_NUMBERS;
  let strides = take(tube, leadIn(tube, slices, level.leadIn), MAX_WORK, cache);
  if (!strides) return;
  // The steps for good are chosen once the guess has half faded.
  for (let faded = foldings; faded < level.leadIn / 2; faded += foldings) tube.repeat(strides);
  let { state, growth } = tube;
  strides = take(tube, tube.follow(slices), MAX_WORK, cache);
  for (let faded = 0; strides && faded < MOST_FOLDINGS; faded += foldings) {
    const fall = growth - tube.growth;
    const change = Math.max(...tube.state.map((share, k) => Math.abs(share - state[k])));
    if (isLong || change <= SETTLED * Math.max(fall, Math.min(1, foldings))) return fall;
    [state, growth, tube.growth] = [tube.state, 0, 0];
    tube.repeat(strides);
  }
}

/** The decay rate at each level, within the work allowed. Its error is absolute, so it must not be small. */
export function* tubeDecayRates(
  problem: ReducedProblem,
  repetition: Repetition,
): Generator<TubeRate> {
  const period = repetition.period || 1 / spectralGap(problem);
  const path = resolvedPath(problem, [repetition.from, repetition.from + period]);
  if (!path) return;
  for (const level of LEVELS) {
    const fall = periodFall(problem, slicesOf(problem, path, level), level);
    if (!fall) return;
    yield rateAt(level, fall / period);
  }
}

/**
 * By how much ln P falls in each stretch, up to a term for each end that depends only on the phases
 * there. The survivors must be pressed to the threshold at both. NaN if it is too much work.
 */
function fallsOver({ problems, length }: Stretches, level: Level): Float64Array {
  const falls = new Float64Array(problems.length).fill(NaN);
  let margin = 1 / spectralGap(problems[0]);
  for (let i = 0; i < problems.length;) {
    // The path closes on itself, which disturbs it only within the margins.
    const path = resolvedPath(problems[i], [-margin, 0, length, length + margin]);
    if (!path) break;
    const slices = slicesOf(problems[i], path, level);
    const [from, to] = [0, length].map((time) => slices.findIndex(({ t }) => t === time));
    if (slices[from].foldings < level.leadIn) {
      margin *= 2;
      continue;
    }
    const tube = new Tube(problems[i], level);
    const readAfter = (steps: Iterable<Stride>): number => {
      const last = take(tube, steps, MAX_WORK / problems.length)?.at(-1);
      return last ? tube.growth + last.arc.logWeight(tube.state) : NaN;
    };
    const first = readAfter(leadIn(tube, slices.slice(0, from + 1), level.leadIn));
    falls[i] = first - readAfter(tube.follow(slices.slice(from, to + 1)));
    if (Number.isNaN(falls[i++])) break;
  }
  return falls;
}

/** The decay rate by each of these ever finer quadratures, within the work allowed. */
export function* stretchDecayRates(quadratures: Iterable<Stretches[]>): Generator<TubeRate> {
  const levels = LEVELS.values();
  for (const parts of quadratures) {
    const level = levels.next().value;
    if (!level) return;
    const rate = parts.reduce((sum, part) => sum + dot(part.weights, fallsOver(part, level)), 0);
    if (Number.isNaN(rate)) return;
    yield rateAt(level, rate);
  }
}
