/** Signs that spike trains come from another model, which no change of a parameter can produce. */
import { periodOf, runningSignals } from "../../fit/account.ts";
import { endedWaits, momentsOf } from "../../fit/observations.ts";
import type { Rescaled } from "../../fit/rescaled.ts";
import { logSum } from "../../fit/wait_law.ts";
import { brief, type FittableSample } from "../evidence.ts";
import type { Examination } from "../examine.ts";
import type { Cause } from "../verdict.ts";
import { levelOf } from "./goodness.ts";
import { ADAPTATION_TIME } from "./other_models.ts";

/** In standard deviations. Chance gives any of the signs about once in 2,000 files. */
const CLEAR_TREND = 4;
const CLEAR_LOCKING = 12;
/** In mean intervals: the times over which earlier spikes may act on an interval. */
const MEMORIES = [1, 3, 10, 30];
/** A neuron's own mean level is shrunk as if it had this many more intervals at the common one. */
const PRIOR_INTERVALS = 10;
/** A trend in the levels shows at least this part of what the likelihood would. */
const TREND_EFFICIENCY = 0.75;
/** Held noise is sought up to this many steps, and up to these parts of what else makes spikes lock. */
const LONGEST_HOLD = { steps: 200, ofMean: 1 / 6, ofDeviation: 1, ofTone: 1 / 8 };

/** The finished intervals of each train. */
function trainsOf(measured: Rescaled[]): Rescaled[][] {
  const trains: Rescaled[][] = [];
  let next = NaN;
  for (const one of measured) {
    const { origin, length, outcome } = one.wait;
    if (outcome === "survived") continue;
    if (!(Math.abs(origin - next) <= 1e-9 * origin)) trains.push([]);
    trains[trains.length - 1].push(one);
    next = origin + length;
  }
  return trains;
}

const meanOf = (values: number[]): number => values.reduce((a, b) => a + b, 0) / values.length;

/** For each interval, a number that is known before it begins. `update` gives that of the next. */
function histories(
  trains: Rescaled[][],
  update: (past: number, one: Rescaled, count: number) => number,
  first = 0,
): number[] {
  return trains.flatMap((train) => {
    const pasts = [first];
    train.slice(0, -1).forEach((one, i) => pasts.push(update(pasts[i], one, i + 1)));
    return pasts;
  });
}

/** The spikes that act on each interval, if each fades with the time `memory`. */
function spikeCounts(trains: Rescaled[][], memory: number, first = 1): number[] {
  return histories(trains, (past, { wait }) => past * Math.exp(-wait.length / memory) + 1, first);
}

/** How clearly the level of an interval rises with its history, in standard deviations. */
function trend(trains: Rescaled[][], pasts: number[]): number {
  const levels = trains.flat().map((one) => levelOf(one));
  const [usualLevel, usualPast] = [meanOf(levels), meanOf(pasts)];
  let [sum, variance] = [0, 0];
  levels.forEach((level, i) => {
    const product = (pasts[i] - usualPast) * (level - usualLevel);
    sum += product;
    variance += product ** 2;
  });
  return variance > 0 ? sum / Math.sqrt(variance) : 0;
}

/**
 * In χ²: how much better the order of the intervals suits adaptation than a constant loss of input.
 * `gain` is the χ² of its mean effect, so the spread of its strength says what trend it must leave.
 * The chances are averaged over two memories, and over trains that begin at rest or adapted.
 */
export function orderForAdaptation(measured: Rescaled[], gain: number, tau: number): number {
  const trains = trainsOf(measured);
  const logs = [1, 3].flatMap((factor) => {
    const memory = factor * ADAPTATION_TIME * tau;
    const fromRest = spikeCounts(trains, memory);
    return [fromRest, spikeCounts(trains, memory, meanOf(fromRest))].map((counts) => {
      const usual = meanOf(counts);
      const scatter = meanOf(counts.map((count) => (count / usual - 1) ** 2));
      const expected = TREND_EFFICIENCY * Math.sqrt(gain * scatter);
      return expected * trend(trains, counts) - expected ** 2 / 2;
    });
  });
  return 2 * (logs.reduce(logSum) - Math.log(logs.length));
}

const sure = (z: number): string => `(${brief(Math.abs(z), 2)} standard deviations)`;

