/** The exact stationary state, with its error. */
import { InputError, UnsupportedError } from "../../model/errors.ts";
import type { Grid } from "../../model/grid.ts";
import { Comparison } from "./comparison.ts";
import { type ExactPass, exactWays, siegertState } from "./passes.ts";
import { Readout } from "./readout.ts";
import type { Task } from "./task.ts";
import { OutOfWork } from "./torus_waits.ts";

export interface StationaryEstimate {
  readout: Readout;
  /** The coarser solutions that it was held against. */
  rivals: Readout[];
  /** Missing if no densities are wanted. */
  grid?: Grid;
  errorEstimate: number;
  scalarErrorEstimate: number;
  warnings: string[];
}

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
