/** What the values of a column show by themselves. None of this looks at a model. */

/** From one time to the next, a curve changes by less than this part of its size; random times do not. */
const SMOOTH = 0.5;
/** How far a computed survival may rise, or start from 1. */
const SURVIVAL_SLACK = 0.02;
/** Printing may move a point of a grid by this part of a step. */
export const GRID_SLACK = 0.02;

export const isWhole = (values: Float64Array): boolean => values.every(Number.isInteger);

export const rises = (values: Float64Array): boolean =>
  values.every((x, i) => i === 0 ? x === x : x > values[i - 1]);

export const neverFalls = (values: Float64Array): boolean =>
  values.every((x, i) => i === 0 ? x === x : x >= values[i - 1]);

export const largest = (values: Float64Array): number => values.reduce((a, b) => b > a ? b : a, 0);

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
