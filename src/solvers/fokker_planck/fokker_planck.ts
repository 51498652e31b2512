import { densityPeak } from "../../model/grid.ts";
import { defineSolver, type Outcome } from "../define_solver.ts";
import type { Job } from "../job.ts";
import { Recorder } from "../recorder.ts";
import { refine } from "../refine.ts";
import type { Solver } from "../solver.ts";
import type { Trace } from "../trace.ts";
import { integrate } from "./integrate.ts";
import { type Growth, growthOf, Stalled, WorkMeter } from "./work.ts";

/** A pass is usually this much better than the accuracy of its steps. */
const USUAL_MARGIN = 5;
/** Coarser passes are hardly faster, and too rough for their difference to be trusted. */
const COARSEST_ACCURACY = 1e-4;
/** Tried in this order if the work runs out. */
const FALLBACK_ACCURACIES = [1e-10, 1e-8, 1e-5, 1e-3];
/** The first pass leaves room for at least one finer one above rounding. */
const FINEST_FIRST_ACCURACY = 1e-12;
const FINEST_ACCURACY = 1e-15;
const GAIN_PER_PASS = 30;
/** What the steps of a pass leave, relative to the peak. */
const ROUNDING = 1e-13;
/** What a pass hides is sampled only at the ends of its steps. */
const HIDDEN_MARGIN = 2;
/** The multiply–adds allowed for one solution, before any period or break has added to them. */
const WORK_LIMIT = 2e10;
/** The share of the work still allowed that each kind of pass may take. */
const SHARE = { first: 0.3, later: 0.75, fallback: 0.6 };

function peakOf({ columns, escaped }: Trace, { grid }: Job): number {
  const peaks = [columns.density, columns.lowerDensity].map((column) =>
    column ? densityPeak(grid.t.map((_, i) => column.at(i)), escaped, grid.tMax) : 0
  );
  return Math.max(...peaks);
}

/** One pass whose steps are good to `accuracy`. */
function runPass(job: Job, accuracy: number, work: WorkMeter): Trace {
  const recorder = new Recorder(job, Math.max(accuracy / 10, ROUNDING));
  try {
    const { hidden, recrossing } = integrate(job, accuracy, work, recorder);
    const trace = recorder.finish();
    return {
      ...trace,
      leastError: Math.max(
        accuracy,
        hidden && Math.min(1, HIDDEN_MARGIN * hidden / peakOf(trace, job)),
        recrossing === undefined ? 0 : recrossing + trace.escaped,
      ),
    };
  } catch (error) {
    if (error instanceof Stalled) return recorder.finish(error.message);
    throw error;
  }
}

/** A pass that has been run. */
interface Pass {
  accuracy: number;
  trace: Trace;
}

function isComplete({ trace }: Pass): boolean {
  return trace.failure === undefined;
}

/**
 * The first two passes. If one of them gives up, rougher ones go before it, so that there may still
 * be an answer with an error estimate.
 */
function firstPasses(tol: number, run: (accuracy: number, share: number) => Pass): Pass[] {
  const first = Math.min(COARSEST_ACCURACY, Math.max(USUAL_MARGIN * tol, FINEST_FIRST_ACCURACY));
  const passes = [run(first, SHARE.first)];
  if (isComplete(passes[0])) passes.push(run(first / GAIN_PER_PASS, SHARE.later));
  for (const accuracy of FALLBACK_ACCURACIES) {
    if (passes.filter(isComplete).length === 2) break;
    if (accuracy < GAIN_PER_PASS * first) continue;
    const pass = run(accuracy, SHARE.fallback);
    if (isComplete(pass)) passes.unshift(pass);
  }
  return passes;
}

/** Solves within a limit on the number of multiply–adds of all passes together. */
export function solveWithin(job: Job, workLimit: number, growth?: Growth): Outcome {
  let workLeft = workLimit;
  function run(accuracy: number, share: number): Pass {
    const work = new WorkMeter(share * workLeft, growth);
    const trace = runPass(job, accuracy, work);
    workLeft -= work.used;
    return { accuracy, trace };
  }
  const first = firstPasses(job.tol, run);
  const passes = first.map(({ trace }) => (): Trace => trace);
  for (let { accuracy } = first.at(-1)!; (accuracy /= GAIN_PER_PASS) >= FINEST_ACCURACY;) {
    const finer = accuracy;
    passes.push(() => run(finer, SHARE.later).trace);
  }
  const outcome = refine(job, passes, ROUNDING);
  const failures = first.flatMap(({ trace }) => trace.failure ?? []);
  return { ...outcome, warnings: [...new Set([...failures, ...outcome.warnings])] };
}

/**
 * The Fokker–Planck equation, by Chebyshev collocation with Radau steps on a domain that follows
 * the free Gaussian. The density is the flux through the threshold and the survival is the integral
 * of the probability density, so each checks the other.
 */
export const fokkerPlanck: Solver = defineSolver(
  "fokker-planck",
  "deterministic",
  (job) => solveWithin(job, WORK_LIMIT, growthOf(job.reduced)),
);
