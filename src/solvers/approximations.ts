import { InputError } from "../model/errors.ts";
import { curveErrors } from "../model/grid.ts";
import { type RateCurves, rateCurves } from "../theory/rate_curves.ts";
import type { FormulaName } from "../theory/rate_formulas.ts";
import { requirePaperModel } from "../numerics/paper_model.ts";
import { defineSolver, type Outcome } from "./define_solver.ts";
import type { Job } from "./job.ts";
import type { Solver } from "./solver.ts";
import { volterra } from "./volterra/volterra.ts";

/** A formula is seldom better than 1e-3, so this is ample for the curves that it is held against. */
const REFERENCE_TOLERANCE = 1e-6;

/** A formula knows nothing of its own model error, so the error is measured. */
async function withMeasuredError(job: Job, curves: RateCurves): Promise<Outcome> {
  const { problem, grid: { tMax, step }, options: { signal, onProgress } } = job;
  const unmeasured = (reason: string): Outcome => ({
    ...curves,
    errorEstimate: Infinity,
    warnings: [...curves.warnings, `the error of the formula could not be measured: ${reason}`],
  });
  try {
    const times = job.at ? { at: job.grid.t } : { tMax, step };
    const options = { ...times, tol: REFERENCE_TOLERANCE, signal, onProgress };
    const reference = await volterra.solve(problem, options);
    const { density, survival } = curveErrors(curves, reference, tMax);
    const errorEstimate = Math.max(density, survival) + reference.errorEstimate;
    return errorEstimate >= 0 ? { ...curves, errorEstimate } : unmeasured("volterra failed too");
  } catch (error) {
    if (error instanceof InputError) return unmeasured(error.message);
    throw error;
  }
}

function formulaSolver(name: FormulaName): Solver {
  return defineSolver(
    name,
    "approximation",
    (job) => {
      const reduced = requirePaperModel(name, job.reduced);
      return withMeasuredError(job, rateCurves(name, reduced, job.grid, job.progress));
    },
  );
}

/**
 * The paper's approximation g = κ·exp(−∫κ), with κ the erf rate of the instantaneous barrier.
 *
 * Like the other two rate formulas, it warns where ΔU/D is under 4, the drive is fast or the start
 * is far from the minimum, and refuses a drive that takes the minimum to the threshold. Its
 * `errorEstimate` is its measured distance from `volterra`, and includes the first few membrane
 * times, in which the true density is still rising from 0.
 */
export const erfRateSolver: Solver = formulaSolver("erf-rate");

/** As {@link erfRateSolver}, with the exact rate −λ₁ of the instantaneous barrier. */
export const frozenRateSolver: Solver = formulaSolver("frozen-rate");

/** As {@link frozenRateSolver}, with the non-adiabatic term of first order in dI/dt. */
export const correctedRateSolver: Solver = formulaSolver("corrected-rate");
