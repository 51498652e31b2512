/** A grid of problems. It is plain JSON, so one value serves workers, journals and shards. */
import { InputError } from "../model/errors.ts";
import { makeGrid } from "../model/grid.ts";
import type { Neuron } from "../model/neuron.ts";
import type { Parameters } from "../model/parameters.ts";
import { TIME_UNITS, type TimeUnit, unitOf } from "../model/quantity.ts";
import type { Table } from "../model/table.ts";
import { requireChoice, requireNumber, requireRecord, show } from "../model/validate.ts";
import { type Method, METHOD_NAMES } from "../solvers/methods.ts";
import type { SolveOptions } from "../solvers/solver.ts";
import { MODEL_AXES, NEURON_AXES, pointCount, type Spanned, type SweepAxis } from "./axes.ts";

export const MAX_POINTS = 1_000_000;
/** A finished sweep is held in memory, at about 100 bytes a row. */
const MAX_ROWS = 5_000_000;

/** A recorded input in the model units of one neuron, and what it takes to convert it for another. */
export interface Stimulus {
  table: Table;
  isCurrent: boolean;
  /** Its times were given in membrane times, so they stretch with tau. */
  isInTau: boolean;
}

/** The neuron of the first point, which is the one that the stimulus is scaled for. */
export interface NeuronBase {
  neuron: Neuron;
  stimulus?: Stimulus;
}

export interface Sweep extends Spanned {
  /** What the axes change: a few numbers, a problem as the user wrote it, or a neuron. */
  base: { parameters: Parameters } | { problem: unknown } | NeuronBase;
  /** The unit of `curves` and of the results, and the membrane time in it at the first point. */
  clock?: { tau: number; unit: TimeUnit };
  tol?: number;
  /** If present, each point gives curves; if not, statistics over the whole tail. */
  curves?:
    & { method: Method; tMax: number; step: number }
    & Pick<SolveOptions, "paths" | "dt" | "scheme" | "seed">;
}

function requireAxis(axis: SweepAxis, isNeuron: boolean): void {
  const name = requireChoice(
    "the axis",
    axis?.name,
    isNeuron ? Object.keys(NEURON_AXES) : MODEL_AXES,
  );
  const { values, unit } = axis;
  requireNumber(`the number of values of ${name}`, Array.isArray(values) && values.length, {
    min: 1,
  });
  for (const value of values) requireNumber(`a value of ${name}`, value);
  const [, ...dimensions] = isNeuron ? NEURON_AXES[name] : ["", "none"] as const;
  const fits = dimensions.some((dimension) =>
    dimension === "none" ? unit === undefined : unit && unitOf(`1${unit}`, dimension) === unit
  );
  if (!fits) throw new InputError(`${name} cannot have the unit ${show(unit)}; correct it`);
}

/** Checks the shape and size of a sweep, which may come from a file. */
export function parseSweep(input: unknown): Sweep {
  const sweep = requireRecord("the sweep", input, [
    "base",
    "axes",
    "clock",
    "tol",
    "curves",
  ]) as unknown as Sweep;
  const { axes, clock, curves } = sweep;
  const base = requireRecord("the base of the sweep", sweep.base, [
    "parameters",
    "problem",
    "neuron",
    "stimulus",
  ]);
  if (clock || "neuron" in base) requireChoice("the unit of time", clock?.unit, TIME_UNITS);
  if (!Array.isArray(axes) || axes.length === 0) {
    throw new InputError("nothing is varied; give --vary NAME=VALUES, as in --vary omega=0.1,0.2");
  }
  axes.forEach((axis, k) => {
    requireAxis(axis, "neuron" in base);
    const { name } = axis;
    if (axes.findIndex((other) => other.name === name) < k) {
      throw new InputError(`${name} is varied twice; give all its values at once`);
    }
  });
  const points = pointCount(sweep);
  if (curves) requireChoice("method", curves.method, METHOD_NAMES);
  const rows = points * (curves ? makeGrid(curves.tMax, curves.step).t.length : 1);
  if (points > MAX_POINTS || rows > MAX_ROWS) {
    throw new InputError(
      `the sweep has ${show(points)} points and ${show(rows)} rows; the limits are ` +
        `${show(MAX_POINTS)} and ${show(MAX_ROWS)}, so give fewer values or a longer step`,
    );
  }
  return sweep;
}
