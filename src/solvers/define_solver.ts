import { type Grid, HORIZON_RANGE, makeGrid } from "../model/grid.ts";
import { type FullProblem, parseProblem, type Problem, SIGNAL_KEYS } from "../model/problem.ts";
import { requireNumber, requireRecord } from "../model/validate.ts";
import { defaultHorizon, defaultStep } from "../numerics/default_grid.ts";
import { probeSpacing } from "../numerics/fit_function.ts";
import { reduce, type ReducedProblem } from "../numerics/reduce.ts";
import type { Solution, SolveOptions, Solver } from "./solver.ts";

/** The tolerance of the deterministic solvers unless the user gives one. */
export const DEFAULT_TOLERANCE = 1e-8;

/** The warning for a result whose error estimate exceeds its tolerance. */
export function missedTolerance(tol: number, errorEstimate: number): string {
  return `the tolerance ${tol.toExponential()} was not reached: ` +
    `the error estimate is ${errorEstimate.toExponential(1)}`;
}

export const OPTION_KEYS: readonly (keyof SolveOptions)[] = [
  "tMax",
  "step",
  "tol",
  "paths",
  "dt",
  "scheme",
  "seed",
  "threads",
  "keepTimes",
  "signal",
  "onProgress",
];

/** A checked request, as a method receives it. */
export interface Job {
  problem: FullProblem;
  /** Valid up to one step past the end of the grid. */
  reduced: ReducedProblem;
  grid: Grid;
  /** As the user gave them. `tMax`, `step` and `tol` are checked; a method checks its own. */
  options: SolveOptions;
  /** Reports the fraction done, and throws if the run was cancelled. */
  progress(fraction: number): void;
}

/** The part of a {@link Solution} that a method computes. */
export type Outcome =
  & Pick<
    Solution,
    "density" | "survival" | "rate" | "errorEstimate" | "warnings" | "sample" | "lowerDensity"
  >
  & { seed?: number };

/** The output grid that the options ask for, with defaults to suit the problem. */
function chooseGrid(problem: FullProblem, options: SolveOptions): Grid {
  const step = options.step === undefined
    ? undefined
    : requireNumber("step", options.step, { above: 0, max: HORIZON_RANGE.max });
  const tMax = options.tMax === undefined
    ? defaultHorizon(problem, step)
    : requireNumber("tMax", options.tMax, HORIZON_RANGE);
  return makeGrid(tMax, step ?? defaultStep(problem, tMax));
}

/** Checks a request and reduces its problem. */
export function prepareJob(input: Problem, options: SolveOptions): Job {
  requireRecord("the options", options, OPTION_KEYS);
  const problem = parseProblem(input);
  if (options.tol !== undefined) requireNumber("tol", options.tol, { above: 0, below: 1 });
  const grid = chooseGrid(problem, options);
  return {
    problem,
    reduced: reduce(problem, grid.tMax + grid.step),
    grid,
    options,
    progress(fraction: number): void {
      options.onProgress?.(fraction);
      options.signal?.throwIfAborted();
    },
  };
}

/** A table this long is a recording, so running off its end is more likely a slip than a plan. */
const RECORDING_POINTS = 16;

function requestWarnings({ problem, grid, options }: Job): string[] {
  const warnings: string[] = [];
  if (options.tMax !== undefined && options.tMax - grid.tMax > 1e-6 * grid.step) {
    warnings.push(`tMax ${options.tMax} is no multiple of the step; the grid ends at ${grid.tMax}`);
  }
  for (const name of SIGNAL_KEYS) {
    const level = problem[name];
    const table = typeof level === "object" ? level.table : undefined;
    if (!table || table.period !== undefined || table.t.length < RECORDING_POINTS) continue;
    const [beforeLast, last] = table.t.slice(-2);
    if (grid.tMax > last + 2 * (last - beforeLast) + 1e-6 * grid.step) {
      warnings.push(`${name}.table ends at t = ${last}; it keeps its last value from there on`);
    }
  }
  return warnings;
}

/** Completes a method's outcome with what all results share. */
export function toSolution(
  { name, kind }: Pick<Solver, "name" | "kind">,
  job: Job,
  outcome: Outcome,
  seconds: number,
): Solution {
  const tol = job.options.tol ?? (kind === "deterministic" ? DEFAULT_TOLERANCE : undefined);
  const converged = tol === undefined || outcome.errorEstimate <= tol;
  const warnings = [...requestWarnings(job), ...outcome.warnings];
  if (!converged) warnings.push(missedTolerance(tol, outcome.errorEstimate));
  const seed = outcome.seed ?? null;
  const { t, tMax, step } = job.grid;
  const sampled = typeof job.problem.drive === "function" &&
    { driveSpacing: probeSpacing(tMax + step) };
  return { method: name, t, ...outcome, converged, warnings, seed, seconds, ...sampled };
}

/** Wraps a method in the checks, defaults and bookkeeping that all solvers share. */
export function defineSolver(
  name: string,
  kind: Solver["kind"],
  method: (job: Job) => Outcome | Promise<Outcome>,
): Solver {
  return {
    name,
    kind,
    async solve(problem: Problem, options: SolveOptions = {}): Promise<Solution> {
      const began = performance.now();
      const job = prepareJob(problem, options);
      options.signal?.throwIfAborted();
      const outcome = await method(job);
      return toSolution({ name, kind }, job, outcome, (performance.now() - began) / 1000);
    },
  };
}
