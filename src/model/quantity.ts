/** Numbers that carry their unit, such as "10ms". */
import { InputError } from "./errors.ts";
import { show } from "./validate.ts";

/** A number followed by its unit, such as "10ms", "-65 mV" or "8Hz". */
export type Quantity = string;

/** Each unit as a multiple of the one made of ms, mV and pA. The first is the one errors suggest. */
const UNITS = {
  time: { ms: 1, s: 1e3, us: 1e-3 },
  voltage: { mV: 1, V: 1e3, uV: 1e-3 },
  frequency: { Hz: 1e-3, kHz: 1 },
  angle: { rad: 1, deg: Math.PI / 180 },
  current: { pA: 1, nA: 1e3, uA: 1e6, A: 1e12 },
  capacitance: { pF: 1, nF: 1e3 },
  resistance: { MOhm: 1e-3, GOhm: 1 },
  diffusion: { "mV^2/ms": 1, "mV^2/s": 1e-3, "V^2/s": 1e3 },
  voltagePerRootTime: { "mV/sqrt(ms)": 1, "mV/sqrt(s)": 1e-3 ** 0.5, "V/sqrt(s)": 1e3 ** 0.5 },
  intensity: { "mV^2*ms": 1, "mV^2*s": 1e3, "V^2*s": 1e9 },
} satisfies Record<string, Record<string, number>>;

/** What a quantity measures. */
export type Dimension = keyof typeof UNITS;

/** A unit of time. */
export type TimeUnit = "ms" | "s" | "us";

/** Each unit of time in milliseconds. */
export const MILLISECONDS: Readonly<Record<TimeUnit, number>> = UNITS.time;
export const TIME_UNITS = Object.keys(MILLISECONDS) as TimeUnit[];
/** The units of a neuron's input. */
export const INPUT_UNITS: string[] = Object.keys({ ...UNITS.voltage, ...UNITS.current });

const QUANTITY = /^\s*([+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?)\s*(.*)$/;

/** The number and unit of a quantity, with typeset signs spelt in ASCII. */
export function splitQuantity(input: unknown): { value: number; unit: string } | undefined {
  const text = typeof input === "number" || typeof input === "string" ? String(input) : "";
  const match = QUANTITY.exec(text.trim().replace("−", "-"));
  if (!match) return undefined;
  const unit = match[2].replace(/[µμ]/, "u").replace("²", "^2").replace(/[\u03a9\u2126]/, "Ohm");
  return { value: Number(match[1]), unit };
}

/** The unit that `input` is written in, if it is one of this dimension. */
export function unitOf(input: unknown, dimension: Dimension): string | undefined {
  const unit = splitQuantity(input)?.unit ?? "";
  return Object.hasOwn(UNITS[dimension], unit) ? unit : undefined;
}

/** The value in the units made of ms, mV and pA. A bare number is refused. */
export function parseQuantity(
  name: string,
  input: unknown,
  dimension: Dimension,
  sign: "any" | "positive" | "not negative" = "any",
): number {
  const units: Record<string, number> = UNITS[dimension];
  const parts = splitQuantity(input);
  const found = `${name} is ${input === undefined ? "missing" : show(input)}`;
  if (!parts || !Object.hasOwn(units, parts.unit)) {
    const names = Object.keys(units);
    throw new InputError(
      `${found}; give a number with its unit (${names.join(", ")}), ` +
        `as in ${parts?.unit === "" ? parts.value : 10}${names[0]}`,
    );
  }
  const value = parts.value * units[parts.unit];
  if (!Number.isFinite(value)) throw new InputError(`${found}; give a finite value`);
  if (sign === "positive" && value <= 0) throw new InputError(`${found}; give a value above 0`);
  if (sign === "not negative" && value < 0) throw new InputError(`${found}; give at least 0`);
  return value;
}
