/** Chooses the length of each step and its number of modes. All of this is heuristic. */
import { UNREAD_SHARE } from "./bridge.ts";
import type { StepCoordinates } from "./coordinates.ts";
import { type Side, SIDES } from "./free_law.ts";
import type { Pass } from "./pass.ts";
import { roundedSize } from "./resolution.ts";
import type { StepError } from "./step_error.ts";

/** The next step aims at this fraction of the allowed error. */
const AIM = 0.1;
const STEP_FACTOR = { least: 0.2, most: 3 };
const MODES_GROWTH = 1.25;
/** An error this far over the limit is the step's own, even if modes are lacking too. */
const CLEAR_EXCESS = 1e3;
/** Errors that diffusion has not wiped out after this many relaxation times are there to stay. */
const LONGEST_WAIT = 0.25;
/** A bridge spans this part of the time in which a break changes g by its own size. */
const BRIDGE_SPAN = 0.02;

/** How an error of g that is made at some lag after a break comes to matter less. */
interface Fading {
  /** By the time it is read, it has shrunk by lag/wait to this power. */
  power: number;
  /** Its integral over the step is smaller than its size times the lag by this factor. */
  cancellation: number;
}
const TEMPORAL: Fading = { power: 3, cancellation: 300 };
const SPATIAL: Fading = { power: 1.5, cancellation: 1 };

/** The first step after a break, as a fraction of the wait, and that after a contact. */
const FIRST_STEP = { jump: 0.01, kink: 0.1, contact: 0.5 };
/** Modes for the layer that a break sends out, over their asymptotic estimate. */
const BREAK_MODES = 1.6;

/** The time in which q changes by itself, at the start of a step. */
function relaxationTime({ domains: [domain], patch }: StepCoordinates): number {
  const { law: { variance }, noise, halfWidth } = domain;
  const squared = patch.ends[1].isOnBound ? Math.min(variance, halfWidth ** 2) : variance;
  return 1 / Math.max(noise / squared, Math.abs(patch.problem.leak));
}

/** A break changes g by the fraction jump·lag^½ + kink·lag^(3/2), or thereabouts. */
function sharpness(before: StepCoordinates, after: StepCoordinates): [jump: number, kink: number] {
  const [old, now] = [before.transition, after.transition];
  const elapsed = before.end - before.patch.law.t;
  const noise = now.noise(0);
  const ratio = noise / old.noise(elapsed);
  const growths = [[old, elapsed] as const, [now, 0] as const].map(([{ noiseScale }, lag]) =>
    noiseScale ? noiseScale.slope(lag) / noiseScale.value(lag) : 0
  );
  let [jump, kink] = [0, 0];
  for (const side of SIDES.filter((side) => after.patch.ends[side].isOnBound)) {
    const [first, second] = [old, now].map(({ upper, lower }) => side === 0 ? upper : lower!);
    // A change of the noise is one of the clock, which all other rates feel.
    const pace = Math.abs(second.value(0)) + Math.sqrt(noise / relaxationTime(after));
    const step = Math.abs(second.value(0) - first.value(elapsed));
    const bend = Math.abs(second.slope(0) - first.slope(elapsed));
    jump = Math.max(jump, step + pace * Math.abs(ratio - 1));
    kink = Math.max(kink, bend + pace * Math.abs(growths[1] - growths[0]));
  }
  return [jump / Math.sqrt(noise), kink / Math.sqrt(noise)];
}

export class StepControl {
  /** The number of modes for the next step. */
  size = 0;
  /** For a continuous law: until when the curves after the last break are to be bridged. */
  bridgeEnd = 0;
  /** The growth of √(t − origin) in the next step. */
  private rootStep = 0;
  /** The time from the last break until the solution is read. */
  private wait = 0;
  private relaxation = 0;
  /** Until then, the modes do not fall below this number. */
  private fewestModes = 0;

  constructor(private readonly pass: Pass) {}

  /** The length of the next step, which begins `lag` after the origin. */
  length(lag: number): number {
    return this.rootStep * (2 * Math.sqrt(lag) + this.rootStep);
  }

