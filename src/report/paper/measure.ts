/** Everything that is computed for the figures and the claims. */
import { trialFunction } from "../../equations/rayleigh_quotient.ts";
import { erfRate } from "../../equations/erf_rate.ts";
import {
  BARRIER_GRID,
  FREQUENCY_GRID,
  GRID_PHASES,
  type GridPoint,
  type GridResult,
  measureGridPoint,
} from "../../analysis/paper_grids.ts";
import { type FloquetExponents, floquetExponents } from "../../analysis/floquet/periodic_rate.ts";
import { rayleighQuotient } from "../../theory/rayleigh.ts";
import { fromBarrierRange, PRESET_RANGES, type PresetName } from "../../model/presets.ts";
import type { SolveOptions } from "../../solvers/solver.ts";
import { oneStep, type StepRow } from "./step_figure.ts";
import { type PeriodicErrors, periodicErrors } from "./periodic_errors.ts";
import { runSet, type SetRun } from "./set_run.ts";
import { movingBoundary } from "../../equations/moving_boundary.ts";
import { curveErrors } from "../../model/grid.ts";
import { solve } from "../../solvers/methods.ts";

/** Leaves about 3% of noise in the troughs of the slow rate, where the formula is 5% off. */
export const PAPER_PATHS = 1_000_000;

export type MeasuredSet = SetRun & PeriodicErrors & { floquet: FloquetExponents };

export interface Measurements {
  step: StepRow[];
  slow: MeasuredSet;
  fast: MeasuredSet;
  barrierGrid: GridResult[];
  frequencyGrid: GridResult[];
  boundary: BoundaryError[];
  /** The largest relative difference of the erf rate from the quotient that it is derived from. */
  quotientGap: number;
}

/** Runs one named part of the work, which reports the fraction of it that is done. */
export type Stage = <T>(
  label: string,
  task: (onProgress: (fraction: number) => void) => Promise<T>,
) => Promise<T>;

interface PaperOptions extends Pick<SolveOptions, "paths" | "seed" | "threads"> {
  barrierGrid?: readonly GridPoint[];
  frequencyGrid?: readonly GridPoint[];
}

async function measureSet(name: PresetName, options: SolveOptions): Promise<MeasuredSet> {
  const run = await runSet(name, options);
  return { ...run, ...periodicErrors(run.problem), floquet: floquetExponents(run.problem) };
}

async function measureEach<Input, Output>(
  inputs: readonly Input[],
  measure: (input: Input) => Promise<Output>,
  onProgress: (fraction: number) => void,
): Promise<Output[]> {
  const outputs: Output[] = [];
  for (const input of inputs) onProgress(outputs.push(await measure(input)) / inputs.length);
  return outputs;
}

function quotientGap(barrier: number): number {
  const potential = { noise: 1 / (2 * barrier), drive: 0, threshold: 1 };
  const quotient = rayleighQuotient(potential, trialFunction(potential));
  return Math.abs(erfRate(barrier) / -quotient - 1);
}

export async function measurePaper(options: PaperOptions, stage: Stage): Promise<Measurements> {
  const { paths = PAPER_PATHS, seed, threads } = options;
  const { barrierGrid = BARRIER_GRID, frequencyGrid = FREQUENCY_GRID } = options;
  const set = (name: PresetName): Promise<MeasuredSet> =>
    stage(
      `${name} by every method`,
      (onProgress) => measureSet(name, { paths, seed, threads, onProgress }),
    );
  const grid = (axis: string, points: readonly GridPoint[]): Promise<GridResult[]> =>
    stage(
      `${points.length} problems over the ${axis}`,
      (onProgress) => measureEach(points, measureGridPoint, onProgress),
    );
  return {
    step: oneStep(),
    slow: await set("paper-slow"),
    fast: await set("paper-fast"),
    barrierGrid: await grid("barrier", barrierGrid),
    frequencyGrid: await grid("frequency", frequencyGrid),
    boundary: await stage(
      "the printed S(t)",
      (onProgress) => measureEach(GRID_PHASES, printedBoundaryError, onProgress),
    ),
    quotientGap: Math.max(...barrierGrid.map(({ low }) => low).map(quotientGap)),
  };
}

const GRID = { tMax: 50, step: 0.05 };

export interface BoundaryError {
  phase: number;
  /** The largest error of the density, as a fraction of its peak. */
  error: number;
  /** How much of that the two solvers could account for. */
  allowed: number;
}

/** Solves the undriven process under the printed S(t), against `fokker-planck` on `paper-fast`. */
async function printedBoundaryError(phase: number): Promise<BoundaryError> {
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
