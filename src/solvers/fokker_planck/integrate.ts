import type { Job } from "../define_solver.ts";
import type { PanelSink } from "../panel.ts";
import { closestApproach, DEEPEST, depthOf, initialMean, nextApproach } from "./approach.ts";
import { StepControl } from "./control.ts";
import { SpectralStepper } from "./stepper.ts";
import { toPanels } from "./panels.ts";
import { OutputTimes } from "./output_times.ts";
import { MAX_MODES, resolutionFor } from "./resolution.ts";
import type { Reading } from "./step_solution.ts";
import { StepError } from "./step_error.ts";
import { Stalled, stepWork, type WorkMeter } from "./work.ts";

/** At first contact, g is under the allowed error by e to this power, as it may be a narrow spike. */
const CONTACT_MARGIN = 18;
/**
 * The wall may be held fixed `margin` deviations beyond the depth of contact. Stopping and starting it
 * is costly, so that is done only if it saves `steps`, or at `urgentDepth` times the depth of contact.
 */
const FIXED_WALL = { margin: 4, steps: 10, urgentDepth: 2 };
/** The stages of a step resolve this phase of a tone, even where g is too small to show it. */
const MOST_PHASE_PER_STAGE = 0.8;
/** P is negligible under this fraction of the accuracy. It is still followed, for the rate. */
const NEGLIGIBLE_SURVIVAL = 1e-8;
/** That ends at this depth, at this relative rounding of P, or after this much work. */
const LOST_TAIL = { depth: -11, rounding: 1e-9, work: 1e9 };

/** Avoids a sliver before `stop`, which would waste a step. */
function stepEnd(t: number, length: number, stop: number): number {
  return stop - t <= 1.1 * length ? stop : t + Math.min(length, (stop - t) / 2);
}

function requireFeasible(t: number, end: number, size: number): void {
  const stalled = (reason: string): Stalled => new Stalled(`at t = ${t.toPrecision(4)}, ${reason}`);
  if (!(size <= MAX_MODES)) {
    throw stalled(`the layer at the threshold is too thin for ${MAX_MODES} modes; use volterra`);
  }
  if (!(end > t)) throw stalled("the density changes faster than a double can tell times apart");
}

function isLost({ depth }: Reading, { rounding }: StepError, { spent }: WorkMeter): boolean {
  return depth < LOST_TAIL.depth || rounding > LOST_TAIL.rounding || spent > LOST_TAIL.work;
}

/**
 * Hands panels to `sink` until it has enough, `tMax` is reached or no path is left.
 *
 * @throws {Stalled} if it has to give up before that.
 */
export function integrate(job: Job, accuracy: number, work: WorkMeter, sink: PanelSink): void {
  const { reduced: problem, grid, grid: { tMax } } = job;
  const addZeroFlux = (start: number, survival: number, logScale: number): void => {
    sink.add({ start, end: tMax, rooted: false, logScale, density: [0], survival: [survival] });
  };
  const resolution = resolutionFor(accuracy);
  const { stages, reach } = resolution;
  const closest = closestApproach(problem, tMax, work);
  const contactDepth = Math.sqrt(closest ** 2 + reach ** 2 + 2 * CONTACT_MARGIN);
  const contact = closest < DEEPEST &&
    nextApproach(problem, initialMean(problem), contactDepth, tMax, work);
  if (!contact) return addZeroFlux(0, 1, 0);
  if (depthOf(problem, contact) < contactDepth - 1) {
    throw new Stalled("the density rises faster than a double can tell times apart");
  }
  const stepper = new SpectralStepper(problem, resolution, contact);
  const outputTimes = new OutputTimes(grid, problem.headroom.repetition);
  const control = new StepControl(resolution, closest, outputTimes);
  const longest = MOST_PHASE_PER_STAGE * stages / problem.headroom.fastestOmega;
  control.beginContact(stepper.coordinates(tMax));
  for (;;) {
    const { start: { t, origin }, logScale, isWallFixed } = stepper;
    const stop = Math.min(stepper.stop, tMax);
    const length = Math.min(control.length(t - origin), isWallFixed ? Infinity : longest);
    const end = stepEnd(t, length, stop);
    requireFeasible(t, end, control.size);
    work.spend(stepWork(control.size, stages), t);
    const step = stepper.attempt(end, control.size);
    const error = new StepError(step);
    if (!control.accepts(step, error, end === stop)) continue;

    const panels = toPanels(step, logScale, control.panelTolerance(step), work);
    if (panels.some((panel) => sink.add(panel)) || end === tMax) return;
    const reading = step.read(end - t);
    const survival = Math.abs(reading.survival) * Math.exp(logScale);
    if (survival < NEGLIGIBLE_SURVIVAL * accuracy && isLost(reading, error, work)) return;

    const sharpness = stepper.take(step);
    if (sharpness && control.beginBreak(step, sharpness)) stepper.resetOrigin();
    if (isWallFixed) {
      if (!stepper.isWallFixed) control.beginContact(stepper.coordinates(tMax));
    } else if (reading.depth > contactDepth + FIXED_WALL.margin) {
      const nextContact = nextApproach(problem, stepper.start, reading.depth, tMax, work);
      if (!nextContact) return addZeroFlux(end, reading.survival, logScale);
      const { urgentDepth, steps } = FIXED_WALL;
      const stepsAway = reading.depth > urgentDepth * contactDepth ? 1 : steps;
      if (nextContact.t > end + stepsAway * length) stepper.fixWall(reading.depth, nextContact);
    }
  }
}
