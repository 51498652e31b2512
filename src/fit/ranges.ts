/** The parameters of a model, from the ranges that the user gives. */
import { InputError } from "../model/errors.ts";
import { SIGNAL_RANGE } from "../model/signal.ts";
import { requireNumber, requireRecord, show } from "../model/validate.ts";
import { MAX_PARAMETERS, type Parameter } from "./study.ts";

/** A positive range whose ends differ by this factor is searched by its logarithm. */
const WIDE_RATIO = 5;
/** A large step is this part of a range. */
const RANGE_STEP = 1 / 4;

/** The entries of an object whose keys the user chose. */
export function namedEntries(name: string, input: unknown): [string, unknown][] {
  if (typeof input === "object" && input !== null && !Array.isArray(input)) {
    return Object.entries(input);
  }
  throw new InputError(
    `${name} is ${input === undefined ? "missing" : show(input)}; give an object`,
  );
}

function parseRange(name: string, input: unknown): Parameter {
  const label = `parameters.${name}`;
  const fields = requireRecord(label, input, ["min", "max", "start"]);
  const read = (key: string, range: object): number | undefined =>
    fields[key] === undefined
      ? undefined
      : requireNumber(`${label}.${key}`, fields[key], { ...SIGNAL_RANGE, ...range });
  const min = read("min", {}) ?? -Infinity;
  const max = read("max", min > -Infinity ? { min } : {}) ?? Infinity;
  const start = read("start", {
    min: Math.max(min, SIGNAL_RANGE.min),
    max: Math.min(max, SIGNAL_RANGE.max),
  });
  if (min > 0 && max >= WIDE_RATIO * min) {
    const middle = max < Infinity ? Math.sqrt(min * max) : Math.max(1, 2 * min);
    const scale = max < Infinity ? Math.min(1.5, RANGE_STEP * Math.log(max / min)) : 1;
    return { name, min, max, start: start ?? middle, scale, isLogarithmic: true };
  }
  if (max - min < Infinity) {
    return { name, min, max, start: start ?? (min + max) / 2, scale: RANGE_STEP * (max - min) };
  }
  const guess = start ?? (min > -Infinity ? min + 1 : Math.min(1, max - 1));
  return { name, min, max, start: guess, scale: Math.abs(guess) || 1 };
}

/** The free parameters, and the values of those that are numbers or have no room. */
export function parseParameters(
  input: unknown,
): { parameters: Parameter[]; fixed: [string, number][] } {
  const parameters: Parameter[] = [];
  const fixed: [string, number][] = [];
  for (const [name, range] of namedEntries("parameters", input)) {
    if (name in Object.prototype) {
      throw new InputError(`a parameter is named ${show(name)}, which is reserved; rename it`);
    }
    const parameter = typeof range === "number" ? undefined : parseRange(name, range);
    if (parameter && parameter.min !== parameter.max) parameters.push(parameter);
    else fixed.push([name, requireNumber(`parameters.${name}`, parameter?.min ?? range)]);
  }
  if (parameters.length === 0) {
    throw new InputError(
      'the model has no free parameter; give one a range, as in "k": { "min": 0, "max": 10 }, or ' +
        "use check to test a fixed problem",
    );
  }
  requireNumber("the number of free parameters", parameters.length, { max: MAX_PARAMETERS });
  return { parameters, fixed };
}
