/** A model as JSON, in which any number may be an expression in the parameters and the columns. */
import { InputError } from "../model/errors.ts";
import { nearestName } from "../model/nearest_name.ts";
import { type Problem, PROBLEM_KEYS } from "../model/problem.ts";
import { requireRecord, show } from "../model/validate.ts";
import { parseExpression } from "./expression.ts";
import type { FitModel, FitValue } from "./model.ts";
import { namedEntries, parseParameters } from "./ranges.ts";

type Named = Record<string, number>;
type Filler = (parameters: Named, row: Named) => unknown;

interface ModelFile {
  model: FitModel;
  /** The factor on a recorded stimulus. */
  gain?: FitValue;
  /** The column for each role, as in `{ t: "rt" }`. */
  roles: Record<string, string>;
  /** The names in expressions that are no parameters, and so must be columns. */
  columns: string[];
  /** Refuses such a name if the data lack it, and a parameter that has a column's name. */
  requireColumns(labels: readonly string[]): void;
}

const KEYS = ["parameters", "problem", "delay", "lapse", "columns", "reset", "refractory", "gain"];
/** The deepest number of a problem is problem.drive.tones[0].omega. */
const MAX_DEPTH = 4;
const MAX_EXPRESSIONS = 10_000;
const MOST_LISTED = 12;

class Compiler {
  /** Each name, with the first place that reads it. */
  readonly places = new Map<string, string>();
  private count = 0;

  /** A function that gives the value with its expressions filled in. */
  filler(place: string, input: unknown, depth = 0): Filler {
    if (typeof input === "string") return this.expression(place, input);
    if (typeof input !== "object" || input === null) return () => input;
    if (depth === MAX_DEPTH) {
      throw new InputError(`${place} is ${show(input)}; give a number or an expression`);
    }
    if (Array.isArray(input)) {
      if (input.every((entry) => typeof entry === "number")) return () => input;
      const fillers = input.map((entry, i) => this.filler(`${place}[${i}]`, entry, depth + 1));
      return (parameters, row) => fillers.map((fill) => fill(parameters, row));
    }
    const fillers = Object.entries(input).map(([key, value]) =>
      [key, this.filler(`${place}.${key.slice(0, 40)}`, value, depth + 1)] as const
    );
    return (parameters, row) =>
      Object.fromEntries(fillers.map(([key, fill]) => [key, fill(parameters, row)]));
  }

  value(place: string, input: unknown): FitValue {
    if (typeof input === "number") return input;
    if (typeof input === "string") return this.expression(place, input);
    const found = input === undefined ? "missing" : show(input);
    throw new InputError(`${place} is ${found}; give a number or an expression`);
  }

  private expression(place: string, text: string): (parameters: Named, row: Named) => number {
    if (++this.count > MAX_EXPRESSIONS) {
      throw new InputError(`the model has over ${MAX_EXPRESSIONS} expressions; give fewer`);
    }
    const { names, evaluate } = parseExpression(place, text);
    for (const name of names) if (!this.places.has(name)) this.places.set(name, place);
    return (parameters, row) =>
      evaluate((name) => Object.hasOwn(parameters, name) ? parameters[name] : row[name]);
  }
}

function parseRoles(input: unknown): Record<string, string> {
  return Object.fromEntries(
    namedEntries("columns", input).map(([role, label]) => {
      if (typeof label === "string" || typeof label === "number") return [role, String(label)];
      throw new InputError(
        `columns has ${show(label)} for ${show(role)}; give the name of a column`,
      );
    }),
  );
}

export function parseModelFile(input: unknown): ModelFile {
  const fields = requireRecord("the model", input, KEYS);
  const { parameters, fixed } = parseParameters(fields.parameters ?? {});
  const compiler = new Compiler();
  const optional = (key: string): FitValue | undefined =>
    fields[key] === undefined ? undefined : compiler.value(key, fields[key]);
  const keys = PROBLEM_KEYS.filter((key) => key !== "breaks");
  const fill = compiler.filler("problem", requireRecord("problem", fields.problem, keys));
  const lapse = fields.lapse !== undefined &&
    requireRecord("lapse", fields.lapse, ["share", "tMax"]);
  const model: FitModel = {
    parameters: fields.parameters as FitModel["parameters"],
    problem: (named, row) => fill(named, row) as Problem,
    delay: optional("delay"),
    reset: optional("reset"),
    refractory: optional("refractory"),
    ...lapse && {
      lapse: {
        share: compiler.value("lapse.share", lapse.share),
        tMax: compiler.value("lapse.tMax", lapse.tMax),
      },
    },
  };
  const gain = optional("gain");
  const names = [...parameters.map(({ name }) => name), ...fixed.map(([name]) => name)];
  const known = new Set(names);
  const columns = [...compiler.places.keys()].filter((name) => !known.has(name));

  function requireColumns(labels: readonly string[]): void {
    const unknown = columns.find((name) => !labels.includes(name));
    if (unknown !== undefined) {
      const choices = [...names, ...labels.filter(Boolean)];
      const near = nearestName(unknown, choices.slice(0, 100).map((name) => name.slice(0, 100)));
      throw new InputError(
        `${compiler.places.get(unknown)} has the unknown name ${
          show(unknown)
        }, which is neither a ` +
          "parameter nor a column; " +
          (near
            ? `did you mean ${show(near)}?`
            : `choose among ${choices.slice(0, MOST_LISTED).map(show).join(", ")}`),
      );
    }
    const unused = parameters.find(({ name }) => !compiler.places.has(name));
    if (unused) {
      throw new InputError(
        `the parameter ${show(unused.name)} is in no expression; use it or remove it`,
      );
    }
    const both = labels.find((label) => known.has(label));
    if (both !== undefined) {
      throw new InputError(`${show(both)} is both a parameter and a column; rename the parameter`);
    }
  }
  return { model, gain, roles: parseRoles(fields.columns ?? {}), columns, requireColumns };
}
