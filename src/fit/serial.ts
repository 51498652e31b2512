/** What tells whether the intervals of a train depend on those before them. */
import { hasEnded, type Rescaled } from "./rescaled.ts";

const LAGS = [1, 2];

const sumOf = (values: Float64Array): number => values.reduce((sum, x) => sum + x, 0);

/** Products of each interval's deviation with that of an earlier one in its train. */
export function serialProducts(all: readonly Rescaled[], deviations: Float64Array): Float64Array[] {
  const follows = (i: number): boolean =>
    i > 0 && hasEnded(all[i]) && hasEnded(all[i - 1]) &&
    Math.abs(all[i - 1].wait.origin + all[i - 1].wait.length - all[i].wait.origin) <=
      4 * Number.EPSILON * all[i].wait.origin;
  return LAGS.map((lag) =>
    deviations.map((deviation, i) =>
      LAGS.slice(0, lag).every((back) => follows(i - back + 1))
        ? deviation * deviations[i - lag]
        : 0
    )
  );
}

/**
 * The products of neighbours, less what a grid explains of them. A spike that is rounded lengthens one
 * interval and shortens the next, unless a simulator did reset on the grid, so any part of that is allowed.
 */
export function beyondRounding(all: readonly Rescaled[], products: Float64Array): Float64Array {
  const [rounding] = serialProducts(all, Float64Array.from(all, ({ span = 0 }) => span));
  const part = Math.min(1, Math.max(0, -sumOf(products) / sumOf(rounding))) || 0;
  return products.map((product, i) => product + part * rounding[i]);
}
