/** Every explanation of a sample, fitted and ranked by its likelihood. */
import {
  endedWaits,
  gridStepOf,
  momentsOf,
  type Observations,
  onGrid,
} from "../../fit/observations.ts";
import { LONGEST_STEP } from "../../mistakes/in_steps.ts";
import type { Setting } from "../../mistakes/mistake.ts";
import type { JsonProblem } from "../../model/presets.ts";
import type { FittableSample } from "../evidence.ts";
import type { Examination } from "../examine.ts";
import { affordable } from "./chances.ts";
import { aimClocks, type Landmark } from "./clock.ts";
import { otherModels } from "./other_models.ts";
import { type Fitted, Fitter, type Stepping } from "./sample_fit.ts";
import { type Suspect, suspectsFor } from "./suspects.ts";

/** In χ², which is twice the log-likelihood: what a fitted size must gain, since several are tried. */
const FITTED_COST = 11;
/** Explanations this close to the best cannot be told from it. */
export const CLOSE = 7;
/** Most simulators do not test within a step, so where the data cannot tell, that is assumed. */
const TESTED_COST = 4;
/** A step that should show in the times but does not is named only if nothing else comes close. */
const UNSEEN_STEP_COST = 2 * CLOSE;
/** These mimic a wrong input and are rarer, so they must fit better by this much. */
const RARITY: Partial<Record<Suspect["name"], number>> = {
  "leak": CLOSE,
  "coloured-noise": 2,
  "adaptation": 2,
};
/** The part of the bias of missed crossings by which Euler steps and exact ones may differ. */
const EULER_SHARE = 0.5;
/** These may be far off, or have several peaks, so each of their landmarks is a start. */
const FAR_OFF = ["noise", "phase", "frequency"];
/** These change the sample's own steps, and so are not made on top of those of the grid. */
const OWN_STEPS = ["missed-crossings", "discretisation", "coloured-noise"];

/** The lower, the better. */
export function costOf({ suspect, stepping, size, height, support = 0, fitter }: Fitted): number {
  const { gridStep, hiddenStep } = fitter.sample;
  const name = suspect?.name;
  let cost = -2 * height - support;
  if (name) cost += FITTED_COST + (RARITY[name] ?? 0);
  // Coloured noise is smooth within a step, so it has no crossings to miss.
  if (gridStep > 0 && stepping === "tested" && name !== "coloured-noise") cost += TESTED_COST;
  if (name === "missed-crossings" && size ** 2 * fitter.tau > hiddenStep) cost += UNSEEN_STEP_COST;
  return cost;
}

export const byCost = (a: Fitted, b: Fitted): number => costOf(a) - costOf(b);

function landmarkOf({ observations, refractory }: FittableSample, tau: number): Landmark {
  const ended = endedWaits(observations).sort((a, b) => a.length - b.length);
  const half = momentsOf(ended).count / 2;
  let passed = 0;
  const { length } = ended.find(({ weight }) => (passed += weight) >= half)!;
  const escaped = observations.kind === "spikes" ? 0.5 : half / momentsOf(observations.waits).count;
  return { t: length / tau, escaped, refractory: refractory / tau };
}

/** The latest time at which a wait ended. */
export function lastTime(observations: Observations): number {
  return endedWaits(observations).reduce(
    (last, { origin, length }) => Math.max(last, origin + length),
    0,
  );
}

/** The sample of a run that stopped at its last passage. */
function cutShort(sample: FittableSample, end: number): FittableSample {
  const waits = sample.observations.waits
    .map((wait) => wait.outcome === "survived" ? { ...wait, length: end - wait.origin } : wait);
  return { ...sample, observations: { ...sample.observations, end, waits } };
}

function suspectsOf(
  sample: FittableSample,
  { problem, settings: { tau } }: Examination,
  tMax: number,
): Suspect[] {
  const { observations: { kind, end }, refractory, gridStep } = sample;
  const table = suspectsFor(problem, "times").flatMap((suspect): Suspect | [] => {
    if (suspect.name === "short-run") {
      const hasRoom = kind !== "histogram" && end < Infinity && end / tau > tMax;
      return hasRoom ? { ...suspect, size: undefined } : [];
    }
    if (gridStep === 0 || !OWN_STEPS.includes(suspect.name)) return suspect;
    // Times cannot lie on a finer grid than the steps. Missed crossings are sized by its root.
    const step = Math.min(LONGEST_STEP, gridStep / tau);
    const max = suspect.name === "missed-crossings" ? Math.sqrt(step) : step;
    return { ...suspect, size: { starts: [max / 2], nudge: max / 20, min: max / 100, max } };
  });
  return [
    ...aimClocks(table, problem, landmarkOf(sample, tau), tMax),
    ...kind === "spikes" ? otherModels(problem, refractory / tau) : [],
  ];
}