  /** Prepares for a bound to close in, from the start of a step. */
  beginContact(coordinates: StepCoordinates, side: Side): void {
    const { domains: [domain], patch: { law, origin } } = coordinates;
    const deviation = Math.sqrt(law.variance);
    const steepness = Math.max(1 / deviation, coordinates.steepnessAt(side, 0, domain));
    // A part of the time that the paths in the layer take to cross one deviation.
    const time = FIRST_STEP.contact * deviation / (domain.noise * steepness);
    this.rootStep = time / (Math.sqrt(law.t - origin + time) + Math.sqrt(law.t - origin));
    this.wait = 0;
  }

  /** Prepares for the break between two steps. Returns false if it is too slight to matter. */
  beginBreak(before: StepCoordinates, after: StepCoordinates, { fluxes }: StepError): boolean {
    const accuracy = this.pass.accuracy * Math.min(...fluxes.map(({ slack }) => slack));
    const [jump, kink] = sharpness(before, after);
    const relaxation = relaxationTime(after);
    if ((jump + kink * relaxation) * Math.sqrt(relaxation) <= accuracy) return false;
    const { end: t } = before;
    const { isContinuous, outputTimes, tMax } = this.pass;
    if (isContinuous) {
      const change = Math.min(relaxation, jump ** -2, kink ** (-2 / 3));
      this.bridgeEnd = Math.min(t + BRIDGE_SPAN * change, after.transition.end, tMax);
    }
    const wait = this.wait = isContinuous
      ? UNREAD_SHARE * (this.bridgeEnd - t)
      : Math.min(LONGEST_WAIT * relaxation, outputTimes.waitAfter(t));
    this.relaxation = relaxation;
    this.rootStep = Math.sqrt(wait * (jump > kink * wait ? FIRST_STEP.jump : FIRST_STEP.kink));
    // A layer like erfc(x/width) has Chebyshev coefficients exp(−c·(k·√width)^(4/3)).
    const digits = Math.log1p((jump + kink * wait) * Math.sqrt(wait) / accuracy);
    const { noise, halfWidth } = after.domains[0];
    const width = Math.sqrt(noise * wait) / halfWidth;
    this.fewestModes = roundedSize(BREAK_MODES * digits ** 0.75 / Math.sqrt(width));
    this.size = Math.max(this.size, this.fewestModes);
    return true;
  }

  /** Whether a step is good enough. Either way, it sets the length and modes of the next try. */
  accepts(coordinates: StepCoordinates, error: StepError, wasCutShort: boolean): boolean {
    const excess = error.temporalExcess(this.accuracy(coordinates, TEMPORAL));
    const ideal = excess < Infinity ? (AIM / excess) ** (1 / this.pass.stages) : 0;
    const factor = Math.min(STEP_FACTOR.most, Math.max(STEP_FACTOR.least, ideal));
    const spatial = this.accuracy(coordinates, SPATIAL);
    if (!error.isResolved(spatial)) {
      this.size = roundedSize(this.size * MODES_GROWTH);
      if (!(excess <= CLEAR_EXCESS)) this.rootStep = coordinates.rootStep * factor;
      return false;
    }
    // A step cut short by a break says nothing against the longer one that was planned.
    this.rootStep = Math.max(
      coordinates.rootStep * factor,
      wasCutShort && factor > 1 ? this.rootStep : 0,
    );
    if (!(excess <= 1)) return false;
    const isWaiting = coordinates.end - coordinates.patch.origin < this.wait;
    this.size = Math.max(error.modesWanted(spatial), isWaiting ? this.fewestModes : 0);
    return true;
  }

  /** The relative error allowed in writing a step as panels. */
  panelTolerance(coordinates: StepCoordinates, error: StepError): number {
    return error.bulkAccuracy(this.accuracy(coordinates, TEMPORAL)) / 4;
  }

  private accuracy({ end, patch }: StepCoordinates, { power, cancellation }: Fading): number {
    const { accuracy, outputTimes } = this.pass;
    const lag = end - patch.origin;
    // A cycle's decay comes from the integral of g, which includes the times that are not read.
    const most = outputTimes.reusesPeriod ? cancellation * this.relaxation / lag : Infinity;
    return accuracy * Math.max(1, Math.min(most, (this.wait / lag) ** power));
  }
}
