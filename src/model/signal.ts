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

/** amplitude · e^(−rate · t). */
export interface Decay {
  /** The value at t = 0. */
  amplitude: number;
  /** One over the time constant; negative for a term that grows. */
  rate: number;
}

/** A function of time: the sum of the parts given. */
export interface Signal {
  /** A constant. */
  offset?: number;
  /** The coefficient of t. */
  slope?: number;
  /** Cosines. */
  tones?: readonly Tone[];
  /** Exponentials. */
  decays?: readonly Decay[];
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
  /** Exponentials, if there are any. */
  decays?: Decay[];
  /** A piecewise linear part. */
  table?: Table;
}

/** The range of every number in a signal. */
export const SIGNAL_RANGE = { min: -1e15, max: 1e15 };
const MAX_TERMS = 1000;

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

function parseDecay(name: string, input: unknown): Decay {
  const { amplitude, rate } = requireRecord(name, input, ["amplitude", "rate"]);
  return {
    amplitude: requireNumber(`${name}.amplitude`, amplitude, SIGNAL_RANGE),
    rate: requireNumber(`${name}.rate`, rate, SIGNAL_RANGE),
  };
}

function parseTerms<Term>(
  name: string,
  input: unknown,
  form: string,
  parse: (name: string, input: unknown) => Term,
): Term[] {
  if (!Array.isArray(input)) {
    throw new InputError(`${name} is ${show(input)}; give a list of ${form}`);
  }
  if (input.length > MAX_TERMS) {
    throw new InputError(
      `${name} has ${input.length} entries; give at most ${MAX_TERMS}, or use a table`,
    );
  }
  return Array.from(input, (term, i) => parse(`${name}[${i}]`, term));
}

/** A level as a signal, also if it is constant. */
export function toSignal(level: number | FullSignal): FullSignal {
  return typeof level === "number" ? { offset: level, slope: 0, tones: [] } : level;
}

/** Checks a number or signal that the user knows as `name`. */
export function parseSignal(name: string, input: unknown): FullSignal {
  if (typeof input === "number") return toSignal(requireNumber(name, input, SIGNAL_RANGE));
  const keys = ["offset", "slope", "tones", "decays", "table"];
  if (typeof input !== "object" || input === null || Array.isArray(input)) {
    throw new InputError(
      `${name} is ${show(input)}; give a number or an object with any of ${keys.join(", ")}`,
    );
  }
  const { offset = 0, slope = 0, tones = [], decays = [], table } = requireRecord(
    name,
    input,
    keys,
  );
  const exponentials = parseTerms(`${name}.decays`, decays, "{amplitude, rate}", parseDecay);
  return {
    offset: requireNumber(`${name}.offset`, offset, SIGNAL_RANGE),
    slope: requireNumber(`${name}.slope`, slope, SIGNAL_RANGE),
    tones: parseTerms(`${name}.tones`, tones, "{amplitude, omega, phase}", parseTone),
    ...(exponentials.length > 0 && { decays: exponentials }),
    ...(table !== undefined && { table: parseTable(`${name}.table`, table, SIGNAL_RANGE) }),
  };
}

/** The value of a signal at `t`; at a jump, the value just after it. */
export function signalAt(signal: FullSignal, t: number): number {
  let sum = signal.offset + signal.slope * t;
  for (const { amplitude, omega, phase } of signal.tones) {
    sum += amplitude * Math.cos(omega * t + phase);
  }
  for (const { amplitude, rate } of signal.decays ?? []) sum += amplitude * Math.exp(-rate * t);
  return signal.table ? sum + tableLine(signal.table, t).value : sum;
}
