/** One pass: a prelude beside each bound, and then the whole density. */
import type { ReducedProblem } from "../../numerics/reduce.ts";
import type { Job } from "../job.ts";
import type { PanelSink } from "../panel.ts";
import { LARGEST_VARIANCE, nextApproach } from "./approach.ts";
import { looseEnd, withEnd } from "./contact.ts";
import { Detours } from "./detours.ts";
import { Emitter } from "./emitter.ts";
import { escapeOf, EscapeSink, isDrained, withEscape } from "./escape.ts";
import { depthOf, initialLaw, mirrored } from "./free_law.ts";
import { type Pass, planPass } from "./pass.ts";
import type { End, Patch } from "./patch.ts";
import { Prelude } from "./prelude.ts";
import { project, type Source } from "./projection.ts";
import type { Step } from "./reading.ts";
import { SpectralStepper } from "./stepper.ts";
import { Stalled, type WorkMeter } from "./work.ts";

/** An open end lies this many deviations beyond the reach of the Gaussian: the last survivors come from there. */
const OPEN_MARGIN = { plain: 1, log: 2.5 };

/** The preludes of the bounds that come within reach. */
function preludesOf(reduced: ReducedProblem, pass: Pass): Prelude[] {
  const { firstDepth: depth, tMax, work } = pass;
  if (depth === 0) return [];
  return (reduced.lower ? [reduced, mirrored(reduced)] : [reduced]).flatMap((problem, side) => {
    const law = nextApproach(problem, initialLaw(problem), { side: 0, depth }, tMax, work);
    if (law && depthOf(law, 0) < depth - 1) {
      throw new Stalled(law.t, "the density rises faster than a double can tell times apart");
    }
    return law ? [new Prelude(pass, problem, side === 1, law)] : [];
  });
}

/** Whether no bound will ever be felt on the patch of a step again. */
function isOutOfReach({ solution: { coordinates: { patch } } }: Step, pass: Pass): boolean {
  return patch.law.variance > LARGEST_VARIANCE || isDrained(patch, pass) ||
    patch.ends.every(({ isOnBound, contact }) => !isOnBound && contact === Infinity);
}

/** A prelude, and the step at which it stands once it has begun. */
interface Run {
  prelude: Prelude;
  steps: Generator<Step>;
  step?: Step;
}

/** Runs the preludes side by side. Returns that which ended first, and the other if it has begun. */
function runPreludes(preludes: Prelude[], pass: Pass, emitter: Emitter): [Run, Run?] | undefined {
  const runs: Run[] = preludes.map((prelude) => ({ prelude, steps: prelude.steps() }));
  const nextTime = ({ step, prelude }: Run): number =>
    step?.solution.coordinates.end ?? prelude.patch.law.t;
  for (let t = Math.min(...runs.map(nextTime));;) {
    for (const run of runs.filter((run) => nextTime(run) === t)) {
      const { done, value } = run.steps.next();
      if (done) return [run, runs.find((other) => other !== run && other.step)];
      run.step = value;
    }
    const [steps, next] = [runs.flatMap(({ step }) => step ?? []), Math.min(...runs.map(nextTime))];
    if (steps.length === runs.length && steps.every((step) => isOutOfReach(step, pass))) {
      emitter.rest(steps, t);
      return;
    }
    if (emitter.emit(steps, t, next)) return;
    t = next;
  }
}

/** The patch that takes over from the preludes. */
function wholePatch(pass: Pass, { prelude }: Run, other?: Run): Patch {
  const { patch: last, patch: { law, ends } } = prelude;
  // The anchor of a prelude is measured from the near edge of the box.
  const anchor = Math.max(0, ends[1].anchor - law.spread);
  const patch: Patch = { ...last, shape: "whole" };
  const near = prelude.sourceAt(law.t);
  const withFar = (end: End, source: Source): Patch =>
    project(pass, { ...withEnd(patch, 1, end), isOpen: !source }, [near, source]);
  if (other) {
    const [end] = other.step!.solution.coordinates.patch.ends;
    return withFar({ ...end, anchor: end.isOnBound ? anchor : 0 }, other.prelude.sourceAt(law.t));
  }
  // An open end waits where the far bound is to be taken up, if that ever comes.
  const depth = pass.isRelative ? pass.firstDepth : pass.contactDepth;
  const end = looseEnd(pass, patch, 1, depth, anchor);
  if (end.contact === Infinity) {
    end.reach = pass.reach + OPEN_MARGIN[pass.isRelative ? "log" : "plain"];
  }
  if (law.gaps[1] > anchor + end.reach * Math.sqrt(law.variance)) return withFar(end, undefined);
  return withFar({ ...end, isOnBound: true, freshDepth: depthOf(law, 1) }, "fresh");
}

function follow(problem: ReducedProblem, pass: Pass, emitter: Emitter): void {
  const preludes = preludesOf(problem, pass);
  if (preludes.length === 0) return emitter.rest([], 0);
  const ended = runPreludes(preludes, pass, emitter);
  if (!ended) return;
  const stepper = new SpectralStepper(pass, ended[0].prelude.control, wholePatch(pass, ...ended));
  for (const step of stepper.steps()) {
    const { patch: { law: { t } }, end } = step.solution.coordinates;
    if (isOutOfReach(step, pass)) return emitter.rest([step], t);
    if (emitter.emit([step], t, end)) return;
  }
}

/** The errors of a pass that a finer one may share, so that their difference need not show them. */
export interface Unseen {
  /** The largest g that the rounding of a wide weight may have hidden or made up. */
  hidden: number;
  /** See `Fringe`. */
  recrossing?: number;
}

/**
 * Hands panels to `sink` until it has enough, `tMax` is reached or no path is left.
 *
 * @throws {Stalled} if it has to give up before that.
 */
export function integrate(job: Job, accuracy: number, work: WorkMeter, sink: PanelSink): Unseen {
  const planned = planPass(job, accuracy, work);
  const escape = planned.firstDepth > 0 ? escapeOf(job.reduced, planned) : undefined;
  // If hardly any path crosses, the fringe is all that is followed, and those that escape need no count.
  const bounded = escape && !planned.fringe ? withEscape(job, escape, planned) : undefined;
  const pass = { ...planned, escape, sumsLower: bounded !== undefined };
  const escapeSink = bounded && new EscapeSink(sink, pass, bounded.share);
  const detours = job.reduced.lower && !bounded ? new Detours(job.reduced, work) : undefined;
  const emitter = new Emitter(pass, escapeSink ?? sink, detours);
  try {
    follow(bounded?.problem ?? job.reduced, pass, emitter);
  } catch (error) {
    if (!(error instanceof Stalled && emitter.isSpent)) throw error;
  }
  escapeSink?.finish();
  return { hidden: emitter.hidden * (bounded?.share ?? 1), recrossing: pass.fringe?.recrossing };
}
