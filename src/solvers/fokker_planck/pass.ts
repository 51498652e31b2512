/** What the parts of one pass share. */
import { radauScheme } from "../../numerics/radau.ts";
import { problemRepetition } from "../../numerics/long_run.ts";
import { forcingsOf } from "../../numerics/reduce.ts";
import type { Job } from "../job.ts";
import { closestApproach } from "./approach.ts";
import { type Fringe, fringeOf } from "./fringe.ts";
import { OutputTimes } from "./output_times.ts";
import { resolutionFor, type SpectralResolution } from "./resolution.ts";
import { StageSolver } from "./stage_solver.ts";
import type { WorkMeter } from "./work.ts";

/** Beyond this depth the density underflows. */
const UNDERFLOW_DEPTH = 40;
/** With logarithms, a bound is followed from the depth at which ln g is about −1,800. */
export const FIRST_LOG_DEPTH = 60;
/** Without them, from where g is under its peak by e to this power. A layer costs little. */
const FIRST_CONTACT_MARGIN = 75;
/** When a bound comes back, g is under the allowed error by e to this power, as it may be a narrow spike. */
const CONTACT_MARGIN = 18;
/** To follow a fainter slope would be to chase rounding. */
const FAINTEST_LOG_SLOPE = 1e-5;
/** The stages of a step resolve this phase of a tone, even where g is too small to show it. */
const MOST_PHASE_PER_STAGE = 0.8;

/** How a negative leak carries paths away from a single threshold. */
export interface Escape {
  /** Beyond this distance from the threshold it does so, whatever the drive does. */
  watershed: number;
  /** From z of these beyond the watershed, noise brings a path back with a chance under exp(−z²/2). */
  deviation: number;
}

export interface Pass extends SpectralResolution {
  tMax: number;
  /** Whether g is wanted to relative accuracy, however far under its peak. */
  isRelative: boolean;
  /** Whether the curves may be read at any time. */
  isContinuous: boolean;
  /** The slope of q at a bound needs relative accuracy down to this part of its usual size. */
  faintestSlope: number;
  /** Whether the integral of the lower density is wanted to relative accuracy. */
  sumsLower?: boolean;
  /** The least depth that a bound reaches. */
  closest: number;
  /** The depths at which a bound is first taken up, and later again; 0 if g underflows throughout. */
  firstDepth: number;
  contactDepth: number;
  /** Set if so few paths cross that no more than a fringe is followed. */
  fringe?: Fringe;
  escape?: Escape;
  /** The longest step while an end is on its bound. */
  longestStep: number;
  outputTimes: OutputTimes;
  solver: StageSolver;
  work: WorkMeter;
}

export function planPass(job: Job, accuracy: number, work: WorkMeter): Pass {
  const { reduced: problem, grid, grid: { tMax }, log } = job;
  const resolution = resolutionFor(accuracy);
  const { stages, reach } = resolution;
  const deepest = log ? FIRST_LOG_DEPTH : UNDERFLOW_DEPTH;
  const closest = closestApproach(problem, deepest, tMax, work);
  const usual = Math.sqrt(closest ** 2 + reach ** 2 + 2 * CONTACT_MARGIN);
  const contactDepth = log ? Math.max(usual, UNDERFLOW_DEPTH) : usual;
  const first = log ? FIRST_LOG_DEPTH : Math.sqrt(closest ** 2 + 2 * FIRST_CONTACT_MARGIN);
  const fastestOmega = Math.max(...forcingsOf(problem).map(({ fastestOmega }) => fastestOmega));
  return {
    ...resolution,
    tMax,
    isRelative: log,
    isContinuous: job.continuous,
    faintestSlope: log ? FAINTEST_LOG_SLOPE : 1,
    closest,
    firstDepth: closest < deepest ? Math.max(first, contactDepth) : 0,
    contactDepth,
    fringe: fringeOf(problem, { closest, reach, tMax, work }),
    longestStep: MOST_PHASE_PER_STAGE * stages / fastestOmega,
    outputTimes: new OutputTimes(grid, problemRepetition(problem)),
    solver: new StageSolver(radauScheme(stages)),
    work,
  };
}
