/** Every kind of sample as one list of waits, which is all that the likelihood sees. */
import { InputError } from "../model/errors.ts";
import { requireColumn, requireList } from "../model/lists.ts";
import { requireNumber } from "../model/validate.ts";
import { findGridStep } from "../statistics/time_grid.ts";
import type { HistogramData, SampleData, SpikeData, TimesData } from "./data.ts";
import { intervalsOf } from "./intervals.ts";

/** How a wait ended: at the threshold, at the lower bound, or not while it was watched. */
export type Outcome = "upper" | "lower" | "survived";

/** One passage time, interval or bin, in the unit of the data. */
export interface Wait {
  /** The spike that opens an interval; 0 for a first passage. */
  origin: number;
  /** How long it took, or was watched. For a bin, the middle. */
  length: number;
  /** The step of the grid or the width of the bin; 0 for an exact time. */
  width: number;
  outcome: Outcome;
  /** How many paths did this. */
  weight: number;
}

/** Independent waits under one account. Intervals are in order of train and time. */
export interface Observations {
  kind: SampleData["kind"];
  waits: Wait[];
  /** When watching stopped; Infinity if it never did. */
  end: number;
  /** A histogram's first edge. Paths that crossed before it are among those that "survived". */
  begin: number;
}

/** A grid under this part of the times' deviation adds under 1e-4 to their variance, and is ignored. */
const FINE_GRID = 0.03;
/** In steps of the grid. Rounding alone can give equal intervals a deviation of up to 0.5. */
const RESOLVED_DEVIATION = 0.55;

function requirePaths(given: number | undefined, least: number, rounding = 0): number {
  const paths = given ?? Math.round(least);
  requireNumber("paths", paths, { min: 1, max: Number.MAX_SAFE_INTEGER, integer: true });
  if (paths >= Math.round(least - rounding)) return paths;
  throw new InputError(`paths is ${paths} but the data hold ${least}; give the number started`);
}

function survivors(length: number, weight: number, origin = 0): Wait[] {
  return weight > 0 && length > 0
    ? [{ origin, length, width: 0, outcome: "survived", weight }]
    : [];
}

function passageWaits(data: TimesData): Observations {
  const end = data.tMax === undefined ? Infinity : requireNumber("tMax", data.tMax, { above: 0 });
  const waits: Wait[] = [];
  let entries = 0;
  for (const [name, outcome] of [["times", "upper"], ["lowerTimes", "lower"]] as const) {
    const list = requireList(name, name === "times" ? data.times : data.lowerTimes ?? []);
    entries += list.length;
    for (let i = 0; i < list.length; i++) {
      const length = list[i];
      if (typeof length !== "number" || length < 0) {
        requireNumber(`${name}[${i}]`, length, { min: 0 });
      }
      if (length < end) waits.push({ origin: 0, length, width: 0, outcome, weight: 1 });
    }
  }
  if (entries === 0 && data.paths === undefined) {
    throw new InputError("times is empty; give the passage times");
  }
  const paths = requirePaths(data.paths, entries);
  if (waits.length < paths && end === Infinity) {
    throw new InputError(
      `${paths - waits.length} of ${paths} paths have no passage time; ` +
        "give the time that they survived as tMax (--t-max)",
    );
  }
  return {
    kind: "times",
    waits: waits.concat(survivors(end, paths - waits.length)),
    end,
    begin: 0,
  };
}

function binWaits(data: HistogramData): Observations {
  const counts = requireColumn("counts", data.counts, { min: 0 });
  const edges = requireColumn("edges", data.edges, { min: 0 }, counts.length + 1);
  const disorder = edges.findIndex((t, i) => t <= edges[i - 1]);
  if (disorder >= 0) {
    throw new InputError(`edges[${disorder}] is ${edges[disorder]}; give edges that rise`);
  }
  const binsOf = (list: Float64Array, outcome: Outcome): Wait[] =>
    Array.from(list, (weight, i) => {
      const width = edges[i + 1] - edges[i];
      return { origin: 0, length: edges[i] + width / 2, width, outcome, weight };
    }).filter(({ weight }) => weight > 0);
  const lower = data.lowerCounts &&
    requireColumn("lowerCounts", data.lowerCounts, { min: 0 }, counts.length);
  const waits = binsOf(counts, "upper").concat(lower ? binsOf(lower, "lower") : []);
  const sum = waits.reduce((total, { weight }) => total + weight, 0);
  const rounding = requireNumber("rounding", data.rounding ?? 0, { min: 0 });
  const left = requirePaths(data.paths, sum, rounding) - sum;
  const end = edges[counts.length];
  waits.push(...survivors(end, left > rounding + 0.5 ? left : 0));
  return { kind: "histogram", waits, end, begin: edges[0] };
}

