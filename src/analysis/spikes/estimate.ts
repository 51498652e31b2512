/** The stationary state with its error, exactly or by a rate formula. */
import { InputError, UnsupportedError } from "../../model/errors.ts";
import type { Grid } from "../../model/grid.ts";
import { percent } from "../../model/percent.ts";
import { beyondPaper } from "../../numerics/paper_model.ts";
import { assumptionWarnings, requireBarrier } from "../../theory/assumptions.ts";
import type { FormulaName } from "../../theory/rate_formulas.ts";
import { headroomExtremes } from "../../theory/headroom_extremes.ts";
import { Comparison } from "./comparison.ts";
import { type ExactPass, exactWays, siegertState } from "./passes.ts";
import { rateProcess } from "./rate_process.ts";
import { Readout } from "./readout.ts";
import type { Task } from "./task.ts";
import { OutOfWork } from "./torus_waits.ts";

interface StationaryEstimate {
  readout: Readout;
  /** The coarser solutions that it was held against. */
  rivals: Readout[];
  /** Missing if no densities are wanted. */
  grid?: Grid;
  errorEstimate: number;
  scalarErrorEstimate: number;
  warnings: string[];
}

/** A formula is seldom better than 1e-3, so this is ample for the state that it is held against. */
const REFERENCE_TOLERANCE = 1e-4;
/** Rounding in a few hundred waits, which both passes may share. */
const ROUNDING = 1e-12;
/** Within the limit on work, what a pass misses of a table does not fall by this factor. */
const HOPELESS = 100;

/** The errors of a pass. Unless `isFinal`, that of everything may be too low where it misses the goal anyway. */
async function errorsOf(
  { pairs, safety, floor, ripple }: ExactPass,
  comparison: Comparison,
  isFinal: boolean,
): Promise<{ scalars: number; all: number }> {
  let [scalars, all] = [floor + ROUNDING, floor + ROUNDING + ripple];
  for (const [coarse, fine] of pairs) {
    const distance = await comparison.distance(coarse, fine, isFinal);
    scalars += safety * distance.scalars;
    all += safety * distance.all;
  }
  return { scalars, all };
}

/** The first pass that meets the goal. If each way ends at its limit on work, the better of their last. */
async function finestPass(task: Task, comparison: Comparison): Promise<ExactPass | undefined> {
  const { goal } = comparison;
  const finest: ExactPass[] = [];
  for (const passes of exactWays(task, comparison)) {
    const way = finest.length;
    try {
      for await (const pass of passes()) {
        finest[way] = pass;
        const { scalars, all } = await errorsOf(pass, comparison, false);
        if (all <= goal || (scalars <= goal && pass.ripple > HOPELESS * goal)) return pass;
      }
    } catch (error) {
      // The solver may give up on a finer pass; the earlier ones still stand, with their error.
      const hasResult = finest.length > 0;
      if (!(error instanceof OutOfWork || (hasResult && error instanceof InputError))) throw error;
    }
  }
  if (finest.length < 2) return finest[0];
  const errors: number[] = [];
  for (const pass of finest) errors.push((await errorsOf(pass, comparison, true)).all);
  return finest[errors[0] < errors[1] ? 0 : 1];
}

/** Refines until the passes agree to `tol`. The finest is returned, with their difference as its error. */
export async function exactEstimate(
  task: Task,
  tol: number,
  comparison: Comparison = new Comparison(task, Math.max(tol, 10 * ROUNDING)),
): Promise<StationaryEstimate> {
  const { goal } = comparison;
  const siegert = siegertState(task);
  if (siegert && !task.densities) {
    const readout = new Readout(siegert.state, 0, task.layout.phase);
    return {
      readout,
      rivals: [],
      errorEstimate: siegert.error,
      scalarErrorEstimate: siegert.error,
      warnings: [],
    };
  }
  const last = await finestPass(task, comparison);
  if (!last) {
    throw new UnsupportedError(
      "the drive needs more work than the exact statistics allow; give fewer or slower tones or " +
        "fewer table points, or simulate a train",
    );
  }
  const { scalars, all } = await errorsOf(last, comparison, true);
  const warnings = all > goal && last.pairs.length > 0
    ? [
      "refinement stopped at its limit, as it can under very weak noise, a slow or dense table " +
      "or a restart next to the threshold; a simulated train has no such limit",
    ]
    : [];
  const { meanInterval, cv } = siegert?.state ?? last.readout.state;
  const readout = siegert
    ? new Readout({ ...last.readout.state, meanInterval, cv }, 0, task.layout.phase)
    : last.readout;
  const scalarErrorEstimate = siegert?.error ?? scalars;
  const errorEstimate = Math.max(all, scalarErrorEstimate);
  return {
    readout,
    rivals: [...new Set(last.pairs.map(([coarse]) => coarse))],
    grid: comparison.gridFor(readout),
    errorEstimate,
    scalarErrorEstimate,
    warnings,
  };
}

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
