/** The causes of a sample's failure: signs of another model first, then the mistakes that describe it. */
import { endedWaits } from "../../fit/observations.ts";
import { ROUGHNESS } from "../../mistakes/in_steps.ts";
import type { Sample } from "../evidence.ts";
import type { Examination } from "../examine.ts";
import type { Cause } from "../verdict.ts";
import { describes, measure, type Measured } from "./goodness.ts";
import { CLOSE, costOf, lastTime, lineUp } from "./line_up.ts";
import { OTHER_MODELS } from "./other_models.ts";
import type { Fitted } from "./sample_fit.ts";
import { faintAdaptation, signsOfAnotherModel } from "./signs.ts";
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

function measured(fitted: Fitted): Measured[] {
  const { fitter, size, lag } = fitted;
  return measure(fitter.sample.observations, fitter.hypothesis(fitted, size, lag));
}

/** The χ² that the expansion in the time step may leave, which grows with the sample. */
function roughnessOf(fitted: Fitted): number {
  const { fitter, stepping, suspect } = fitted;
  if (stepping !== "tested") return ROUGHNESS ** 2 * fitter.distance(fitted, "tested");
  if (suspect?.name !== "missed-crossings" && suspect?.name !== "coloured-noise") return 0;
  const stated = fitter.at({ stepping, droppedAt: fitted.droppedAt }, 0);
  return ROUGHNESS ** 2 * 2 * Math.max(0, fitted.height - stated.height);
}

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

/** The explanations that describe the data and cannot be told apart; none if the best does not. */
function convict(ranked: Fitted[], { settings }: Examination): Cause[] {
  // What the expansion in the step leaves over must not be blamed on a parameter.
  const plain = ranked.find(({ suspect, stepping }) => !suspect && stepping !== "tested");
  const isPlain = plain && costOf(plain) <= costOf(ranked[0]) + roughnessOf(plain);
  const best = isPlain ? plain : ranked[0];
  const slack = roughnessOf(best);
  if (!describes(measured(best), 2 * slack)) return [];
  const { setting, sample: { gridStep, observations } } = best.fitter;
  const close = ranked.filter((fitted) => costOf(fitted) <= costOf(best) + CLOSE + slack);
  const context = { setting, settings, isTrain: observations.kind === "spikes" };
  const handicap = ({ suspect }: Fitted): number =>
    context.isTrain && suspect!.name === "start" ? RESET_COST : 0;
  const isOther = ({ suspect }: Fitted): number => Number(OTHER_MODELS.includes(suspect!.name));
  const rivals = (best.suspect?.size ? close : [best])
    .filter(({ suspect }) => suspect)
    .map((fitted) => rounded(fitted, slack))
    .sort((a, b) => a.cost + handicap(a.fitted) - b.cost - handicap(b.fitted))
    .map(({ fitted }) => fitted);
  const causes = rivals
    .filter(({ suspect }, i) =>
      i === rivals.findIndex((other) => other.suspect!.name === suspect!.name)
    )
    // No parameter is blamed before another model that fits as well.
    .sort((a, b) => isOther(b) - isOther(a))
    .map(({ suspect, size }) => causeOf(suspect!, size, context));
  const add = (cause: Cause): number =>
    causes.push(causes.length > 0 ? { ...cause, isAdditional: true } : cause);
  if (
    (rivals[0] ?? best).stepping !== "tested" &&
    causes.every(({ name }) => name !== "missed-crossings")
  ) {
    add(
      gridCause(
        gridStep,
        !best.suspect || close.every(({ stepping }) => stepping !== "tested"),
        settings,
      ),
    );
  }
  if (best.droppedAt !== undefined) add(droppedCause(best.droppedAt, settings));
  return causes;
}

/** Whether weak adaptation would look like this cause. */
function mimicsAdaptation({ name, value = 0 }: Cause): boolean {
  return (name === "offset" && value < 0) || (name === "threshold" && value > 0);
}

/** The likely causes of a failure, best first; none if nothing known describes the data. */
export function sampleCauses(sample: Sample, examination: Examination): Cause[] {
  const { observations } = sample;
  const { kind, waits, end } = observations;
  const ended = endedWaits(observations);
  // Without a single passage, every mistake that makes them rare would fit.
  if (ended.length === 0) return [];
  const ranked = lineUp(sample, examination);
  if (ranked.length === 0) return [];
  if (kind === "spikes") {
    const levels = measured(ranked[0]);
    const signs = signsOfAnotherModel(levels, sample, examination);
    if (signs.length > 0) return signs;
    const causes = convict(ranked, examination);
    const faint = causes.some(mimicsAdaptation) && faintAdaptation(levels, examination);
    return faint ? [faint, ...causes] : causes;
  }
  if (ended.length === waits.length) {
    // A list seldom says how many paths it came from, so this slip often joins another.
    const dropped = lineUp(
      sample,
      examination,
      kind === "histogram" ? end : lastTime(observations),
    );
    if (dropped.length > 0 && costOf(dropped[0]) < costOf(ranked[0]) - CLOSE) {
      return convict(dropped, examination);
    }
  }
  return convict(ranked, examination);
}