function dependence(measured: Rescaled[], { problem }: Examination): Cause | undefined {
  const trains = trainsOf(measured);
  const usual = meanOf(trains.flat().map((one) => levelOf(one)));
  const { mean } = momentsOf(trains.flat().map(({ wait }) => wait));
  const recent = MEMORIES.map((memory) => {
    const fading = (past: number, one: Rescaled): number =>
      past * Math.exp(-one.wait.length / mean / memory) + levelOf(one) - usual;
    return trend(trains, histories(trains, fading));
  });
  const ownMean = (past: number, one: Rescaled, count: number): number =>
    past + (levelOf(one) - usual - past) / (count + PRIOR_INTERVALS);
  const own = trains.length < 2 ? 0 : trend(trains, histories(trains, ownMean));
  // A count of spikes sees adaptation build up at the start of a train, which is most of the evidence
  // if the neuron is regular. It would also see a misstated changing drive, or with the longest
  // memory any drift.
  const counted = (periodOf(problem) === 0 ? MEMORIES.slice(0, -1) : [])
    .map((memory) => trend(trains, spikeCounts(trains, memory * mean)));
  const [tired, most] = [Math.max(...counted, ...recent.map((z) => -z)), Math.max(...recent)];
  // A long memory sees unequal neurons almost as well as their own means do.
  if (own > CLEAR_TREND && own > Math.max(recent[0], recent[1])) {
    const message = `The neurons are not alike: some keep firing faster than others ${
      sure(own)
    }. Check or fit each by itself.`;
    return { name: "unequal-neurons", message };
  }
  if (tired > Math.max(CLEAR_TREND, most)) {
    const message =
      `Intervals are longer after a run of spikes ${sure(tired)}, as with adaptation. ` +
      "The model forgets all at a spike, so no parameter of it is to blame.";
    return { name: "adaptation", message };
  }
  if (most <= CLEAR_TREND) return undefined;
  const message =
    `Intervals resemble those before them ${sure(most)}, as with slow noise, drift or ` +
    "an input other than the stated one. The stated model makes them independent.";
  return { name: "correlated-intervals", message };
}

/** Noise that is held for some steps makes spikes prefer the end of each stretch (Rayleigh's test). */
function heldNoise(
  { observations, gridStep }: FittableSample,
  { problem, settings }: Examination,
): Cause | undefined {
  if (gridStep === 0 || periodOf(problem) === undefined) return undefined;
  const signals = runningSignals(problem);
  if (signals.some(({ table }) => table)) return undefined;
  const waits = endedWaits(observations);
  const { mean, deviation } = momentsOf(waits);
  const longest = Math.min(
    LONGEST_HOLD.steps * gridStep,
    LONGEST_HOLD.ofMean * mean,
    LONGEST_HOLD.ofDeviation * deviation,
    ...signals.flatMap(({ tones }) => tones).map(({ omega }) =>
      LONGEST_HOLD.ofTone * settings.tau * 2 * Math.PI / Math.abs(omega)
    ),
  );
  const steps = waits.map(({ origin, length }) =>
    Math.round((origin + length - waits[0].origin) / gridStep)
  );
  let [hold, strongest] = [0, CLEAR_LOCKING];
  for (let period = 2; period * gridStep <= longest; period++) {
    const counts = new Float64Array(period);
    for (const step of steps) counts[(step % period + period) % period]++;
    const [cos, sin] = [Math.cos, Math.sin].map((wave) =>
      counts.reduce((sum, count, k) => sum + count * wave(2 * Math.PI * k / period), 0)
    );
    // A period of two steps has no sine, so its cosine has twice the variance.
    const power = (cos ** 2 + sin ** 2) / steps.length / (period === 2 ? 2 : 1);
    if (power > strongest) [hold, strongest] = [period * gridStep, power];
  }
  if (hold === 0) return undefined;
  const message =
    `The spikes lock to a clock of ${settings.time(hold)}, so the noise seems to be held ` +
    "for that long, and is not white. Draw it afresh in every step.";
  return { name: "coloured-noise", value: hold, message };
}

/** `measured` are the intervals under the hypothesis that suits them best. */
export function signsOfAnotherModel(
  measured: Rescaled[],
  sample: FittableSample,
  examination: Examination,
): Cause[] {
  return [dependence(measured, examination), heldNoise(sample, examination)]
    .filter((cause) => cause !== undefined)
    .map((cause, i) => i === 0 ? cause : { ...cause, isAdditional: true });
}
