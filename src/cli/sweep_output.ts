/** What `sweep` and `merge` make of a whole sweep. */
import { SOLUTION_FORMATS } from "../io/solution_file.ts";
import { SWEEP_WRITERS } from "../io/sweep_file.ts";
import { describeSweep, requireDrawable, sweepChart } from "../report/plot/sweep_chart.ts";
import type { PointResult } from "../sweep/measure.ts";
import { describePoint } from "../sweep/axes.ts";
import type { Sweep } from "../sweep/sweep.ts";
import type { Arguments, ExitCode } from "./command.ts";
import { readOutput, readPlot } from "./output_flags.ts";
import { say, warn } from "./terminal.ts";

const POINTS_NAMED = 5;

export type SweepWriter = (results: readonly PointResult[]) => Promise<void>;

/** Reads and checks `--format`, `--out` and `--plot`, before any work is done. */
export function readSweepOutput(args: Arguments, sweep: Sweep): SweepWriter {
  const output = readOutput(args, SOLUTION_FORMATS);
  const plot = readPlot(args);
  if (plot) requireDrawable(sweep);
  return async (results) => {
    await output.write(SWEEP_WRITERS[output.format](sweep, results));
    await plot?.(sweepChart(sweep, results), describeSweep(sweep));
  };
}

/** Shows the first few points with warnings, failed ones first, and returns the exit status. */
export function reportTrouble(sweep: Sweep, results: readonly PointResult[]): ExitCode {
  const failed = results.filter(({ status }) => status !== "ok");
  const noted = [
    ...failed,
    ...results.filter(({ status, notes }) => status === "ok" && notes.length > 0),
  ];
  for (const { index, notes } of noted.slice(0, POINTS_NAMED)) {
    warn(notes, describePoint(sweep, index));
  }
  if (noted.length > POINTS_NAMED) {
    say(`${noted.length - POINTS_NAMED} more points have warnings; --format json lists them all`);
  }
  // As in solve, a sample misses no tolerance unless one was asked for.
  const hasTolerance = sweep.curves?.method !== "langevin" || sweep.tol !== undefined;
  const missed = failed.filter(({ status }) => hasTolerance || status === "refused");
  if (missed.length === 0) return 0;
  say(`${missed.length} of ${results.length} points missed the tolerance or were refused`);
  return 1;
}
