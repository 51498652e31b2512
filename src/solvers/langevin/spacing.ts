/** The default time steps, and what is known of their bias. All of this is heuristic. */
import type { CurveErrors } from "../../model/grid.ts";
import type { ReducedProblem } from "../../numerics/reduce.ts";
import { freeVariance } from "../../numerics/transition.ts";
import { Mesh, OUT_OF_REACH, type Spacing } from "./mesh.ts";
import { exactStep } from "./schemes.ts";

/** Fewer paths than this get the steps of this many, which keeps the bias small in itself. */
const FEWEST_PATHS = 10_000;
const LONGEST_EXACT_STEP = 1 / 8;
/** Below this, a default Euler run takes minutes; its bias is then reported instead. */
const SHORTEST_EULER_STEP = 2 ** -13;
/** Tolerances in units of 1/√paths, which is twice the largest standard error of the survival. */
const BULGE = 0.15;
const RIPPLE = 3;
/** A shift of the threshold by one deviation changes ln κ by √(2ΔU/D): under 6 if any path crosses. */
const DENSITY_PER_BULGE = 6;
/** P changes by at most 1/e of the change in ln κ, and the mean bulge is 2/3 of the largest. */
const SURVIVAL_PER_BULGE = 1.5;
const MOST_SCANNED_STEPS = 2 ** 16;
/** By this time the start has faded to e^(−40), which is below rounding. */
const TRANSIENT = 40;

function powerOfTwoBelow(x: number): number {
  return 2 ** Math.floor(Math.log2(x));
}

function samplingScale(paths: number): number {
  return 1 / Math.sqrt(Math.max(paths, FEWEST_PATHS));
}

/** Steps that keep the bias of the exact scheme below the sampling error of this many paths. */
export function exactSpacing({ headroom }: ReducedProblem, paths: number): Spacing {
  const scale = samplingScale(paths);
  return {
    // Within a radian of every tone, a few probes cannot miss a swing of the drive.
    dt: powerOfTwoBelow(Math.min(LONGEST_EXACT_STEP, 1 / headroom.fastestOmega)),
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
export function eulerSpacing(problem: ReducedProblem, paths: number): Spacing {
  const { noise, distance, headroom } = problem;
  // Euler's mean errs by about dt times its speed, which matters against the deviation √D.
  const swing = headroom.parts.tones.reduce((sum, tone) => sum + Math.abs(tone.amplitude), 0);
  const speed = Math.abs(headroom.at(0) - distance) + swing;
  const pace = Math.max(1, speed / Math.sqrt(noise));
  const wanted = Math.max(samplingScale(paths) / pace, SHORTEST_EULER_STEP);
  return { dt: powerOfTwoBelow(Math.min(wanted, 1 / (16 * headroom.fastestOmega))) };
}

/** What a walk through the steps of the exact scheme found. */
interface ShortestStep {
  /** The shortest step, apart from those that a break cut short. */
  shortest: number;
  /** False if the walk gave up before it had seen every kind of step. */
  complete: boolean;
}

/** Walks until the horizon, until the steps repeat, or until every path has crossed. */
export function shortestStep(
  problem: ReducedProblem,
  spacing: Spacing,
  horizon: number,
): ShortestStep {
  const { from = Infinity, period = 0 } = problem.headroom.repetition ?? {};
  const end = Math.min(horizon, from + TRANSIENT + period);
  const mesh = new Mesh(problem, exactStep, spacing);
  let shortest = spacing.dt;
  for (let i = 0; i < MOST_SCANNED_STEPS; i++) {
    const { to, meanAfter } = mesh.next();
    shortest = Math.min(shortest, mesh.dt);
    const allCrossed = meanAfter < -OUT_OF_REACH * Math.sqrt(freeVariance(problem.noise, to));
    if (to >= end || allCrossed) return { shortest, complete: true };
  }
  return { shortest, complete: false };
}
