/** A coordinate of the parameter space, and how problems are spread along it. */
import type { Range } from "./domain.ts";
import { clamp } from "./draws.ts";
import type { Scenario } from "./scenarios.ts";

/** Draws are even after `warp`, which `unwarp` undoes. */
export interface Scale {
  warp(x: number): number;
  unwarp(y: number): number;
}

const LINEAR: Scale = { warp: (x) => x, unwarp: (y) => y };
export const LOGARITHMIC: Scale = { warp: Math.log, unwarp: Math.exp };

/** Linear within a few `width` of `centre`, and logarithmic far from it. */
export function scaleAround(centre: number, width: number): Scale {
  return {
    warp: (x) => Math.asinh((x - centre) / width),
    unwarp: (y) => centre + width * Math.sinh(y),
  };
}

export interface FieldAxis {
  /** As the report names it, and `--range` if it can be bounded. */
  name: string;
  range: Range;
  /** What shrinking tends to. */
  plain: number;
  /** Linear by default. */
  scale?: Scale;
  /** The usual part of a wide range, which gets most of the draws. */
  core?: Range;
  /** The share of draws that are exactly `plain`. */
  plainShare?: number;
  /** The only values that it takes, each as often as it is listed. */
  choices?: readonly number[];
  /** The field's value at a coordinate, given the fields before it. By default the two are one. */
  toValue?(coordinate: number, scenario: Scenario): number;
  fromValue?(value: number, scenario: Scenario): number;
}

/** An axis of a few values. The first is the plain one. */
export function choice(name: string, choices: readonly number[]): FieldAxis {
  return { name, choices, plain: choices[0], range: [Math.min(...choices), Math.max(...choices)] };
}

/** The share of draws on each side of a core. */
const TAIL = 0.06;

/** The places, from 0 to 1, at which the core begins and ends. */
export function corePlaces({ range, core = range }: FieldAxis): Range {
  if (core[0] >= range[1] || core[1] <= range[0]) return [0, 1];
  return [core[0] > range[0] ? TAIL : 0, core[1] < range[1] ? 1 - TAIL : 1];
}

/** The ends of the range and of the core: their places, and their warped coordinates. */
function knots(axis: FieldAxis): [number[], number[]] {
  const { range, core = range, scale = LINEAR } = axis;
  const [first, last] = corePlaces(axis);
  const ends = [range[0], first > 0 ? core[0] : range[0], last < 1 ? core[1] : range[1], range[1]];
  return [[0, first, last, 1], ends.map(scale.warp)];
}

function interpolate(x: number, from: number[], to: number[]): number {
  const i = from.findIndex((end, k) => k > 0 && end > from[k - 1] && x <= end);
  if (i < 0) return to[to.length - 1];
  return to[i - 1] + (x - from[i - 1]) / (from[i] - from[i - 1]) * (to[i] - to[i - 1]);
}

/** The coordinate under which the share `place` of all draws lies. The edges are exact. */
export function coordinateAt(axis: FieldAxis, place: number): number {
  const { range, choices, scale = LINEAR } = axis;
  if (choices) return choices[clamp(Math.floor(place * choices.length), [0, choices.length - 1])];
  if (place <= 0 || place >= 1) return range[place <= 0 ? 0 : 1];
  const [places, warped] = knots(axis);
  return clamp(scale.unwarp(interpolate(place, places, warped)), range);
}

/** The inverse of {@link coordinateAt}, for an axis without choices. */
export function placeOf(axis: FieldAxis, coordinate: number): number {
  const [places, warped] = knots(axis);
  return interpolate((axis.scale ?? LINEAR).warp(clamp(coordinate, axis.range)), warped, places);
}
