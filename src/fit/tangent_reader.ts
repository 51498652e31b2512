/**
 * The tangent approximation of the hazard, for one bound. A change of time makes the process Brownian,
 * and the hazard at each moment is taken as that of the bound's tangent there. That is exact for a
 * perfect integrator under a constant drive and for the first passages of any, and is otherwise off by
 * tens of percent. It needs no solve, so it finds the start of a search; it is never reported.
 */
import { erfcx } from "../numerics/erfcx.ts";
import { forcingsOf, reduce, type ReducedProblem } from "../numerics/reduce.ts";
import { Transition } from "../numerics/transition.ts";
import { restartedAt } from "./account.ts";
import type { Reader } from "./readers.ts";

/** A step moves the mean this many deviations near the bound, and this part of its distance further out. */
const STRIDE = { near: 0.75, far: 0.35 };
/**
 * Steps also end at fixed times, this many radians of the fastest tone or times 1/|leak| apart. Without
 * those, each step would move all later ones, and a long wait would be rugged in the parameters.
 */
const LONGEST_STEP = 1;
/** The first step ends this many deviations of pure diffusion from the bound, or this far into the wait. */
const FIRST_STEP = { depth: 7, share: 1 / 8 };
const MOST_STEPS = 2000;
/** From here on, Φ is 1. */
const CERTAIN = 8;
/** A divided difference over less would lose its digits. */
const LEAST_GAP = 1e-4;

/** ln of Φ(x)/φ(x). */
function logMills(x: number): number {
  return x > CERTAIN
    ? (x * x + Math.log(2 * Math.PI)) / 2
    : Math.log(Math.sqrt(Math.PI / 2) * erfcx(-x / Math.SQRT2));
}

/**
 * ln of the hazard of a straight bound, in units of D/variance. The free mean is `depth` deviations
 * under it, and the mean of its mirror image `image` deviations.
 */
function logLineHazard(depth: number, image: number): number {
  const high = Math.max(depth, image);
  const gap = Math.max(Math.abs(depth - image), LEAST_GAP);
  const log = logMills(high);
  return Math.log(gap / -Math.expm1(logMills(high - gap) - log)) - log;
}

/** The mean over a step of a positive function whose logarithm is linear. */
function logarithmicMean(first: number, last: number): number {
  const fall = Math.abs(last - first);
  return Math.exp(Math.max(first, last)) * (fall > 0 ? -Math.expm1(-fall) / fall : 1);
}

/** The steps change continuously with the problem, so that differences need no fixed mesh. */
function logsAt(problem: ReducedProblem, lag: number): Record<"hazard" | "survival", number> {
  const { leak, distance } = problem;
  const omega = Math.max(...forcingsOf(problem).map(({ fastestOmega }) => fastestOmega));
  const longest = Math.max(LONGEST_STEP / Math.max(omega, Math.abs(leak)), lag / MOST_STEPS);
  let step = Math.min(
    (distance / FIRST_STEP.depth) ** 2 / problem.noise / 2,
    FIRST_STEP.share * lag,
  );
  let [t, origin, stop, mean, variance] = [0, 0, 0, distance, 0];
  let [hazard, survival] = [-Infinity, 0];
  let transition = new Transition(problem, 0);
  while (t < lag) {
    if (t >= transition.end) [transition, origin] = [new Transition(problem, t), t];
    if (t >= stop) stop = t + longest;
    const end = Math.min(t + Math.max(step, lag / MOST_STEPS), stop, transition.end, lag);
    const length = end - t;
    const elapsed = end - origin;
    const decay = Math.exp(-leak * length);
    mean = mean * decay + transition.upper.response(elapsed, length);
    variance = variance * decay * decay + transition.variance(elapsed, length);
    const deviation = Math.sqrt(variance);
    const pace = transition.noise(elapsed) / variance;
    const depth = mean / deviation;
    const drift = transition.upper.value(elapsed) / deviation;
    const before = hazard;
    hazard = Math.log(pace) + logLineHazard(depth, drift / pace - depth);
    survival -= length * logarithmicMean(before, hazard);
    t = end;
    const stride = Math.max(STRIDE.near, STRIDE.far * Math.abs(depth));
    const speed = Math.abs(drift - pace * depth);
    const acceleration = Math.abs(transition.upper.slope(elapsed)) / deviation;
    step = Math.min(t, stride / (speed + Math.sqrt(stride * acceleration / 2)));
  }
  return { hazard, survival };
}

/** A time on a grid is read at the middle of the part of its step that is possible. */
export const tangentReader: Reader = (problem, queries) =>
  Float64Array.from(queries, ({ start, lag: given, reach, outcome }) => {
    const lag = Math.max(given, (given + reach) / 2);
    if (lag <= 0) return outcome === "survived" ? 0 : -Infinity;
    const { hazard, survival } = logsAt(reduce(restartedAt(problem, start, lag), lag), lag);
    return outcome === "survived" ? survival : hazard + survival;
  });
