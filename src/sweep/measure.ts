/** What is computed at the points of a sweep. */
import { InputError } from "../model/errors.ts";
import { WorkerPool } from "../parallel/pool.ts";
import { defineTask } from "../parallel/task.ts";
import { solve } from "../solvers/methods.ts";
import type { Solution } from "../solvers/solver.ts";
import { problemAt, type Sweep } from "./sweep.ts";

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

const STATISTICS = ["mean", "variance", "cv", "decayRate"] as const;
const CURVES = ["t", "density", "survival", "rate"] as const;

export function valueColumns({ curves }: Sweep): readonly string[] {
  return curves ? CURVES : STATISTICS;
}

function stored(x: number): number | null {
  return Number.isNaN(x) ? null : Math.max(-Number.MAX_VALUE, Math.min(Number.MAX_VALUE, x)) + 0;
}

type Measured = Pick<Solution, "errorEstimate" | "converged" | "warnings"> & {
  columns: ArrayLike<number>[];
};

async function measure(sweep: Sweep, index: number): Promise<Measured> {
  const { tol, curves } = sweep;
  const problem = problemAt(sweep, index);
  if (!curves) {
    const { passageStatistics } = await import("../analysis/moments/passage_statistics.ts");
    const statistics = passageStatistics(problem, { tol });
    return { ...statistics, columns: STATISTICS.map((name) => [statistics[name]]) };
  }
  // Each point has its own seed, so that sampling errors are independent along the grid.
  const seed = curves.seed === undefined ? undefined : curves.seed + index;
  const solution = await solve(problem, { ...curves, tol, seed, threads: 1, keepTimes: false });
  return { ...solution, columns: CURVES.map((name) => solution[name]) };
}

/** A point that a method refuses is recorded as such, so that it does not cost the rest of the grid. */
async function measurePoint(sweep: Sweep, index: number): Promise<PointResult> {
  try {
    const { columns, errorEstimate, converged, warnings } = await measure(sweep, index);
    return {
      index,
      status: converged ? "ok" : "unconverged",
      errorEstimate: stored(errorEstimate),
      columns: columns.map((column) => Array.from(column, stored)),
      notes: warnings,
    };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { index, status: "refused", errorEstimate: null, columns: [], notes: [error.message] };
  }
}

const MEASURE = defineTask({ name: "firstpassage-sweep", url: import.meta.url, run: measurePoint });

/** Measures the points on up to `threads` threads, and hands each result over as it arrives. */
export function measurePoints(
  sweep: Sweep,
  indices: readonly number[],
  threads: number,
  onResult: (result: PointResult) => void,
): Promise<void> {
  return new WorkerPool(MEASURE, sweep, Math.min(threads, indices.length)).runAll(
    indices,
    onResult,
  );
}
