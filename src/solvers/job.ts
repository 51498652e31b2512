/** From a user's request to the checked job that a method receives. */
import { InputError } from "../model/errors.ts";
import { type Grid, gridThrough, HORIZON_RANGE, makeGrid, parseTimes } from "../model/grid.ts";
import { type FullProblem, parseProblem, type Problem } from "../model/problem.ts";
import { requireNumber, requireRecord, show } from "../model/validate.ts";
import { defaultHorizon, defaultStep } from "../numerics/default_grid.ts";
import { reduce, type ReducedProblem } from "../numerics/reduce.ts";
import type { SolveOptions } from "./solver.ts";

/** The tolerance of the deterministic solvers unless the user gives one. */
export const DEFAULT_TOLERANCE = 1e-8;
/** The same for the error of logarithms. */
const DEFAULT_LOG_TOLERANCE = 1e-6;

export const OPTION_KEYS: readonly (keyof SolveOptions)[] = [
  "tMax",
  "step",
  "at",
  "log",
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
  /** The times that the user named, in the user's order. The grid then holds them, sorted. */
  at?: Float64Array;
  /** The tolerance of a deterministic method, with its default filled in. */
  tol: number;
  /** Whether logarithms are wanted, and so relative accuracy at every output time. */
  log: boolean;
  /** Whether any time up to the grid's end may be read. The grid's `step` is then 0. */
  continuous: boolean;
  /** As the user gave them. A method checks those that are its own. */
  options: SolveOptions;
  /** Reports the fraction done, and throws if the run was cancelled. */
  progress(fraction: number): void;
}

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

function namedTimes(options: SolveOptions): Float64Array | undefined {
  if (options.at === undefined) return;
  const clash = (["tMax", "step"] as const).find((key) => options[key] !== undefined);
  if (clash) throw new InputError(`at and ${clash} are both given; at replaces the grid`);
  return parseTimes("at", options.at);
}

/** Checks a request and reduces its problem. */
export function prepareJob(input: Problem, options: SolveOptions, continuous = false): Job {
  requireRecord("the options", options, OPTION_KEYS);
  const problem = parseProblem(input);
  const { log = false, tol = log ? DEFAULT_LOG_TOLERANCE : DEFAULT_TOLERANCE } = options;
  if (typeof log !== "boolean") throw new InputError(`log is ${show(log)}; give true or false`);
  requireNumber("tol", tol, { above: 0, below: 1 });
  const at = namedTimes(options);
  const grid = at ? gridThrough(at) : chooseGrid(problem, options);
  if (continuous) grid.step = 0;
  return {
    problem,
    // Named times have no bins, which could reach past the last of them.
    reduced: reduce(problem, at ? grid.tMax : grid.tMax + grid.step),
    grid,
    at,
    tol,
    log,
    continuous,
    options,
    progress(fraction: number): void {
      options.onProgress?.(fraction);
      options.signal?.throwIfAborted();
    },
  };
}
