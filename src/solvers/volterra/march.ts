import { InputError } from "../../model/errors.ts";
import { show } from "../../model/validate.ts";
import { freeVariance, type ReducedProblem } from "../../numerics/reduce.ts";
import type { PanelSink } from "../panel.ts";
import { closestApproach } from "./free_path.ts";
import { Marcher, type Resolution, type Scale } from "./marcher.ts";

/** Longer panels would gain little, because their own quadrature grows with them. */
const LONGEST_PANEL = 32;
/** The nodes of a panel resolve this phase of a tone, even where g is too small to show it. */
const MOST_PHASE_PER_NODE = 0.7;
/** The stated limit on a problem's size: about a minute for each pass. */
const MAX_PANELS = 1_000_000;
/** A few seconds for any problem, and ten times the usual cost for each panel that it must have. */
const WORK_ALLOWANCE = { base: 2e8, perPanel: 2e5 };
/** Densities below this fraction of the peak are not resolved, and are given as 0. */
const NEGLIGIBLE_FRACTION = 1e-30;
/** Below this, denormal numbers have too few digits to judge a panel by. */
const SMALLEST_RATE = 1e-313;

/** The time by which a periodic problem has usually settled, or else the horizon. */
function marchingTime({ headroom: { repetition } }: ReducedProblem, tMax: number): number {
  return repetition ? Math.min(tMax, repetition.from + 40 + 3 * repetition.period) : tMax;
}

/** The rise of g from nothing is the dearest part to resolve, and is over by this time. */
const LONGEST_ONSET = 1;

/**
 * Refuses a problem that is too long to finish, and bounds g's peak from below. The caller reads no
 * value before `firstOutput`.
 */
export function surveyProblem(problem: ReducedProblem, tMax: number, firstOutput = 0): Scale {
  const { headroom } = problem;
  const span = marchingTime(problem, tMax);
  const panels = headroom.breakCount(span) + span * (headroom.fastestOmega + 1) / (2 * Math.PI);
  if (panels > MAX_PANELS) {
    throw new InputError(
      `up to t = ${show(span)} the drive needs about ${panels.toExponential(0)} panels, and ` +
        `volterra takes at most ${show(MAX_PANELS)}; shorten tMax or use a slower, sparser drive`,
    );
  }
  const depth = closestApproach(problem, span);
  // The peak is at least the mean of g, and at least as many paths cross as are ever beyond.
  const leastPeak = Math.exp(-depth * depth / 2) / (3 * (1 + depth) * Math.max(1, tMax));
  const negligibleRate = Math.max(NEGLIGIBLE_FRACTION * leastPeak, SMALLEST_RATE);
  const mostWork = WORK_ALLOWANCE.base + WORK_ALLOWANCE.perPanel * panels;
  const until = Math.min(firstOutput, LONGEST_ONSET, span);
  const onsetDepth = headroom.freeMean(problem.distance, 0, until) /
    Math.sqrt(freeVariance(problem.noise, until));
  const onset = { until, rate: Math.min(Math.exp(-onsetDepth * onsetDepth / 2), leastPeak) };
  return { depth: Math.min(depth, 40), negligibleRate, onset, mostWork };
}

/** The resolution whose panels are good to about `accuracy`, at the order that is fastest for it. */
export function resolutionFor(accuracy: number): Resolution {
  return { accuracy, order: Math.round(6 - Math.log10(accuracy)) };
}

/** Avoids a sliver before `stop`, which would waste a panel. */
function panelEnd(t: number, step: number, stop: number): number {
  if (stop - t <= 1.05 * step) return stop;
  return t + Math.min(step, (stop - t) / 2);
}

/** The factor on a panel's length that should bring its error to a little under the allowed one. */
function stepFactor(excess: number, order: number, rooted: boolean): number {
  if (!(excess < Infinity)) return 0.4;
  return Math.min(3, Math.max(0.2, (0.1 / excess) ** ((rooted ? 2 : 1) / (order - 2))));
}

/**
 * Hands panels to `sink` until it has enough, `tMax` is reached or no path is left.
 * Returns the reason if it has to give up before that.
 */
export function march(
  problem: ReducedProblem,
  tMax: number,
  resolution: Resolution,
  scale: Scale,
  sink: PanelSink,
): string | undefined {
  const { headroom } = problem;
  const { order } = resolution;
  const marcher = new Marcher(problem, resolution, scale);
  const longest = Math.min(LONGEST_PANEL, MOST_PHASE_PER_NODE * order / headroom.fastestOmega);
  // Panels that follow a break have their own best length, so it is remembered apart.
  const steps = { plain: marcher.firstStep, rooted: Infinity };
  let rooted = false;
  while (marcher.work < scale.mostWork) {
    const { t } = marcher;
    const segment = headroom.segment(t);
    const stop = Math.min(segment.end, tMax);
    const step = rooted
      ? Math.min(steps.rooted, 3 * steps.plain, longest / 2)
      : Math.min(steps.plain, longest);
    const end = panelEnd(t, step, stop);
    if (!(end > t)) {
      return `stopped at t = ${t}, where the density changes faster than a double can tell times apart`;
    }
    const { excess, accept } = marcher.attempt(segment, end, rooted);
    const proposed = (end - t) * stepFactor(excess, order, rooted);
    // A panel cut short by a break says nothing against the longer step that was planned.
    const next = accept && end === stop && proposed > end - t ? Math.max(step, proposed) : proposed;
    steps[rooted ? "rooted" : "plain"] = next;
    if (!accept) continue;
    if (sink.add(accept()) || end === tMax || marcher.isExhausted) return;
    if (rooted) steps.plain = end === stop ? next : 1.5 * (end - t);
    rooted = end === segment.end;
  }
  return `stopped at t = ${marcher.t}, at its work limit; ` +
    "the noise is too weak for a drive this strong";
}
