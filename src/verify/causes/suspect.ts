/** A known mistake with its number fitted, and how well it predicts. */
import type { Mistake, SizeRange } from "../../mistakes/mistake.ts";
import { dot, type Trial } from "./trial.ts";

export interface Suspect {
  mistake: Mistake;
  size: number;
  /** Names the convention, if the size is a landmark. */
  hint?: string;
}

const MOST_FIT_STEPS = 8;
/** A fit is done once a step would remove less than this part of the misfit. */
const NEGLIGIBLE_GAIN = 0.01;
/** A landmark is preferred to the fitted size if it has no more than twice its misfit in curves. */
const LANDMARK_RATIO = 2;
/** In a sample, it may have this much more χ²: three standard deviations. */
const LANDMARK_CHI_SQUARE = 9;
/** Curves whose misfit is under this part of their error are predicted as well as ours can tell. */
export const EXACT_SHARE = 1e-3;

/** The size of what the suspect fails to predict; undefined if it predicts nothing here. */
export function missOf({ mistake, size }: Suspect, trial: Trial): number | undefined {
  const residuals = trial.residuals(mistake.account(trial.setting, size));
  return residuals && trial.norm(residuals);
}

/** The size of the solver's error. */
export function errorOf(trial: Trial): number {
  return trial.norm(trial.errors);
}

/** Samples count by their deviations. Curves have none, and count alike however large their error. */
export function weightOf(trial: Trial): number {
  return trial.freedom > 0 ? 1 : 1 / Math.max(trial.tolerated, errorOf(trial));
}

interface Attempt {
  size: number;
  residuals: number[];
  misfit: number;
}

function attempt(mistake: Mistake, trials: Trial[], size: number): Attempt {
  const residuals = trials.flatMap((trial) => {
    const weight = weightOf(trial);
    const own = trial.residuals(mistake.account(trial.setting, size)) ?? trial.errors;
    return own.map((r) => r * weight);
  });
  return { size, residuals, misfit: dot(residuals, residuals) };
}

const better = (a: Attempt, b: Attempt): Attempt => b.misfit < a.misfit ? b : a;

/** Least squares along the secant through the best size so far and the latest other. */
function descend(at: (size: number) => Attempt, from: Attempt, range: SizeRange): Attempt {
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

/** The mistake at the size that suits the trials best. With a `guess`, only sizes near it are tried. */
export function fitSuspect(mistake: Mistake, trials: Trial[], guess?: number): Suspect {
  if (!mistake.size) return { mistake, size: 0 };
  const starts = guess === undefined ? mistake.size.starts : [guess];
  const landmarks = (mistake.size.landmarks ?? []).filter(([size]) => size === (guess ?? size));
  const at = (size: number): Attempt => attempt(mistake, trials, size);
  const marks = landmarks.map(([size]) => at(size));
  const fitted = descend(at, [...starts.map(at), ...marks].reduce(better), mistake.size);
  const allowed = trials[0].freedom > 0
    ? fitted.misfit + LANDMARK_CHI_SQUARE
    : LANDMARK_RATIO * fitted.misfit;
  const near = marks.filter(({ misfit }) => misfit <= allowed);
  if (near.length !== 1) return { mistake, size: fitted.size };
  return { mistake, size: near[0].size, hint: landmarks[marks.indexOf(near[0])][1] };
}
