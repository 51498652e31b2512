/** What the values of a column show by themselves. None of this looks at a model. */

/** From one time to the next, a curve changes by less than this part of its size; random times do not. */
const SMOOTH = 0.5;
/** How far a computed survival may rise, or start from 1. */
const SURVIVAL_SLACK = 0.02;
/** Printing may move a point of a grid by this part of a step. */
export const GRID_SLACK = 0.02;

/** A shorter list may look like a curve, or unlike one, by chance. */
export const FEWEST_TELLING = 16;
/** A random sample crosses its median at half of its steps. */
const SHUFFLED = 0.35;
/** A curve jitters if it turns at this share of its points, and this often. */
const [JITTERING, FEWEST_TURNS] = [0.1, 4];
/** Values that differ by this part of the largest are one count. */
const SAME_LEVEL = 1e-9;

export const isWhole = (values: Float64Array): boolean => values.every(Number.isInteger);

export const rises = (values: Float64Array): boolean =>
  values.every((x, i) => i === 0 ? x === x : x > values[i - 1]);

export const neverFalls = (values: Float64Array): boolean =>
  values.every((x, i) => i === 0 ? x === x : x >= values[i - 1]);

/** At least 0. NaN is passed over. */
export function largest(values: Float64Array): number {
  let most = 0;
  for (let i = 0; i < values.length; i++) if (values[i] > most) most = values[i];
  return most;
}

export const indices = (count: number, from = 0): number[] =>
  Array.from({ length: count }, (_, i) => from + i);

/** 0, 1, 2, … or 1, 2, 3, …, as R and pandas number their rows. */
export function isRowNumbers(values: Float64Array): boolean {
  return (values[0] === 0 || values[0] === 1) && values.every((x, i) => x === values[0] + i);
}

/** Whether three or more values rise in equal steps. */
export function isGrid(values: Float64Array): boolean {
  const step = (values[values.length - 1] - values[0]) / (values.length - 1);
  return values.length > 2 && step > 0 &&
    values.every((x, i) => Math.abs(x - values[0] - i * step) <= GRID_SLACK * step);
}

/**
 * A survival falls from 1; a density rises from near 0 and falls again. One that only rises may be
 * a distribution function or the beginning of a density. Without `t`, the values are in time order.
 */
export function curveShape(
  values: Float64Array,
  t?: Float64Array,
): "survival" | "density" | "rising" | undefined {
  if (isWhole(values) || (t && t.length !== values.length)) return undefined;
  const order = t && !neverFalls(t) && indices(t.length).sort((i, j) => t[i] - t[j]);
  const curve = order ? Float64Array.from(order, (row) => values[row]) : values;
  let [rise, fall, total] = [0, 0, curve[0]];
  for (let i = 1; i < curve.length; i++) {
    rise += Math.max(curve[i] - curve[i - 1], 0);
    fall += Math.max(curve[i - 1] - curve[i], 0);
    total += curve[i];
  }
  const peak = largest(curve);
  if (Math.abs(curve[0] - 1) <= SURVIVAL_SLACK && rise <= SURVIVAL_SLACK) return "survival";
  if (!(curve[0] < SMOOTH * peak)) return undefined;
  if (fall <= SURVIVAL_SLACK * peak) return "rising";
  return rise + fall < SMOOTH * total ? "density" : undefined;
}

/** Whether the values cross their median about as often as a random sample does, and no curve. */
export function isShuffled(values: Float64Array): boolean {
  const finite = values.filter(Number.isFinite);
  const median = finite.toSorted()[finite.length >> 1];
  const crossings = finite.filter((x, i) => i > 0 && x < median !== finite[i - 1] < median).length;
  return finite.length >= FEWEST_TELLING && crossings > SHUFFLED * finite.length;
}

/** Whether the values jitter by more than `rounding`, and come in steps of one size, as counts do. */
export function looksCounted(values: Float64Array, rounding: number): boolean {
  const isTurn = (x: number, i: number): boolean => {
    const [before, after] = [x - values[i - 1], x - values[i + 1]];
    return before * after > 0 && Math.min(Math.abs(before), Math.abs(after)) > 2 * rounding;
  };
  const turns = values.filter(isTurn);
  if (turns.length < Math.max(FEWEST_TURNS, JITTERING * values.length)) return false;
  const levels = values.filter((x) => x > 0).sort();
  const gaps = levels.subarray(1).map((x, i) => x - levels[i]);
  const unit = gaps.reduce((least, gap) => Math.min(least, gap), Infinity);
  return unit <= SAME_LEVEL * largest(levels) ||
    levels.every((x) => Math.abs(x / unit - Math.round(x / unit)) < GRID_SLACK);
}

/** Whether most falls are the same, as those of a survival that is given at each passage time. */
export function fallsEvenly(falls: Float64Array, rounding: number): boolean {
  const median = falls.toSorted()[falls.length >> 1];
  const slack = Math.min(2 * rounding, median / 2) + SAME_LEVEL;
  const equal = falls.filter((fall) => Math.abs(fall - median) <= slack).length;
  return median > slack && equal >= Math.max(FEWEST_TELLING, falls.length / 2);
}

/** Whether the values are a raster: 1 for each step with a spike, and 0 for the others. */
export function isRaster(values: Float64Array): boolean {
  return values.length >= FEWEST_TELLING && values.every((x) => x === 0 || x === 1) &&
    values.includes(0) && values.includes(1);
}
