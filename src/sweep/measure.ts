/** What is computed at the points of a sweep. */
import { InputError } from "../model/errors.ts";
import { makeGrid } from "../model/grid.ts";
import { WorkerPool } from "../parallel/pool.ts";
import { defineTask } from "../parallel/task.ts";
import { solve } from "../solvers/methods.ts";
import { stretchSolution } from "../solvers/physical_time.ts";
import type { Solution } from "../solvers/solver.ts";
import { describePoint } from "./axes.ts";
import { type ColumnName, valueColumns } from "./columns.ts";
import { modelTimes, pointAt } from "./point.ts";
import type { Sweep } from "./sweep.ts";

/** The result at one point, as JSON holds it: an unknown number is null. */
export interface PointResult {
  index: number;
  status: "ok" | "unconverged" | "refused";
  errorEstimate: number | null;
  /** One list for each of {@link valueColumns}; empty if the point was refused. */
  columns: (number | null)[][];
  /** The warnings, or why the point was refused. */
  notes: string[];
}

function stored(x: number): number | null {
  return Number.isNaN(x) ? null : Math.max(-Number.MAX_VALUE, Math.min(Number.MAX_VALUE, x)) + 0;
}

export type Measured =
  & Pick<Solution, "errorEstimate" | "converged" | "warnings">
  & Partial<Record<ColumnName, number | Float64Array>>;

async function measure(sweep: Sweep, index: number): Promise<Measured> {
  const { tol, curves, clock } = sweep;
  const point = pointAt(sweep, index);
  if (!curves) return await (await import("./statistics.ts")).statisticsAt(sweep, point);
  // Each point has its own seed, so that sampling errors are independent along the grid.
  const seed = curves.seed === undefined ? undefined : curves.seed + index;
  const options = { ...curves, ...modelTimes(curves, point), tol, seed };
  const solution = await solve(point.problem, { ...options, threads: 1, keepTimes: false });
  // Without a tolerance a sample misses none, but one with no right digit is not "ok".
  if (solution.sample && solution.converged && solution.errorEstimate > 1) {
    solution.converged = false;
    solution.warnings.push(
      "the error estimate is over 1, so no digit of the density is sure",
    );
  }
  // All points have the same times to the last digit, whatever their tau.
  const times = clock && { t: makeGrid(curves.tMax, curves.step).t };
  return { ...stretchSolution(solution, point.tau), ...times };
}

/** A point that a method refuses is recorded as such, so that it does not cost the rest of the grid. */
async function measurePoint(sweep: Sweep, index: number): Promise<PointResult> {
  try {
    const { errorEstimate, converged, warnings, ...values } = await measure(sweep, index);
    const columns = valueColumns(sweep).map((name) => values[name] ?? NaN);
    return {
      index,
      status: converged ? "ok" : "unconverged",
      errorEstimate: stored(errorEstimate),
      columns: columns.map((column) =>
        typeof column === "number" ? [stored(column)] : Array.from(column, stored)
      ),
      notes: warnings,
    };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { index, status: "refused", errorEstimate: null, columns: [], notes: [error.message] };
  }
}

const MEASURE = defineTask({ name: "firstpassage-sweep", url: import.meta.url, run: measurePoint });

/** Names the point of a fault, also if the worker died of it. */
class PointPool extends WorkerPool<Sweep, number, PointResult> {
  constructor(private readonly sweep: Sweep, threads: number) {
    super(MEASURE, sweep, threads);
  }

  override run(index: number): Promise<PointResult> {
    return super.run(index).catch((cause) => {
      const point = describePoint(this.sweep, index);
      throw new Error(`the sweep failed at ${point}: ${cause?.message ?? cause}`, { cause });
    });
  }
}

/** Measures the points on up to `threads` threads, and hands each result over as it arrives. */
export function measurePoints(
  sweep: Sweep,
  indices: readonly number[],
  threads: number,
  onResult: (result: PointResult) => void,
): Promise<void> {
  return new PointPool(sweep, Math.min(threads, indices.length)).runAll(indices, onResult);
}
