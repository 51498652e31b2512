/**
 * The last survivors of one bound have strayed far from the free mean, and may have met the other bound
 * while that seemed out of reach. All passes would miss it alike, so the tail has to end before it shows.
 */
import type { ReducedProblem } from "../../numerics/reduce.ts";
import { closestApproach } from "./approach.ts";
import { depthOf, type FreeLaw, SIDES } from "./free_law.ts";
import { FIRST_LOG_DEPTH } from "./pass.ts";
import type { Step } from "./reading.ts";
import type { WorkMeter } from "./work.ts";

/** The survivors scatter by this many deviations about their likeliest way. */
const SCATTER = 4.5;

export class Detours {
  /**
   * A path that is x from the mean was on average x·v(s)·e^(−leak·(t − s))/v(t) from it at the time s. For
   * the threshold and the lower bound, this is the least x/v(t) that leads to a time when it was ignored.
   */
  private limits?: number[];
  private t = 0;

  constructor(private readonly problem: ReducedProblem, private readonly work: WorkMeter) {}

  /** Takes the steps up to `to`. Returns true if the survivors there may have met an ignored bound. */
  add(steps: readonly Step[], to: number): boolean {
    const limits = this.limits ??= this.limitsAt(steps[0].solution.coordinates.patch.law);
    const { leak } = this.problem;
    for (const bound of SIDES) limits[bound] *= Math.exp(leak * (to - this.t));
    this.t = to;
    let isInDoubt = false;
    for (const { solution: { coordinates: { patch, domains } } } of steps) {
      const { law: last } = domains[domains.length - 1];
      for (const side of SIDES) {
        const bound = side ^ Number(patch.isMirrored);
        const isFollowed = patch.ends[side].isOnBound || (side === 1 && steps.length === 2);
        for (const { law } of isFollowed ? [] : domains) {
          const limit = (depthOf(law, side) - SCATTER) / Math.sqrt(law.variance);
          limits[bound] = Math.min(limits[bound], limit * Math.exp(leak * (to - law.t)));
        }
        const pushed = -(last.gaps[1 - side] + last.spread) / last.variance;
        if (pushed > Math.max(0, limits[bound])) isInDoubt = true;
      }
    }
    return isInDoubt;
  }

  /** Before the first step, both bounds are ignored. */
  private limitsAt({ t, variance }: FreeLaw): number[] {
    this.t = t;
    return SIDES.map((side) =>
      (closestApproach(this.problem, FIRST_LOG_DEPTH, t, this.work, [side]) - SCATTER) /
      Math.sqrt(variance)
    );
  }
}
