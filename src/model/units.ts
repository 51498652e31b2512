/** A neuron in physical units, and its translation to and from the dimensionless model. */
import { InputError } from "./errors.ts";
import type { JsonProblem } from "./presets.ts";
import { parseProblem } from "./problem.ts";
import {
  type Dimension,
  MILLISECONDS,
  parseQuantity,
  type Quantity,
  TIME_UNITS,
  type TimeUnit,
  unitOf,
} from "./quantity.ts";
import { requireChoice, requireNumber, requireRecord, show } from "./validate.ts";

/** The strength of the noise. Simulators differ in what they call sigma or D, so give exactly one. */
export interface NeuronNoise {
  /** The standard deviation that V has without a threshold, such as "2mV". */
  freeStd?: Quantity;
  /** σ in τ dV = … + σ√τ dW, such as "2mV": Brunel's σ, and Brian2's `sigma*xi*tau**-0.5`. */
  sigma?: Quantity;
  /** D in dV = … + √(2D) dW, such as "0.4mV^2/ms". */
  diffusion?: Quantity;
  /** c in dV = … + c dW, such as "0.9mV/sqrt(ms)". */
  dw?: Quantity;
  /** D in τ dV = … + √(2D) dW, such as "40mV^2*ms". */
  intensity?: Quantity;
}

/** offset + amplitude · cos(2π · frequency · t + phase), as voltages or as currents. */
export interface NeuronInput {
  /** The constant part, such as "15mV" or "375pA". It adds to the resting potential. */
  offset?: Quantity;
  /** Half the swing from trough to crest. */
  amplitude?: Quantity;
  /** Such as "8Hz". Needed with an amplitude. */
  frequency?: Quantity;
  /** A number of radians, or a quantity such as "90deg". Defaults to 0. */
  phase?: number | Quantity;
}

/** τ dV = (rest − V + input(t)) dt + noise, firing at `threshold`. */
export interface Neuron {
  /** The membrane time τ, such as "10ms". */
  tau: Quantity;
  /** The resting potential, such as "-65mV". */
  rest: Quantity;
  /** The potential at which it fires. */
  threshold: Quantity;
  /** The potential after a spike. */
  reset: Quantity;
  /** V(0). Defaults to the reset. */
  start?: Quantity;
  /** How long V stays at the reset after a spike. Defaults to none. */
  refractory?: Quantity;
  /** Defaults to none. */
  input?: NeuronInput;
  /** The noise, in one named convention. */
  noise: NeuronNoise;
  /** The membrane capacitance, such as "250pF". Currents need this or the resistance. */
  capacitance?: Quantity;
  /** The membrane resistance, such as "40MOhm". */
  resistance?: Quantity;
}

/** A neuron in the model's terms: x = (V − reset)/(threshold − reset), and time in units of τ. */
export interface ScaledNeuron {
  /** The dimensionless problem, with threshold 1. */
  problem: JsonProblem;
  /** The reset as a value of x, which is 0 by the choice of scale. */
  reset: number;
  /** The refractory time in units of τ. */
  refractory: number;
  /** τ in milliseconds. */
  tauMs: number;
}

/** For each convention, its dimension and the variance of the free potential that it gives. */
const NOISE_CONVENTIONS: Record<
  keyof NeuronNoise,
  [Dimension, (value: number, tau: number) => number]
> = {
  freeStd: ["voltage", (std) => std ** 2],
  sigma: ["voltage", (sigma) => sigma ** 2 / 2],
  diffusion: ["diffusion", (diffusion, tau) => diffusion * tau],
  dw: ["voltagePerRootTime", (coefficient, tau) => coefficient ** 2 * tau / 2],
  intensity: ["intensity", (intensity, tau) => intensity / tau],
};

const NEURON_KEYS: readonly (keyof Neuron)[] = [
  "tau",
  "rest",
  "threshold",
  "reset",
  "start",
  "refractory",
  "input",
  "noise",
  "capacitance",
  "resistance",
];

/** Turns a key such as `noise.sigma` into the name by which the user knows it. */
type Naming = (key: string) => string;

