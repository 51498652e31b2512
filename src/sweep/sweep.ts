/** A grid of problems. It is plain JSON, so one value serves workers, journals and shards. */
import { InputError } from "../model/errors.ts";
import { makeGrid } from "../model/grid.ts";
import { fromParameters, PARAMETER_NAMES, type Parameters } from "../model/parameters.ts";
import { type JsonProblem, PRESET_RANGES } from "../model/presets.ts";
import { parseProblem, PROBLEM_KEYS } from "../model/problem.ts";
import { parseSignal } from "../model/signal.ts";
import { requireChoice, requireNumber, requireRecord, show } from "../model/validate.ts";
import { type Method, METHOD_NAMES } from "../solvers/methods.ts";
import type { SolveOptions } from "../solvers/solver.ts";

/** `barrier` is the lowest ΔU/D, and `width` is how much higher the highest is. */
export const AXIS_NAMES = [...PARAMETER_NAMES, "barrier", "width"] as const;
type AxisName = typeof AXIS_NAMES[number];
type Coordinates = Partial<Record<AxisName, number>>;

export const MAX_POINTS = 1_000_000;
/** A finished sweep is held in memory, at about 100 bytes a row. */
const MAX_ROWS = 5_000_000;

export interface Sweep {
  /** What the axes change: a few numbers, or a problem as the user wrote it. */
  base: { parameters: Parameters } | { problem: unknown };
  /** The last axis varies fastest. */
  axes: { name: AxisName; values: number[] }[];
  tol?: number;
  /** If present, each point gives curves; if not, statistics over the whole tail. */
  curves?:
    & { method: Method; tMax: number; step: number }
    & Pick<SolveOptions, "paths" | "dt" | "scheme" | "seed">;
}

export function pointCount({ axes }: Pick<Sweep, "axes">): number {
  return axes.reduce((product, { values }) => product * values.length, 1);
}

/** The value on each axis at a point. The last axis runs fastest. */
export function coordinates({ axes }: Pick<Sweep, "axes">, index: number): Coordinates {
  return Object.fromEntries(axes.map(({ name, values }, k) => {
    const stride = pointCount({ axes: axes.slice(k + 1) });
    return [name, values[Math.floor(index / stride) % values.length]];
  }));
}

function varyParameters(
  base: Parameters,
  { barrier, width, ...numbers }: Coordinates,
): JsonProblem {
  if (barrier === undefined && width === undefined) return fromParameters({ ...base, ...numbers });
  const preset = base.preset && PRESET_RANGES[base.preset];
  const [low, high] = base.barrier ?? (preset ? [preset.low, preset.high] : [barrier, barrier]);
  if (low === undefined || high === undefined) {
    throw new InputError("width is varied but there is no barrier; give the lowest barrier too");
  }
  const lowest = barrier ?? low;
  return fromParameters({ ...base, ...numbers, barrier: [lowest, lowest + (width ?? high - low)] });
}

function varyProblem(base: unknown, point: Coordinates): JsonProblem {
  if (point.barrier !== undefined || point.width !== undefined) {
    throw new InputError("a problem file has no barrier to vary; vary noise, offset or amplitude");
  }
  const pick = (...names: AxisName[]): Coordinates =>
    Object.fromEntries(Object.entries(point).filter(([name]) => names.includes(name as AxisName)));
  const fields = requireRecord("the problem", base, PROBLEM_KEYS);
  const drive = parseSignal("drive", fields.drive ?? 0);
  const toneChanges = pick("amplitude", "omega", "phase");
  if (Object.keys(toneChanges).length > 0 && drive.tones.length !== 1) {
    throw new InputError(
      `the drive has ${drive.tones.length} tones; a tone can be varied only alone`,
    );
  }
  const tones = drive.tones.map((tone) => ({ ...tone, ...toneChanges }));
  return parseProblem({
    ...fields,
    ...pick("noise", "start", "threshold", "leak", "lower", "startWidth"),
    drive: { ...drive, ...pick("offset"), tones },
  }) as JsonProblem;
}

export function describePoint(sweep: Pick<Sweep, "axes">, index: number): string {
  return Object.entries(coordinates(sweep, index)).map(([name, x]) => `${name}=${x}`).join(" ");
}

/** The problem at a point. A start that the user did not give follows the drive. */
export function problemAt(sweep: Pick<Sweep, "base" | "axes">, index: number): JsonProblem {
  const { base } = sweep;
  const point = coordinates(sweep, index);
  try {
    return "problem" in base
      ? varyProblem(base.problem, point)
      : varyParameters(base.parameters, point);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(`at ${describePoint(sweep, index)}: ${error.message}`);
  }
}

/** Checks the shape and size of a sweep, which may come from a file. */
export function parseSweep(input: unknown): Sweep {
  const sweep = requireRecord("the sweep", input, [
    "base",
    "axes",
    "tol",
    "curves",
  ]) as unknown as Sweep;
  const { axes, curves } = sweep;
  if (!Array.isArray(axes) || axes.length === 0) {
    throw new InputError("nothing is varied; give --vary NAME=VALUES, as in --vary omega=0.1,0.2");
  }
  axes.forEach((axis, k) => {
    const name = requireChoice("the axis", axis?.name, AXIS_NAMES);
    if (axes.findIndex((other) => other.name === name) < k) {
      throw new InputError(`${name} is varied twice; give all its values at once`);
    }
    requireNumber(`the number of values of ${name}`, axis.values?.length, { min: 1 });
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

/** Refuses at once a sweep with a bad problem at a corner, where nearly all limits are met first. */
export function requireGoodCorners(sweep: Sweep): void {
  const axes = sweep.axes.map(({ name, values }) => {
    const sorted = values.toSorted((a, b) => a - b);
    return { name, values: [...new Set([sorted[0], sorted.at(-1)!])] };
  });
  for (let index = 0; index < pointCount({ axes }); index++) problemAt({ ...sweep, axes }, index);
}
