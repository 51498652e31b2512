/** What simulators and papers mean by the strength of a neuron's noise. */
import { InputError } from "./errors.ts";
import type { Naming, NeuronNoise } from "./neuron.ts";
import { type Dimension, parseQuantity } from "./quantity.ts";
import { requireRecord } from "./validate.ts";

/** For each convention, its dimension and D in mV² per τ: with leak 1, the variance of the free potential. */
const NOISE_CONVENTIONS: Record<
  keyof NeuronNoise,
  [Dimension, (value: number, tau: number, leak: number) => number]
> = {
  freeStd: ["voltage", (std, _tau, leak) => leak * std ** 2],
  sigma: ["voltage", (sigma) => sigma ** 2 / 2],
  diffusion: ["diffusion", (diffusion, tau) => diffusion * tau],
  dw: ["voltagePerRootTime", (coefficient, tau) => coefficient ** 2 * tau / 2],
  intensity: ["intensity", (intensity, tau) => intensity / tau],
};

/** D in mV² per τ, from the one convention that is given. */
export function noiseOf(noise: NeuronNoise, tau: number, leak: number, name: Naming): number {
  const keys = Object.keys(NOISE_CONVENTIONS) as (keyof NeuronNoise)[];
  const isRecord = typeof noise === "object" && requireRecord("noise", noise, keys);
  const given = isRecord ? keys.filter((key) => noise[key] !== undefined) : [];
  if (given.length !== 1) {
    throw new InputError(
      `the noise is given in ${given.length} named conventions; simulators differ, so give ` +
        `exactly one of ${keys.map((key) => name(`noise.${key}`)).join(", ")}`,
    );
  }
  const [key] = given;
  if (key === "freeStd" && leak <= 0) {
    throw new InputError(
      `${name("leak")} is ${leak}, so V spreads without end and has no ${name("noise.freeStd")}; ` +
        `give ${name("noise.sigma")} or ${name("noise.dw")}`,
    );
  }
  const [dimension, strength] = NOISE_CONVENTIONS[key];
  const value = parseQuantity(name(`noise.${key}`), noise[key], dimension, "positive");
  return strength(value, tau, leak);
}
