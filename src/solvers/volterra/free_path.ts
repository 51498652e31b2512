/** What the path without a threshold says about where g can be large. In units where D = 1. */
import type { ReducedProblem } from "../../numerics/reduce.ts";
import { freeVariance } from "../../numerics/transition.ts";
import type { Target } from "./kernel.ts";

const SCAN_POINTS = 96;

/**
 * The least number of deviations between the free mean and the threshold, among some times up to
 * `horizon`. Missing the true least only costs work: the solver then resolves smaller values of g.
 */
export function closestApproach(
  { noise, distance, headroom }: ReducedProblem,
  horizon: number,
): number {
  let closest = Infinity;
  for (let i = 1, t = 0, mean = distance; i <= SCAN_POINTS && closest > 0; i++) {
    const next = horizon * (i / SCAN_POINTS) ** 2;
    mean = headroom.evolve(mean, t, next);
    closest = Math.min(closest, mean / Math.sqrt(freeVariance(noise, next)));
    t = next;
  }
  return Math.max(0, closest);
}

/** The free Gaussian at one time. */
export interface FreePath {
  mean: number;
  variance: number;
}

/** Near the threshold, the free mean may move this many deviations from one node to the next. */
const MOST_MOVEMENT = 2;

/**
 * Whether the nodes are close enough that no pulse of g can hide between them. With weak noise g is
 * zero to all digits outside short pulses, so its values at the nodes would not tell. `samples`
 * runs from the start of the panel to its end; beyond `quietDepth` deviations nothing crosses.
 */
export function seesEveryPulse(
  { mean, variance }: FreePath,
  samples: readonly Target[],
  quietDepth: number,
): boolean {
  let [lastDepth, lastVelocity, lastElapsed] = [0, 0, 0];
  for (const { decay, drift, spread, headroom, elapsed } of samples) {
    const here = mean * decay + drift;
    const deviation = Math.sqrt(variance * decay * decay + spread);
    const depth = here / deviation;
    const velocity = headroom - here;
    if (elapsed > 0) {
      // Twice the sag of a parabola with this change of slope.
      const sag = Math.abs(velocity - lastVelocity) * (elapsed - lastElapsed) / 4 / deviation;
      const isQuiet = Math.min(depth, lastDepth) - sag > quietDepth;
      if (!isQuiet && !(Math.abs(depth - lastDepth) + sag <= MOST_MOVEMENT)) return false;
    }
    lastDepth = depth;
    lastVelocity = velocity;
    lastElapsed = elapsed;
  }
  return true;
}
