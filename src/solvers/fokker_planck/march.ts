import type { ReducedProblem } from "../../numerics/reduce.ts";
import type { PanelSink } from "../panel.ts";
import { DEEPEST, departure, depthOf, nextApproach } from "./approach.ts";
import { Control } from "./control.ts";
import { Marcher } from "./marcher.ts";
import { toPanels } from "./panels.ts";
import type { Readout } from "./readout.ts";
import { MAX_MODES, type Resolution } from "./resolution.ts";
import type { Reading } from "./step.ts";
import { StepError } from "./step_error.ts";
import { Stalled, stepWork, type WorkMeter } from "./work.ts";

/** What all passes share. */
interface Survey {
  problem: ReducedProblem;
  tMax: number;
  /** About the least depth up to `tMax`. */
  closest: number;
  readout: Readout;
}

/** At first contact, g is under the allowed error by e to this power, as it may be a narrow spike. */
const CONTACT_MARGIN = 18;
/**
 * The wall may be parked `margin` deviations beyond the depth of contact. Stopping and starting it
 * is costly, so that is done only if it saves `steps`, or at `urgentDepth` times the depth of contact.
 */
const PARKING = { margin: 4, steps: 10, urgentDepth: 2 };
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

/** Tells `sink` that no path crosses from `start` on. */
function coast(
  sink: PanelSink,
  start: number,
  end: number,
  survival: number,
  logScale: number,
): void {
  sink.add({ start, end, rooted: false, logScale, density: [0], survival: [survival] });
}

function isLost({ depth }: Reading, { rounding }: StepError, { spent }: WorkMeter): boolean {
  return depth < LOST_TAIL.depth || rounding > LOST_TAIL.rounding || spent > LOST_TAIL.work;
}

/**
 * Hands panels to `sink` until it has enough, `tMax` is reached or no path is left.
 *
 * @throws {Stalled} if it has to give up before that.
 */
export function march(
  survey: Survey,
  resolution: Resolution,
  work: WorkMeter,
  sink: PanelSink,
): void {
  const { problem, tMax, closest, readout } = survey;
  const { accuracy, stages, reach } = resolution;
  const contactDepth = Math.sqrt(closest ** 2 + reach ** 2 + 2 * CONTACT_MARGIN);
  const contact = closest < DEEPEST &&
    nextApproach(problem, departure(problem), contactDepth, tMax, work);
  if (!contact) return coast(sink, 0, tMax, 1, 0);
  if (depthOf(problem, contact) < contactDepth - 1) {
    throw new Stalled("the density rises faster than a double can tell times apart");
  }
  const marcher = new Marcher(problem, resolution, contact);
  const control = new Control(resolution, closest, readout);
  const longest = MOST_PHASE_PER_STAGE * stages / problem.headroom.fastestOmega;
  control.beginContact(marcher.frame(tMax));
  for (;;) {
    const { outset: { t, origin }, logScale, isParked } = marcher;
    const stop = Math.min(marcher.stop, tMax);
    const length = Math.min(control.length(t - origin), isParked ? Infinity : longest);
    const end = stepEnd(t, length, stop);
    requireFeasible(t, end, control.size);
    work.spend(stepWork(control.size, stages), t);
    const step = marcher.attempt(end, control.size);
    const error = new StepError(step);
    if (!control.accepts(step, error, end === stop)) continue;

    const panels = toPanels(step, logScale, control.panelTolerance(step), work);
    if (panels.some((panel) => sink.add(panel)) || end === tMax) return;
    const reading = step.read(end - t);
    const survival = Math.abs(reading.survival) * Math.exp(logScale);
    if (survival < NEGLIGIBLE_SURVIVAL * accuracy && isLost(reading, error, work)) return;

    const sharpness = marcher.take(step);
    if (sharpness && control.beginBreak(step, sharpness)) marcher.resetOrigin();
    if (isParked) {
      if (!marcher.isParked) control.beginContact(marcher.frame(tMax));
    } else if (reading.depth > contactDepth + PARKING.margin) {
      const comeback = nextApproach(problem, marcher.outset, reading.depth, tMax, work);
      if (!comeback) return coast(sink, end, tMax, reading.survival, logScale);
      const stepsAway = reading.depth > PARKING.urgentDepth * contactDepth ? 1 : PARKING.steps;
      if (comeback.t > end + stepsAway * length) marcher.park(reading.depth, comeback);
    }
  }
}
