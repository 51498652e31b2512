/** The survivors in their tube, and the time steps that carry them along it. */
import { radauScheme } from "../../numerics/radau.ts";
import { forcingsOf, type ReducedProblem } from "../../numerics/reduce.ts";
import { Transition } from "../../numerics/transition.ts";
import { scale } from "../../numerics/vectors.ts";
import { timeSlack } from "../../solvers/panel.ts";
import { RadauStep } from "./radau_step.ts";
import { between, cutsCurve, type Slice } from "./tube_path.ts";
import { TubeStep, tubeSystem } from "./tube_system.ts";

/** How finely the tube is solved. */
export interface Fineness {
  shapes: number;
  stages: number;
  /** The size of the last term of ψ's series in time. A step errs by about its square. */
  roughness: number;
}

/** A step that has been taken, and can be again. */
export interface Stride {
  arc: TubeStep;
  evenGrowth: number;
  /** Missing if it takes too much memory. */
  factored?: RadauStep<TubeStep>;
}

/**
 * The control of a step's length: the part of the allowed roughness to aim at, the range of its
 * change, and its change where the path is too curved.
 */
const STEP = { aim: 0.4, least: 0.1, most: 2.5, curved: 0.7 };
/** A step may err in proportion to its fall of ln P, taken within this range. */
const FALL = { least: 0.1, most: 100 };
/** A step that is this small a part of the path is rounding. */
const SLIVER = 1e-12;

export class Tube {
  /** The shares of the shapes in ψ, of which the first is 1. */
  state: Float64Array;
  /** The ln of the factor that has been taken out of ψ. */
  growth = 0;
  /** In entries of factored matrices, times their band. */
  work = 0;
  /** The length of the next step. */
  private planned = Infinity;
  /** A quarter cycle of the fastest tone. */
  private readonly longest: number;

  constructor(private readonly problem: ReducedProblem, private readonly fineness: Fineness) {
    this.state = new Float64Array(fineness.shapes).fill(1, 0, 1);
    const omega = Math.max(...forcingsOf(problem).map(({ fastestOmega }) => fastestOmega));
    this.longest = Math.PI / 2 / omega;
  }

  /**
   * Goes from the first slice to the last, in steps as long as ψ allows. A `mostSlack` over 1 is for
   * when only ψ at the end matters, and not its growth on the way.
   */
  *follow(slices: readonly Slice[], mostSlack = 1): Generator<Stride> {
    const { t: end, foldings } = slices[slices.length - 1];
    const sliver = SLIVER * (end - slices[0].t) + timeSlack(end);
    if (this.planned === Infinity) this.planned = slices[1].t - slices[0].t;
    let rejections = 0;
    for (let from = slices[0], next = 1; end - from.t > sliver;) {
      while (slices[next].t <= from.t + sliver) next++;
      const stop = Math.min(end, new Transition(this.problem, from.t + sliver).end);
      const to = this.nextSlice(slices, next, from.t, stop, sliver);
      if (cutsCurve(slices, next, from, to)) {
        this.planned = STEP.curved * (to.t - from.t);
        continue;
      }
      const arc = new TubeStep(this.problem, from, to);
      const stride = { arc, evenGrowth: arc.evenGrowth(), factored: this.factor(arc) };
      const tried = stride.factored.attempt(this.state);
      const slack = Math.min(mostSlack, Math.exp((foldings - to.foldings) / 2));
      const excess = tried.roughness / (slack * this.allowed(stride, to, to.t > stop - sliver));
      rejections = excess > 1 && arc.length > 4 * sliver ? rejections + 1 : 0;
      // Behind a break ψ goes like a root of the time, which shows in that a shorter step hardly helps.
      const order = rejections > 1 ? 1 : this.fineness.stages;
      const factor = Math.min(STEP.most, Math.max(STEP.least, (STEP.aim / excess) ** (1 / order)));
      // A step that was cut short says nothing against the longer one that was planned.
      this.planned = Math.max(arc.length * factor, factor > 1 ? this.planned : 2 * sliver);
      if (rejections > 0) continue;
      this.arrive(tried.end, stride);
      from = to;
      yield stride;
    }
  }

  repeat(strides: readonly Stride[]): void {
    for (const stride of strides) {
      this.arrive((stride.factored ?? this.factor(stride.arc)).advance(this.state), stride);
    }
  }

  /** Where a step from `t` ends. It passes neither `stop` nor a corner of the tube. */
  private nextSlice(
    slices: readonly Slice[],
    next: number,
    t: number,
    stop: number,
    sliver: number,
  ): Slice {
    const planned = Math.min(this.planned, this.longest);
    const limit = Math.min(t + 2 * planned, stop);
    let last = next;
    while (slices[last].t < limit && !slices[last].isCorner && last + 1 < slices.length) last++;
    const room = Math.min(limit, slices[last].t) - t;
    const end = t + (room <= planned ? room : room / 2);
    while (last > next && slices[last - 1].t >= end) last--;
    return end > slices[last].t - sliver
      ? slices[last]
      : between(slices[last - 1], slices[last], end);
  }

  /**
   * The roughness that a step may have. One that outlasts the stiffness leaves an error in the shape of ψ.
   * That would fade unseen, unless the step `isLast` before a break or a reading.
   */
  private allowed({ arc, evenGrowth }: Stride, { stiffness }: Slice, isLast: boolean): number {
    const fall = Math.min(FALL.most, Math.max(FALL.least, -evenGrowth));
    return this.fineness.roughness * Math.sqrt(fall) /
      (isLast ? (1 + arc.length * stiffness) ** 2 : 1);
  }

  private factor(arc: TubeStep): RadauStep<TubeStep> {
    const { shapes, stages } = this.fineness;
    this.work += shapes * stages ** 3;
    const interval = { arc, from: 0, length: arc.length };
    return new RadauStep(tubeSystem(shapes), radauScheme(stages), interval);
  }

  private arrive(state: Float64Array, { evenGrowth }: Stride): void {
    this.growth += Math.log(Math.abs(state[0])) + evenGrowth;
    this.state = scale(state, 1 / state[0]);
  }
}
