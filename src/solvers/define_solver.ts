import { UnsupportedError } from "../model/errors.ts";
import type { Problem } from "../model/problem.ts";
import { lastAtOrBefore } from "../model/table.ts";
import { probeSpacing } from "../numerics/fit_function.ts";
import { missedPeak, requestWarnings } from "./grid_warnings.ts";
import { type Job, prepareJob } from "./job.ts";
import {
  CURVE_NAMES,
  type LawCurves,
  LOG_NAMES,
  type Solution,
  type SolveOptions,
  type Solver,
} from "./solver.ts";

/** The warning for a result whose error estimate exceeds its tolerance. */
export function missedTolerance(tol: number, errorEstimate: number): string {
  return `the tolerance ${tol.toExponential()} was not reached: ` +
    `the error estimate is ${errorEstimate.toExponential(1)}`;
}

/** The part of a {@link Solution} that a method computes, on the job's grid. */
export type Outcome =
  & Pick<Solution, typeof CURVE_NAMES[number] | "errorEstimate" | "warnings" | "sample">
  & {
    seed?: number;
    /** The curves at any time, for a continuous job. */
    law?: LawCurves;
  };

/** The rows of the named times, in the order given. */
function rowsAt(times: Float64Array, { grid }: Job, outcome: Outcome): Partial<Solution> {
  const rows = times.map((t) => lastAtOrBefore(grid.t, t));
  const picked: Partial<Solution> = { t: times };
  for (const name of CURVE_NAMES) {
    const curve = outcome[name];
    if (curve) picked[name] = rows.map((row) => curve[row]);
  }
  return picked;
}

/** Completes a method's outcome with what all results share. */
export function toSolution(
  { name, kind }: Pick<Solver, "name" | "kind">,
  job: Job,
  outcome: Outcome,
  seconds: number,
): Solution {
  const { at, grid: { t, tMax, step } } = job;
  const { errorEstimate, seed = null } = outcome;
  const warnings = [...requestWarnings(job), ...outcome.warnings];
  // A sampler's values are means over its bins, so they keep their mass on any grid.
  if (!at && !job.continuous && kind !== "sampling") {
    warnings.push(...missedPeak(job, outcome, kind === "deterministic" ? errorEstimate : 0));
  }
  const tol = kind === "deterministic" ? job.tol : job.options.tol;
  const isAccurate = tol === undefined || errorEstimate <= tol;
  if (!isAccurate) warnings.push(missedTolerance(tol, errorEstimate));
  const curves = { t, ...outcome, ...at && rowsAt(at, job, outcome) };
  // A grid may run into a tail that is out of reach, but a time that is named is wanted.
  const lacksLog = at && Object.values(LOG_NAMES).some((log) => curves[log]?.some(Number.isNaN));
  const sampled = typeof job.problem.drive === "function" &&
    { driveSpacing: probeSpacing(at ? tMax : tMax + step) };
  const converged = isAccurate && !lacksLog;
  return { method: name, ...curves, converged, warnings, seed, seconds, ...sampled };
}

function refuse(name: string, wish: string): never {
  throw new UnsupportedError(`${name} ${wish}; use volterra or fokker-planck`);
}

/** Asks a solver for its continuous law too. It is a symbol so that it is no option of the user's. */
export const CONTINUOUS: unique symbol = Symbol("continuous");

const NO_LOGS = "cannot resolve the tails, so it gives no logarithms";

/** Refuses named times and logarithms for the kinds of method that have none. */
export function requireServed({ name, kind }: Pick<Solver, "name" | "kind">, job: Job): void {
  if (job.at && kind === "sampling") {
    refuse(name, "counts passages in the bins of a grid, so it has no values at named times");
  }
  if (job.log && kind !== "deterministic") refuse(name, NO_LOGS);
}

type Method = (job: Job) => Outcome | Promise<Outcome>;

/**
 * A pass that gives up is confirmed by no other, and so has no rates or logarithms. The times before
 * that are solved again by themselves, so that one time out of reach does not cost the others theirs.
 */
async function withEarlyTimes(method: Method, job: Job, outcome: Outcome): Promise<Outcome> {
  const t = job.grid.t.subarray(0, Math.max(0, outcome.survival.findIndex(Number.isNaN)));
  if (t.length < 2) return outcome;
  const early = await method({ ...job, grid: { ...job.grid, t, tMax: t[t.length - 1] } });
  if (!(early.errorEstimate <= job.tol)) return outcome;
  for (const name of CURVE_NAMES) outcome[name]?.set(early[name]!);
  return outcome;
}

/** Wraps a method in the checks, defaults and bookkeeping that all solvers share. */
export function defineSolver(
  name: string,
  kind: Solver["kind"],
  method: Method,
): Solver {
  return {
    name,
    kind,
    async solve(problem: Problem, options: SolveOptions = {}): Promise<Solution> {
      const began = performance.now();
      const job = prepareJob(problem, options, CONTINUOUS in Object(options));
      requireServed({ name, kind }, job);
      options.signal?.throwIfAborted();
      let outcome = await method(job);
      if (job.at && kind === "deterministic") outcome = await withEarlyTimes(method, job, outcome);
      if (job.log && !outcome.logDensity) refuse(name, NO_LOGS);
      return toSolution({ name, kind }, job, outcome, (performance.now() - began) / 1000);
    },
  };
}
