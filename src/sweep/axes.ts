/** The axes of a sweep, and the points that they span. */
import { PARAMETER_NAMES } from "../model/parameters.ts";
import type { Dimension } from "../model/quantity.ts";

/** `barrier` is the lowest ΔU/D, and `width` is how much higher the highest is. */
export const MODEL_AXES = [...PARAMETER_NAMES, "barrier", "width"] as const;

/** Each axis of a neuron: its key in a `Neuron`, and what it may measure. "none" is a bare number. */
export const NEURON_AXES: Record<string, [key: string, ...dimensions: (Dimension | "none")[]]> = {
  tau: ["tau", "time"],
  rest: ["rest", "voltage"],
  threshold: ["threshold", "voltage"],
  reset: ["reset", "voltage"],
  refractory: ["refractory", "time"],
  offset: ["input.offset", "voltage", "current"],
  amplitude: ["input.amplitude", "voltage", "current"],
  frequency: ["input.frequency", "frequency"],
  phase: ["input.phase", "angle", "none"],
  capacitance: ["capacitance", "capacitance"],
  resistance: ["resistance", "resistance"],
  noiseFreeStd: ["noise.freeStd", "voltage"],
  noiseSigma: ["noise.sigma", "voltage"],
  noiseDiffusion: ["noise.diffusion", "diffusion"],
  noiseDw: ["noise.dw", "voltagePerRootTime"],
  noiseIntensity: ["noise.intensity", "intensity"],
  noiseModulation: ["noiseModulation.depth", "none"],
  modulationFrequency: ["noiseModulation.frequency", "frequency"],
  modulationPhase: ["noiseModulation.phase", "angle", "none"],
  thresholdAmplitude: ["thresholdDecay.amplitude", "voltage"],
  thresholdTau: ["thresholdDecay.tau", "time"],
  start: ["start", "voltage"],
  startWidth: ["startWidth", "voltage"],
  leak: ["leak", "none"],
};

export interface SweepAxis {
  name: string;
  values: number[];
  /** Of the values, as in "mV". Only a neuron's axes have one. */
  unit?: string;
}

/** The last axis varies fastest. */
export interface Spanned {
  axes: SweepAxis[];
}

export function pointCount({ axes }: Spanned): number {
  return axes.reduce((product, { values }) => product * values.length, 1);
}

/** The value on each axis at a point. */
export function coordinates({ axes }: Spanned, index: number): Record<string, number> {
  return Object.fromEntries(axes.map(({ name, values }, k) => {
    const stride = pointCount({ axes: axes.slice(k + 1) });
    return [name, values[Math.floor(index / stride) % values.length]];
  }));
}

export function describePoint(sweep: Spanned, index: number): string {
  const point = coordinates(sweep, index);
  return sweep.axes.map(({ name, unit = "" }) => `${name}=${point[name]}${unit}`).join(" ");
}

/** The points at which every axis is at its least or its largest value. */
export function corners({ axes }: Spanned): number[] {
  return axes.reduce((indices, { values }) => {
    const sorted = values.toSorted((a, b) => a - b);
    const ends = new Set([sorted[0], sorted.at(-1)!].map((end) => values.indexOf(end)));
    return indices.flatMap((index) => [...ends].map((end) => index * values.length + end));
  }, [0]);
}
