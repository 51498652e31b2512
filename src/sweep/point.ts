/** The problem at a point of a sweep. */
import { dropUnitRounding } from "../model/digits.ts";
import { InputError } from "../model/errors.ts";
import type { Neuron } from "../model/neuron.ts";
import { flagName, fromParameters, type Parameters } from "../model/parameters.ts";
import { type JsonProblem, PRESET_RANGES } from "../model/presets.ts";
import { parseProblem, PROBLEM_KEYS } from "../model/problem.ts";
import { MILLISECONDS, parseQuantity } from "../model/quantity.ts";
import { parseSignal } from "../model/signal.ts";
import type { Table } from "../model/table.ts";
import { scaleNeuron } from "../model/units.ts";
import { requireRecord } from "../model/validate.ts";
import { coordinates, describePoint, NEURON_AXES, type SweepAxis } from "./axes.ts";
import type { NeuronBase, Stimulus, Sweep } from "./sweep.ts";

type Coordinates = Partial<Record<string, number>>;

export interface Point {
  problem: JsonProblem;
  /** The membrane time in the sweep's unit of time; 1 without one. */
  tau: number;
  /** A neuron's, in membrane times. */
  refractory?: number;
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
  const pick = (...names: string[]): Coordinates =>
    Object.fromEntries(Object.entries(point).filter(([name]) => names.includes(name)));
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

function varyNeuron(base: Neuron, axes: SweepAxis[], point: Coordinates): Neuron {
  return axes.reduce((neuron, { name, unit }) => {
    const [key, part] = NEURON_AXES[name][0].split(".") as [keyof Neuron, string?];
    const value = unit ? `${point[name]}${unit}` : point[name];
    return { ...neuron, [key]: part ? { ...neuron[key] as object, [part]: value } : value };
  }, base);
}

/** The flag that gives a key of a neuron. */
function flagOf(key: string): string {
  const axis = Object.keys(NEURON_AXES).find((name) => NEURON_AXES[name][0] === key);
  return `--${flagName(axis ?? key)}`;
}

function tauOf({ tau }: Neuron): number {
  return parseQuantity("tau", tau, "time");
}

/** What a millivolt or a picoampere of input adds to the drive. */
function gainOf(neuron: Neuron, isCurrent: boolean): number {
  const input = { offset: isCurrent ? "1pA" : "1mV" };
  // Without a leak, nothing else is in the offset.
  const bare = { ...neuron, input, leak: 0, noise: { sigma: "1mV" }, noiseModulation: undefined };
  return scaleNeuron(bare, flagOf).problem.drive.offset;
}

/** The same stimulus, in the model units of the neuron `to` in place of those of `from`. */
function rescaled({ table, isCurrent, isInTau }: Stimulus, from: Neuron, to: Neuron): Table {
  const stretch = isInTau ? 1 : tauOf(from) / tauOf(to);
  const gain = gainOf(to, isCurrent) / gainOf(from, isCurrent);
  const time = (t: number): number => stretch === 1 ? t : dropUnitRounding(t * stretch);
  return {
    t: table.t.map(time),
    value: table.value.map((value) => value * gain),
    period: table.period && time(table.period),
  };
}

function neuronPoint(sweep: Sweep, { neuron: base, stimulus }: NeuronBase, at: Coordinates): Point {
  const neuron = varyNeuron(base, sweep.axes, at);
  const { problem, refractory, tauMs } = scaleNeuron(neuron, flagOf);
  if (stimulus) problem.drive.table = rescaled(stimulus, base, neuron);
  const tau = dropUnitRounding(tauMs / MILLISECONDS[sweep.clock!.unit]);
  return { problem, refractory, tau };
}

/** Runs a check of a point, and names the point if it is refused. */
export function atPoint<T>(sweep: Sweep, index: number, check: () => T): T {
  try {
    return check();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(`at ${describePoint(sweep, index)}: ${error.message}`);
  }
}

/** A start that the user did not give follows the drive, or a neuron's reset. */
export function pointAt(sweep: Sweep, index: number): Point {
  const { base, clock } = sweep;
  const at = coordinates(sweep, index);
  return atPoint(sweep, index, () => {
    if ("neuron" in base) return neuronPoint(sweep, base, at);
    const problem = "problem" in base
      ? varyProblem(base.problem, at)
      : varyParameters(base.parameters, at);
    return { problem, tau: clock?.tau ?? 1 };
  });
}

/** The times of a sweep's curves, in the membrane times of a point. */
export function modelTimes(
  { tMax, step, dt }: NonNullable<Sweep["curves"]>,
  { tau }: Point,
): { tMax: number; step: number; dt?: number } {
  const time = (t: number): number => tau === 1 ? t : dropUnitRounding(t / tau);
  return { tMax: time(tMax), step: time(step), dt: dt && time(dt) };
}
