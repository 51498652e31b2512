/** The default time steps, and what is known of their bias. All of this is heuristic. */
import { type CurveErrors, HORIZON_RANGE } from "../../model/grid.ts";
import { problemRepetition } from "../../numerics/long_run.ts";
import type { ReducedProblem } from "../../numerics/reduce.ts";
import { lastPassage, Mesh, type Spacing } from "./mesh.ts";
import { exactStep } from "./schemes.ts";
import { reachOf } from "./step_accuracy.ts";
import { fastestRates, timeScale, timeScaleWithin } from "./time_scale.ts";

/** Fewer paths than this get the steps of this many, which keeps the bias small in itself. */
const FEWEST_PATHS = 10_000;
/** This step and the next are in units of the problem's time scale. */
const LONGEST_EXACT_STEP = 1 / 8;
/** Below this, a default Euler run takes minutes; its bias is then reported instead. */
const SHORTEST_EULER_STEP = 2 ** -13;
/** Without a leak the time scale can be far under the horizon, of which a step is at least this part. */
const SHORTEST_EULER_SHARE = 2 ** -16;
/** Tolerances in units of 1/√paths, which is twice the largest standard error of the survival. */
const BULGE = 0.15;
const RIPPLE = 3;
/** A shift of the threshold by one deviation changes ln κ by √(2ΔU/D): under 6 if any path crosses. */
const DENSITY_PER_BULGE = 6;
/** P changes by at most 1/e of the change in ln κ, and the mean bulge is 2/3 of the largest. */
const SURVIVAL_PER_BULGE = 1.5;
const MOST_SCANNED_STEPS = 2 ** 16;
/** What has fallen by e^(−40) is below rounding: the trace of the start, or the paths that are left. */
const FADED = 40;

function powerOfTwoBelow(x: number): number {
  return 2 ** Math.floor(Math.log2(x));
}

function samplingScale(paths: number): number {
  return 1 / Math.sqrt(Math.max(paths, FEWEST_PATHS));
}

/** Steps that keep the bias of the exact scheme below the sampling error of this many paths. */
export function exactSpacing(problem: ReducedProblem, paths: number): Spacing {
  const scale = samplingScale(paths);
  const { omega, decay, growth } = fastestRates(problem);
  // Within a radian of every tone, a few probes cannot miss a swing. A decay needs that only at first.
  const longest = LONGEST_EXACT_STEP / Math.abs(problem.leak);
  return {
    dt: powerOfTwoBelow(Math.min(longest, 1 / omega, 1 / growth, HORIZON_RANGE.max)),
    first: powerOfTwoBelow(Math.min(LONGEST_EXACT_STEP * timeScale(problem), 1 / decay)),
    refine: { bulge: BULGE * scale, ripple: RIPPLE * scale },
  };
}

/** Bounds on the bias under {@link exactSpacing}. */
export function exactBias(paths: number): CurveErrors {
  const scale = samplingScale(paths);
  return {
    density: (DENSITY_PER_BULGE * BULGE + RIPPLE) * scale,
    survival: SURVIVAL_PER_BULGE * BULGE * scale,
  };
}

/** A step at which the first-order error of Euler's scheme is near the sampling error. */
export function eulerSpacing(problem: ReducedProblem, paths: number, horizon: number): Spacing {
  const { noise, leak, lower } = problem;
  const unit = timeScaleWithin(problem, horizon);
  // Euler's mean errs by about dt times its speed, which matters against the deviation of the paths.
  const speeds = (lower ? [problem, lower] : [problem]).map(({ distance, headroom }) => {
    const swing = headroom.parts.tones.reduce((sum, tone) => sum + Math.abs(tone.amplitude), 0);
    return Math.abs(headroom.at(0) - leak * distance) + swing;
  });
  const pace = Math.max(1, Math.max(...speeds) / Math.sqrt(noise / unit));
  const wanted = Math.max(
    unit * Math.max(samplingScale(paths) / pace, SHORTEST_EULER_STEP),
    Math.min(SHORTEST_EULER_SHARE * horizon, SHORTEST_EULER_STEP / Math.abs(leak)),
  );
  const { omega, growth } = fastestRates(problem);
  return { dt: powerOfTwoBelow(Math.min(wanted, 1 / (16 * Math.max(omega, growth)))) };
}

/** What a walk through the steps of the exact scheme found. */
interface ShortestStep {
  /** The shortest step, apart from those that a break cut short. */
  shortest: number;
  /** False if the walk gave up before it had seen every kind of step. */
  complete: boolean;
  /** The number of steps, if the walk saw all that a path can take. */
  count?: number;
}

/** Walks until the horizon, until the steps repeat, or until every path has crossed. */
export function shortestStep(
  problem: ReducedProblem,
  spacing: Spacing,
  horizon: number,
): ShortestStep {
  const { leak } = problem;
  const { from = Infinity, period = 0 } = problemRepetition(problem) ?? {};
  const repeats = leak > 0 ? from + FADED / leak + period : Infinity;
  const end = Math.min(horizon, lastPassage(problem));
  const mesh = new Mesh(problem, exactStep, spacing);
  let [shortest, depletion] = [spacing.dt, 0];
  for (let count = 1; count <= MOST_SCANNED_STEPS; count++) {
    const { to, length, spread } = mesh.next();
    const { free } = mesh;
    shortest = Math.min(shortest, mesh.dt);
    // Paths leave the space between two bounds at a rate of at least π²·D/width² − leak/2.
    const loss = (Math.PI * spread / free.width) ** 2 / 2 - Math.max(leak, 0) * length / 2;
    depletion += Math.max(0, loss);
    const allCrossed = Math.min(free.mean, free.lowerMean) < -reachOf(free) || depletion > FADED;
    if (to >= end || allCrossed) return { shortest, complete: true, count };
    if (to >= repeats) return { shortest, complete: true };
  }
  return { shortest, complete: false };
}
