/** A plain Euler simulator in mV and ms, with the mistakes that its users make. It shares no code with `check`. */
import type { SpikeData } from "../check/data.ts";
import type { Cause } from "../check/verdict.ts";
import { seedrandom } from "../deps/seedrandom.ts";
import type { Problem } from "../model/problem.ts";

/** τ dV = (mean + amplitude·cos(ωt + phase) − V) dt + σ√τ dW, and what else a simulator may do. */
export interface EulerNeuron {
  tau: number;
  threshold: number;
  reset: number;
  mean: number;
  sigma: number;
  refractory: number;
  dt: number;
  amplitude?: number;
  omega?: number;
  phase?: number;
  /** What each spike takes from the input; it fades in 100 ms. */
  adaptation?: number;
  /** The correlation time of the noise. */
  colour?: number;
  /** The steps for which the noise is held. */
  hold?: number;
  /** The share of spikes that are not recorded. */
  lost?: number;
  /** The deviation of `mean` among the neurons. */
  scatter?: number;
  /** The factor on the recorded times. */
  unit?: number;
}

const BALANCED = { tau: 10, threshold: 20, reset: 10, mean: 18, sigma: 4, refractory: 2, dt: 0.1 };

export const NEURONS: Record<string, EulerNeuron> = {
  balanced: BALANCED,
  regular: { tau: 20, threshold: 15, reset: 0, mean: 19, sigma: 2, refractory: 3, dt: 0.1 },
  irregular: { tau: 15, threshold: 20, reset: 14, mean: 14, sigma: 6, refractory: 1, dt: 0.05 },
  toned: { ...BALANCED, amplitude: 3, omega: 2 * Math.PI / 50, phase: 0 },
};

export interface Slip {
  cause: Cause["name"];
  change(neuron: EulerNeuron): Partial<EulerNeuron>;
  needsTone?: boolean;
  isOtherModel?: boolean;
}

function times(cause: Slip["cause"], key: keyof EulerNeuron, factor: number): Slip {
  return { cause, change: (neuron) => ({ [key]: (neuron[key] ?? 1) * factor }) };
}

function plus(cause: Slip["cause"], key: keyof EulerNeuron, rise: number): Slip {
  return { cause, change: (neuron) => ({ [key]: (neuron[key] ?? 0) + rise }) };
}

function otherModel(cause: Slip["cause"], change: Partial<EulerNeuron>): Slip {
  return { cause, change: () => change, isOtherModel: true };
}

export const SLIPS: Record<string, Slip> = {
  "steps of 0.5 ms": { cause: "missed-crossings", change: () => ({ dt: 0.5 }) },
  "sigma / √2": times("noise", "sigma", Math.SQRT1_2),
  "sigma × √2": times("noise", "sigma", Math.SQRT2),
  "sigma / 2": times("noise", "sigma", 1 / 2),
  "sigma × 2": times("noise", "sigma", 2),
  "threshold + 1 mV": plus("threshold", "threshold", 1),
  "threshold − 2 mV": plus("threshold", "threshold", -2),
  "reset − 5 mV": plus("start", "reset", -5),
  "reset + 3 mV": plus("start", "reset", 3),
  "tau × 1.5": times("time-unit", "tau", 1.5),
  "refractory + 1 ms": plus("time-shift", "refractory", 1),
  "no refractory time": times("time-shift", "refractory", 0),
  "input − 1 mV": plus("offset", "mean", -1),
  "input + 2 mV": plus("offset", "mean", 2),
  "s for ms": times("time-unit", "unit", 1e-3),
  "sine for cosine": { ...plus("phase", "phase", -Math.PI / 2), needsTone: true },
  "amplitude / 2": { ...times("amplitude", "amplitude", 1 / 2), needsTone: true },
  "adaptation": otherModel("adaptation", { adaptation: 0.5 }),
  "lost spikes": otherModel("lost-spikes", { lost: 0.1 }),
  "coloured noise": otherModel("coloured-noise", { colour: 2 }),
  "held noise": otherModel("coloured-noise", { hold: 10 }),
  "unequal neurons": otherModel("unequal-neurons", { scatter: 1 }),
};

/** The problem in membrane times, with x from 0 at the reset to 1 at the threshold. */
export function statedProblem(neuron: EulerNeuron): Problem {
  const { tau, threshold, reset, mean, sigma, amplitude, omega = 0, phase } = neuron;
  const span = threshold - reset;
  const tones = amplitude ? [{ amplitude: amplitude / span, omega: omega * tau, phase }] : [];
  return {
    noise: (sigma / span) ** 2 / 2,
    start: 0,
    drive: { offset: (mean - reset) / span, tones },
  };
}

const DURATION = 4000;
const ADAPTATION_TIME = 100;
const MOST_NEURONS = 400;

/** Runs one `actual` neuron after another until there are enough spikes, and labels them as `stated`. */
export function simulateNeurons(
  actual: EulerNeuron,
  stated: EulerNeuron,
  spikes: number,
  seed: string,
): SpikeData {
  const { tau, threshold, reset, sigma, dt, amplitude = 0, omega = 0, phase = 0 } = actual;
  const { adaptation = 0, colour = dt, hold = 1, lost = 0, scatter = 0, unit = 1 } = actual;
  const random = seedrandom.alea(seed);
  const normal = (): number =>
    Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
  const tone = Float64Array.from(
    { length: Math.round(DURATION / dt) },
    (_, k) => amplitude * Math.cos(omega * k * dt + phase),
  );
  const [times, senders]: number[][] = [[], []];
  for (let sender = 0; times.length < spikes && sender < MOST_NEURONS; sender++) {
    const mean = actual.mean + scatter * normal();
    let [v, fatigue, white, noise, resting] = [reset, 0, 0, 0, 0];
    for (let k = 0; k < tone.length; k++) {
      if (k % hold === 0) white = sigma * Math.sqrt(tau / dt / hold) * normal();
      noise += (white - noise) * dt / colour;
      fatigue *= 1 - dt / ADAPTATION_TIME;
      if (resting-- > 0) continue;
      v += (mean + tone[k] + noise - fatigue - v) * dt / tau;
      if (v <= threshold) continue;
      [v, resting] = [reset, Math.round(actual.refractory / dt)];
      fatigue += adaptation;
      if (random() < lost) continue;
      times.push((k + 1) * dt * unit);
      senders.push(sender);
    }
  }
  return { kind: "spikes", times, senders, reset: 0, refractory: stated.refractory };
}
