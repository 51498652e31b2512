/** What the moving boundary S(t) costs if it is used as printed. */
import { movingBoundary } from "../../equations/moving_boundary.ts";
import { curveErrors } from "../../model/grid.ts";
import { fromBarrierRange, PRESET_RANGES } from "../../model/presets.ts";
import { solve } from "../../solvers/methods.ts";

const GRID = { tMax: 50, step: 0.05 };

export interface BoundaryError {
  phase: number;
  /** The largest error of the density, as a fraction of its peak. */
  error: number;
  /** How much of that the two solvers could account for. */
  allowed: number;
}

/** Solves the undriven process under the printed S(t), against `fokker-planck` on `paper-fast`. */
export async function printedBoundaryError(phase: number): Promise<BoundaryError> {
  const problem = fromBarrierRange({ ...PRESET_RANGES["paper-fast"], phase });
  const { tones, printed: size } = movingBoundary(problem.drive.tones[0]);
  // A threshold is a signal, which has no e^(−t). But a term c·e^(−t) in it is a start lower by c.
  const printed = await solve(
    { noise: problem.noise, start: problem.start - size, threshold: { offset: 1, tones } },
    GRID,
  );
  const truth = await solve(problem, { ...GRID, method: "fokker-planck" });
  const error = curveErrors(printed, truth, GRID.tMax).density;
  return { phase, error, allowed: printed.errorEstimate + truth.errorEstimate };
}