/** Fits each start, and again with other steps where that could bring it near the best. Best first. */
function fitAll(starts: Fitted[]): Fitted[] {
  const fits: Fitted[] = [];
  let bar = Infinity;
  const add = (from: Fitted): void => {
    const fitted = from.fitter.improve(from, from.height + (costOf(from) - bar) / 2);
    fits.push(fitted);
    // The order of the intervals may yet rule adaptation out, so it sets no bar for the others.
    if (fitted.suspect?.name !== "adaptation") bar = Math.min(bar, costOf(fitted) + CLOSE);
  };
  // The likeliest go first, so that the others can be given up early.
  const order = ({ suspect }: Fitted): number => Number(OWN_STEPS.includes(suspect?.name ?? ""));
  starts.filter(({ height }) => height > -Infinity)
    .sort((a, b) => order(a) - order(b) || byCost(a, b)).forEach(add);

  // Another stepping moves the root of χ² by no more than the root of its distance.
  const stepped = fits.filter(({ stepping }) => stepping === "Euler").sort(byCost);
  const bias = stepped.length > 0 ? stepped[0].fitter.distance(stepped[0], "tested") : 0;
  for (const fitted of stepped) {
    for (const [stepping, share] of [["tested", 1], ["exact", EULER_SHARE]] as const) {
      if (costOf(fitted) - bar > share ** 2 * bias) continue;
      const from = fitted.fitter.at({ ...fitted, stepping }, fitted.size, fitted.lag);
      if (from.height > -Infinity) add(from);
    }
  }
  return fits.sort(byCost);
}

/** Best first. `droppedAt` is the time past which survivors are taken to have been left out. */
export function lineUp(
  given: FittableSample,
  examination: Examination,
  droppedAt?: number,
): Fitted[] {
  const { problem, settings: { tau } } = examination;
  const { gridStep } = given;
  const isCoarse = gridStepOf([given.observations]) > 0;
  const observations = onGrid(affordable(given.observations, { problem }), isCoarse ? gridStep : 0);
  const last = lastTime(given.observations);
  // A passage in the last step may have been stamped tMax, and so counted as a survivor.
  const endsOnGrid = observations.kind === "times" && observations.end - last < 1.5 * gridStep;
  const sample = endsOnGrid
    ? cutShort({ ...given, observations }, last + gridStep / 2)
    : { ...given, observations };
  const setting: Setting = {
    problem: problem as JsonProblem,
    tMax: last / tau,
    step: 0,
    timeGrid: gridStep / tau,
  };
  const whole = new Fitter(sample, setting, tau);
  const cut = observations.kind === "histogram" || observations.end === Infinity
    ? whole
    : new Fitter(cutShort(sample, last + gridStep / 2), setting, tau);

  const startOf = (suspect?: Suspect): Fitted => {
    const { name = "", size: range, isUnit } = suspect ?? {};
    // With times in too large a unit, the horizon may have been stated in the right one.
    const fitter = name === "short-run" || (isUnit && range!.max < 1) ? cut : whole;
    const marks = FAR_OFF.includes(name) ? range?.landmarks?.map(([size]) => size) ?? [] : [];
    const bestWith = (stepping: Stepping): Fitted =>
      [...range?.starts ?? [1], ...marks]
        .map((size) => range ? Math.min(range.max, Math.max(range.min, size)) : size)
        .map((size) => fitter.at({ suspect, stepping, droppedAt }, size))
        .reduce((best, next) => next.height > best.height ? next : best);
    const stepped = gridStep > 0 && !OWN_STEPS.includes(name) ? bestWith("Euler") : undefined;
    return stepped && stepped.height > -Infinity ? stepped : bestWith("tested");
  };
  return fitAll([undefined, ...suspectsOf(sample, examination, setting.tMax)].map(startOf));
}
