/** Models other than the stated one that have a likelihood, and so compete with the mistakes. */
import { periodOf } from "../../fit/account.ts";
import { percent } from "../../model/percent.ts";
import type { JsonProblem } from "../../model/presets.ts";
import { type FullProblem, levelAt } from "../../model/problem.ts";
import { toSignal } from "../../model/signal.ts";
import { raiseThreshold } from "../../model/transform.ts";
import type { Story, Suspect } from "./suspects.ts";

/** |ζ(1/2)|/√2. Noise with a correlation time k acts like a threshold higher by this times √(2Dk). */
const COLOUR_SHIFT = 1.0326;
/** In membrane times: how long adaptation usually lasts. */
export const ADAPTATION_TIME = 10;

const LOST_SPIKES: Suspect = {
  name: "lost-spikes",
  size: { starts: [0, 0.05], nudge: 0.01, min: 0, max: 0.8 },
  account: ({ problem }, lost) => ({ problem, lost }),
  message: (lost) =>
    `About ${percent(lost)} of the spikes seem to be lost: some intervals are the sum of ` +
    "two or more. That is a fault of the recording, not of the neuron.",
  value: (lost) => lost,
};

/**
 * Every interval begins with the same loss of input, which is the size, and which then fades. What
 * it takes from x is added to the threshold, whose decays restart with each spike.
 */
const ADAPTATION: Suspect = {
  name: "adaptation",
  size: { starts: [0.1], nudge: 0.01, min: 0, max: 10 },
  account({ problem }, loss): Story {
    const { leak = 1 } = problem;
    const rate = 1 / ADAPTATION_TIME;
    const amplitude = loss / (leak - rate);
    const threshold = toSignal(problem.threshold);
    const added = [{ amplitude, rate }, { amplitude: -amplitude, rate: leak }];
    const decays = [...threshold.decays ?? [], ...added];
    return { problem: { ...problem, threshold: { ...threshold, decays } } };
  },
  message: () =>
    "The neuron may adapt, so that each spike slows the next ones. That is another model, which " +
    "acts much like a lower input. Many short trains that begin at rest would show it best.",
};

/**
 * To first order in √k, which is its size. The noise that caused a spike outlasts a refractory time
 * that is short beside k, and then lifts the reset too. That is only an expansion, so both limits are
 * tried. In the second, a delay of k/2 stands for the next order; simulations chose it.
 */
function colouredNoise(refractory: number, outlasts: boolean): Suspect {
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

/** Those that spike trains can have. `refractory` is in membrane times. */
export function otherModels(problem: FullProblem, refractory: number): Suspect[] {
  return [
    ...periodOf(problem) === undefined ? [] : [LOST_SPIKES],
    ADAPTATION,
    colouredNoise(refractory, false),
    colouredNoise(refractory, true),
  ];
}