function freeVarianceOf(noise: NeuronNoise, tau: number, name: Naming): number {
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
  const [dimension, variance] = NOISE_CONVENTIONS[key];
  return variance(parseQuantity(name(`noise.${key}`), noise[key], dimension, "positive"), tau);
}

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

/** The input in mV, with its angular frequency in radians per τ. */
function inputOf(
  neuron: Neuron,
  tau: number,
  name: Naming,
): Record<"offset" | "amplitude" | "omega" | "phase", number> {
  const input = neuron.input ?? {};
  requireRecord("input", input, ["offset", "amplitude", "frequency", "phase"]);
  const resistance = resistanceOf(neuron, tau, name);
  const voltage = (key: "offset" | "amplitude"): number => {
    const [label, value] = [name(`input.${key}`), input[key]];
    if (!unitOf(value, "current")) return parseQuantity(label, value, "voltage");
    if (resistance !== undefined) return resistance * parseQuantity(label, value, "current");
    throw new InputError(
      `${label} is the current ${show(value)}; give ${name("capacitance")} or ` +
        `${name("resistance")} too`,
    );
  };
  const offset = input.offset === undefined ? 0 : voltage("offset");
  if ([input.amplitude, input.frequency, input.phase].every((part) => part === undefined)) {
    return { offset, amplitude: 0, omega: 0, phase: 0 };
  }
  const { frequency, phase = 0 } = input;
  return {
    offset,
    amplitude: voltage("amplitude"),
    omega: 2 * Math.PI * tau *
      parseQuantity(name("input.frequency"), frequency, "frequency", "not negative"),
    phase: typeof phase === "number"
      ? requireNumber(name("input.phase"), phase)
      : parseQuantity(name("input.phase"), phase, "angle"),
  };
}

/** {@link fromNeuron}, with errors that use the caller's names. */
export function scaleNeuron(neuron: Neuron, name: Naming): ScaledNeuron {
  requireRecord("the neuron", neuron, NEURON_KEYS);
  const tau = parseQuantity(name("tau"), neuron.tau, "time", "positive");
  const rest = parseQuantity(name("rest"), neuron.rest, "voltage");
  const threshold = parseQuantity(name("threshold"), neuron.threshold, "voltage");
  const belowThreshold = (key: "reset" | "start"): number => {
    const value = parseQuantity(name(key), neuron[key], "voltage");
    if (value < threshold) return value;
    throw new InputError(
      `${name(key)} is ${show(neuron[key])}; give a value below the threshold, ${neuron.threshold}`,
    );
  };
  const reset = belowThreshold("reset");
  const start = neuron.start === undefined ? reset : belowThreshold("start");
  const span = threshold - reset;
  const { offset, amplitude, omega, phase } = inputOf(neuron, tau, name);
  const problem: JsonProblem = {
    noise: freeVarianceOf(neuron.noise, tau, name) / span ** 2,
    start: (start - reset) / span,
    threshold: 1,
    drive: {
      offset: (rest + offset - reset) / span,
      slope: 0,
      tones: amplitude === 0 ? [] : [{ amplitude: amplitude / span, omega, phase }],
    },
  };
  parseProblem(problem);
  const { refractory = "0ms" } = neuron;
  const pause = parseQuantity(name("refractory"), refractory, "time", "not negative");
  return { problem, reset: 0, refractory: pause / tau, tauMs: tau };
}

/**
 * The dimensionless problem of a neuron that is given in physical units.
 *
 * @throws {InputError} for a number without its unit, or noise in no convention or several.
 */
export function fromNeuron(neuron: Neuron): ScaledNeuron {
  return scaleNeuron(neuron, (key) => key);
}

/** A time such as "200ms" in units of the neuron's τ, as solvers take it. */
export function toModelTime(neuron: ScaledNeuron, time: Quantity): number {
  return parseQuantity("the time", time, "time") / neuron.tauMs;
}

/** τ in the given unit: the factor that turns model times into physical ones. */
export function tauIn(neuron: ScaledNeuron, unit: TimeUnit): number {
  return neuron.tauMs / MILLISECONDS[requireChoice("the time unit", unit, TIME_UNITS)];
}
