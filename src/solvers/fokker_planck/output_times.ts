import type { Grid } from "../../model/grid.ts";
import { lastAtOrBefore } from "../../model/table.ts";
import type { Repetition } from "../../numerics/forcing.ts";
import { timeSlack } from "../panel.ts";

/**
 * When the solution is next read after a jump or kink. No mesh resolves the first instants after
 * one, but diffusion soon wipes out what goes wrong in them, so only that time needs full accuracy.
 */
export class OutputTimes {
  /** Whether later grid times may be filled from an earlier cycle. */
  readonly reusesPeriod: boolean;
  /** Where the grid times fall in the period, in rising order. Made when first needed. */
  private phases?: Float64Array;

  constructor(
    private readonly grid: Grid,
    private readonly repetition?: Repetition,
  ) {
    this.reusesPeriod = repetition !== undefined && repetition.period > 0 &&
      repetition.from + 2 * repetition.period < grid.tMax;
  }

  /** The time from `t` to the next grid time, or to the next time that stands for one. */
  waitAfter(t: number): number {
    const direct = gapAbove(this.grid.t, t, timeSlack(t));
    if (!this.reusesPeriod || !this.repetition) return direct;
    const { period } = this.repetition;
    // Times that count as on a jump are moved to just before it.
    this.phases ??= this.grid.t.map((time) => (time - timeSlack(time)) % period).sort();
    const phase = t % period;
    const slack = timeSlack(t + period);
    return Math.min(
      direct,
      gapAbove(this.phases, phase, slack),
      gapAbove(this.phases, phase - period, slack),
    );
  }
}

/** The distance from `x` up to the first of the sorted values that exceeds it by more than `slack`. */
function gapAbove(sorted: Float64Array, x: number, slack: number): number {
  const next = lastAtOrBefore(sorted, x + slack) + 1;
  return next < sorted.length ? sorted[next] - x : Infinity;
}
