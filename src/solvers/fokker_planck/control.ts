/** Chooses the length of each step and its number of modes. All of this is heuristic. */
import type { StepCoordinates } from "./coordinates.ts";
import type { OutputTimes } from "./output_times.ts";
import { roundedSize, type SpectralResolution } from "./resolution.ts";
import type { StepSolution } from "./step_solution.ts";
import type { Allowance, StepError } from "./step_error.ts";

/** The next step aims at this fraction of the allowed error. */
const AIM = 0.2;
const STEP_FACTOR = { least: 0.2, most: 3 };
const MODES_GROWTH = 1.25;
/** An error this far over the limit is the step's own, even if modes are lacking too. */
const CLEAR_EXCESS = 1e3;
/** However faint g is, its error stays below its size. */
const LOOSEST_FLUX = 0.3;
/** The error that a step hands on is about the square of its largest, so q may be this rough. */
const LOOSEST_BULK_POWER = 0.6;
/** Errors that diffusion has not wiped out after this time are there to stay. */
const LONGEST_WAIT = 0.25;

/** How an error of g that is made at some lag after a break comes to matter less. */
interface Fading {
  /** By the time it is read, it has shrunk by lag/wait to this power. */
  power: number;
  /** Its integral over the step is smaller than its size times the lag by this factor. */
  cancellation: number;
}
const TEMPORAL: Fading = { power: 3, cancellation: 300 };
const SPATIAL: Fading = { power: 1.5, cancellation: 1 };

/** The first step after a break, as a fraction of the wait. */
const FIRST_STEP = { jump: 0.01, kink: 0.1 };
/** Modes for the layer that a break sends out, over their asymptotic estimate. */
const BREAK_MODES = 1.6;
/** The same for the steady layer at the wall. */
const LAYER_MODES = 1.2;
const BULK_MODES = 12;

/** How sharply the headroom breaks, in units of √D. */
export interface Break {
  jump: number;
  kink: number;
}

export class StepControl {
  /** The number of modes for the next step. */
  size = 0;
  /** The growth of √(t − origin) in the next step. */
  private rootStep = 0;
  /** The time from the last break until the solution is read. */
  private wait = 0;
  /** Until then, the modes do not fall below this number. */
  private fewestModes = 0;

  /** `closest` is the least depth that the problem reaches. */
  constructor(
    private readonly resolution: SpectralResolution,
    private readonly closest: number,
    private readonly outputTimes: OutputTimes,
  ) {}

  /** The length of the next step, which begins `lag` after the origin. */
  length(lag: number): number {
    return this.rootStep * (2 * Math.sqrt(lag) + this.rootStep);
  }

  /** Prepares for the threshold to close in, from the start of a step. */
  beginContact(coordinates: StepCoordinates): void {
    const { t, origin } = coordinates.start;
    const { steepness, time } = coordinates.wallLayer();
    this.rootStep = time / (Math.sqrt(t - origin + time) + Math.sqrt(t - origin));
    this.wait = 0;
    const modes = BULK_MODES + LAYER_MODES * this.resolution.reach * Math.sqrt(steepness);
    this.size = Math.max(this.size, roundedSize(modes));
  }

  /** Prepares for a break at the end of `step`. Returns false if it is too slight to matter. */
  beginBreak(step: StepSolution, { jump, kink }: Break): boolean {
    const { coordinates } = step;
    const accuracy = this.resolution.accuracy * this.fluxSlack(step);
    if (jump + kink <= accuracy) return false;
    const wait = this.wait = Math.min(LONGEST_WAIT, this.outputTimes.waitAfter(coordinates.end));
    const first = wait * (jump > kink * wait ? FIRST_STEP.jump : FIRST_STEP.kink);
    this.rootStep = Math.sqrt(first);
    // A layer like erfc(x/width) has Chebyshev coefficients exp(−c·(k·√width)^(4/3)).
    const digits = Math.log1p((jump + kink * wait) * Math.sqrt(wait) / accuracy);
    const elapsed = coordinates.elapsedAt(1);
    const width = Math.sqrt(coordinates.diffusivityAt(elapsed) * wait) /
      coordinates.domainAt(elapsed).halfWidth;
    this.fewestModes = roundedSize(BREAK_MODES * digits ** 0.75 / Math.sqrt(width));
    this.size = Math.max(this.size, this.fewestModes);
    return true;
  }

  /** Whether `step` is good enough. Either way, it sets the length and modes of the next try. */
  accepts(step: StepSolution, error: StepError, wasCutShort: boolean): boolean {
    const { coordinates } = step;
    const excess = error.temporalExcess(this.allowance(step, TEMPORAL));
    const ideal = excess < Infinity ? (AIM / excess) ** (1 / this.resolution.stages) : 0;
    const factor = Math.min(STEP_FACTOR.most, Math.max(STEP_FACTOR.least, ideal));
    const spatial = this.allowance(step, SPATIAL);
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
    const isWaiting = coordinates.end - coordinates.start.origin < this.wait;
    this.size = Math.max(error.modesWanted(spatial), isWaiting ? this.fewestModes : 0);
    return true;
  }

  /** The relative error allowed in writing `step` as panels. */
  panelTolerance(step: StepSolution): number {
    return this.allowance(step, TEMPORAL).bulk / 4;
  }

  private allowance(step: StepSolution, { power, cancellation }: Fading): Allowance {
    const { accuracy } = this.resolution;
    const { end, start: { origin, fixedDepth } } = step.coordinates;
    const lag = end - origin;
    // A cycle's decay comes from the integral of g, which includes the times that are not read.
    const most = this.outputTimes.reusesPeriod ? cancellation / lag : Infinity;
    const relaxed = accuracy * Math.max(1, Math.min(most, (this.wait / lag) ** power));
    return {
      flux: fixedDepth === undefined
        ? Math.min(LOOSEST_FLUX, relaxed * this.fluxSlack(step))
        : Infinity,
      bulk: Math.min(relaxed, accuracy ** LOOSEST_BULK_POWER),
    };
  }

  /**
   * Far under its peak, g may have a larger relative error. Granting only the square root of what
   * the tolerance would allow keeps the rate accurate in its troughs.
   */
  private fluxSlack({ nearest }: StepSolution): number {
    return Math.max(1, Math.exp((Math.max(0, nearest) ** 2 - this.closest ** 2) / 4) / 10);
  }
}
