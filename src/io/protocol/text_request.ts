/**
 * A request in the text form. A number keeps its JSON name, a signal's offset takes the name of the
 * signal, and its other parts add theirs, as in `drive.tones`. A part that adds nothing is left
 * out, so a solver that declines every name it does not know stays right as the model grows.
 */
import { InputError } from "../../model/errors.ts";
import { show } from "../../model/validate.ts";
import type { SolverRequest } from "../../suite/protocol.ts";
import { FieldReader, type Fields, MalformedText, writeFields } from "./text_fields.ts";

/** The names beside the problem; all others belong to it. */
const REQUEST_NAMES = ["tMax", "step", "seed", "paths", "resolution", "at", "log", "tol", "dt"];
/** The parts of a signal that are lists, with the order of the numbers in each entry. */
const ENTRY_KEYS = new Map([
  ["tones", ["amplitude", "omega", "phase"]],
  ["decays", ["amplitude", "rate"]],
  ["table", ["t", "value"]],
]);

type Field = [name: string, values: number[]];
type Entry = Record<string, number>;

interface SignalParts {
  offset?: number;
  slope?: number;
  table?: { t: readonly number[]; value: readonly number[]; period?: number };
}

function signalFields(name: string, signal: SignalParts): Field[] {
  const { offset = 0, slope, table, ...lists } = signal;
  const parts: Field[] = slope ? [["slope", [slope]]] : [];
  for (const [part, entries = []] of Object.entries(lists as Record<string, Entry[]>)) {
    const keys = ENTRY_KEYS.get(part);
    if (!keys) throw new Error(`the text form has no field for ${name}.${part}`);
    parts.push([part, entries.flatMap((entry) => keys.map((key) => entry[key] ?? 0))]);
  }
  if (table) parts.push(["table", table.t.flatMap((t, i) => [t, table.value[i]])]);
  if (table?.period !== undefined) parts.push(["period", [table.period]]);
  const present = parts.filter(([, values]) => values.length > 0);
  return [[name, [offset]], ...present.map(([part, values]): Field => [`${name}.${part}`, values])];
}

export function writeTextRequest({ problem, ...settings }: SolverRequest): string {
  const given = Object.entries({ ...settings, ...problem }).filter(([, x]) => x !== undefined);
  return writeFields(
    given.flatMap(([name, value]): Field[] =>
      typeof value === "number" ? [[name, [value]]] : signalFields(name, value as SignalParts)
    ),
  );
}

function single(name: string, values: number[]): number {
  if (values.length === 1) return values[0];
  throw new InputError(`${show(name)} has ${values.length} numbers; give one`);
}

function entriesOf(name: string, values: number[], keys: string[]): Entry[] {
  if (values.length % keys.length !== 0) {
    throw new InputError(
      `${show(name)} has ${values.length} numbers; give ${keys.join(", ")} for each entry`,
    );
  }
  return Array.from(
    { length: values.length / keys.length },
    (_, i) => Object.fromEntries(keys.map((key, k) => [key, values[i * keys.length + k]])),
  );
}

function partOf([name, values]: Field): [part: string, value: unknown] {
  const part = name.includes(".") ? name.slice(name.indexOf(".") + 1) : "offset";
  const keys = ENTRY_KEYS.get(part);
  if (!keys) return [part, single(name, values)];
  const entries = entriesOf(name, values, keys);
  if (part !== "table") return [part, entries];
  return [part, { t: entries.map(({ t }) => t), value: entries.map(({ value }) => value) }];
}

/** The number or signal of this name, from the fields that begin with it. */
function valueOf(name: string, fields: Field[]): unknown {
  if (fields.length === 1 && fields[0][0] === name) {
    const [[, values]] = fields;
    if (name === "at") return values;
    const value = single(name, values);
    return name === "log" ? [false, true][value] ?? value : value;
  }
  const { period, ...signal } = Object.fromEntries(fields.map(partOf));
  return period === undefined ? signal : { ...signal, table: { ...Object(signal.table), period } };
}

function requestOf(fields: Fields): Record<string, unknown> {
  const values = [...Map.groupBy(fields, ([name]) => name.split(".")[0])]
    .map(([name, group]) => [name, valueOf(name, group)] as const);
  const { settings = [], problem = [] } = Object.groupBy(
    values,
    ([name]) => REQUEST_NAMES.includes(name) ? "settings" : "problem",
  );
  return { problem: Object.fromEntries(problem), ...Object.fromEntries(settings) };
}

/**
 * A function that takes the lines of one request, and on the last returns what its JSON form would
 * hold, as yet unchecked. It throws an {@link InputError} for text that is no request.
 */
export function textRequestReader(): (line: string) => Record<string, unknown> | undefined {
  const reader = new FieldReader((word, line) => {
    if (/^[a-z][\w.]*$/i.test(word)) return word;
    throw new InputError(`${show(line)} is no field; give a name, a count and that many numbers`);
  });
  return (line) => {
    try {
      const fields = reader.take(line);
      return fields && requestOf(fields);
    } catch (error) {
      throw error instanceof MalformedText ? new InputError(error.message) : error;
    }
  };
}
