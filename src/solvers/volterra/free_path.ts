/** What the path without bounds says about where g can be large. */
import type { Bound, ReducedProblem } from "../../numerics/reduce.ts";
import { varianceBetween } from "../../numerics/transition.ts";
import { driftFrom, type Motion, type Side } from "./probe.ts";
import type { Sample } from "./span.ts";

const SCAN_POINTS = 96;

/**
 * The least number of deviations between the free mean and a bound, among some times from `from` to
 * `horizon`. Missing the true least only costs work: the solver then resolves smaller values of g.
 * The times keep to multiples of `step`, since a grid that misses the peak is held to its own values.
 */
export function closestApproach(
  problem: ReducedProblem,
  bound: Bound,
  horizon: number,
  from = 0,
  step = 0,
): number {
  let closest = Infinity;
  let [t, mean, variance] = [from, bound.distance, 0];
  const first = bound.headroom.segment(from);
  for (let i = 1; i <= SCAN_POINTS && closest > 0; i++) {
    const planned = from + (horizon - from) * (i / SCAN_POINTS) ** 2;
    const next = step > 0 ? Math.min(horizon, step * Math.ceil(planned / step)) : planned;
    if (next === t) continue;
    // The first smooth stretch is often the only one, and making it anew would be most of the work.
    mean = next <= first.end
      ? mean * Math.exp(problem.leak * (t - next)) + first.response(next - from, next - t)
      : bound.headroom.evolve(mean, t, next);
    variance = variance * Math.exp(2 * problem.leak * (t - next)) +
      varianceBetween(problem, t, next);
    // A negative leak can make both overflow.
    if (mean / Math.sqrt(variance) < closest && variance < Infinity) {
      closest = mean / Math.sqrt(variance);
    }
    t = next;
  }
  return Math.max(0, closest);
}

/** A free Gaussian at one time, with its mean measured from one bound. */
export interface FreePath {
  mean: number;
  variance: number;
}

export function moved({ mean, variance }: FreePath, side: Side, motion: Motion): FreePath {
  const { decay, spread } = motion;
  return {
    mean: mean * decay + driftFrom(side, motion),
    variance: variance * decay * decay + spread,
  };
}

/** With the free mean this many deviations past a bound, P is under 2e-33. */
const SPENT_DEPTH = 12;
/** A margin: the fall of P that narrow bounds ensure has a factor in front, so it is taken further. */
const SPENT_CONFINEMENT = 150;

/** Knows without solving when no path can be left. */
export class SurvivalCeiling {
  /** By side, the free path from the end of the start that is farther from that bound. */
  private hindmost: FreePath[];
  /** The e-folds by which P must have fallen between two bounds. */
  private confinement = 0;

  constructor(private readonly problem: ReducedProblem) {
    const { lower, startWidth } = problem;
    this.hindmost = (lower ? [problem, lower] : [problem])
      .map(({ distance }) => ({ mean: distance + startWidth / 2, variance: 0 }));
  }

  get isSpent(): boolean {
    return this.confinement > SPENT_CONFINEMENT ||
      this.hindmost.some(({ mean, variance }) => mean < -SPENT_DEPTH * Math.sqrt(variance));
  }

  /** Moves on to `present`, the end of a span. */
  advance(present: Sample): void {
    const { leak, lower } = this.problem;
    this.hindmost = this.hindmost.map((path, side) => moved(path, side as Side, present));
    if (!lower) return;
    // The lowest level of an empty box, less the most that the leak's well can lower it.
    const rate = Math.PI ** 2 * present.noise / present.width ** 2 - Math.max(0, leak) / 2;
    this.confinement += Math.max(0, rate) * present.elapsed;
  }
}

/** Near a bound, the free mean may move this many deviations from one node to the next. */
const MOST_MOVEMENT = 2;

/**
 * Whether the nodes are close enough that no pulse of g can hide between them. With weak noise g is
 * negligible outside short pulses, so its values at the nodes would not tell. `samples` runs from the
 * start of the panel to its end; beyond `quietDepth` deviations nothing crosses.
 */
export function seesEveryPulse(
  front: FreePath,
  side: Side,
  samples: readonly Sample[],
  leak: number,
  quietDepth: number,
): boolean {
  let lastDepth = 0;
  let lastVelocity = 0;
  let lastElapsed = 0;
  for (const sample of samples) {
    const { elapsed } = sample;
    const { mean, variance } = moved(front, side, sample);
    const deviation = Math.sqrt(variance);
    const depth = mean / deviation;
    const velocity = sample.headrooms[side] - leak * mean;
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
