/** The translation of a neuron in physical units to and from the dimensionless model. */
import { dropUnitRounding } from "./digits.ts";
import { InputError } from "./errors.ts";
import type { Naming, Neuron } from "./neuron.ts";
import { noiseOf } from "./noise_conventions.ts";
import type { JsonProblem } from "./presets.ts";
import { parseProblem } from "./problem.ts";
import {
  MILLISECONDS,
  parseQuantity,
  type Quantity,
  TIME_UNITS,
  type TimeUnit,
  unitOf,
} from "./quantity.ts";
import { type Decay, type FullSignal, SIGNAL_RANGE } from "./signal.ts";
import { requireChoice, requireNumber, requireRecord, show } from "./validate.ts";

/** A neuron in the model's terms: x = (V − reset)/(threshold − reset), and time in units of τ. */
export interface ScaledNeuron {
  /** The dimensionless problem, whose threshold is 1 or relaxes to 1. */
  problem: JsonProblem;
  /** The reset as a value of x, which is 0 by the choice of scale. */
  reset: number;
  /** The refractory time in units of τ. */
  refractory: number;
  /** τ in milliseconds. */
  tauMs: number;
}

const NEURON_KEYS: readonly (keyof Neuron)[] = [
  "tau",
  "rest",
  "threshold",
  "reset",
  "start",
  "startWidth",
  "leak",
  "thresholdDecay",
  "noiseModulation",
  "refractory",
  "input",
  "noise",
  "capacitance",
  "resistance",
];

function resistanceOf(neuron: Neuron, tau: number, name: Naming): number | undefined {
  const { resistance, capacitance } = neuron;
  if (resistance !== undefined && capacitance !== undefined) {
    throw new InputError(
      `${name("resistance")} and ${name("capacitance")} are both given; ` +
        `${name("tau")} is their product, so give one`,
    );
  }
  if (resistance !== undefined) {
    return parseQuantity(name("resistance"), resistance, "resistance", "positive");
  }
  if (capacitance === undefined) return undefined;
  return tau / parseQuantity(name("capacitance"), capacitance, "capacitance", "positive");
}

/** The angular frequency, in radians per τ, and the phase of the cosine under `key`. */
function cycleOf(
  key: string,
  { frequency, phase = 0 }: { frequency?: Quantity; phase?: number | Quantity },
  tau: number,
  name: Naming,
): Record<"omega" | "phase", number> {
  return {
    omega: 2 * Math.PI * tau *
      parseQuantity(name(`${key}.frequency`), frequency, "frequency", "not negative"),
    phase: typeof phase === "number"
      ? requireNumber(name(`${key}.phase`), phase)
      : parseQuantity(name(`${key}.phase`), phase, "angle"),
  };
}

/** An input, given as a voltage or as a current, in mV. */
function voltageOf(
  label: string,
  input: Quantity | undefined,
  resistance: number | undefined,
  name: Naming,
): number {
  if (!unitOf(input, "current")) return parseQuantity(label, input, "voltage");
  if (resistance !== undefined) return resistance * parseQuantity(label, input, "current");
  throw new InputError(
    `${label} is the current ${show(input)}; give ${name("capacitance")} or ` +
      `${name("resistance")} too`,
  );
}

/** The input in mV, with its angular frequency in radians per τ. */
function inputOf(
  neuron: Neuron,
  tau: number,
  name: Naming,
): Record<"offset" | "amplitude" | "omega" | "phase", number> {
  const input = neuron.input ?? {};
  requireRecord("input", input, ["offset", "amplitude", "frequency", "phase"]);
  const resistance = resistanceOf(neuron, tau, name);
  const voltage = (key: "offset" | "amplitude"): number =>
    voltageOf(name(`input.${key}`), input[key], resistance, name);
  const offset = input.offset === undefined ? 0 : voltage("offset");
  // A frequency needs no amplitude if the noise takes it over.
  const isLent = neuron.noiseModulation && neuron.noiseModulation.frequency === undefined;
  const parts = [input.amplitude, isLent ? undefined : input.frequency, input.phase];
  if (parts.every((part) => part === undefined)) {
    return { offset, amplitude: 0, omega: 0, phase: 0 };
  }
  return { offset, amplitude: voltage("amplitude"), ...cycleOf("input", input, tau, name) };
}

function noiseScaleOf(neuron: Neuron, tau: number, name: Naming): FullSignal | undefined {
  const { noiseModulation: modulation, input } = neuron;
  if (modulation === undefined) return;
  requireRecord("noiseModulation", modulation, ["depth", "frequency", "phase"]);
  const { depth, frequency = input?.frequency, phase } = modulation;
  const amplitude = requireNumber(name("noiseModulation.depth"), depth, { min: 0, below: 1 });
  const cycle = cycleOf("noiseModulation", { frequency, phase }, tau, name);
  return { offset: 1, slope: 0, tones: [{ amplitude, ...cycle }] };
}

/** The decay of the threshold, with its amplitude in mV and its rate per τ. */
function decayOf({ thresholdDecay: decay }: Neuron, tau: number, name: Naming): Decay | undefined {
  if (decay === undefined) return;
  requireRecord("thresholdDecay", decay, ["amplitude", "tau"]);
  return {
    amplitude: parseQuantity(name("thresholdDecay.amplitude"), decay.amplitude, "voltage"),
    rate: tau / parseQuantity(name("thresholdDecay.tau"), decay.tau, "time", "positive"),
  };
}

