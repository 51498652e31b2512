/** The causes of a sample's failure: signs of another model first, then the mistakes that describe it. */
import { endedWaits } from "../../fit/observations.ts";
import type { Rescaled } from "../../fit/rescaled.ts";
import type { FittableSample } from "../evidence.ts";
import type { Examination } from "../examine.ts";
import type { Cause } from "../verdict.ts";
import { describes, isBeaten, measure } from "./goodness.ts";
import { byCost, CLOSE, costOf, lastTime, lineUp } from "./line_up.ts";
import type { Fitted } from "./sample_fit.ts";
import { orderForAdaptation, signsOfAnotherModel } from "./signs.ts";
import { causeOf, droppedCause, gridCause } from "./wording.ts";

/** A landmark is preferred to the fitted size if it has at most this much more χ². */
const LANDMARK_COST = 9;
/** Landmarks further than this part from the fitted size are not tried. */
const LANDMARK_RANGE = 0.35;
/**
 * In χ². A misplaced reset of a train mimics another refractory time, but has the lag as a second
 * free size (Akaike's 2) and is the rarer slip. This orders them, and rules neither out.
 */
const RESET_COST = 4;

/** A factor of 2 says more than a fitted 1.93, and makes its mistake the likelier. */
function rounded(fitted: Fitted, slack: number): { fitted: Fitted; cost: number } {
  const { suspect, size, fitter, lag, height } = fitted;
  const [near] = (suspect?.size?.landmarks ?? []).map(([mark]) => mark)
    .filter((mark) => Math.abs(mark - size) <= LANDMARK_RANGE * (Math.abs(mark) || 1))
    .sort((a, b) => Math.abs(a - size) - Math.abs(b - size));
  const unrounded = { fitted, cost: costOf(fitted) };
  if (near === undefined) return unrounded;
  const marked = fitter.improve(fitter.at(fitted, near, lag), height, true);
  if (2 * (height - marked.height) > LANDMARK_COST + slack) return unrounded;
  // Some round factor on times is always near, so only that between two units tells.
  const credit = suspect!.isUnit && Math.abs(Math.log10(near)) < 3 ? 0 : CLOSE;
  return { fitted: marked, cost: Math.min(unrounded.cost, costOf(marked) - credit) };
}

/** One fit for each cause, the likeliest first. */
function inOrder(fits: Fitted[], slack: number, isTrain: boolean): Fitted[] {
  const rank = ({ fitted, cost }: ReturnType<typeof rounded>): number =>
    cost + (isTrain && fitted.suspect!.name === "start" ? RESET_COST : 0);
  const sorted = fits.map((fitted) => rounded(fitted, slack)).sort((a, b) => rank(a) - rank(b));
  const names = sorted.map(({ fitted }) => fitted.suspect!.name);
  return sorted.filter((_, i) => names.indexOf(names[i]) === i).map(({ fitted }) => fitted);
}

/** The explanations that describe the data and cannot be told apart; none if the best does not. */
function convict(ranked: Fitted[], { settings }: Examination): Cause[] {
  const roughness = (fitted: Fitted): number => fitted.fitter.roughness(fitted);
  // What the expansion in the step leaves over must not be blamed on a parameter.
  const plain = ranked.find(({ suspect, stepping }) => !suspect && stepping !== "tested");
  const best = plain && costOf(plain) <= costOf(ranked[0]) + roughness(plain) ? plain : ranked[0];
  const slack = roughness(best);
  if (!describes(measure(best), 2 * slack) || isBeaten(best, ranked, 2 * slack)) return [];

  // Nor does what the expansion in the correlation time leaves rule coloured noise out.
  const close = ranked.filter((fitted) =>
    costOf(fitted) - costOf(best) - CLOSE <=
      Math.max(slack, fitted.suspect?.name === "coloured-noise" ? roughness(fitted) : 0)
  );
  const { setting, sample: { gridStep, observations } } = best.fitter;
  const isTrain = observations.kind === "spikes";
  const accused = (best.suspect?.size ? close : [best]).filter(({ suspect }) => suspect);
  const rivals = inOrder(accused, slack, isTrain);
  const causes = rivals.map(({ suspect, size }) =>
    causeOf(suspect!, size, { setting, settings, isTrain })
  );
  const add = (cause: Cause): number =>
    causes.push(causes.length > 0 ? { ...cause, isAdditional: true } : cause);
  const isStepped = ({ stepping }: Fitted): boolean => stepping !== "tested";
  if (isStepped(rivals[0] ?? best) && causes.every(({ name }) => name !== "missed-crossings")) {
    add(gridCause(gridStep, !best.suspect || close.every(isStepped), settings));
  }
  if (best.droppedAt !== undefined) add(droppedCause(best.droppedAt, settings));
  return causes;
}

/** Adaptation is fitted by its mean effect. It also predicts an order of the intervals. */
function withOrder(fitted: Fitted, levels: Rescaled[]): Fitted {
  if (fitted.suspect?.name !== "adaptation") return fitted;
  const { fitter } = fitted;
  return { ...fitted, support: orderForAdaptation(levels, fitter.gain(fitted), fitter.tau) };
}

/** The likely causes of a failure, best first; none if nothing known describes the data. */
export function sampleCauses(sample: FittableSample, examination: Examination): Cause[] {
  const { observations } = sample;
  const { kind, waits, end } = observations;
  const ended = endedWaits(observations);
  // Without a single passage, every mistake that makes them rare would fit.
  if (ended.length === 0) return [];
  const ranked = lineUp(sample, examination);
  if (ranked.length === 0) return [];
  if (kind === "spikes") {
    const levels = measure(ranked[0]);
    const signs = signsOfAnotherModel(levels, sample, examination);
    if (signs.length > 0) return signs;
    return convict(ranked.map((fitted) => withOrder(fitted, levels)).sort(byCost), examination);
  }
  if (ended.length < waits.length) return convict(ranked, examination);
  // A list seldom says how many paths it came from, so this slip often joins another.
  const dropped = lineUp(sample, examination, kind === "histogram" ? end : lastTime(observations));
  const isDropped = dropped.length > 0 && costOf(dropped[0]) < costOf(ranked[0]) - CLOSE;
  return convict(isDropped ? dropped : ranked, examination);
}
