import type { FullProblem } from "../model/problem.ts";
import type { Solution } from "../solvers/solver.ts";
import { csvChunks, jsonChunks } from "./formats.ts";

/** The version of every JSON result. Keys may be added within a version, never changed. */
export const RESULT_FORMAT_VERSION = 1;

export const SOLUTION_FORMATS = ["csv", "json"] as const;

/** A solution as `solve` prints it. Passage times are left out: there may be millions. */
export function solutionChunks(
  format: typeof SOLUTION_FORMATS[number],
  problem: FullProblem,
  solution: Solution,
): Iterable<string> {
  const { t, density, survival, rate, sample, ...facts } = solution;
  if (format === "csv") return csvChunks({ t, density, survival, rate });
  return jsonChunks({
    formatVersion: RESULT_FORMAT_VERSION,
    problem,
    ...facts,
    t,
    density,
    survival,
    rate,
    ...sample,
    times: undefined,
  });
}
