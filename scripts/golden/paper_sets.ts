/** The paper's two parameter sets, and the grids behind its last two figures. */
import { curveErrors } from "../../src/model/grid.ts";
import { fromBarrierRange, preset, type PresetName } from "../../src/model/presets.ts";
import type { Problem } from "../../src/model/problem.ts";
import { solve } from "../../src/solvers/methods.ts";
import {
  BARRIER_GRID,
  FREQUENCY_GRID,
  type GridPoint,
  gridRange,
  type GridResult,
  gridTimes,
  measureGridPoint,
} from "../../src/analysis/paper_grids.ts";
import { type Columns, type Dataset, largestGap, SOLVER_TOLERANCE as tol } from "./dataset.ts";

type Grid = { tMax: number; step: number };

async function solversDiffer(problem: Problem, grid: Grid): Promise<number> {
  const first = await solve(problem, { ...grid, tol });
  const second = await solve(problem, { ...grid, tol, method: "fokker-planck" });
  const { density, survival } = curveErrors(second, first, grid.tMax);
  return Math.max(density, survival, largestGap(second.rate, first.rate));
}

const shared = { method: "volterra", witness: "fokker-planck", tolerance: tol };

function curves(name: PresetName, grid: Grid): Dataset {
  const problem = preset(name);
  return {
    file: `${name}.csv`,
    problem,
    grid,
    ...shared,
    async compute(): Promise<Columns> {
      const { t, density, survival, rate } = await solve(problem, { ...grid, tol });
      return { t, density, survival, rate };
    },
    disagreement: () => solversDiffer(problem, grid),
  };
}

const GRID_COLUMNS = [
  "low",
  "width",
  "omega",
  "phase",
  "decayRate",
  "atMaximum",
  "largest",
  "lag",
] as const;

export function gridDataset(file: string, points: readonly GridPoint[]): Dataset {
  return {
    file,
    problem: "each row: ΔU/D from low to low + width, at omega and phase; the erf rate's errors",
    ...shared,
    // The place of a smooth maximum is known only to the root of the rounding error.
    columnTolerance: { atMaximum: 1e-5, largest: 1e-8, lag: 1e-5 },
    async compute(): Promise<Columns> {
      const rows: GridResult[] = [];
      for (const point of points) rows.push(await measureGridPoint(point, { tol }));
      return Object.fromEntries(GRID_COLUMNS.map((name) => [name, rows.map((row) => row[name])]));
    },
    async disagreement(): Promise<number> {
      let worst = 0;
      for (const point of points) {
        worst = Math.max(
          worst,
          await solversDiffer(fromBarrierRange(gridRange(point)), gridTimes(point)),
        );
      }
      return worst;
    },
  };
}

export const PAPER_CURVES: Dataset[] = [
  curves("paper-slow", { tMax: 400, step: 0.5 }),
  curves("paper-fast", { tMax: 100, step: 0.25 }),
];

export const PAPER_GRIDS: Dataset[] = [
  gridDataset("barrier-grid.csv", BARRIER_GRID),
  gridDataset("frequency-grid.csv", FREQUENCY_GRID),
];
