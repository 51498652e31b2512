/** Models other than the stated one that have a likelihood, and so compete with the mistakes. */
import { percent } from "../../model/percent.ts";
import { levelAt } from "../../model/problem.ts";
import type { JsonProblem } from "../../model/presets.ts";
import { raiseThreshold } from "../../model/transform.ts";
import type { Story, Suspect } from "./suspects.ts";

/** |ζ(1/2)|/√2. Noise with a correlation time k acts like a threshold higher by this times √(2Dk). */
const COLOUR_SHIFT = 1.0326;

export const OTHER_MODELS = ["lost-spikes", "coloured-noise"];

export const LOST_SPIKES: Suspect = {
  name: "lost-spikes",
  size: { starts: [0.05], nudge: 0.01, min: 0, max: 0.8 },
  account: ({ problem }, lost) => ({ problem, lost }),
  message: (lost) =>
    `About ${percent(lost)} of the spikes seem to be lost: some intervals are the sum of ` +
    "two or more. That is a fault of the recording, not of the neuron.",
  value: (lost) => lost,
};

/**
 * To first order in √k, which is its size. The noise that caused a spike outlasts a refractory time
 * that is short beside k, and then lifts the reset too. That is only an expansion, so both limits are
 * tried. In the second, a delay of k/2 stands for the next order; simulations chose it.
 */
export function colouredNoise(refractory: number, outlasts: boolean): Suspect {
  return {
    name: "coloured-noise",
    size: { starts: [0.2], nudge: 0.01, min: 0.01, max: 0.8 },
    account({ problem }, root): Story {
      const { noise, noiseScale = 1, start } = problem;
      const rise = COLOUR_SHIFT * root * Math.sqrt(2 * noise * levelAt(noiseScale, 0));
      const lift = outlasts ? rise : rise * Math.exp(-refractory / root ** 2);
      const shifted = { ...raiseThreshold(problem, rise), start: start + lift };
      return { problem: shifted as JsonProblem, delay: outlasts ? root ** 2 / 2 : 0 };
    },
    message: () => "",
    value: (root) => root ** 2,
  };
}

/** The law of intervals from which a share of the spikes is missing. */
export interface Thinned {
  density(length: number, density: number): number;
  survival(length: number, survival: number): number;
}

/** `survival[k]` is that of a true interval at the length (k + 1/2)·`step`. */
export function thinned(survival: Float64Array, step: number, lost: number): Thinned {
  const single = survival.map((p, k) => (survival[k - 1] ?? 1) - p);
  // The chance of each length for two or more intervals in a row, by the renewal equation.
  const joined = new Float64Array(single.length);
  for (let k = 0; k < joined.length; k++) {
    for (let j = 0; j < k; j++) joined[k] += lost * (single[j] + joined[j]) * single[k - j];
  }
  let total = 0;
  const totals = joined.map((p) => total += p);
  const at = (values: Float64Array, place: number): number => {
    const k = Math.max(0, Math.min(Math.floor(place), values.length - 2));
    return Math.max(0, values[k] + (place - k) * (values[k + 1] - values[k]));
  };
  return {
    density: (length, density) => (1 - lost) * (density + at(joined, length / step) / step),
    survival: (length, p) =>
      Math.max(Number.EPSILON, 1 - (1 - lost) * (1 - p + at(totals, length / step - 0.5))),
  };
}
