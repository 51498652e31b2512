/** The distance between two stationary states, in the measure of the tolerance. */
import type { Grid } from "../../model/grid.ts";
import { densityError, intervalGrid, leastPeak, type Readout } from "./readout.ts";
import type { Task } from "./task.ts";

export interface Distance {
  /** In the rate, mean, CV and vector strength. */
  scalars: number;
  /** In those, and in the densities if they are wanted. */
  all: number;
}

/** Intervals are compared at every point of the grid at first, and one more is skipped after each this many. */
const DENSE_POINTS = 500;

function orInfinity(error: number): number {
  return error >= 0 ? error : Infinity;
}

/** It holds the grid of intervals, which the first state that needs one chooses. */
export class Comparison {
  private grid?: Grid;
  private probes = new Float64Array();

  constructor(private readonly task: Task, readonly goal: number) {}

  /** Undefined if no densities are wanted. */
  gridFor({ state }: Readout): Grid | undefined {
    if (this.grid || !this.task.densities) return this.grid;
    const { t } = this.grid = intervalGrid(this.task, state);
    const probes = [];
    for (let i = 0; i < t.length; i += 1 + Math.floor(i / DENSE_POINTS)) probes.push(t[i]);
    this.probes = Float64Array.from(probes);
    return this.grid;
  }

  /** The interval density is dear, so unless `isThorough` it counts only once all else meets the goal. */
  async distance(readout: Readout, reference: Readout, isThorough = false): Promise<Distance> {
    const [a, b] = [readout.state, reference.state];
    const phases = (): number =>
      densityError(readout.phaseDensity, reference.phaseDensity, 1 / (2 * Math.PI));
    const scalars = orInfinity(Math.max(
      a.lacksResultant ? phases() : 0,
      Math.abs(a.meanInterval / b.meanInterval - 1),
      Math.abs(a.cv / b.cv - 1),
      Math.hypot(a.resultant[0] - b.resultant[0], a.resultant[1] - b.resultant[1]),
    ));
    if (!this.task.densities || (scalars > this.goal && !isThorough)) {
      return { scalars, all: scalars };
    }
    const cheap = orInfinity(Math.max(scalars, phases()));
    const grid = (isThorough || cheap <= this.goal) && this.gridFor(reference);
    if (!grid) return { scalars, all: cheap };
    const intervals = densityError(
      await readout.intervalDensity(this.probes, this.task.progress),
      await reference.intervalDensity(this.probes, this.task.progress),
      leastPeak(b, grid),
    );
    return { scalars, all: orInfinity(Math.max(cheap, intervals)) };
  }
}
