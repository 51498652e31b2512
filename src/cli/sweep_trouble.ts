import type { PointResult } from "../sweep/measure.ts";
import { describePoint, type Sweep } from "../sweep/sweep.ts";
import type { ExitCode } from "./command.ts";
import { say, warn } from "./terminal.ts";

const POINTS_NAMED = 5;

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
  if (failed.length === 0) return 0;
  say(`${failed.length} of ${results.length} points missed the tolerance or were refused`);
  return 1;
}
