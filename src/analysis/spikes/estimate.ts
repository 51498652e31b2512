/** The stationary state with its error, exactly or by a rate formula. */
import { roundToDigits } from "../../model/digits.ts";
import { InputError, UnsupportedError } from "../../model/errors.ts";
import type { Grid } from "../../model/grid.ts";
import { refineAsync } from "../../numerics/refinement.ts";
import { assumptionWarnings, requireBarrier } from "../../theory/assumptions.ts";
import type { FormulaName } from "../../theory/rate_formulas.ts";
import { headroomExtremes } from "../../theory/headroom_extremes.ts";
import { type ExactPass, exactPasses, type Task } from "./passes.ts";
import { rateProcess } from "./rate_process.ts";
import { intervalError, intervalGrid, Readout, summaryError } from "./readout.ts";

interface StationaryEstimate {
  readout: Readout;
  grid: Grid;
  errorEstimate: number;
  warnings: string[];
}

/** A formula is seldom better than 1e-3, so this is ample for the state that it is held against. */
const REFERENCE_TOLERANCE = 1e-4;
/** Rounding in a few hundred waits, which both passes may share. */
const ROUNDING = 1e-12;
/** Within the limit on work, what a pass misses of a table does not fall by this factor. */
const HOPELESS = 100;

/** Refines until two passes agree to `tol`. The finer is returned, with their difference as its error. */
export async function exactEstimate(task: Task, tol: number): Promise<StationaryEstimate> {
  const { firing, period, layout, progress } = task;
  const goal = Math.max(tol, 10 * ROUNDING);
  let grid: Grid | undefined;
  const errorOf = async (
    coarse: Readout,
    { readout, safety, floor }: ExactPass,
  ): Promise<number> => {
    grid ??= intervalGrid(firing, readout.state, layout);
    const intervals = await intervalError(coarse, readout, grid, progress);
    return safety * Math.max(summaryError(coarse, readout), intervals) + (floor + ROUNDING);
  };
  const { coarse, fine } = await refineAsync(exactPasses(task, tol), async ({ readout }, fine) => {
    // The summary is cheap, so the intervals are compared only once it agrees.
    const summary = fine.safety * summaryError(readout, fine.readout);
    const floor = fine.floor + ROUNDING;
    if (floor > HOPELESS * goal && summary < floor) return true;
    return summary + floor <= goal && await errorOf(readout, fine) <= goal;
  });
  if (!fine) {
    throw new UnsupportedError(
      `the drive, with its period of ${roundToDigits(period, 4)}, needs more work than the ` +
        "exact statistics allow; give a period nearer to 1 or fewer table points, or simulate a train",
    );
  }
  const errorEstimate = coarse ? await errorOf(coarse.readout, fine) : Infinity;
  grid ??= intervalGrid(firing, fine.readout.state, layout);
  const warnings = errorEstimate > goal && period > 0
    ? [
      "refinement stopped at its limit, as it can under very weak noise, a slow or dense table " +
      "or a restart next to the threshold; a simulated train has no such limit",
    ]
    : [];
  return { readout: fine.readout, grid, errorEstimate, warnings };
}

function formulaWarnings(method: FormulaName, { firing, period }: Task): string[] {
  const { headroom, gap, noise, reset } = firing;
  const extremes = headroomExtremes(headroom, Infinity);
  requireBarrier(method, extremes);
  const warnings = assumptionWarnings({ ...firing, distance: headroom.at(0) }, extremes, Infinity);
  const deviations = [0, 1, 2, 3].map((quarter) =>
    Math.abs(gap.at(quarter * period / 4) - headroom.at(quarter * period / 4)) / Math.sqrt(noise)
  );
  if (reset !== "minimum" && Math.max(...deviations) > 1) {
    warnings.push(
      `the reset is ${
        Math.max(...deviations).toPrecision(2)
      } standard deviations from the minimum ` +
        "of the potential; the rate formulas ignore the reset",
    );
  }
  return warnings;
}

/** A formula knows nothing of its own model error, so that is measured against the exact state. */
export async function formulaEstimate(
  method: FormulaName,
  task: Task,
): Promise<StationaryEstimate> {
  const { firing, period, layout, progress } = task;
  const warnings = formulaWarnings(method, task);
  const readout = new Readout(rateProcess(method, firing), period, layout.phase);
  if (!Number.isFinite(readout.state.cv)) {
    throw new UnsupportedError(
      `the rate of ${method} is too small for its variance to be held; give more noise or more drive`,
    );
  }
  try {
    const { readout: exact, grid, errorEstimate } = await exactEstimate(task, REFERENCE_TOLERANCE);
    const distance = Math.max(
      summaryError(readout, exact),
      await intervalError(readout, exact, grid, progress),
    );
    const percent = (fraction: number): string => `${roundToDigits(100 * fraction, 2)}%`;
    const excess = exact.state.meanInterval / readout.state.meanInterval - 1;
    if (errorEstimate < Math.abs(excess) / 10) {
      warnings.push(
        `the firing rate is ${percent(Math.abs(excess))} ${excess > 0 ? "above" : "below"} the ` +
          "exact one; the error estimate also counts the shortest intervals, which a rate cannot describe",
      );
    }
    return { readout, grid, errorEstimate: distance + errorEstimate, warnings };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    warnings.push(`the error of the formula could not be measured: ${error.message}`);
    const grid = intervalGrid(firing, readout.state, layout);
    return { readout, grid, errorEstimate: Infinity, warnings };
  }
}
