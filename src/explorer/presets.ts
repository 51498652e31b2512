/** The examples that the page offers, and the same problem in other units. */
import { roundToDigits } from "../model/digits.ts";
import { preset, type PresetName } from "../model/presets.ts";
import type { ModelName, State } from "./models.ts";

function fromPaper(name: PresetName, tMax: number): State {
  const { noise, start, drive: { offset, tones: [tone] } } = preset(name);
  return { model: "paper", values: { noise, offset, ...tone, start, "t-max": tMax } };
}

const CELL = { tau: 10, threshold: -50, reset: -65, rest: -65, refractory: 2, phase: 0 };
const CHOICE = { drift: 0.8, bound: 1, collapse: 0, start: 0, leak: 0, noise: 0.5, "t-max": 3 };

/** The first of each model is its default. */
export const PRESETS: Record<string, State & { label: string }> = {
  "paper-fast": { label: "Paper: fast drive", ...fromPaper("paper-fast", 60) },
  "paper-slow": { label: "Paper: slow drive", ...fromPaper("paper-slow", 400) },
  "locking": {
    label: "Phase locking",
    model: "neuron",
    values: { ...CELL, "noise-sigma": 2.5, offset: 10, amplitude: 2, frequency: 20, "t-max": 300 },
  },
  "regular": {
    label: "Regular firing",
    model: "neuron",
    values: { ...CELL, "noise-sigma": 2, offset: 18, amplitude: 0, frequency: 20, "t-max": 40 },
  },
  "two-bounds": { label: "Two choices", model: "decision", values: CHOICE },
  "collapse": {
    label: "Collapsing bounds",
    model: "decision",
    values: { ...CHOICE, bound: 1.5, collapse: 0.6, "t-max": 2.2 },
  },
};

export function defaultState(model: ModelName): State {
  return Object.values(PRESETS).find((state) => state.model === model)!;
}

const MS_PER_SECOND = 1000;
/** Enough to keep the problem, and few enough to drop the rounding of the conversion. */
const DIGITS = 12;

function inMillivolts(paper: State["values"]): State["values"] {
  const { tau, rest, threshold } = CELL;
  const span = threshold - rest;
  return {
    ...CELL,
    "noise-sigma": span * Math.sqrt(2 * paper.noise),
    offset: span * paper.offset,
    amplitude: span * paper.amplitude,
    frequency: MS_PER_SECOND * paper.omega / (2 * Math.PI * tau),
    phase: paper.phase,
    reset: rest + span * paper.start,
    "t-max": tau * paper["t-max"],
  };
}

function inPaperUnits(neuron: State["values"]): State["values"] {
  const { tau, rest, threshold, reset } = neuron;
  // The paper's zero is the rest, which must then lie under the threshold.
  const zero = rest < threshold ? rest : reset;
  const span = threshold - zero;
  return {
    noise: (neuron["noise-sigma"] / span) ** 2 / 2,
    offset: (rest + neuron.offset - zero) / span,
    amplitude: neuron.amplitude / span,
    omega: 2 * Math.PI * tau * neuron.frequency / MS_PER_SECOND,
    phase: neuron.phase,
    start: (reset - zero) / span,
    "t-max": neuron["t-max"] / tau,
  };
}

/** The same neuron in the other units. A decision has no counterpart, so it starts afresh. */
export function converted(state: State, model: ModelName): State {
  if (state.model === model) return state;
  if (state.model === "decision" || model === "decision") return defaultState(model);
  const values = Object.entries((model === "neuron" ? inMillivolts : inPaperUnits)(state.values));
  if (!values.every(([, value]) => Number.isFinite(value))) return defaultState(model);
  const rounded = values.map(([name, value]) => [name, roundToDigits(value, DIGITS)]);
  return { model, values: Object.fromEntries(rounded) };
}
