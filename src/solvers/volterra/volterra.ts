import { defineSolver } from "../define_solver.ts";
import type { Job } from "../job.ts";
import { Recorder } from "../recorder.ts";
import { refine } from "../refine.ts";
import type { Solver } from "../solver.ts";
import type { Trace } from "../trace.ts";
import { march } from "./march.ts";
import { priorBounds } from "./prior_bounds.ts";
import { regimeAccuracy, resolutionFor, ROUNDING } from "./resolution.ts";

/** Coarser passes are hardly faster, and too rough for their difference to be trusted. */
const COARSEST_ACCURACY = 1e-5;
/** The same for runs of short panels. */
const COARSEST_RUN_ACCURACY = 2e-3;
/** The first pass leaves room for at least one finer one above rounding. */
const FINEST_FIRST_ACCURACY = 1e-13;
const FINEST_ACCURACY = 1e-17;
/**
 * A pass usually errs by a three-hundredth of its accuracy, which bounds only the last terms. Its
 * logarithms err by more, because they count the low end of each panel in full.
 */
const FIRST_PASS_SLACK = { plain: 20, log: 0.1 };
/** Measured on random problems: the error of a pass seldom exceeds this part of its accuracy. */
const LEAST_ERROR = 0.1;
const GAIN_PER_PASS = 100;
/** That is two more terms on a short panel, as it is on an ordinary one. */
const GAIN_PER_RUN_PASS = 25;

function* passes(job: Job): Generator<() => Trace> {
  const { reduced, grid: { tMax, step }, tol, log } = job;
  const bounds = priorBounds(reduced, tMax, step, log ? "log" : "rate");
  const wanted = Math.max(FIRST_PASS_SLACK[log ? "log" : "plain"] * tol, FINEST_FIRST_ACCURACY);
  const first = Math.min(COARSEST_ACCURACY, wanted);
  let runAccuracy = Math.min(COARSEST_RUN_ACCURACY, wanted);
  for (let accuracy = first; accuracy > FINEST_ACCURACY / 2; accuracy /= GAIN_PER_PASS) {
    const resolution = resolutionFor(accuracy, runAccuracy);
    runAccuracy /= GAIN_PER_RUN_PASS;
    yield () => {
      const recorder = new Recorder(job, regimeAccuracy(accuracy));
      const { failure, hasRun } = march(reduced, tMax, resolution, bounds, recorder);
      const coarsest = hasRun ? resolution.runAccuracy : accuracy;
      const isRough = coarsest > COARSEST_ACCURACY;
      return { ...recorder.finish(failure), leastError: LEAST_ERROR * coarsest, isRough };
    };
  }
}

/**
 * Ricciardi's integral equation for the density, by adaptive panel collocation. It takes every
 * problem, at a cost linear in the horizon, and is the default method.
 */
export const volterra: Solver = defineSolver(
  "volterra",
  "deterministic",
  (job) => refine(job, passes(job), ROUNDING),
);
