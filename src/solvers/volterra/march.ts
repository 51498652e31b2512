import { InputError } from "../../model/errors.ts";
import { show } from "../../model/validate.ts";
import type { ReducedProblem } from "../../numerics/reduce.ts";
import { freeVariance } from "../../numerics/transition.ts";
import type { PanelSink } from "../panel.ts";
import { requirePaperModel } from "../../numerics/paper_model.ts";
import { closestApproach } from "./free_path.ts";
import { type PriorBounds, type Resolution, Stepper } from "./stepper.ts";

/** What sums of a few hundred terms leave, relative to the peak. */
export const ROUNDING = 2e-14;
/** Longer panels would gain little, because their own quadrature grows with them. */
const LONGEST_PANEL = 32;
/** Nine nodes to a cycle of the fastest tone, even where g is too small to show it. */
const MOST_PHASE_PER_NODE = 0.7;
/** The stated limit on a problem's size: about a minute for each pass. */
const MAX_PANELS = 1_000_000;
/** A few seconds for any problem, and ten times the usual cost for each panel that it must have. */
const WORK_ALLOWANCE = { base: 2e8, perPanel: 2e5 };
/** Densities below this fraction of the peak are not resolved, and are given as 0. */
const NEGLIGIBLE_FRACTION = 1e-30;
/** Below this, denormal numbers have too few digits to judge a panel by. */
const SMALLEST_RATE = 1e-313;

/** The start fades as e^(−t), which is below rounding by this time. */
const RELAXATION_TIME = 40;
/** A Gaussian underflows at 38.6 deviations, so greater depths are all alike. */
const GREATEST_DEPTH = 40;

/**
 * The control of a panel's length. These are choices that bear on the cost: whatever length they
 * propose, the panel has to pass the same test of its error.
 */
const STEP = {
  /** The part of the allowed error to aim at, so that few panels are rejected. */
  aim: 0.1,
  /** The range of the factor from one length to the next. */
  least: 0.2,
  most: 3,
  /** The factor after a rejection that gave no estimate of the error. */
  blind: 0.4,
  /** A panel may be this much longer than planned, to reach a break. */
  stretch: 1.05,
  /** The first plain panel over the rooted one before it, which keeps the break at a distance. */
  afterRooted: 1.5,
};

/** When a periodic problem has usually relaxed and shown two like cycles, with one to spare. */
function marchingTime({ headroom: { repetition } }: ReducedProblem, tMax: number): number {
  return repetition
    ? Math.min(tMax, repetition.from + RELAXATION_TIME + 3 * repetition.period)
    : tMax;
}

/** The rise of g from nothing is the dearest part to resolve, and is over by this time. */
const LONGEST_ONSET = 1;

/**
 * Refuses a problem that is too long to finish, and bounds g's peak from below. The caller reads no
 * value before `firstOutput`.
 */
export function priorBounds(problem: ReducedProblem, tMax: number, firstOutput = 0): PriorBounds {
  requirePaperModel("volterra", problem);
  const { headroom } = problem;
  const span = marchingTime(problem, tMax);
  // One for each break and each cycle of the fastest tone, and one in 2π without either.
  const panels = headroom.breakCount(span) + span * (headroom.fastestOmega + 1) / (2 * Math.PI);
  if (panels > MAX_PANELS) {
    throw new InputError(
      `up to t = ${show(span)} the drive needs about ${panels.toExponential(0)} panels, and ` +
        `volterra takes at most ${show(MAX_PANELS)}; shorten tMax or use a slower, sparser drive`,
    );
  }
  const depth = closestApproach(problem, span);
  // The peak is at least the mean of g, and at least as many paths cross as are ever beyond:
  // Φ(−depth), which Mills' ratio puts above e^(−depth²/2)/(√(2π)·(1 + depth)), with √(2π) < 3.
  const leastPeak = Math.exp(-depth * depth / 2) / (3 * (1 + depth) * Math.max(1, tMax));
  const negligibleRate = Math.max(NEGLIGIBLE_FRACTION * leastPeak, SMALLEST_RATE);
  const mostWork = WORK_ALLOWANCE.base + WORK_ALLOWANCE.perPanel * panels;
  const until = Math.min(firstOutput, LONGEST_ONSET, span);
  const onsetDepth = headroom.evolve(problem.distance, 0, until) /
    Math.sqrt(freeVariance(problem.noise, until));
  const onset = { until, rate: Math.min(Math.exp(-onsetDepth * onsetDepth / 2), leastPeak) };
  return { depth: Math.min(depth, GREATEST_DEPTH), negligibleRate, onset, mostWork };
}

