/** What the headroom does over a span of time, between grid points too. */
import type { Forcing } from "../numerics/forcing.ts";
import { gaussRule, legendreDerivative, legendreSeries } from "../numerics/legendre.ts";
import { type Stretch, stretches } from "../numerics/stretches.ts";

/** The facts on which the paper's assumptions turn. */
export interface HeadroomExtremes {
  /** The least headroom b, to rounding. */
  lowest: number;
  /** When it occurs. */
  lowestAt: number;
  /** The largest b among dense samples. */
  highest: number;
  /** The largest |db/dt| among those samples. */
  steepest: number;
  /** The largest |b·db/dt| among them: D times the speed of the barrier ΔU/D. */
  fastestBarrier: number;
  /** The time of the first jump. */
  firstJump?: number;
}

/** Enough to hold a fitted piece exactly, and half a cycle of a tone to rounding. */
const SAMPLES = 18;
/** Differences in b below this fraction of its size are rounding. */
export const HEADROOM_ROUNDING = 8 * Number.EPSILON;
/** A smaller step, in units of the headroom's size, may be a seam between fitted pieces. */
const SMALLEST_JUMP = 1e-6;

/** Branch and bound: between two samples, b lies at most curvature·width²/8 under their chord. */
function lowerMinimum(extremes: HeadroomExtremes, stretch: Stretch, values: Float64Array): void {
  const { start, length, segment } = stretch;
  const second = legendreDerivative(legendreDerivative(legendreSeries(values)));
  const curvature = second.reduce((sum, c) => sum + Math.abs(c), 0);
  const rounding = HEADROOM_ROUNDING * Math.max(...values.map(Math.abs)) / 4;
  const probe = (x: number): number => {
    const value = segment.value(x * length);
    if (value < extremes.lowest) [extremes.lowest, extremes.lowestAt] = [value, start + x * length];
    return value;
  };
  // The series of a flat stretch has a curvature of pure rounding, which is not worth chasing.
  const isFlat = Math.max(...values) - Math.min(...values) <= rounding;
  const search = (x: number, width: number, left: number, right: number): void => {
    const bound = Math.min(left, right) - curvature * width * width / 8;
    if (isFlat || bound >= extremes.lowest - rounding) return;
    const middle = probe(x + width / 2);
    search(x, width / 2, left, middle);
    search(x + width / 2, width / 2, middle, right);
  };
  search(0, 1, probe(0), probe(1));
}

/** The extremes from `tMin` to `tMax`; once it repeats, one period stands for all. */
export function headroomExtremes(
  headroom: Forcing,
  tMax: number,
  tMin: number = 0,
): HeadroomExtremes {
  const { from = Infinity, period = 0 } = headroom.repetition ?? {};
  const end = Math.min(tMax, from + period);
  const last = headroom.at(end);
  const extremes: HeadroomExtremes = {
    lowest: last,
    lowestAt: end,
    highest: last,
    steepest: 0,
    fastestBarrier: 0,
  };
  let arriving = headroom.at(tMin);
  const noteJump = (t: number, leaving: number): void => {
    const size = Math.max(Math.abs(arriving), Math.abs(leaving));
    if (Math.abs(leaving - arriving) > SMALLEST_JUMP * size) extremes.firstJump ??= t;
  };
  for (const stretch of stretches(headroom, tMin, end)) {
    const { start, length, segment } = stretch;
    const times = gaussRule(SAMPLES).nodes.map((x) => x * length);
    const values = times.map((elapsed) => segment.value(elapsed));
    times.forEach((elapsed, i) => {
      const speed = Math.abs(segment.slope(elapsed));
      extremes.highest = Math.max(extremes.highest, values[i]);
      extremes.steepest = Math.max(extremes.steepest, speed);
      extremes.fastestBarrier = Math.max(extremes.fastestBarrier, speed * Math.abs(values[i]));
    });
    lowerMinimum(extremes, stretch, values);
    noteJump(start, segment.value(0));
    arriving = segment.value(length);
  }
  if (end < tMax) noteJump(end, last);
  return extremes;
}
