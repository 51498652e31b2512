/**
 * When a Legendre series is resolved: when its last two coefficients are within the error allowed.
 *
 * The coefficients of a smooth function fall geometrically and no polynomial exceeds 1, so the last
 * terms kept are about as large as all that were cut off. Two are needed, because every other one
 * vanishes if the function is even or odd about the middle. This is a heuristic: it cannot see what
 * falls between the samples. Each caller sets the error allowed, with its own floor for rounding.
 */

/** The sizes of the last two coefficients, added. */
export function seriesTail(series: readonly number[]): number {
  return Math.abs(series[series.length - 1]) + Math.abs(series[series.length - 2]);
}

/** The larger of the two, for tolerances that are set per coefficient. */
export function largestTailTerm(series: readonly number[]): number {
  return Math.max(Math.abs(series[series.length - 1]), Math.abs(series[series.length - 2] ?? 0));
}
