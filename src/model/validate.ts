import { InputError } from "./errors.ts";
import { suggestion } from "./nearest_name.ts";

/** Bounds for {@link requireNumber}: `min` and `max` are inclusive, `above` and `below` are not. */
export interface NumberRange {
  min?: number;
  max?: number;
  above?: number;
  below?: number;
  integer?: boolean;
}

const LONGEST_QUOTE = 60;

/** A short, single-line rendering of a user's value for an error message. */
export function show(value: unknown): string {
  if (typeof value === "number") {
    return Math.abs(value) >= 1e6 && value % 1e3 === 0 ? value.toExponential() : String(value);
  }
  if (typeof value === "function") return "a function";
  if (Array.isArray(value) || ArrayBuffer.isView(value)) return "a list";
  if (typeof value === "object" && value !== null) return "an object";
  if (typeof value !== "string") return String(value);
  return JSON.stringify(value.length > LONGEST_QUOTE ? `${value.slice(0, LONGEST_QUOTE)}…` : value);
}

function describeRange({ min, max, above, below, integer }: NumberRange): string {
  const bounds = [
    above !== undefined && `above ${show(above)}`,
    min !== undefined && `at least ${show(min)}`,
    below !== undefined && `below ${show(below)}`,
    max !== undefined && `at most ${show(max)}`,
  ].filter(Boolean).join(" and ");
  return `${integer ? "a whole number" : "a finite number"}${bounds && `, ${bounds}`}`;
}

/** Returns `value` if it is a finite number in the range; throws an {@link InputError} if not. */
export function requireNumber(name: string, value: unknown, range: NumberRange = {}): number {
  const { min = -Infinity, max = Infinity, above = -Infinity, below = Infinity } = range;
  if (
    typeof value === "number" && value >= min && value <= max && value > above && value < below &&
    (!range.integer || Number.isInteger(value))
  ) return value;
  const found = value === undefined ? "missing" : show(value);
  throw new InputError(`${name} is ${found}; give ${describeRange(range)}`);
}

/** Returns `value` if it is one of `choices`; throws an {@link InputError} if not. */
export function requireChoice<T extends string>(
  name: string,
  value: unknown,
  choices: readonly T[],
): T {
  if (choices.includes(value as T)) return value as T;
  const found = value === undefined ? "missing" : show(value);
  throw new InputError(
    `${name} is ${found}; choose one of ${choices.join(", ")}${suggestion(value, choices)}`,
  );
}

/** Returns `value` if it is an object with no keys but `keys`; throws an {@link InputError} if not. */
export function requireRecord(
  name: string,
  value: unknown,
  keys: readonly string[],
): Record<string, unknown> {
  const allowed = keys.join(", ");
  if (typeof value !== "object" || value === null || Array.isArray(value)) {
    throw new InputError(`${name} is ${show(value)}; give an object with the keys ${allowed}`);
  }
  const unknown = Object.keys(value).find((key) => !keys.includes(key));
  if (unknown !== undefined) {
    throw new InputError(
      `${name} has the unknown key ${show(unknown)}; the keys are ${allowed}` +
        suggestion(unknown, keys),
    );
  }
  return value as Record<string, unknown>;
}