/**
 * The resolution whose panels are good to about `accuracy`. One more term for each digit keeps the
 * panels about as long; the six beyond that are a choice between few long panels and many cheap ones.
 */
export function resolutionFor(accuracy: number): Resolution {
  return { accuracy, order: Math.round(6 - Math.log10(accuracy)) };
}

/** How closely the rate must repeat to be continued: within the pass's error, but above rounding. */
export function regimeAccuracy(accuracy: number): number {
  return Math.max(accuracy / 10, ROUNDING);
}

/** Avoids a sliver before `stop`, which would waste a panel. */
function panelEnd(t: number, step: number, stop: number): number {
  if (stop - t <= STEP.stretch * step) return stop;
  return t + Math.min(step, (stop - t) / 2);
}

/**
 * The factor on a panel's length that should bring its error to the aim. The last two terms shrink
 * as the length to the power order − 2, and as the root of that for a series in √t.
 */
function stepFactor(excess: number, order: number, rooted: boolean): number {
  if (!(excess < Infinity)) return STEP.blind;
  const factor = (STEP.aim / excess) ** ((rooted ? 2 : 1) / (order - 2));
  return Math.min(STEP.most, Math.max(STEP.least, factor));
}

/**
 * Hands panels to `sink` until it has enough, `tMax` is reached or no path is left.
 * Returns the reason if it has to give up before that.
 */
export function march(
  problem: ReducedProblem,
  tMax: number,
  resolution: Resolution,
  bounds: PriorBounds,
  sink: PanelSink,
): string | undefined {
  const { headroom } = problem;
  const { order } = resolution;
  const stepper = new Stepper(problem, resolution, bounds);
  const longest = Math.min(LONGEST_PANEL, MOST_PHASE_PER_NODE * order / headroom.fastestOmega);
  // Panels that follow a break have their own best length, so it is remembered apart.
  const steps = { plain: stepper.firstStep, rooted: Infinity };
  let rooted = false;
  while (stepper.work < bounds.mostWork) {
    const { t } = stepper;
    const segment = headroom.segment(t);
    const stop = Math.min(segment.end, tMax);
    // The last nodes of a rooted panel are twice as far apart as those of a plain one.
    const step = rooted
      ? Math.min(steps.rooted, STEP.most * steps.plain, longest / 2)
      : Math.min(steps.plain, longest);
    const end = panelEnd(t, step, stop);
    if (!(end > t)) {
      return `stopped at t = ${t}, where the density changes faster than a double can tell times apart`;
    }
    const { excess, accept } = stepper.attempt(segment, end, rooted);
    const proposed = (end - t) * stepFactor(excess, order, rooted);
    // A panel cut short by a break says nothing against the longer step that was planned.
    const next = accept && end === stop && proposed > end - t ? Math.max(step, proposed) : proposed;
    steps[rooted ? "rooted" : "plain"] = next;
    if (!accept) continue;
    if (sink.add(accept()) || end === tMax || stepper.isExhausted) return;
    if (rooted) steps.plain = end === stop ? next : STEP.afterRooted * (end - t);
    rooted = end === segment.end;
  }
  return `stopped at t = ${stepper.t}, at its work limit; ` +
    "the noise is too weak for a drive this strong";
}
