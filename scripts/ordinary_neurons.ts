/** Random neurons of the kind that people simulate, for measuring how often a command has trouble. */
import { siegertMoments } from "../src/analysis/moments/siegert.ts";
import type { JsonProblem } from "../src/model/presets.ts";
import type { FullSignal } from "../src/model/signal.ts";
import { type RandomStream, randomStream } from "../src/numerics/random.ts";

type Range = readonly [number, number];

const TAU_MS: Range = [5, 30];
const REFRACTORY_MS: Range = [0, 5];
/** Of the neuron under its mean input. */
const RATE_HZ: Range = [0.1, 200];
const CV: Range = [0.02, 1.5];
const FREQUENCY_HZ: Range = [0.5, 1000];
/** These three are in units of the distance from reset to threshold. */
const LARGEST_OFFSET = 10;
const DEVIATION: Range = [0.005, 2];
const AMPLITUDE: Range = [0.02, 0.5];

/** In deviations. No neuron with a higher barrier is fast enough. */
const HIGHEST_BARRIER = 5;
const BISECTIONS = 20;
const SIEGERT_POINTS = 8;

const INPUTS = ["constant", "one tone", "two tones", "square wave"] as const;

/** A neuron in the model's terms, as `fromNeuron` gives it, with what it was drawn from. */
export interface OrdinaryNeuron {
  problem: JsonProblem;
  reset: number;
  refractory: number;
  tauMs: number;
  input: typeof INPUTS[number];
  frequenciesHz: number[];
  rateHz: number;
  cv: number;
}

function uniform(random: RandomStream, [low, high]: Range): number {
  return low + (high - low) * random.uniform();
}

function logUniform(random: RandomStream, [low, high]: Range): number {
  return low * (high / low) ** random.uniform();
}

/**
 * How the frequencies are given. Typed ones are whole from 2 Hz on, and in halves below. With three
 * digits, two tones often have a very long common period; unrounded, they have none.
 */
export const ROUNDINGS = {
  typed: (hertz: number): number => hertz < 2 ? Math.round(2 * hertz) / 2 : Math.round(hertz),
  "three-digit": (hertz: number): number => Number(hertz.toPrecision(3)),
  unrounded: (hertz: number): number => hertz,
};
export type Rounding = keyof typeof ROUNDINGS;

function modulation(
  random: RandomStream,
  input: OrdinaryNeuron["input"],
  periods: number[],
): Pick<FullSignal, "tones" | "table"> {
  const tones = periods.map((period) => ({
    amplitude: logUniform(random, AMPLITUDE),
    omega: 2 * Math.PI / period,
    phase: uniform(random, [0, 2 * Math.PI]),
  }));
  if (input !== "square wave") return { tones };
  const [[period], [{ amplitude }]] = [periods, tones];
  const t = [0, period / 2, period / 2, period];
  return { tones: [], table: { t, value: [amplitude, amplitude, -amplitude, -amplitude], period } };
}

/** The offset that gives this mean passage time, by bisection, with the deviation of that time. */
function offsetFor(meanTime: number, deviation: number): { offset: number; spread: number } {
  let [low, high, spread] = [1 - HIGHEST_BARRIER * deviation, LARGEST_OFFSET, NaN];
  for (let i = 0; i < BISECTIONS; i++) {
    const offset = (low + high) / 2;
    const moments = siegertMoments((1 - offset) / deviation, 1 / deviation, SIEGERT_POINTS);
    [low, high] = moments.mean > meanTime ? [offset, high] : [low, offset];
    spread = moments.deviation;
  }
  return { offset: low, spread: high < LARGEST_OFFSET ? spread : NaN };
}

/** The neuron of this number. The four kinds of input take turns. */
export function ordinaryNeuron(
  index: number,
  seed: number = 1,
  rounding: Rounding = "typed",
): OrdinaryNeuron {
  const random = randomStream("ordinary neuron", seed, index);
  const input = INPUTS[index % INPUTS.length];
  const rateHz = logUniform(random, RATE_HZ);
  for (;;) {
    const tauMs = uniform(random, TAU_MS);
    const refractory = uniform(random, REFRACTORY_MS) / tauMs;
    const interval = 1000 / (rateHz * tauMs);
    const deviation = logUniform(random, DEVIATION);
    const { offset, spread } = offsetFor(interval - refractory, deviation);
    const cv = spread / interval;
    if (!(cv >= CV[0] && cv <= CV[1])) continue;

    const count = input === "constant" ? 0 : input === "two tones" ? 2 : 1;
    const drawn = Array.from({ length: count }, () => logUniform(random, FREQUENCY_HZ));
    const frequenciesHz = drawn.map(ROUNDINGS[rounding]);
    const periods = frequenciesHz.map((hertz) => 1000 / (hertz * tauMs));
    const drive = { offset, slope: 0, ...modulation(random, input, periods) };
    const problem = { noise: deviation ** 2, start: 0, threshold: 1, drive };
    return { problem, reset: 0, refractory, tauMs, input, frequenciesHz, rateHz, cv };
  }
}
