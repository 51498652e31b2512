/** A neuron in physical units, and the unit of time of a command's flags and results. */
import { dropUnitRounding } from "../model/digits.ts";
import { InputError } from "../model/errors.ts";
import { flagName } from "../model/parameters.ts";
import {
  MILLISECONDS,
  parseQuantity,
  TIME_UNITS,
  type TimeUnit,
  unitOf,
} from "../model/quantity.ts";
import type { Neuron } from "../model/neuron.ts";
import { type ScaledNeuron, scaleNeuron } from "../model/units.ts";
import { type NumberRange, requireNumber, show } from "../model/validate.ts";
import { type Arguments, type Flags, isDecimal } from "./command.ts";

/** Any of these makes the problem a neuron, whose other flags then carry units too. */
export const NEURON_FLAGS: Flags = {
  rest: {
    value: "V",
    help:
      "the resting potential, as in -65mV; then --threshold, --reset, --start, --start-width, " +
      "--offset and --amplitude are voltages too, --leak is a factor, and exactly one of the " +
      "five strengths of the noise is needed",
  },
  frequency: { value: "F", help: "the frequency of the tone, as in 8Hz" },
  capacitance: { value: "C", help: "as in 250pF; lets --offset and --amplitude be currents" },
  resistance: { value: "R", help: "as in 40MOhm; the same" },
  "noise-free-std": { value: "V", help: "the standard deviation of V without a threshold" },
  "noise-sigma": { value: "V", help: "s in tau dV = … + s sqrt(tau) dW, as in Brunel and Brian2" },
  "noise-diffusion": { value: "D", help: "D in dV = … + sqrt(2D) dW, as in 0.4mV^2/ms" },
  "noise-dw": { value: "C", help: "c in dV = … + c dW, as in '0.9mV/sqrt(ms)'" },
  "noise-intensity": { value: "D", help: "D in tau dV = … + sqrt(2D) dW, as in '40mV^2*ms'" },
  "noise-modulation": {
    value: "M",
    help: "multiplies the variance of the noise by 1 + M cos(2 pi F t + PHI), with M under 1",
  },
  "modulation-frequency": { value: "F", help: "as in 8Hz; default: --frequency" },
  "modulation-phase": { value: "PHI", help: "default 0" },
  "threshold-amplitude": {
    value: "V",
    help: "the threshold starts this much higher, and again after each spike, as in 10mV",
  },
  "threshold-tau": { value: "T", help: "the time constant with which it relaxes, as in 20ms" },
};

/** A command that lists these must pass its times, in and out, through {@link readClock}. */
export const UNIT_FLAGS: Flags = {
  tau: { value: "T", help: "the membrane time, as in 10ms; every other time then has a unit too" },
  "time-unit": {
    value: "U",
    help: `${TIME_UNITS.join(", ")}: of the result; default: that of --tau`,
  },
  reset: { value: "V", help: "the potential after a spike, and by default at the start" },
  refractory: { value: "T", help: "the time for which it stays there; default 0" },
  ...NEURON_FLAGS,
};

const DIMENSIONLESS_FLAGS: Record<string, string> = {
  problem: "give one of them; --tau alone adds a unit of time to it",
  preset: "give one of them; --tau alone adds a unit of time to it",
  barrier: "give one of them; --tau alone adds a unit of time to it",
  omega: "give --frequency, as in 8Hz",
  noise: "name the convention with one of the --noise-… flags, or put the problem in a file",
};

/** The flag of a key of a neuron, such as `noise.freeStd`. */
export function flagOf(key: string): string {
  const name = key.replace("input.", "").replace("Modulation.depth", "Modulation")
    .replace("noiseModulation.", "modulation.").replace("thresholdDecay", "threshold");
  return `--${flagName(name).replace(".", "-")}`;
}

/** Whether the flags describe a neuron in physical units. */
export function isNeuron(args: Arguments): boolean {
  return Object.keys(NEURON_FLAGS).some((name) => args.has(name));
}

