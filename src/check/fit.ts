/** Least squares in one parameter, with few evaluations, because each may cost a solve. */

const MOST_STEPS = 10;
/** A fit that promises to gain less than this, or less than a hundredth of what is left, is done. */
const NEGLIGIBLE_GAIN = 0.01;

/** A parameter with its residuals. */
interface Point {
  x: number;
  residuals: number[];
  misfit: number;
}

/** The sum of squares; Infinity if it is not a number. */
export function misfitOf(residuals: number[]): number {
  const sum = residuals.reduce((total, r) => total + r * r, 0);
  return Number.isNaN(sum) ? Infinity : sum;
}

/** Where to start a fit, and where it may go. */
export interface Search {
  starts: number[];
  /** The distance from the best start to the second point tried. */
  nudge: number;
  min: number;
  max: number;
}

/** Gauss–Newton steps on the secant through the best point and the latest other one. */
export function fitParameter(
  residualsAt: (x: number) => number[],
  { starts, nudge, min, max }: Search,
): number {
  const clamp = (x: number): number => Math.min(max, Math.max(min, x));
  const at = (wanted: number): Point => {
    const x = clamp(wanted);
    const residuals = residualsAt(x);
    return { x, residuals, misfit: misfitOf(residuals) };
  };
  let best = starts.map(at).reduce((a, b) => b.misfit < a.misfit ? b : a);
  let other = at(best.x + (best.x + nudge > max ? -nudge : nudge));
  for (let step = 0; step < MOST_STEPS; step++) {
    if (other.misfit < best.misfit) [best, other] = [other, best];
    const change = other.residuals.map((r, i) => r - best.residuals[i]);
    const overlap = change.reduce((sum, d, i) => sum + d * best.residuals[i], 0);
    const gain = overlap ** 2 / misfitOf(change);
    if (!(gain > NEGLIGIBLE_GAIN * (1 + best.misfit))) break;
    const next = clamp(best.x - overlap / misfitOf(change) * (other.x - best.x));
    if (next === best.x || next === other.x) break;
    other = at(next);
  }
  return other.misfit < best.misfit ? other.x : best.x;
}
