/** A solution that can be read at any time. */
import { InputError, UnsupportedError } from "../model/errors.ts";
import { parseProblem, type Problem } from "../model/problem.ts";
import { requireChoice, requireRecord, show } from "../model/validate.ts";
import { defaultHorizon } from "../numerics/default_grid.ts";
import { CONTINUOUS, type Outcome } from "./define_solver.ts";
import { type Method, methodsOfKind, solvers } from "./methods.ts";
import { type CurveName, timeSlack } from "./panel.ts";
import type { Solution, SolveOptions } from "./solver.ts";

/** How far and how well {@link passageLaw} solves. */
export interface ContinuousLawOptions
  extends Pick<SolveOptions, "tMax" | "tol" | "log" | "signal" | "onProgress"> {
  /** `volterra`, the default, or `fokker-planck`. */
  method?: Method;
}

/**
 * The curves of a {@link Solution} as functions of time, with the same promises. Before t = 0 the
 * densities are 0 and the survival is 1. A time past `tMax` throws an `InputError`.
 */
export interface ContinuousLaw extends
  Pick<
    Solution,
    "method" | "errorEstimate" | "converged" | "warnings" | "seconds" | "driveSpacing"
  > {
  /** The last time that can be read. */
  tMax: number;
  /** The first-passage density g at the threshold. */
  density(t: number): number;
  /** The same at the lower bound; 0 if there is none. */
  lowerDensity(t: number): number;
  /** The probability P that no bound has been reached so far. */
  survival(t: number): number;
  /** The escape rate g/P, or NaN where it is not known. */
  rate(t: number): number;
  /** ln g; −∞ where g is exactly 0, and NaN where it is not resolved. Needs the option `log`. */
  logDensity(t: number): number;
  /** The same at the lower bound. */
  logLowerDensity(t: number): number;
  /** The same for P. */
  logSurvival(t: number): number;
}

const OPTION_KEYS = ["method", "tMax", "tol", "log", "signal", "onProgress"];

/**
 * Solves a problem once, for reading at any time up to `tMax`. The error estimate is measured at
 * several times within every step of the solver.
 *
 * @example The likelihood of three passage times
 * ```ts
 * import assert from "node:assert/strict";
 * import { passageLaw } from "../../mod.ts";
 *
 * const law = await passageLaw({ noise: 0.1, start: 0, drive: 1.4 }, { tMax: 5, log: true });
 * const logLikelihood = [0.5, 1.1, 2].reduce((sum, t) => sum + law.logDensity(t), 0);
 * assert.ok(law.converged && logLikelihood < 0);
 * assert.ok(Math.abs(Math.log(law.density(2)) - law.logDensity(2)) < 1e-12);
 * ```
 *
 * @throws {InputError} for bad input, or its subclass `UnsupportedError` if the method gives up.
 */
export async function passageLaw(
  problem: Problem,
  options: ContinuousLawOptions = {},
): Promise<ContinuousLaw> {
  requireRecord("the options", options, OPTION_KEYS);
  const { method = "volterra", tMax = defaultHorizon(parseProblem(problem)), ...rest } = options;
  const solver = solvers[requireChoice("method", method, methodsOfKind("deterministic"))];
  const request = { ...rest, tMax, [CONTINUOUS]: true };
  const solution: Solution & Pick<Outcome, "law"> = await solver.solve(problem, request);
  const { law, errorEstimate, converged, warnings, seconds, driveSpacing } = solution;
  if (!law) throw new UnsupportedError(`${method} gives no continuous law: ${warnings.join("; ")}`);

  function checked(t: number): number {
    if (typeof t === "number" && t <= tMax + timeSlack(tMax)) return t;
    throw new InputError(`t is ${show(t)}; give a time up to the law's tMax, ${show(tMax)}`);
  }
  // A bound that the problem lacks is never reached, as no bound is at t = 0.
  const timeFor = (curve: CurveName, t: number): number => solution[curve] ? checked(t) : 0;
  const value = (curve: CurveName) => (t: number): number => law.value(curve, timeFor(curve, t));
  const log = (curve: CurveName) => (t: number): number => {
    if (!options.log) throw new InputError("this law has no logarithms; give the option log: true");
    return law.log(curve, timeFor(curve, t));
  };
  return {
    method,
    tMax,
    errorEstimate,
    converged,
    warnings,
    seconds,
    ...driveSpacing !== undefined && { driveSpacing },
    density: value("density"),
    lowerDensity: value("lowerDensity"),
    survival: value("survival"),
    rate: (t) => law.rate(checked(t)),
    logDensity: log("density"),
    logLowerDensity: log("lowerDensity"),
    logSurvival: log("survival"),
  };
}
