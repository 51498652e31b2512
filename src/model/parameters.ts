import { InputError } from "./errors.ts";
import { fromBarrierRange, type JsonProblem, PRESET_RANGES, type PresetName } from "./presets.ts";
import { parseProblem } from "./problem.ts";
import type { Table } from "./table.ts";

/** The numbers that describe a problem with at most one tone. */
export const PARAMETER_NAMES = [
  "noise",
  "amplitude",
  "omega",
  "phase",
  "offset",
  "start",
  "threshold",
  "leak",
  "lower",
  "startWidth",
] as const;

type ParameterName = typeof PARAMETER_NAMES[number];

/** The name of a parameter on the command line: `start-width` for `startWidth`. */
export function flagName(parameter: string): string {
  return parameter.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
}

/** A problem as flags and sweep axes give it. The numbers override the preset. */
export type Parameters = Partial<Record<ParameterName, number>> & {
  preset?: PresetName;
  /** The lowest and highest ΔU/D. */
  barrier?: readonly [number, number];
  /** A recorded stimulus, which is added to the drive. */
  table?: Table;
};

/** Each of these would make the barrier another than the one asked for. */
const FIXED_BY_BARRIER = ["noise", "amplitude", "offset", "threshold", "leak"] as const;

/** Builds and checks the problem. */
export function fromParameters(given: Parameters): JsonProblem {
  const preset = given.preset && PRESET_RANGES[given.preset];
  const clash = given.barrier && FIXED_BY_BARRIER.find((name) => given[name] !== undefined);
  if (clash) throw new InputError(`the barrier already fixes ${clash}; give one or the other`);
  const range = given.barrier ? { low: given.barrier[0], high: given.barrier[1] } : preset;
  const omega = given.omega ?? preset?.omega;
  const base = range && fromBarrierRange({ ...range, omega });
  const amplitude = given.amplitude ?? base?.drive.tones[0]?.amplitude ?? (base && 0);
  if (amplitude === undefined && (omega !== undefined || given.phase !== undefined)) {
    throw new InputError("omega or phase is given without an amplitude; give the amplitude too");
  }
  if (amplitude && omega === undefined) {
    throw new InputError(`amplitude is ${amplitude} but omega is missing; give omega too`);
  }
  return parseProblem({
    noise: given.noise ?? base?.noise,
    start: given.start,
    threshold: given.threshold,
    leak: given.leak,
    lower: given.lower,
    startWidth: given.startWidth,
    drive: {
      offset: given.offset,
      table: given.table,
      tones: amplitude ? [{ amplitude, omega, phase: given.phase }] : [],
    },
  }) as JsonProblem;
}
