/** Which problems the suite may ask about. */
import { InputError } from "../model/errors.ts";
import {
  type NumberRange,
  requireChoice,
  requireNumber,
  requireRecord,
  show,
} from "../model/validate.ts";

/** What a request may hold beyond an offset, one tone, leak 1 and threshold 1. */
export type Feature =
  | "slope"
  | "tones"
  | "table"
  | "threshold"
  | "moving-threshold"
  | "function"
  | "leak"
  | "lower"
  | "noiseScale"
  | "startWidth"
  | "decays";

/** The features within the paper's model, for which `all` stands. */
export const FEATURES: readonly Feature[] = [
  "slope",
  "tones",
  "table",
  "threshold",
  "moving-threshold",
  "function",
];

/** Each of these adds a key to a request, so it is sent only if it is named. */
export const MODEL_FEATURES = ["leak", "lower", "noiseScale", "startWidth", "decays"] as const;

export const EVERY_FEATURE: readonly Feature[] = [...FEATURES, ...MODEL_FEATURES];

/** Thrown when problems are needed that the user's ranges or features rule out. */
export class OutOfDomain extends InputError {}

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
  /** Defaults to [2, 30], and some properties then ask for shorter horizons too. */
  tMax?: Range;
  /** If given, it replaces `barrier`. */
  offset?: Range;
  /** The size of the amplitude of the drive's first tone. By default the free mean swings by up to 1.5·√D. */
  amplitude?: Range;
  /** By default the start is 1.5·√D to 8·√D below the threshold. */
  start?: Range;
  /** The number of steps of the grid, tMax/step. Defaults to [2, 2500]; most have 16 to 640. */
  steps?: Range;
  /** Defaults to [−0.5, 2]. Like the ranges below, it turns its feature on. */
  leak?: Range;
  /** The lower bound, less its moving parts. Every problem then has one. */
  lower?: Range;
  /** Instead of `lower`: how far it begins under the start, in √D. Defaults to [1.5, 8]. */
  lowerGap?: Range;
  /** The factor on D, less its moving parts. Defaults to [0.5, 2]. */
  noiseScale?: Range;
  /** By default the start covers up to 0.8 of the way to the nearer bound. */
  startWidth?: Range;
  /** The rates of decays. Defaults to [0.1, 5]. */
  decays?: Range;
}

/** The ranges in which problems are drawn. `swing` and the gaps are in units of √D. */
export type Bounds = Record<
  | "noise"
  | "barrier"
  | "omega"
  | "tMax"
  | "steps"
  | "swing"
  | "gap"
  | "threshold"
  | "leak"
  | "lowerGap"
  | "noiseScale"
  | "decays",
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
  threshold: [-70, 20],
  leak: [-0.5, 2],
  lowerGap: [1.5, 8],
  noiseScale: [0.5, 2],
  decays: [0.1, 5],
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
  threshold: [-70, 20],
  leak: [-1, 4],
  lowerGap: [0.03, 100],
  noiseScale: [0.1, 10],
  decays: [0.02, 20],
};

export interface Domain {
  bounds: Bounds;
  /** The user's own ranges, which no request may leave. */
  ranges: Ranges;
  features: readonly Feature[];
  /** Those of them that every problem has. */
  required: readonly Feature[];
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
  leak: { min: -100, max: 100 },
  lower: { min: -1e3, below: 1 },
  lowerGap: { min: 1e-3, max: 1e3 },
  noiseScale: { min: 1e-4, max: 1e4 },
  startWidth: { min: 0, max: 1e3 },
  decays: { min: 1e-4, max: 1e3 },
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

/** A name of a feature or range as a flag is spelt: `start-width` for `startWidth`. */
export function kebabCase(name: string): string {
  return name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
}

/** One of `names`, which the user may give in either spelling. */
export function requireSpelling<Name extends string>(
  what: string,
  input: unknown,
  names: readonly Name[],
): Name {
  return names.find((name) => kebabCase(name) === input) ?? requireChoice(what, input, names);
}

/** The features without which no problem keeps to the ranges. */
function requiredBy({ leak, lower, lowerGap, noiseScale, startWidth }: Ranges): Feature[] {
  const lacks = (range: Range | undefined, usual: number): boolean =>
    range !== undefined && (usual < range[0] || usual > range[1]);
  const isRequired = {
    leak: lacks(leak, 1),
    lower: (lower ?? lowerGap) !== undefined,
    noiseScale: lacks(noiseScale, 1),
    startWidth: lacks(startWidth, 0),
    decays: false,
  };
  return MODEL_FEATURES.filter((feature) => isRequired[feature]);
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
  for (const [a, b] of [["offset", "barrier"], ["lower", "lowerGap"]] as const) {
    if (!ranges[a] || !ranges[b]) continue;
    throw new InputError(`${a} and ${b} both have a range, but one fixes the other; drop one`);
  }
  if (!Array.isArray(features)) {
    throw new InputError(
      `features is ${show(features)}; give a list of ${EVERY_FEATURE.join(", ")}`,
    );
  }
  const required = requiredBy(ranges);
  const all = new Set([
    ...features.map((feature) => requireSpelling("a feature", feature, EVERY_FEATURE)),
    ...MODEL_FEATURES.filter((feature) => ranges[feature]),
    ...required,
  ]);
  return { bounds: { ...bounds, ...ranges }, ranges, features: [...all], required, paths };
}

/** The horizons that may be asked for: the user's range, or down to half of the usual one. */
export function horizonsOf({ bounds, ranges }: Domain): Range {
  return ranges.tMax ?? [bounds.tMax[0] / 2, bounds.tMax[1]];
}

/** The barrier as a signed number of deviations √D. */
export function barrierHeight(barrier: number): number {
  return Math.sign(barrier) * Math.sqrt(2 * Math.abs(barrier));
}
