/** A known mistake with its number fitted, and how well it predicts. */
import { type Attempt, better, descend } from "../../mistakes/descend.ts";
import type { Mistake } from "../../mistakes/mistake.ts";
import { dot, type Trial } from "./trial.ts";

export interface Suspect {
  mistake: Mistake;
  size: number;
  /** Names the convention, if the size is a landmark. */
  hint?: string;
}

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

function attempt(mistake: Mistake, trials: Trial[], size: number): Attempt {
  const residuals = trials.flatMap((trial) => {
    const weight = weightOf(trial);
    const own = trial.residuals(mistake.account(trial.setting, size)) ?? trial.errors;
    return own.map((r) => r * weight);
  });
  return { size, residuals, misfit: dot(residuals, residuals) };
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
