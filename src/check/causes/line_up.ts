/** Every explanation of a sample, fitted and ranked by its likelihood. */
import { periodOf } from "../../fit/account.ts";
import { endedWaits, momentsOf, type Observations, onGrid } from "../../fit/observations.ts";
import { LONGEST_STEP } from "../../mistakes/in_steps.ts";
import type { Setting } from "../../mistakes/mistake.ts";
import type { JsonProblem } from "../../model/presets.ts";
import type { Sample } from "../evidence.ts";
import type { Examination } from "../examine.ts";
import { affordable } from "./chances.ts";
import { aimClocks, type Landmark } from "./clock.ts";
import { colouredNoise, LOST_SPIKES } from "./other_models.ts";
import { type Fitted, Fitter, type Stepping } from "./sample_fit.ts";
import { type Suspect, suspectsFor } from "./suspects.ts";

/** In χ², which is twice the log-likelihood: what a fitted size must gain, since several are tried. */
export const FITTED_COST = 11;
/** Explanations this close to the best cannot be told from it. */
export const CLOSE = 7;
/** Most simulators do not test within a step, so where the data cannot tell, that is assumed. */
const TESTED_COST = 4;
/** A step that should show in the times but does not is named only if nothing else comes close. */
const UNSEEN_STEP_COST = 2 * CLOSE;
/** A wrong leak alone is a rare slip that mimics a wrong input, so it must fit better to be named. */
const LEAK_COST = CLOSE;
/** Coloured noise mimics a low input too, and has two forms to try. */
const COLOUR_COST = 2;
/** A grid under this part of the times' deviation is too fine for its rounding to matter. */
const FINE_GRID = 0.03;
/** The part of the bias of missed crossings by which Euler steps and exact ones may differ. */
const EULER_SHARE = 0.5;
/** These may be far off, or have several peaks, so each of their landmarks is a start. */
const FAR_OFF = ["noise", "phase", "frequency"];
/** These change the sample's own steps, and so are not made on top of those of the grid. */
const OWN_STEPS = ["missed-crossings", "discretisation", "coloured-noise"];

/** The lower, the better. */
export function costOf({ suspect, stepping, size, height, fitter }: Fitted): number {
  const { gridStep, hiddenStep } = fitter.sample;
  const step = suspect?.name === "missed-crossings" ? size ** 2 * fitter.tau : 0;
  return -2 * height + (suspect ? FITTED_COST : 0) +
    (suspect?.name === "coloured-noise"
      ? COLOUR_COST
      : gridStep > 0 && stepping === "tested"
      ? TESTED_COST
      : 0) +
    (suspect?.name === "leak" ? LEAK_COST : 0) + (step > hiddenStep ? UNSEEN_STEP_COST : 0);
}

function landmarkOf({ observations, refractory }: Sample, tau: number): Landmark {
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
function cutShort(sample: Sample, end: number): Sample {
  const waits = sample.observations.waits
    .map((wait) => wait.outcome === "survived" ? { ...wait, length: end - wait.origin } : wait);
  return { ...sample, observations: { ...sample.observations, end, waits } };
}

function suspectsOf(
  sample: Sample,
  { problem, settings: { tau } }: Examination,
  tMax: number,
): Suspect[] {
  const { observations: { kind, end }, refractory, gridStep } = sample;
  const isTrain = kind === "spikes";
  const table = suspectsFor(problem, "times").flatMap((suspect): Suspect | [] => {
    if (suspect.name === "short-run") {
      return kind === "histogram" || end === Infinity ? [] : { ...suspect, size: undefined };
    }
    if (suspect.name !== "missed-crossings" || gridStep === 0) return suspect;
    // Times cannot lie on a finer grid than the steps.
    const max = Math.sqrt(Math.min(LONGEST_STEP, gridStep / tau));
    return { ...suspect, size: { starts: [max / 2], nudge: max / 20, min: max / 100, max } };
  });
  return [
    ...aimClocks(table, problem, landmarkOf(sample, tau), tMax),
    ...isTrain && periodOf(problem) === 0 ? [LOST_SPIKES] : [],
    ...isTrain ? [false, true].map((outlasts) => colouredNoise(refractory / tau, outlasts)) : [],
  ];
}

/** Best first. `droppedAt` is the time past which survivors are taken to have been left out. */
export function lineUp(given: Sample, examination: Examination, droppedAt?: number): Fitted[] {
  const { problem, settings: { tau } } = examination;
  const { gridStep } = given;
  const isCoarse = gridStep > FINE_GRID * momentsOf(endedWaits(given.observations)).deviation;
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

  const fits: Fitted[] = [];
  const wanted = (): number => -(Math.min(...fits.map(costOf)) + CLOSE - FITTED_COST) / 2;
  const add = (from: Fitted): Fitted => {
    fits.push(from.fitter.improve(from, from.suspect && fits.length > 0 ? wanted() : -Infinity));
    return fits[fits.length - 1];
  };
  const steppings: Stepping[] = gridStep > 0 ? ["Euler", "exact", "tested"] : ["tested"];
  for (const stepping of steppings) add(whole.at({ stepping, droppedAt }, 0));
  const starts = suspectsOf(sample, examination, setting.tMax).map((suspect) => {
    const { name, size: range, isUnit } = suspect;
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
  });
  // The likeliest go first, so that the others can be given up early.
  const order = (fitted: Fitted): number => Number(OWN_STEPS.includes(fitted.suspect!.name));
  const first = starts.sort((a, b) => order(a) - order(b) || b.height - a.height).map(add);

  // Another stepping moves the root of χ² by no more than the root of its distance.
  const stepped = first.filter(({ stepping }) => stepping === "Euler").sort((a, b) =>
    b.height - a.height
  );
  const bias = stepped.length > 0 ? stepped[0].fitter.distance(stepped[0], "tested") : 0;
  for (const fitted of stepped) {
    for (const [stepping, share] of [["tested", 1], ["exact", EULER_SHARE]] as const) {
      if (2 * (wanted() - fitted.height) > share ** 2 * bias) continue;
      add(fitted.fitter.at({ ...fitted, stepping }, fitted.size, fitted.lag));
    }
  }
  return fits.filter(({ height }) => height > -Infinity).sort((a, b) => costOf(a) - costOf(b));
}
