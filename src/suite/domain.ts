/** Which problems the suite may ask about. */
import { InputError } from "../model/errors.ts";
import type { FullProblem } from "../model/problem.ts";
import {
  type NumberRange,
  requireChoice,
  requireNumber,
  requireRecord,
  show,
} from "../model/validate.ts";

/** What a request may hold beyond an offset, one tone and threshold 1. */
export type Feature = "slope" | "tones" | "table" | "threshold" | "moving-threshold" | "function";

export const FEATURES: readonly Feature[] = [
  "slope",
  "tones",
  "table",
  "threshold",
  "moving-threshold",
  "function",
];

/** The least and the greatest value, both included. */
export type Range = readonly [number, number];

/** Bounds on the problems that are asked. */
export interface Ranges {
  /** D. Defaults to [0.02, 0.5]. */
  noise?: Range;
  /** ΔU/D at the crest of the free mean, negative if that is above threshold. Defaults to [−3, 8]. */
  barrier?: Range;
  /** Defaults to [0.05, 5]. */
  omega?: Range;
  /** Defaults to [2, 30]. Some properties also ask for half the horizon. */
  tMax?: Range;
  /** If given, it replaces `barrier`. */
  offset?: Range;
  /** The size of the amplitude. By default the free mean swings by up to 1.5·√D. */
  amplitude?: Range;
  /** By default the start is 1.5·√D to 8·√D below the threshold. */
  start?: Range;
  /** The number of steps of the grid, tMax/step. Defaults to [2, 2500]; most have 40 to 400. */
  steps?: Range;
}

/** The ranges in which problems are drawn. `swing` and `gap` are in units of √D. */
export type Bounds = Record<
  "noise" | "barrier" | "omega" | "tMax" | "steps" | "swing" | "gap",
  Range
>;

/** What a careful fixed-step solver can be expected to manage. */
export const USUAL_BOUNDS: Bounds = {
  noise: [0.02, 0.5],
  barrier: [-3, 8],
  omega: [0.05, 5],
  tMax: [2, 30],
  steps: [2, 2500],
  swing: [0, 1.5],
  gap: [1.5, 8],
};

/** What our own solvers are held to. */
export const WIDE_BOUNDS: Bounds = {
  noise: [1e-4, 5],
  barrier: [-1250, 40],
  omega: [0.02, 20],
  tMax: [0.5, 50],
  steps: [1, 4000],
  swing: [0, 3],
  gap: [0.003, 100],
};

export interface Domain {
  bounds: Bounds;
  /** The user's own ranges, which no request may leave. */
  ranges: Ranges;
  features: readonly Feature[];
  /** The number of paths in most requests. */
  paths: number;
}

export const USUAL_PATHS = 10_000;

const RANGE_LIMITS: Record<keyof Ranges, NumberRange> = {
  noise: { min: 1e-8, max: 1e4 },
  barrier: { min: -1e4, max: 700 },
  omega: { min: 1e-4, max: 100 },
  tMax: { min: 1e-3, max: 1e4 },
  offset: { min: -1e3, max: 1e3 },
  amplitude: { min: 0, max: 1e3 },
  start: { min: -1e3, below: 1 },
  steps: { min: 1, max: 1e6, integer: true },
};

export const RANGE_NAMES = Object.keys(RANGE_LIMITS) as (keyof Ranges)[];

function parseRange(name: keyof Ranges, input: unknown): Range {
  if (!Array.isArray(input) || input.length !== 2) {
    throw new InputError(`the range of ${name} is ${show(input)}; give two numbers, low and high`);
  }
  const limits = RANGE_LIMITS[name];
  const low = requireNumber(`the lowest ${name}`, input[0], limits);
  return [low, requireNumber(`the highest ${name}`, input[1], { ...limits, min: low })];
}

/** Checks the user's ranges and features, and lays them over `bounds`. */
export function makeDomain(
  bounds: Bounds,
  given: Ranges,
  features: readonly Feature[],
  paths: number = USUAL_PATHS,
): Domain {
  const entries = Object.entries(requireRecord("ranges", given, RANGE_NAMES))
    .filter(([, range]) => range !== undefined)
    .map(([name, range]) => [name, parseRange(name as keyof Ranges, range)]);
  const ranges: Ranges = Object.fromEntries(entries);
  if (ranges.offset && ranges.barrier) {
    throw new InputError("offset and barrier both have a range, but one fixes the other; drop one");
  }
  if (!Array.isArray(features)) {
    throw new InputError(`features is ${show(features)}; give a list of ${FEATURES.join(", ")}`);
  }
  features.forEach((feature) => requireChoice("a feature", feature, FEATURES));
  return { bounds: { ...bounds, ...ranges }, ranges, features, paths };
}

/** The barrier as a signed number of deviations √D. */
export function barrierHeight(barrier: number): number {
  return Math.sign(barrier) * Math.sqrt(2 * Math.abs(barrier));
}

/** Rounding the offset to a readable number moves the barrier's height by less than this. */
const HEIGHT_ROUNDING = 0.02;

/** The name of a range of the user's that the problem leaves, if there is one. */
export function rangeLeft(
  ranges: Ranges,
  problem: FullProblem,
  steps?: number,
): keyof Ranges | undefined {
  const { noise, start, drive, threshold } = problem;
  const values: Partial<Record<keyof Ranges, number>> = { noise, start, steps };
  if (typeof drive === "object") {
    const [tone] = drive.tones;
    const amplitude = Math.abs(tone?.amplitude ?? 0);
    Object.assign(values, { offset: drive.offset, amplitude, omega: tone?.omega });
    const level = typeof threshold === "number" ? threshold : threshold.offset;
    const crest = drive.offset + amplitude / Math.hypot(1, tone?.omega ?? 0);
    const height = (level - crest) / Math.sqrt(noise);
    const [low, high] = ranges.barrier?.map(barrierHeight) ?? [-Infinity, Infinity];
    if (height < low - HEIGHT_ROUNDING || height > high + HEIGHT_ROUNDING) return "barrier";
  }
  return RANGE_NAMES.find((name) => {
    const [value, range] = [values[name], ranges[name]];
    return value !== undefined && range && (value < range[0] || value > range[1]);
  });
}
