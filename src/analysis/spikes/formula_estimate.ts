/** The stationary state by a rate formula, with its distance from the exact one. */
import { InputError, UnsupportedError } from "../../model/errors.ts";
import { percent } from "../../model/percent.ts";
import { beyondPaper } from "../../numerics/paper_model.ts";
import { assumptionWarnings, requireBarrier } from "../../theory/assumptions.ts";
import { headroomExtremes } from "../../theory/headroom_extremes.ts";
import type { FormulaName } from "../../theory/rate_formulas.ts";
import { Comparison } from "./comparison.ts";
import { exactEstimate, type StationaryEstimate } from "./estimate.ts";
import { rateProcess } from "./rate_process.ts";
import { Readout } from "./readout.ts";
import type { Task } from "./task.ts";

/** A formula is seldom better than 1e-3, so this is ample for the state that it is held against. */
const REFERENCE_TOLERANCE = 1e-4;

function requireFormulaModel(method: FormulaName, { firing, period }: Task): void {
  const extra = firing.relaxing
    ? "a threshold that relaxes after each spike"
    : period === 0 && !firing.headroom.repetition
    ? "tones without a common period"
    : beyondPaper({ ...firing, startWidth: 0 });
  if (extra === undefined) return;
  throw new UnsupportedError(
    `${method} gives the rate over the barrier of the paper's model, with leak 1, constant noise ` +
      `and a periodic drive, and this problem has ${extra}; use the method volterra`,
  );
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
  const { firing, period, layout } = task;
  requireFormulaModel(method, task);
  const comparison = new Comparison(task, REFERENCE_TOLERANCE);
  const warnings = formulaWarnings(method, task);
  const readout = new Readout(rateProcess(method, firing), period, layout.phase);
  if (!Number.isFinite(readout.state.cv)) {
    throw new UnsupportedError(
      `the rate of ${method} is too small for its variance to be held; give more noise or more drive`,
    );
  }
  try {
    const reference = await exactEstimate(task, REFERENCE_TOLERANCE, comparison);
    const { readout: exact, grid, errorEstimate, scalarErrorEstimate } = reference;
    const distance = await comparison.distance(readout, exact, true);
    const excess = exact.state.meanInterval / readout.state.meanInterval - 1;
    if (scalarErrorEstimate < Math.abs(excess) / 10) {
      warnings.push(
        `the firing rate is ${percent(Math.abs(excess))} ${excess > 0 ? "above" : "below"} the ` +
          "exact one; the error estimate also counts the shortest intervals, which a rate cannot describe",
      );
    }
    return {
      readout,
      rivals: [],
      grid,
      errorEstimate: distance.all + errorEstimate,
      scalarErrorEstimate: distance.scalars + scalarErrorEstimate,
      warnings,
    };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    warnings.push(`the error of the formula could not be measured: ${error.message}`);
    const grid = comparison.gridFor(readout);
    const [errorEstimate, scalarErrorEstimate] = [Infinity, Infinity];
    return { readout, rivals: [], grid, errorEstimate, scalarErrorEstimate, warnings };
  }
}
