import { radauScheme } from "../../numerics/radau.ts";
import type { ReducedProblem } from "../../numerics/reduce.ts";
import type { Segment } from "../../numerics/segment.ts";
import type { FreeMean } from "./approach.ts";
import { boundaryLayer } from "./collocation.ts";
import type { Break } from "./control.ts";
import { StepCoordinates, type StepStart } from "./coordinates.ts";
import type { SpectralResolution } from "./resolution.ts";
import { StageSolver } from "./stage_solver.ts";
import { StepSolution } from "./step_solution.ts";

/** A power of 2, so that rescaling q by it loses nothing. */
const RESCALE = 2 ** 64;

/** The state of a pass: the time, the free mean and the modes of q. */
export class SpectralStepper {
  start: StepStart;
  /** The true q is the sum of the modes times e^logScale. */
  logScale = 0;
  private segment: Segment;
  /** Until the first step is taken, q is the steady layer at the wall. */
  private modes?: Float64Array;
  /** While the wall is held fixed: where the threshold comes back to it. */
  private nextContact?: FreeMean;
  private readonly solver: StageSolver;

  constructor(
    private readonly problem: ReducedProblem,
    private readonly resolution: SpectralResolution,
    contact: FreeMean,
  ) {
    this.start = { ...contact, origin: 0 };
    this.segment = problem.headroom.segment(contact.t);
    this.solver = new StageSolver(radauScheme(resolution.stages));
  }

  get isWallFixed(): boolean {
    return this.nextContact !== undefined;
  }

  /** No step may pass this time. */
  get stop(): number {
    return this.nextContact?.t ?? this.segment.end;
  }

  /** The coordinates of a step from now to `end`. */
  coordinates(end: number): StepCoordinates {
    return new StepCoordinates(this.problem, this.resolution.reach, this.start, this.segment, end);
  }

  /** Solves a step with `size` modes, without taking it. */
  attempt(end: number, size: number): StepSolution {
    const coordinates = this.coordinates(end);
    const first = new Float64Array(size);
    first.set(
      this.modes?.subarray(0, size) ?? boundaryLayer(coordinates.wallLayer().steepness, size),
    );
    const evolution = this.solver.advance(first, (theta) => coordinates.coefficientsAt(theta));
    return new StepSolution(coordinates, evolution, this.solver.scheme.nodes, this.resolution);
  }

  /** Takes the step. If it ends on a break of the headroom, returns how sharp that is. */
  take({ coordinates, evolution: { last } }: StepSolution): Break | undefined {
    const { start, segment: before, nextContact } = this;
    const { end } = coordinates;
    const elapsed = end - start.t;
    const isSmall = last.every((mode) => Math.abs(mode) < 1 / RESCALE);
    this.modes = isSmall ? last.map((mode) => mode * RESCALE) : last;
    if (isSmall) this.logScale -= Math.log(RESCALE);
    const after = this.segment = this.problem.headroom.segment(end);
    if (nextContact) {
      this.start = end === nextContact.t ? { ...nextContact, origin: end } : { ...start, t: end };
      if (end === nextContact.t) this.nextContact = undefined;
      return;
    }
    this.start = { t: end, mean: coordinates.meanAt(elapsed), origin: start.origin };
    if (end < before.end) return;
    const deviation = Math.sqrt(this.problem.noise);
    return {
      jump: Math.abs(after.value(0) - before.value(elapsed)) / deviation,
      kink: Math.abs(after.slope(0) - before.slope(elapsed)) / deviation,
    };
  }

  /** Counts the time of the next steps from now. */
  resetOrigin(): void {
    this.start = { ...this.start, origin: this.start.t };
  }

  /** Holds the wall at `depth`, where it is now, until the threshold comes back. */
  fixWall(depth: number, nextContact: FreeMean): void {
    this.start = { ...this.start, fixedDepth: depth };
    this.nextContact = nextContact;
  }
}
