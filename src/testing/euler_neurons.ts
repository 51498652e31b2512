/** A plain Euler simulator in mV and ms, with the mistakes that its users make. It shares no code with `check`. */
import type { SpikeData } from "../check/data.ts";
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
  /** V runs on from the reset during the refractory time. */
  isUnclamped?: boolean;
  /** How long each neuron is recorded. */
  duration?: number;
}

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

const ADAPTATION_TIME = 100;
/** A neuron that hardly fires ends the simulation after this many steps for each spike wanted. */
const PATIENCE = 3000;

/** A standard normal number, by Kinderman and Monahan's ratio of uniforms. */
function normal(random: () => number): number {
  for (;;) {
    const u = 1 - random();
    const x = Math.sqrt(8 / Math.E) * (random() - 0.5) / u;
    // The first test implies the second, and mostly saves its logarithm.
    if (x * x <= 4 * (1 - u) || x * x <= -4 * Math.log(u)) return x;
  }
}

/** The times of one neuron's first spikes, up to `most` of them. */
function spikeTimes(
  neuron: EulerNeuron,
  steps: number,
  most: number,
  random: () => number,
): number[] {
  const { tau, threshold, reset, sigma, dt, amplitude = 0, omega = 0, phase = 0 } = neuron;
  const { adaptation = 0, colour = dt, hold = 1, lost = 0, scatter = 0 } = neuron;
  const { refractory, isUnclamped = false } = neuron;
  const mean = neuron.mean + scatter * normal(random);
  const height = sigma * Math.sqrt(tau / dt / hold);
  const times: number[] = [];
  let v = reset;
  let fatigue = 0;
  let white = 0;
  let noise = 0;
  let resting = 0;
  for (let k = 0; k < steps && times.length < most; k++) {
    if (k % hold === 0) white = height * normal(random);
    noise += (white - noise) * (dt / colour);
    fatigue *= 1 - dt / ADAPTATION_TIME;
    const isResting = resting-- > 0;
    if (isResting && !isUnclamped) continue;
    const tone = amplitude === 0 ? 0 : amplitude * Math.cos(omega * k * dt + phase);
    v += (mean + tone + noise - fatigue - v) * (dt / tau);
    if (isResting || v <= threshold) continue;
    v = reset;
    resting = Math.round(refractory / dt);
    fatigue += adaptation;
    if (random() >= lost) times.push((k + 1) * dt);
  }
  return times;
}

/** Runs one neuron after another until there are enough spikes, and labels them as `stated`. */
export function simulateNeurons(
  stated: EulerNeuron,
  mistake: Partial<EulerNeuron>,
  spikes: number,
  seed: string,
): SpikeData {
  const actual = { ...stated, ...mistake };
  const { dt, duration = 4000, unit = 1 } = actual;
  const random = seedrandom.alea(seed);
  const steps = Math.min(Math.round(duration / dt), PATIENCE * spikes);
  const [times, senders]: number[][] = [[], []];
  for (let sender = 0; times.length < spikes && sender * steps < PATIENCE * spikes; sender++) {
    // All trains end together, so only a lone one may stop early.
    const most = sender === 0 ? spikes : Infinity;
    for (const t of spikeTimes(actual, steps, most, random)) {
      times.push(t * unit);
      senders.push(sender);
    }
  }
  return { kind: "spikes", times, senders, reset: 0, refractory: stated.refractory };
}
