/** How a neuron is described in physical units. */
import type { Quantity } from "./quantity.ts";

/** The strength of the noise. Simulators differ in what they call sigma or D, so give exactly one. */
export interface NeuronNoise {
  /** The standard deviation that V has without a threshold, such as "2mV". Needs a leak. */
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

/** The variance of the noise is multiplied by 1 + depth · cos(2π · frequency · t + phase). */
export interface NoiseModulation {
  /** From 0 to under 1. */
  depth: number;
  /** Such as "8Hz". Defaults to the frequency of the input. */
  frequency?: Quantity;
  /** A number of radians, or a quantity such as "90deg". Defaults to 0. */
  phase?: number | Quantity;
}

/** amplitude · e^(−t/tau) is added to the threshold. In a spike train, t restarts with the neuron. */
export interface ThresholdDecay {
  /** How far above its lasting value the threshold starts, such as "10mV". */
  amplitude: Quantity;
  /** The time constant, such as "20ms". */
  tau: Quantity;
}

/** τ dV = (leak · (rest − V) + input(t)) dt + noise, firing at `threshold`. */
export interface Neuron {
  /** The membrane time τ, such as "10ms". */
  tau: Quantity;
  /** The resting potential, such as "-65mV". With `leak` 0 it has no effect. */
  rest: Quantity;
  /** The potential at which it fires. */
  threshold: Quantity;
  /** The potential after a spike. */
  reset: Quantity;
  /** V(0). Defaults to the reset. */
  start?: Quantity;
  /** V(0) is uniform over this width, such as "2mV". Defaults to none. */
  startWidth?: Quantity;
  /** A factor on the leak; 0 is the perfect integrator. Defaults to 1. */
  leak?: number;
  /** Makes the threshold relax. Defaults to none. */
  thresholdDecay?: ThresholdDecay;
  /** Defaults to none. */
  noiseModulation?: NoiseModulation;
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

/** Turns a key such as `noise.sigma` into the name by which the user knows it. */
export type Naming = (key: string) => string;
