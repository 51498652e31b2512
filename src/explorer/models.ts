/** The three sets of sliders. A slider is named as its flag, where it has one. */

export interface Slider {
  name: string;
  label: string;
  /** Its reach. A typed value may lie outside. */
  min: number;
  max: number;
  /** Without a step, the slider is logarithmic. */
  step?: number;
  unit?: string;
  /** Whether a fit frees it unless told otherwise. Without this key it cannot be fitted. */
  isFree?: boolean;
}

export interface Model {
  label: string;
  equation: string;
  /** The axis of the sample paths. */
  variable: string;
  timeLabel: string;
  timeUnit?: "ms";
  sliders: Slider[];
}

export type ModelName = "paper" | "neuron" | "decision";

/** All that the page shows follows from this. */
export interface State {
  model: ModelName;
  values: Record<string, number>;
}

const PHASE: Slider = {
  name: "phase",
  label: "Phase φ",
  min: -3.14,
  max: 3.14,
  step: 0.01,
  isFree: false,
};
const VOLTS = { unit: "mV", step: 0.1 };

export const MODELS: Record<ModelName, Model> = {
  paper: {
    label: "Paper’s units",
    equation: "dx = (−x + C + A cos(ωt + φ)) dt\n+ √(2D) dW, until x = 1",
    variable: "x",
    timeLabel: "time (membrane times)",
    sliders: [
      { name: "noise", label: "Noise D", min: 0.01, max: 1, isFree: true },
      { name: "offset", label: "Mean input C", min: -0.5, max: 2, step: 0.01, isFree: true },
      { name: "amplitude", label: "Amplitude A", min: 0, max: 1, step: 0.01, isFree: false },
      { name: "omega", label: "Angular frequency ω", min: 0.01, max: 10, isFree: false },
      PHASE,
      { name: "start", label: "Start x(0)", min: -1, max: 0.95, step: 0.01, isFree: false },
      { name: "t-max", label: "Time shown", min: 1, max: 1000 },
    ],
  },
  neuron: {
    label: "mV and ms",
    equation: "τ dV = (rest − V + I) dt + σ√τ dW,\nI = μ + A cos(2πft + φ)",
    variable: "V (mV)",
    timeLabel: "time (ms)",
    timeUnit: "ms",
    sliders: [
      { name: "noise-sigma", label: "Noise σ", min: 0.5, max: 20, unit: "mV", isFree: true },
      { name: "offset", label: "Mean input μ", min: -10, max: 30, ...VOLTS, isFree: true },
      { name: "amplitude", label: "Amplitude A", min: 0, max: 15, ...VOLTS, isFree: false },
      { name: "frequency", label: "Frequency f", min: 0.2, max: 200, unit: "Hz", isFree: false },
      PHASE,
      { name: "tau", label: "Membrane time τ", min: 2, max: 50, unit: "ms", isFree: false },
      { name: "threshold", label: "Threshold", min: -60, max: -40, ...VOLTS, isFree: false },
      { name: "reset", label: "Reset", min: -80, max: -51, ...VOLTS, isFree: false },
      { name: "rest", label: "Rest", min: -80, max: -55, ...VOLTS },
      {
        name: "refractory",
        label: "Refractory (data only)",
        min: 0,
        max: 10,
        step: 0.1,
        unit: "ms",
        isFree: false,
      },
      { name: "t-max", label: "Time shown", min: 10, max: 10_000, unit: "ms" },
    ],
  },
  decision: {
    label: "Decision",
    equation: "dx = (v − λx) dt + √(2D) dW,\nuntil x = ±(B − ct)",
    variable: "evidence x",
    timeLabel: "decision time (s)",
    sliders: [
      { name: "drift", label: "Drift v", min: -5, max: 5, step: 0.05, isFree: true },
      { name: "bound", label: "Bound B", min: 0.2, max: 3, step: 0.01, isFree: true },
      { name: "collapse", label: "Collapse c", min: 0, max: 2, step: 0.01, isFree: false },
      { name: "start", label: "Start x(0)", min: -0.9, max: 0.9, step: 0.01, isFree: false },
      { name: "leak", label: "Leak λ", min: -3, max: 5, step: 0.05, isFree: false },
      { name: "noise", label: "Noise D", min: 0.05, max: 2 },
      { name: "t-max", label: "Time shown", min: 0.3, max: 20 },
    ],
  },
};
