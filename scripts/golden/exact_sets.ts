/** The general model's closed forms, each held against both deterministic solvers. */
import {
  type ExactLaw,
  imageSeries,
  inverseGaussian,
  onChangedClock,
} from "../../properties/exact_laws.ts";
import { makeGrid } from "../../src/model/grid.ts";
import type { JsonProblem } from "../../src/model/presets.ts";
import { parseProblem, type Problem } from "../../src/model/problem.ts";
import { methodsOfKind, solve } from "../../src/solvers/methods.ts";
import { type Columns, type Dataset, largestGap, SOLVER_TOLERANCE as tol } from "./dataset.ts";

const WITNESSES = methodsOfKind("deterministic");
const grid = { tMax: 8, step: 1 / 16 };

function exact(file: string, lawOf: (problem: JsonProblem) => ExactLaw, given: Problem): Dataset {
  const problem = parseProblem(given) as JsonProblem;
  const { logDensity, logLowerDensity } = lawOf(problem);
  const { t } = makeGrid(grid.tMax, grid.step);
  const curve = (log: (t: number) => number): Float64Array => t.map((x) => x && Math.exp(log(x)));
  return {
    file,
    problem,
    grid,
    method: "the closed form",
    witness: WITNESSES.join(" and "),
    tolerance: tol,
    compute: (): Columns => ({
      t,
      density: curve(logDensity),
      ...logLowerDensity && { lowerDensity: curve(logLowerDensity) },
    }),
    async disagreement({ density, lowerDensity }): Promise<number> {
      let gap = 0;
      for (const method of WITNESSES) {
        const solution = await solve(problem, { ...grid, tol, method });
        const below = lowerDensity ? largestGap(solution.lowerDensity!, lowerDensity) : 0;
        gap = Math.max(gap, largestGap(solution.density, density), below);
      }
      return gap;
    },
  };
}

const wiener = { leak: 0, noise: 0.5, start: 0, drive: 0.8 };

export const EXACT_SETS: Dataset[] = [
  exact("inverse-gaussian.csv", inverseGaussian, wiener),
  exact("image-series.csv", imageSeries, { ...wiener, lower: -0.7 }),
  exact("change-of-time.csv", onChangedClock, {
    leak: 0.5,
    noise: 0.2,
    start: 0,
    drive: 0.5,
    noiseScale: { offset: 1, tones: [{ amplitude: 0.5, omega: 2 }] },
  }),
];
