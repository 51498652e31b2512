import { InputError } from "./errors.ts";
import { parseTable, type Table, tableLine } from "./table.ts";
import { requireNumber, requireRecord, show } from "./validate.ts";

/** amplitude · cos(omega · t + phase). */
export interface Tone {
  /** Half the swing from trough to crest. */
  amplitude: number;
  /** Angular frequency, in radians per membrane time. */
  omega: number;
  /** In radians. Defaults to 0. */
  phase?: number;
}

/** A function of time: the sum of the parts given. */
export interface Signal {
  /** A constant. */
  offset?: number;
  /** The coefficient of t. */
  slope?: number;
  /** Cosines. */
  tones?: readonly Tone[];
  /** A piecewise linear part. */
  table?: Table;
}

/** A checked {@link Signal} with every default filled in. */
export interface FullSignal {
  /** A constant. */
  offset: number;
  /** The coefficient of t. */
  slope: number;
  /** Cosines. */
  tones: Required<Tone>[];
  /** A piecewise linear part. */
  table?: Table;
}

/** The range of every number in a signal. */
export const SIGNAL_RANGE = { min: -1e15, max: 1e15 };
const MAX_TONES = 1000;

function parseTone(name: string, input: unknown): Required<Tone> {
  const { amplitude, omega, phase = 0 } = requireRecord(name, input, [
    "amplitude",
    "omega",
    "phase",
  ]);
  return {
    amplitude: requireNumber(`${name}.amplitude`, amplitude, SIGNAL_RANGE),
    omega: requireNumber(`${name}.omega`, omega, SIGNAL_RANGE),
    phase: requireNumber(`${name}.phase`, phase, SIGNAL_RANGE),
  };
}

/** Checks a number or signal that the user knows as `name`. */
export function parseSignal(name: string, input: unknown): FullSignal {
  if (typeof input === "number") {
    return { offset: requireNumber(name, input, SIGNAL_RANGE), slope: 0, tones: [] };
  }
  const keys = ["offset", "slope", "tones", "table"];
  if (typeof input !== "object" || input === null || Array.isArray(input)) {
    throw new InputError(
      `${name} is ${show(input)}; give a number or an object with any of ${keys.join(", ")}`,
    );
  }
  const { offset = 0, slope = 0, tones = [], table } = requireRecord(name, input, keys);
  if (!Array.isArray(tones)) {
    throw new InputError(
      `${name}.tones is ${show(tones)}; give a list of {amplitude, omega, phase}`,
    );
  }
  if (tones.length > MAX_TONES) {
    throw new InputError(
      `${name}.tones has ${tones.length} entries; give at most ${MAX_TONES}, or use a table`,
    );
  }
  return {
    offset: requireNumber(`${name}.offset`, offset, SIGNAL_RANGE),
    slope: requireNumber(`${name}.slope`, slope, SIGNAL_RANGE),
    tones: Array.from(tones, (tone, i) => parseTone(`${name}.tones[${i}]`, tone)),
    ...(table !== undefined && { table: parseTable(`${name}.table`, table, SIGNAL_RANGE) }),
  };
}

/** The value of a signal at `t`; at a jump, the value just after it. */
export function signalAt(signal: FullSignal, t: number): number {
  let sum = signal.offset + signal.slope * t;
  for (const { amplitude, omega, phase } of signal.tones) {
    sum += amplitude * Math.cos(omega * t + phase);
  }
  return signal.table ? sum + tableLine(signal.table, t).value : sum;
}
