/** Where a sum of signals stops being positive: two bounds meet, or the noise vanishes. */
import { UnsupportedError } from "../model/errors.ts";
import type { Forcing, ForcingParts } from "./forcing.ts";

/** Steps of the search, beyond one for each point of a table. */
const MOST_STEPS = 4_000_000;

/** The first positive zero of gap + slope·h − bend·h²/2. */
export function safeStep(gap: number, slope: number, bend: number): number {
  const root = Math.hypot(slope, Math.sqrt(2 * bend * gap));
  return slope < 0 ? 2 * gap / (root - slope) : bend === 0 ? Infinity : (root + slope) / bend;
}

/** The range of the offset, the tones and the tables, each taken alone. */
export function lastingRange(
  { offset, tones, tables }: ForcingParts,
): [least: number, most: number] {
  const swing = tones.reduce((sum, { amplitude }) => sum + Math.abs(amplitude), 0);
  let [least, most] = [offset - swing, offset + swing];
  for (const { table, weight } of tables) {
    least += table.value.reduce((low, x) => Math.min(low, weight * x), Infinity);
    most += table.value.reduce((high, x) => Math.max(high, weight * x), -Infinity);
  }
  return [least, most];
}

/**
 * The first time up to `horizon` at which f is zero or less, to rounding; Infinity if there is none.
 * Each step rests on a bound of f's curvature, so no zero is missed, however brief. f has no fitted
 * part and no derivative of a table.
 */
export function firstZero(f: Forcing, horizon: number): number {
  const { slope, tones, decays } = f.parts;
  const [least, most] = lastingRange(f.parts);
  const { from = Infinity, period = 0 } = f.repetition ?? {};
  const last = Math.min(horizon, from + period);
  const toneBend = tones.reduce(
    (sum, { amplitude, omega }) => sum + Math.abs(amplitude) * omega ** 2,
    0,
  );
  // Over this time a growing term gains at most a factor of e.
  const longest = 1 / Math.max(0, ...decays.map(({ rate }) => -rate));
  const mostSteps = MOST_STEPS + f.breakCount(Math.min(last, 1e9));
  for (let t = 0, steps = 0; steps < mostSteps; steps++) {
    let floor = least + (slope === 0 ? 0 : Math.min(slope * t, slope * last));
    let size = Math.max(most, -least) + Math.abs(slope * t);
    let bend = toneBend;
    for (const { amplitude, rate } of decays) {
      const now = amplitude * Math.exp(-rate * t);
      floor += Math.min(now, amplitude * Math.exp(-rate * last));
      size += Math.abs(now);
      bend += Math.abs(now) * rate * rate * (rate < 0 ? Math.E : 1);
    }
    const rounding = 4 * Number.EPSILON * size;
    // Exponentials alone tend to zero, and reach it only by underflow.
    const isExponential = least === 0 && most === 0 && slope === 0;
    if (floor > rounding || (isExponential && (floor >= 0 || size < 1e-290))) return Infinity;

    const segment = f.segment(t);
    if (segment.value(0) <= rounding) return t;
    if (t >= last) return Infinity;
    const step = Math.min(safeStep(segment.value(0), segment.slope(0), bend), longest);
    const end = Math.min(t + step, segment.end, last);
    if (end === Infinity) return Infinity;
    // Before a jump, only this segment knows the value.
    if (end === t || (end === segment.end && segment.value(end - t) <= rounding)) return end;
    t = end;
  }
  throw new UnsupportedError(
    "the bounds or the noise swing too often to tell whether they reach zero; shorten tMax",
  );
}
