/** The sequence of time steps. It depends on neither the horizon nor the output grid. */
import type { ReducedProblem } from "../../numerics/reduce.ts";
import { Transition } from "../../numerics/transition.ts";
import { advance, type Step, type StepDefinition } from "./schemes.ts";
import {
  type FreePaths,
  isAccurate,
  keepsBoundsApart,
  type StepTolerance,
  type Trial,
} from "./step_accuracy.ts";

/**
 * Steps end at the multiples of `dt` and at every jump or kink. Those of a scheme with P_out are
 * halved where two bounds are too close for it.
 */
export interface Spacing {
  dt: number;
  /** If given, steps begin this short, and at most double the time until they are `dt` long. */
  first?: number;
  /** If given, steps of the exact scheme are halved until their bias is within these bounds. */
  refine?: StepTolerance;
  /** No step passes this time, after which the problem is not known. */
  knownUntil?: number;
}

/** A step with its place in time. */
export interface MeshStep extends Step {
  from: number;
  to: number;
  /** The scheme's mean distance from the threshold of paths that ignore the bounds, at `from`. */
  meanBefore: number;
  /** The same at `to`. */
  meanAfter: number;
  /** The same two from the lower bound; Infinity without one. */
  lowerMeanBefore: number;
  lowerMeanAfter: number;
}

/** A break within this fraction of a step of a multiple of dt replaces it, so no sliver is left. */
const SNAP = 1e-6;
/** Halving stops where the two ends of a step would share all but their last eight bits. */
const FINEST_RELATIVE_STEP = 2 ** -44;
const FINEST_STEP = 2 ** -80;
/** Once a negative leak has spread paths by e^300, no signal can catch them, and squares are still finite. */
const RUNAWAY_EXPONENT = 300;

/** The time after which no path crosses: the bounds have met, or the paths that are left have run away. */
export function lastPassage({ leak, lower }: ReducedProblem): number {
  return Math.min(lower?.meeting ?? Infinity, leak < 0 ? RUNAWAY_EXPONENT / -leak : Infinity);
}

/** Walks through the steps of paths from their start. It must not be taken past {@link lastPassage}. */
export class Mesh {
  /** The paths at the end of the last step. */
  free: FreePaths;
  /** The last step ended on a multiple of this, unless a break came first. */
  dt: number;
  private transition: Transition;
  private transitionStart = 0;

  constructor(
    private readonly problem: ReducedProblem,
    private readonly definition: StepDefinition,
    private readonly spacing: Spacing,
  ) {
    const { distance, lower, startWidth } = problem;
    this.dt = Math.min(spacing.dt, spacing.first ?? Infinity);
    this.transition = new Transition(problem, 0);
    this.free = {
      time: 0,
      mean: distance,
      lowerMean: lower?.distance ?? Infinity,
      width: lower?.width.at(0) ?? Infinity,
      variance: 0,
      halfStart: startWidth / 2,
    };
  }

  /** The end of the last step. */
  get time(): number {
    return this.free.time;
  }

  /** A mesh that goes on from the same place. */
  clone(): Mesh {
    return Object.assign(new Mesh(this.problem, this.definition, this.spacing), this);
  }

  next(): MeshStep {
    const { time, spacing } = this;
    if (time >= this.transition.end) {
      this.transition = new Transition(this.problem, this.transitionStart = time);
    }
    const longest = Math.min(spacing.dt, Math.max(spacing.first ?? Infinity, 2 * time));
    if (2 * this.dt <= longest) this.dt *= 2;
    const finest = Math.max(FINEST_STEP, FINEST_RELATIVE_STEP * time);
    let trial = this.trial();
    while (this.dt > finest && !this.accepts(trial)) {
      this.dt /= 2;
      trial = this.trial();
    }
    const { step, before, after } = trial;
    this.free = after;
    // Spelt out, because a spread makes objects that are several times slower to build and to read.
    return {
      length: step.length,
      relaxation: step.relaxation,
      shift: step.shift,
      lowerShift: step.lowerShift,
      spread: step.spread,
      bridge: step.bridge,
      timing: step.timing,
      noiseGrowth: step.noiseGrowth,
      clockRate: step.clockRate,
      from: before.time,
      to: after.time,
      meanBefore: before.mean,
      meanAfter: after.mean,
      lowerMeanBefore: before.lowerMean,
      lowerMeanAfter: after.lowerMean,
    };
  }

  private accepts(trial: Trial): boolean {
    const { transition, spacing: { refine } } = this;
    if (transition.lower && trial.step.timing !== "uniform" && !keepsBoundsApart(trial)) {
      return false;
    }
    return !refine || isAccurate(transition, trial, refine);
  }

  private trial(): Trial {
    const { free: before, dt, transition } = this;
    const multiple = (Math.floor(before.time / dt + SNAP) + 1) * dt;
    const stop = Math.min(transition.end, this.spacing.knownUntil ?? Infinity);
    const to = stop <= multiple + SNAP * dt ? stop : multiple;
    const elapsed = before.time - this.transitionStart;
    const step = this.definition(transition, elapsed, to - before.time);
    return { step, elapsed, before, after: this.freeAfter(step, to) };
  }

  private freeAfter(step: Step, time: number): FreePaths {
    const { free, problem: { lower } } = this;
    const kept = 1 - step.relaxation;
    let [mean, lowerMean, width] = [advance(step, free.mean, 0), Infinity, Infinity];
    if (lower) {
      lowerMean = free.lowerMean + (step.lowerShift - step.relaxation * free.lowerMean);
      width = time >= lower.meeting ? 0 : this.transition.width!.value(time - this.transitionStart);
      // The bounds keep their true distance, whatever rounding and Euler's step make of it.
      if (Math.abs(mean) <= Math.abs(lowerMean)) lowerMean = width - mean;
      else mean = width - lowerMean;
    }
    const variance = free.variance * kept * kept + step.spread ** 2;
    return { time, mean, lowerMean, width, variance, halfStart: free.halfStart * kept };
  }
}
