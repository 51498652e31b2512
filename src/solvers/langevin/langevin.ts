import { show } from "../../model/validate.ts";
import { parseThreads } from "../../parallel/pool.ts";
import { defineSolver, type Outcome } from "../define_solver.ts";
import type { Job } from "../job.ts";
import type { Solver } from "../solver.ts";
import { estimate } from "./estimate.ts";
import type { ErrorBound } from "./error_bound.ts";
import { parseSettings, type Plan, planRun } from "./plan.ts";
import { runPlan } from "./run.ts";

/** What a tolerance may cost without the user having asked for it: a minute or two of one core. */
const MOST_CHOSEN_PATHS = 5e7;
const MOST_CHOSEN_PATH_STEPS = 1e11;
/** Aims a little below the tolerance, so that chance seldom calls for another pass. */
const PATHS_MARGIN = 1.2;
/** Few passages make the estimate fall faster than 1/√paths, so a pass grows by at most this. */
const LARGEST_GROWTH = 16;

/** The paths of the next pass towards `tol`, or the reason why there is none. */
function nextPaths(plan: Plan, bound: ErrorBound, tol: number): number | string {
  const { paths } = plan.settings;
  const limit = Math.floor(Math.min(MOST_CHOSEN_PATHS, MOST_CHOSEN_PATH_STEPS / plan.steps));
  if (paths >= limit || paths * (bound.sampling / tol) ** 2 > limit) {
    return `the run stopped at ${
      show(paths)
    } paths, because the tolerance would need more than the ` +
      `${
        show(Math.max(limit, paths))
      } that it may choose; give a longer step, which has less noise, ` +
      "or set paths, or use a deterministic method";
  }
  // What looks systematic may be noise, up to about the size of the sampling error.
  if (bound.systematic - bound.sampling > tol) {
    return "more paths would not reach the tolerance; it needs a smaller step or dt";
  }
  const growth = Math.min(PATHS_MARGIN * (bound.total / tol) ** 2, LARGEST_GROWTH);
  return Math.min(Math.ceil(paths * growth), limit);
}

async function sample(job: Job): Promise<Outcome> {
  const { tol, paths: givenPaths } = job.options;
  const threads = parseThreads(job.options);
  for (let settings = parseSettings(job.options);;) {
    const plan = planRun(job, settings);
    const { outcome, bound } = estimate(job, plan, await runPlan(job, plan, threads));
    if (tol === undefined || givenPaths !== undefined || bound.total <= tol) return outcome;
    const next = nextPaths(plan, bound, tol);
    if (typeof next === "string") return { ...outcome, warnings: [...outcome.warnings, next] };
    settings = { ...settings, paths: next };
  }
}

/** Simulates paths of the Langevin equation and counts their passages. */
export const langevin: Solver = defineSolver("langevin", "sampling", sample);
