import { type RadauScheme, radauScheme } from "../../numerics/radau.ts";
import type { ReducedProblem } from "../../numerics/reduce.ts";
import type { Segment } from "../../numerics/segment.ts";
import type { FreeMean } from "./approach.ts";
import { boundaryLayer } from "./collocation.ts";
import type { Break } from "./control.ts";
import { Frame, type Outset } from "./frame.ts";
import type { Resolution } from "./resolution.ts";
import { StageSolver } from "./stage_solver.ts";
import { Step } from "./step.ts";

/** A power of 2, so that rescaling q by it loses nothing. */
const RESCALE = 2 ** 64;

/** The state of a pass: the time, the free mean and the modes of q. */
export class Marcher {
  outset: Outset;
  /** The true q is the sum of the modes times e^logScale. */
  logScale = 0;
  private segment: Segment;
  /** Until the first step is taken, q is the steady layer at the wall. */
  private modes?: Float64Array;
  /** While the wall is parked: where the threshold comes back to it. */
  private comeback?: FreeMean;
  private readonly scheme: RadauScheme;
  private readonly solver: StageSolver;

  constructor(
    private readonly problem: ReducedProblem,
    private readonly resolution: Resolution,
    contact: FreeMean,
  ) {
    this.outset = { ...contact, origin: 0 };
    this.segment = problem.headroom.segment(contact.t);
    this.scheme = radauScheme(resolution.stages);
    this.solver = new StageSolver(this.scheme);
  }

  get isParked(): boolean {
    return this.comeback !== undefined;
  }

  /** No step may pass this time. */
  get stop(): number {
    return this.comeback?.t ?? this.segment.end;
  }

  /** The coordinates of a step from now to `end`. */
  frame(end: number): Frame {
    return new Frame(this.problem, this.resolution.reach, this.outset, this.segment, end);
  }

  /** Solves a step with `size` modes, without taking it. */
  attempt(end: number, size: number): Step {
    const frame = this.frame(end);
    const first = new Float64Array(size);
    first.set(this.modes?.subarray(0, size) ?? boundaryLayer(frame.wallLayer().steepness, size));
    const evolution = this.solver.advance(first, (theta) => frame.coefficientsAt(theta));
    return new Step(frame, evolution, this.scheme.nodes, this.resolution);
  }

  /** Takes the step. If it ends on a break of the headroom, returns how sharp that is. */
  take({ frame, evolution: { last } }: Step): Break | undefined {
    const { outset, segment: before, comeback } = this;
    const { end } = frame;
    const elapsed = end - outset.t;
    const isSmall = last.every((mode) => Math.abs(mode) < 1 / RESCALE);
    this.modes = isSmall ? last.map((mode) => mode * RESCALE) : last;
    if (isSmall) this.logScale -= Math.log(RESCALE);
    const after = this.segment = this.problem.headroom.segment(end);
    if (comeback) {
      this.outset = end === comeback.t ? { ...comeback, origin: end } : { ...outset, t: end };
      if (end === comeback.t) this.comeback = undefined;
      return;
    }
    this.outset = { t: end, mean: frame.meanAt(elapsed), origin: outset.origin };
    if (end < before.end) return;
    const deviation = Math.sqrt(this.problem.noise);
    return {
      jump: Math.abs(after.value(0) - before.value(elapsed)) / deviation,
      kink: Math.abs(after.slope(0) - before.slope(elapsed)) / deviation,
    };
  }

  /** Counts the time of the next steps from now. */
  resetOrigin(): void {
    this.outset = { ...this.outset, origin: this.outset.t };
  }

  /** Holds the wall at `depth`, where it is now, until the threshold comes back. */
  park(depth: number, comeback: FreeMean): void {
    this.outset = { ...this.outset, parkedDepth: depth };
    this.comeback = comeback;
  }
}