/** The wait before a train's first spike is left out, since its start is not known. */
function intervalWaits(data: SpikeData): Observations {
  const times = requireColumn("times", data.times, { min: 0 });
  const senders = data.senders && requireColumn("senders", data.senders, {}, times.length);
  const { spikes, lengths } = intervalsOf(times, senders);
  const lastSpike = times.reduce((last, t) => Math.max(last, t));
  const end = data.tMax === undefined ? lastSpike : requireNumber("tMax", data.tMax, { above: 0 });
  if (end < lastSpike * (1 - 4 * Number.EPSILON)) {
    throw new InputError(
      `tMax is ${end} but there is a spike at ${lastSpike}; give the end of the recording`,
    );
  }
  const waits: Wait[] = [];
  spikes.forEach((origin, i) => {
    if (Number.isNaN(lengths[i])) waits.push(...survivors(end - origin, 1, origin));
    else waits.push({ origin, length: lengths[i], width: 0, outcome: "upper", weight: 1 });
  });
  return { kind: "spikes", waits, end, begin: 0 };
}

/** The waits that ended. */
export function endedWaits({ waits }: Observations): Wait[] {
  return waits.filter(({ outcome }) => outcome !== "survived");
}

/** The number, mean and standard deviation of the lengths. */
export function momentsOf(waits: readonly Wait[]): Record<"count" | "mean" | "deviation", number> {
  const count = waits.reduce((sum, { weight }) => sum + weight, 0);
  const mean = waits.reduce((sum, { length, weight }) => sum + weight * length, 0) / count;
  const squares = waits.reduce((sum, wait) => sum + wait.weight * (wait.length - mean) ** 2, 0);
  return { count, mean, deviation: Math.sqrt(squares / count) };
}

/** The step of the grid that holds all these lists' times, if it is coarse enough to matter; else 0. */
export function gridStepOf(all: readonly Observations[]): number {
  const waits = all.filter(({ kind }) => kind !== "histogram").flatMap(endedWaits);
  if (waits.length === 0) return 0;
  const { mean, deviation } = momentsOf(waits);
  const times = Float64Array.from(waits, ({ origin, length }) => origin + length);
  const step = findGridStep(times, { tau: mean });
  return step > FINE_GRID * deviation ? step : 0;
}

/** The deviation of a train's intervals, in steps of its grid; Infinity for all other data. */
export function deviationInSteps(observations: Observations): number {
  const ended = observations.kind === "spikes" ? endedWaits(observations) : [];
  return ended[0]?.width > 0 ? momentsOf(ended).deviation / ended[0].width : Infinity;
}

/** Whether the intervals of a train vary by little more than their rounding makes them. */
export function isRuledByGrid(observations: Observations): boolean {
  return deviationInSteps(observations) < RESOLVED_DEVIATION;
}

/** The observations with each time taken as rounded to the nearest point of a grid. */
export function onGrid(observations: Observations, step: number): Observations {
  if (step === 0 || observations.kind === "histogram") return observations;
  const waits = observations.waits.map((wait) =>
    wait.outcome === "survived" ? wait : { ...wait, width: step }
  );
  return { ...observations, waits };
}

/** Checks a sample. Its times count as exact until they are put {@link onGrid}. */
export function observe(data: SampleData): Observations {
  if (data.kind === "times") return passageWaits(data);
  return data.kind === "histogram" ? binWaits(data) : intervalWaits(data);
}
