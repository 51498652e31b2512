/** The sequence of time steps. It depends on neither the horizon nor the output grid. */
import type { ReducedProblem } from "../../numerics/reduce.ts";
import { freeVariance } from "../../numerics/transition.ts";
import type { Segment } from "../../numerics/segment.ts";
import { advance, type Step, type StepDefinition } from "./schemes.ts";

/** Steps end at the multiples of `dt` and at every jump or kink of the headroom. */
export interface Spacing {
  dt: number;
  /** If given, steps of the exact scheme are halved until their bias is within these bounds. */
  refine?: StepTolerance;
  /** No step passes this time, after which the headroom is not known. */
  knownUntil?: number;
}

/** Bounds on the two ways in which the exact scheme errs. */
interface StepTolerance {
  /** Its threshold bulges within a step; this bounds the bulge over the deviation of free paths. */
  bulge: number;
  /** Its density ripples within a step; this bounds the relative size of the ripple. */
  ripple: number;
}

/** A step with its place in time. */
export interface MeshStep extends Step {
  from: number;
  to: number;
  /** The scheme's mean distance of paths that ignore the threshold, at `from`. */
  meanBefore: number;
  /** The same at `to`. */
  meanAfter: number;
}

/** A free path strays this many deviations from its mean with probability 1e-19. */
export const OUT_OF_REACH = 9;
/** A break within this fraction of a step of a multiple of dt replaces it, so no sliver is left. */
const SNAP = 1e-6;
/** Halving stops where the two ends of a step would share all but their last eight bits. */
const FINEST_RELATIVE_STEP = 2 ** -44;
const FINEST_STEP = 2 ** -80;
const DRIFT_PROBES = 4;

/** The exact scheme treats b as a multiple of e^t. Returns how far b departs from that in a step. */
function driftError(segment: Segment, elapsed: number, length: number): number {
  const gap = length / DRIFT_PROBES;
  let previous = segment.value(elapsed);
  let largest = 0;
  for (let i = 1; i <= DRIFT_PROBES; i++) {
    const value = segment.value(elapsed + i * gap);
    largest = Math.max(largest, Math.abs(value - previous - gap * (value + previous) / 2));
    previous = value;
  }
  return largest * DRIFT_PROBES / 2;
}

/**
 * The relative change of the density when the headroom `b` changes by 1 for a short `duration`.
 * Diffusion limits it, unless paths are swept across faster than they diffuse.
 */
export function densitySensitivity(noise: number, b: number, duration: number): number {
  return 1 / Math.max(2 * Math.sqrt(noise / duration), -b);
}

/** Walks through the steps of paths that are `problem.distance` from the threshold at t = 0. */
export class Mesh {
  /** The end of the last step. */
  time = 0;
  /** The last step ended on a multiple of this, unless a break came first. */
  dt: number;
  private mean: number;
  private segment: Segment;
  private segmentStart = 0;

  constructor(
    private readonly problem: ReducedProblem,
    private readonly definition: StepDefinition,
    private readonly spacing: Spacing,
  ) {
    this.dt = spacing.dt;
    this.mean = problem.distance;
    this.segment = problem.headroom.segment(0);
  }

  /** A mesh that goes on from the same place. */
  clone(): Mesh {
    return Object.assign(new Mesh(this.problem, this.definition, this.spacing), this);
  }

  next(): MeshStep {
    if (this.time >= this.segment.end) {
      this.segment = this.problem.headroom.segment(this.segmentStart = this.time);
    }
    const { refine } = this.spacing;
    const finest = Math.max(FINEST_STEP, FINEST_RELATIVE_STEP * this.time);
    this.dt = Math.min(2 * this.dt, this.spacing.dt);
    let step = this.trial();
    while (refine && this.dt > finest && !this.isAccurate(step, refine)) {
      this.dt /= 2;
      step = this.trial();
    }
    this.time = step.to;
    this.mean = step.meanAfter;
    return step;
  }

  private trial(): MeshStep {
    const { time: from, dt, segment, mean: meanBefore } = this;
    const multiple = (Math.floor(from / dt + SNAP) + 1) * dt;
    const stop = Math.min(segment.end, this.spacing.knownUntil ?? Infinity);
    const to = stop <= multiple + SNAP * dt ? stop : multiple;
    const step = this.definition(this.problem.noise, segment, from - this.segmentStart, to - from);
    const { length, relaxation, shift, spread, bridge, timing } = step;
    const meanAfter = advance(step, meanBefore, 0);
    return { length, relaxation, shift, spread, bridge, timing, from, to, meanBefore, meanAfter };
  }

  private isAccurate(step: MeshStep, tolerance: StepTolerance): boolean {
    const { noise } = this.problem;
    const { length, meanBefore, meanAfter } = step;
    const elapsed = step.from - this.segmentStart;
    const drift = driftError(this.segment, elapsed, length);
    const bulge = drift * length / 4;
    const deviation = Math.sqrt(freeVariance(noise, step.to));
    // Away from the threshold the scheme is exact at any step.
    const reach = OUT_OF_REACH * deviation + 2 * bulge;
    if (Math.min(meanBefore, meanAfter) > reach || Math.max(meanBefore, meanAfter) < -reach) {
      return true;
    }
    const sensitivity = densitySensitivity(noise, this.segment.value(elapsed + length / 2), length);
    return bulge <= tolerance.bulge * deviation && drift * sensitivity <= tolerance.ripple;
  }
}
