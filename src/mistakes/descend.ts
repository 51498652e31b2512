/** Least squares in the size of one mistake, with few evaluations, because each may cost a solve. */
import type { SizeRange } from "./mistake.ts";

const MOST_FIT_STEPS = 8;
/** A fit is done once a step would remove less than this part of the misfit. */
const NEGLIGIBLE_GAIN = 0.01;

const dot = (a: number[], b: number[]): number => a.reduce((sum, x, i) => sum + x * b[i], 0);

export interface Attempt {
  size: number;
  residuals: number[];
  misfit: number;
}

export const better = (a: Attempt, b: Attempt): Attempt => b.misfit < a.misfit ? b : a;

/** Least squares along the secant through the best size so far and the latest other. */
export function descend(at: (size: number) => Attempt, from: Attempt, range: SizeRange): Attempt {
  const within = (size: number): number => Math.min(range.max, Math.max(range.min, size));
  const nudged = within(from.size + range.nudge);
  let [best, wanted] = [from, nudged === from.size ? from.size - range.nudge : nudged];
  for (let count = 0; count < MOST_FIT_STEPS && wanted !== best.size; count++) {
    const next = at(wanted);
    const other = better(best, next) === best ? next : best;
    best = better(best, next);
    const change = other.residuals.map((r, i) => r - best.residuals[i]);
    const along = -dot(change, best.residuals) / dot(change, change);
    if (!(along ** 2 * dot(change, change) > NEGLIGIBLE_GAIN * best.misfit)) break;
    wanted = within(best.size + along * (other.size - best.size));
  }
  return best;
}
