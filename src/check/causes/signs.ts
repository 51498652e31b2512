/** Signs that spike trains come from another model, which no change of a parameter can produce. */
import { periodOf, runningSignals } from "../../fit/account.ts";
import { endedWaits, momentsOf } from "../../fit/observations.ts";
import { brief, type Sample } from "../evidence.ts";
import type { Examination } from "../examine.ts";
import type { Cause } from "../verdict.ts";
import type { Measured } from "./goodness.ts";

/** In standard deviations. Chance gives any of the signs about once in 2,000 files. */
const CLEAR_TREND = 4;
/** Chance gives this much adaptation in a few files of a hundred: too often to rule a parameter out. */
const FAINT_TREND = 2.5;
const CLEAR_LOCKING = 12;
/** In mean intervals: the times over which earlier spikes may act on an interval. */
const MEMORIES = [1, 3, 10, 30];
/** A neuron's own mean level is shrunk as if it had this many more intervals at the common one. */
const PRIOR_INTERVALS = 10;
/** Held noise is sought up to this many steps, and up to these parts of what else makes spikes lock. */
const LONGEST_HOLD = { steps: 200, ofDeviation: 1 / 4, ofTone: 1 / 8 };

const levelOf = ({ from, to }: Measured): number => (from + to) / 2;

/** The finished intervals of each train. */
function trainsOf(measured: Measured[]): Measured[][] {
  const trains: Measured[][] = [];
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

/**
 * How clearly the level of an interval rises with a number that is known before it begins, in
 * standard deviations. `update` gives that number for the next interval of a train.
 */
function trend(
  trains: Measured[][],
  update: (past: number, excess: number, one: Measured, count: number) => number,
): number {
  const all = trains.flat();
  const mean = all.reduce((sum, one) => sum + levelOf(one), 0) / all.length;
  const pairs = trains.flatMap((train) => {
    let next = 0;
    return train.map((one, i) => {
      const [past, excess] = [next, levelOf(one) - mean];
      next = update(past, excess, one, i + 1);
      return { past, excess };
    });
  });
  const usual = pairs.reduce((sum, { past }) => sum + past, 0) / pairs.length;
  let [sum, variance] = [0, 0];
  for (const { past, excess } of pairs) {
    sum += (past - usual) * excess;
    variance += ((past - usual) * excess) ** 2;
  }
  return variance > 0 ? sum / Math.sqrt(variance) : 0;
}

/** For each memory, the trend with the fading sum of `gain` over a train's earlier intervals. */
function fadingTrends(trains: Measured[][], gain: (excess: number) => number): number[] {
  const { mean } = momentsOf(trains.flat().map(({ wait }) => wait));
  return MEMORIES.map((memory) =>
    trend(
      trains,
      (past, excess, { wait }) => past * Math.exp(-wait.length / mean / memory) + gain(excess),
    )
  );
}

/**
 * How clearly earlier spikes lengthen an interval. Their fading count also sees adaptation build up
 * at the start of a train, which is most of the evidence if the neuron is regular. Their levels see
 * it where the recording began later. A count would also see a misstated changing drive, and with
 * the longest memory any drift.
 */
function fatigue(trains: Measured[][], { problem }: Examination): number {
  const counted = periodOf(problem) === 0 ? fadingTrends(trains, () => 1).slice(0, -1) : [];
  return Math.max(...counted, ...fadingTrends(trains, (excess) => -excess));
}

const sure = (z: number): string => `(${brief(Math.abs(z), 2)} standard deviations)`;

/** Adaptation that the order of the intervals suggests, but does not prove. */
export function faintAdaptation(measured: Measured[], examination: Examination): Cause | undefined {
  const z = fatigue(trainsOf(measured), examination);
  if (!(z > FAINT_TREND)) return undefined;
  const message = `Intervals seem longer after a run of spikes ${sure(z)}, as with weak ` +
    "adaptation. That is another model, which acts much like a lower input.";
  return { name: "adaptation", message };
}

function dependence(measured: Measured[], examination: Examination): Cause | undefined {
  const trains = trainsOf(measured);
  const recent = fadingTrends(trains, (excess) => excess);
  const own = trains.length < 2
    ? 0
    : trend(trains, (past, excess, _, count) => past + (excess - past) / (count + PRIOR_INTERVALS));
  const [tired, most] = [fatigue(trains, examination), Math.max(...recent)];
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
  { observations, gridStep }: Sample,
  { problem, settings }: Examination,
): Cause | undefined {
  if (gridStep === 0 || periodOf(problem) === undefined) return undefined;
  const signals = runningSignals(problem);
  if (signals.some(({ table }) => table)) return undefined;
  const waits = endedWaits(observations);
  const longest = Math.min(
    LONGEST_HOLD.steps * gridStep,
    LONGEST_HOLD.ofDeviation * momentsOf(waits).deviation,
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
  measured: Measured[],
  sample: Sample,
  examination: Examination,
): Cause[] {
  return [dependence(measured, examination), heldNoise(sample, examination)]
    .filter((cause) => cause !== undefined)
    .map((cause, i) => i === 0 ? cause : { ...cause, isAdditional: true });
}
