import { DEFAULT_TOLERANCE, defineSolver, type Job, type Outcome } from "../define_solver.ts";
import { Recorder, type Trace } from "../recorder.ts";
import { refine } from "../refine.ts";
import type { Solver } from "../solver.ts";
import { closestApproach } from "./approach.ts";
import { integrate } from "./integrate.ts";
import { OutputTimes } from "./output_times.ts";
import { resolutionFor } from "./resolution.ts";
import { Stalled, WorkMeter } from "./work.ts";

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
/** The multiply–adds allowed for one solution. */
const WORK_LIMIT = 2e10;
/** The share of the work still allowed that each kind of pass may take. */
const SHARE = { first: 0.3, later: 0.75, fallback: 0.6 };

/** One pass whose steps are good to `accuracy`. */
function runPass(job: Job, accuracy: number, work: WorkMeter): Trace {
  const { reduced: problem, grid } = job;
  const recorder = new Recorder(job, Math.max(accuracy / 10, ROUNDING));
  try {
    const closest = closestApproach(problem, grid.tMax, work);
    const outputTimes = new OutputTimes(grid, problem.headroom.repetition);
    integrate(
      { problem, tMax: grid.tMax, closest, outputTimes },
      resolutionFor(accuracy),
      work,
      recorder,
    );
    return { ...recorder.finish(), leastError: accuracy };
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

/** Runs passes within one limit on their work. */
class Passes {
  constructor(private readonly job: Job, private workLeft: number) {}

  /**
   * The first two passes. If one of them gives up, rougher ones go before it, so that there may
   * still be an answer with an error estimate.
   */
  firstPasses(): Pass[] {
    const wanted = USUAL_MARGIN * (this.job.options.tol ?? DEFAULT_TOLERANCE);
    const first = Math.min(COARSEST_ACCURACY, Math.max(wanted, FINEST_FIRST_ACCURACY));
    const passes = [this.run(first, SHARE.first)];
    if (isComplete(passes[0])) passes.push(this.run(first / GAIN_PER_PASS, SHARE.later));
    for (const accuracy of FALLBACK_ACCURACIES) {
      if (passes.filter(isComplete).length === 2) break;
      if (accuracy < GAIN_PER_PASS * first) continue;
      const pass = this.run(accuracy, SHARE.fallback);
      if (isComplete(pass)) passes.unshift(pass);
    }
    return passes;
  }

  /** The given passes, and then ever finer ones. */
  *startingWith(firstPasses: readonly Pass[]): Generator<() => Trace> {
    for (const { trace } of firstPasses) yield () => trace;
    let { accuracy } = firstPasses[firstPasses.length - 1];
    while ((accuracy /= GAIN_PER_PASS) >= FINEST_ACCURACY) {
      yield () => this.run(accuracy, SHARE.later).trace;
    }
  }

  private run(accuracy: number, share: number): Pass {
    const work = new WorkMeter(share * this.workLeft);
    const trace = runPass(this.job, accuracy, work);
    this.workLeft -= work.spent;
    return { accuracy, trace };
  }
}

function isComplete({ trace }: Pass): boolean {
  return trace.failure === undefined;
}

/** Solves within a limit on the number of multiply–adds. */
export function solveWithin(job: Job, workLimit: number): Outcome {
  const passes = new Passes(job, workLimit);
  const firstPasses = passes.firstPasses();
  const outcome = refine(job, passes.startingWith(firstPasses), ROUNDING);
  const failures = firstPasses.flatMap(({ trace }) => trace.failure ?? []);
  return {
    ...outcome,
    warnings: [...new Set([...failures, ...outcome.warnings])],
  };
}

/**
 * The Fokker–Planck equation, by Chebyshev collocation with Radau steps on a domain that follows
 * the free Gaussian. The density is the flux through the threshold and the survival is the integral
 * of the probability density, so each checks the other.
 */
export const fokkerPlanck: Solver = defineSolver(
  "fokker-planck",
  "deterministic",
  (job) => solveWithin(job, WORK_LIMIT),
);
