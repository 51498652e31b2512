import type { Problem } from "../model/problem.ts";

/** How a Langevin path takes one step. */
export type Scheme = "naive" | "paper" | "exact";

/** What to compute and how well. A method ignores the options that belong to other methods. */
export interface SolveOptions {
  /** The horizon. By default, long enough to show the density or three periods of the drive. */
  tMax?: number;
  /** The spacing of the output grid, which has no bearing on accuracy. By default about tMax/500. */
  step?: number;
  /**
   * Times at which to solve, instead of the grid of `tMax` and `step`. They may come in any order
   * and repeat, and the result follows that order. Not for a sampling method.
   */
  at?: ArrayLike<number>;
  /**
   * Adds the logarithms of the densities and the survival, and makes `tol`, then 1e-6 by default,
   * their absolute error. Only for the deterministic solvers.
   */
  log?: boolean;
  /**
   * The largest error allowed: of the density as a fraction of its peak, and of the survival
   * absolutely. It defaults to 1e-8 for the deterministic solvers; other methods have no default.
   */
  tol?: number;
  /** Langevin: the number of paths. */
  paths?: number;
  /** Langevin: the time step. */
  dt?: number;
  /** Langevin: the stepping scheme. Defaults to `exact`. */
  scheme?: Scheme;
  /** Langevin: the seed, which alone decides the result. */
  seed?: number;
  /** Langevin: the most threads to use. Defaults to all cores. */
  threads?: number;
  /** Langevin: false to keep only the curves, so that memory does not grow with the paths. */
  keepTimes?: boolean;
  /** Cancels the run, which then rejects with the signal's reason. */
  signal?: AbortSignal;
  /** Called now and then with the fraction of the current pass that is done. */
  onProgress?: (fraction: number) => void;
}

/** What a sampling method knows beyond the curves. */
export interface Sample {
  /** The number of paths started. */
  paths: number;
  /** The number of paths that had reached no bound by the last grid time. */
  survivors: number;
  /** The passage times at the threshold, unless `keepTimes` was false. */
  times?: Float64Array;
  /** The same at the lower bound, if there is one. */
  lowerTimes?: Float64Array;
  /** The standard error of each density value. */
  densityError: Float64Array;
  /** The same for `lowerDensity`. */
  lowerDensityError?: Float64Array;
  /** The standard error of each survival value. */
  survivalError: Float64Array;
  /** The time step used. */
  dt: number;
  /** The stepping scheme used. */
  scheme: Scheme;
}

/** The result of every method. */
export interface Solution {
  /** The name of the method. */
  method: string;
  /** The output grid 0, step, 2·step, …, or the times of `at`. */
  t: Float64Array;
  /**
   * The first-passage density g at the threshold, never renormalised. The deterministic solvers
   * give 0 for a value of any curve that is under the error estimate and has no known digit.
   */
  density: Float64Array;
  /** The same at the lower bound, if there is one. */
  lowerDensity?: Float64Array;
  /** The probability P that no bound has been reached so far. */
  survival: Float64Array;
  /** The escape rate g/P, or NaN where it is not known. */
  rate: Float64Array;
  /** With `log`: ln g. It is −∞ where g is exactly 0, and NaN where it is not resolved. */
  logDensity?: Float64Array;
  /** The same for the survival. */
  logSurvival?: Float64Array;
  /** The same at the lower bound, if there is one. */
  logLowerDensity?: Float64Array;
  /** The estimated error, in the measure of {@link SolveOptions.tol}. */
  errorEstimate: number;
  /**
   * False if there was a tolerance and the error estimate exceeds it, or if a logarithm is missing
   * at a time of `at`.
   */
  converged: boolean;
  /** Everything that the user should know before trusting the curves. */
  warnings: string[];
  /** The seed of a sampling method; null for the others. */
  seed: number | null;
  /** The time spent in the solver. */
  seconds: number;
  /**
   * For a drive function: the distance between its samples. A shorter pulse can have been missed,
   * whatever the error estimate says, unless `breaks` names it.
   */
  driveSpacing?: number;
  /** Present for a sampling method. */
  sample?: Sample;
}

/** The curves that a solution may have, in the order of the CSV columns. */
export const CURVE_NAMES = [
  "density",
  "survival",
  "rate",
  "lowerDensity",
  "logDensity",
  "logSurvival",
  "logLowerDensity",
] as const;

/** The name of each curve's logarithm. */
export const LOG_NAMES = {
  density: "logDensity",
  survival: "logSurvival",
  lowerDensity: "logLowerDensity",
} as const;

/** A solution as functions of time. */
export interface LawCurves {
  value(curve: keyof typeof LOG_NAMES, t: number): number;
  log(curve: keyof typeof LOG_NAMES, t: number): number;
  rate(t: number): number;
}

/** A way to compute first-passage curves. */
export interface Solver {
  /** The name that reports use. */
  readonly name: string;
  /** Whether its error can be made small, is statistical, or is fixed by a formula. */
  readonly kind: "deterministic" | "sampling" | "approximation";
  /**
   * Solves one problem. Rejects with an `InputError` for bad input, and with an `UnsupportedError`
   * for a problem outside the method's domain.
   */
  solve(problem: Problem, options?: SolveOptions): Promise<Solution>;
}
