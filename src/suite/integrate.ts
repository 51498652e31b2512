/** Integrates a density that is known only on a grid. */

/** ∫ from point 3 to point 4 of the polynomial through 8 points, in steps. */
const RULE = [-191, 1879, -9531, 68323, 68323, -9531, 1879, -191].map((w) => w / 120960);
const POINTS_BEFORE = 3;
/** The weights' sizes add up to this, so an error of g grows by at most this factor. */
export const AMPLIFICATION = RULE.reduce((sum, w) => sum + Math.abs(w), 0);

/** The integral over step i, which runs from point i to point i + 1; NaN near the ends of the grid. */
function overStep(density: ArrayLike<number>, i: number): number {
  return RULE.reduce((sum, weight, k) => sum + weight * density[i + k - POINTS_BEFORE], 0);
}

/** A density's integral from 0 to each time of the grid. */
interface Integral {
  values: Float64Array;
  /** A bound on the error of the quadrature alone. */
  error: number;
  /** The time over which the density itself was used. */
  span: number;
}

/** A step is resolved if the rule gets the reference's loss of survival over it to within this. */
const RESOLVED = 1e-9;

/**
 * Integrates `density` over the steps where the grid resolves it. That is judged, and the error of
 * the rule measured, on `reference`. Elsewhere (at an early spike, at jumps, at the ends of the
 * grid) the reference's own loss of survival stands in.
 */
export function integrate(
  density: ArrayLike<number>,
  reference: { density: ArrayLike<number>; survival: ArrayLike<number> },
  step: number,
): Integral {
  const values = new Float64Array(density.length);
  let [error, span] = [0, 0];
  for (let i = 0; i + 1 < density.length; i++) {
    const lost = reference.survival[i] - reference.survival[i + 1];
    const ruleError = Math.abs(step * overStep(reference.density, i) - lost);
    const isResolved = ruleError <= RESOLVED;
    values[i + 1] = values[i] + (isResolved ? step * overStep(density, i) : lost);
    if (!isResolved) continue;
    error += ruleError;
    span += step;
  }
  return { values, error, span };
}
