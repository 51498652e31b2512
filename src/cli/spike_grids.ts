/** What the grids of `spikes` cannot show. They have no bearing on accuracy, so the library does not warn. */
import { frequenciesOf } from "../analysis/outlook.ts";
import { MAX_POINTS } from "../analysis/spikes/readout.ts";
import type { SpikeStatistics, SpikeStatisticsOptions } from "../analysis/spikes/statistics.ts";
import { prepare, runningParts } from "../analysis/spikes/task.ts";
import { roundToDigits } from "../model/digits.ts";
import type { Problem } from "../model/problem.ts";

/** Phases in each cycle of the fastest part of the drive. */
const PER_CYCLE = 16;

/** The cycles of the fastest part of the drive in the common period; 0 without one. */
export function cyclesPerPeriod(problem: Problem, options: SpikeStatisticsOptions): number {
  const { firing, period } = prepare(problem, options);
  return Math.round(period * (frequenciesOf(runningParts(firing)).at(-1) ?? 0) / (2 * Math.PI));
}

/** The number of phases that shows each of so many cycles. */
export function phasesFor(cycles: number): number {
  return Math.min(MAX_POINTS, PER_CYCLE * cycles);
}

/** `shown` are the densities that the user gets. */
export function gridNotes(
  { period, phase, interval, meanInterval }: SpikeStatistics,
  cycles: number,
  shown: { phases: boolean; intervals: boolean },
  unit?: string,
): string[] {
  const time = (value: number): string => `${roundToDigits(value, 6)}${unit ? ` ${unit}` : ""}`;
  const notes = [];
  if (period !== null && cycles > 1) {
    notes.push(
      `phases refer to the common period ${time(period)}, which holds ${cycles} cycles of the ` +
        "fastest part of the drive",
    );
  }
  if (shown.phases && cycles > 1 && phase.length < phasesFor(cycles) / 2) {
    notes.push(
      `${phase.length} phases are too few to show them, and may show a false pattern; give ` +
        `--phases ${phasesFor(cycles)}`,
    );
  }
  const end = interval.at(-1) ?? Infinity;
  if (shown.intervals && end < meanInterval) {
    notes.push(
      `the intervals are shown only up to ${time(end)}, which is less than their mean; give ` +
        "--interval-max and --step for more",
    );
  }
  return notes;
}