/** The levels in mV. `lift` is what a decay adds to the threshold at t = 0. */
function levelsOf(
  neuron: Neuron,
  lift: number,
  name: Naming,
): Record<"threshold" | "reset" | "start" | "width", number> {
  const threshold = parseQuantity(name("threshold"), neuron.threshold, "voltage");
  const below = (key: "reset" | "start", limit: number): number => {
    const value = parseQuantity(name(key), neuron[key], "voltage");
    if (value < limit) return value;
    const level = limit === threshold ? neuron.threshold : `which starts at ${millivolts(limit)}`;
    throw new InputError(
      `${name(key)} is ${show(neuron[key])}; give a value below the threshold, ${level}`,
    );
  };
  const reset = below("reset", threshold + Math.min(0, lift));
  const start = neuron.start === undefined ? reset : below("start", threshold + lift);
  const { startWidth = "0mV" } = neuron;
  const width = parseQuantity(name("startWidth"), startWidth, "voltage", "not negative");
  const room = 2 * (threshold + lift - start);
  if (width < room) return { threshold, reset, start, width };
  throw new InputError(
    `${name("startWidth")} is ${show(startWidth)}, so a start reaches the threshold; ` +
      `give less than ${millivolts(room)}`,
  );
}

function millivolts(value: number): string {
  return `${dropUnitRounding(value)}mV`;
}

/** {@link fromNeuron}, with errors that use the caller's names. */
export function scaleNeuron(neuron: Neuron, name: Naming): ScaledNeuron {
  requireRecord("the neuron", neuron, NEURON_KEYS);
  const tau = parseQuantity(name("tau"), neuron.tau, "time", "positive");
  const leak = requireNumber(name("leak"), neuron.leak ?? 1, SIGNAL_RANGE);
  const needsRest = leak !== 0 || neuron.rest !== undefined;
  const rest = needsRest ? parseQuantity(name("rest"), neuron.rest, "voltage") : 0;
  const decay = decayOf(neuron, tau, name);
  const { threshold, reset, start, width } = levelsOf(neuron, decay?.amplitude ?? 0, name);
  const span = threshold - reset;
  const { offset, amplitude, omega, phase } = inputOf(neuron, tau, name);
  const noiseScale = noiseScaleOf(neuron, tau, name);
  const decays = decay && [{ ...decay, amplitude: decay.amplitude / span }];
  const problem: JsonProblem = {
    noise: noiseOf(neuron.noise, tau, leak, name) / span ** 2,
    start: (start - reset) / span,
    threshold: decays ? { offset: 1, slope: 0, tones: [], decays } : 1,
    drive: {
      offset: (leak * rest + offset - leak * reset) / span,
      slope: 0,
      tones: amplitude === 0 ? [] : [{ amplitude: amplitude / span, omega, phase }],
    },
    ...leak !== 1 && { leak },
    ...noiseScale && { noiseScale },
    ...width > 0 && { startWidth: width / span },
  };
  parseProblem(problem);
  const { refractory = "0ms" } = neuron;
  const pause = parseQuantity(name("refractory"), refractory, "time", "not negative");
  return { problem, reset: 0, refractory: pause / tau, tauMs: tau };
}

/** What a further input, called `label`, adds to the dimensionless drive of a valid neuron. */
export function scaleInput(neuron: Neuron, label: string, input: Quantity, name: Naming): number {
  const tau = parseQuantity(name("tau"), neuron.tau, "time");
  const [threshold, reset] = (["threshold", "reset"] as const)
    .map((key) => parseQuantity(name(key), neuron[key], "voltage"));
  return voltageOf(label, input, resistanceOf(neuron, tau, name), name) / (threshold - reset);
}

/**
 * The dimensionless problem of a neuron that is given in physical units.
 *
 * @example The reset becomes 0, the threshold 1, and τ the unit of time
 * ```ts
 * import assert from "node:assert/strict";
 * import { fromNeuron } from "../../mod.ts";
 *
 * const { problem, refractory } = fromNeuron({
 *   tau: "10ms",
 *   rest: "-70mV",
 *   threshold: "-50mV",
 *   reset: "-70mV",
 *   refractory: "2ms",
 *   input: { offset: "15mV" },
 *   noise: { freeStd: "2mV" },
 * });
 * assert.deepEqual([problem.drive.offset, refractory], [0.75, 0.2]);
 * assert.ok(Math.abs(problem.noise - (2 / 20) ** 2) < 1e-15);
 * ```
 *
 * @throws {InputError} for a number without its unit, or noise in no convention or several.
 */
export function fromNeuron(neuron: Neuron): ScaledNeuron {
  return scaleNeuron(neuron, (key) => key);
}

/**
 * A time such as "200ms" in units of the neuron's τ, as solvers take it.
 *
 * @example Half a second is 50 membrane times of 10 ms
 * ```ts
 * import assert from "node:assert/strict";
 * import { fromNeuron, toModelTime } from "../../mod.ts";
 *
 * const voltages = { rest: "-70mV", threshold: "-50mV", reset: "-70mV" } as const;
 * const neuron = fromNeuron({ tau: "10ms", ...voltages, noise: { sigma: "5mV" } });
 * assert.equal(toModelTime(neuron, "0.5s"), 50);
 * ```
 */
export function toModelTime(neuron: ScaledNeuron, time: Quantity): number {
  return parseQuantity("the time", time, "time") / neuron.tauMs;
}

/** τ in the given unit: the factor that turns model times into physical ones. */
export function tauIn(neuron: ScaledNeuron, unit: TimeUnit): number {
  return neuron.tauMs / MILLISECONDS[requireChoice("the time unit", unit, TIME_UNITS)];
}