/** The neuron as the flags give it, as yet unchecked; undefined if the problem is dimensionless. */
export function typedNeuron(args: Arguments): Neuron | undefined {
  const physical = Object.keys(NEURON_FLAGS).find((name) => args.has(name));
  if (!physical) return undefined;
  for (const [name, remedy] of Object.entries(DIMENSIONLESS_FLAGS)) {
    if (!args.has(name)) continue;
    throw new InputError(`--${name} is dimensionless and --${physical} is physical; ${remedy}`);
  }
  if (args.has("lower")) {
    throw new InputError(
      `--lower is an absorbing bound, which a neuron (--${physical}) lacks; ` +
        "give a dimensionless problem, and --tau for a unit of time",
    );
  }
  const read = (key: string): string | number | undefined => {
    const text = args.text(flagOf(key).slice(2));
    const mayBeBare = /(leak|phase|depth)$/.test(key);
    return mayBeBare && text !== undefined && isDecimal(text) ? Number(text) : text;
  };
  const group = (prefix: string, keys: string[]): object =>
    Object.fromEntries(keys.map((key) => [key, read(prefix + key)]));
  const ifGiven = (fields: object): object | undefined =>
    Object.values(fields).some((value) => value !== undefined) ? fields : undefined;
  const neuron = {
    ...group("", ["tau", "leak", "refractory", "capacitance", "resistance"]),
    ...group("", ["rest", "threshold", "reset", "start", "startWidth"]),
    input: group("input.", ["offset", "amplitude", "frequency", "phase"]),
    noise: group("noise.", ["freeStd", "sigma", "diffusion", "dw", "intensity"]),
    noiseModulation: ifGiven(group("noiseModulation.", ["depth", "frequency", "phase"])),
    thresholdDecay: ifGiven(group("thresholdDecay.", ["amplitude", "tau"])),
  };
  return neuron as unknown as Neuron;
}

/** The neuron that the flags describe, or undefined if the problem is dimensionless. */
export function readNeuron(args: Arguments): ScaledNeuron | undefined {
  const neuron = typedNeuron(args);
  // It names whatever is missing.
  return neuron && scaleNeuron(neuron, flagOf);
}

/** The unit of a command's times. Without `--tau` they are membrane times and have none. */
export class Clock {
  /** `tau` is the membrane time in `unit`. */
  constructor(
    private readonly args: Arguments,
    readonly tau: number = 1,
    readonly unit?: TimeUnit,
  ) {}

  /** The time that a flag gives, in this clock's unit. The range is in membrane times. */
  time(name: string, range: NumberRange = {}): number | undefined {
    const text = this.args.text(name);
    if (text === undefined) return undefined;
    if (!this.unit) {
      if (!unitOf(text, "time")) return this.args.number(name, range);
      throw new InputError(`--${name} is ${show(text)}; a time with a unit needs --tau too`);
    }
    const time = dropUnitRounding(
      parseQuantity(`--${name}`, text, "time") / MILLISECONDS[this.unit],
    );
    requireNumber(`--${name} over --tau`, time / this.tau, range);
    return time;
  }

  /** The same in membrane times, as solvers take it. */
  modelTime(name: string, range?: NumberRange): number | undefined {
    const time = this.time(name, range);
    return time === undefined || !this.unit ? time : dropUnitRounding(time / this.tau);
  }
}

/** Reads `--tau` and `--time-unit`. `unit` overrides the latter. */
export function readClock(args: Arguments, unit = args.choice("time-unit", TIME_UNITS)): Clock {
  const text = args.text("tau");
  if (text === undefined) {
    if (unit === undefined) return new Clock(args);
    throw new InputError(`the times are in ${unit}; give the membrane time too, as in --tau 10ms`);
  }
  const tau = parseQuantity("--tau", text, "time", "positive");
  const chosen = unit ?? unitOf(text, "time") as TimeUnit;
  return new Clock(args, dropUnitRounding(tau / MILLISECONDS[chosen]), chosen);
}

/** The value of x after a spike, if one is given. */
export function readReset(args: Arguments): number | undefined {
  if (args.text("reset") === "minimum") {
    throw new InputError("--reset is minimum, a rule that this command lacks; give a fixed reset");
  }
  return readNeuron(args)?.reset ?? args.number("reset");
}

/** For a command that ends at the first passage, and would otherwise ignore a reset in silence. */
export function refuseIdleReset(args: Arguments): void {
  const idle = ["reset", "refractory"].find((name) => args.has(name));
  if (!idle || readNeuron(args)) return;
  throw new InputError(`--${idle} has no bearing on a first passage from --start; leave it out`);
}
