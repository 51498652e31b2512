/** Which suspects the solver's answers refute, and which they bear out. */
import { errorOf, EXACT_SHARE, missOf, type Suspect, weightOf } from "./suspect.ts";
import type { Trial } from "./trial.ts";

/** The part of a curve's error that its cause may leave unexplained. */
const CURVE_SHARE = 0.05;
/** It may leave this larger part, if what it leaves is within the solver's tolerance. */
const TOLERATED_SHARE = 0.15;
/** Samples must show that their cause leaves no more than this part of their error. */
const SAMPLE_SHARE = 0.2;
/** Less proof is needed of a cause whose size was not fitted, but read from the output. */
const CORROBORATED_SHARE = 0.4;
/** The fresh problems on which the solver must be wrong, and wrong as predicted. */
const FEWEST_CONFIRMATIONS = 3;
/** The root of χ² passes its mean by this about once in 100,000 samples. */
const RARE_DEVIATION = 3;
/** Twice the logarithm of a likelihood ratio of 1000. */
const DECISIVE_CHI_SQUARE = 14;
/** A rival is ruled out only by more than this many times the misfit that the best one leaves. */
const RIVAL_MARGIN = 4;
/** A longer list of causes that cannot be told apart helps nobody. */
const MOST_NAMES = 2;

const sum = (values: number[]): number => values.reduce((a, b) => a + b, 0);

/** The size of residuals that sampling alone hardly ever reaches. */
function chanceOf({ freedom }: Trial): number {
  return freedom > 0 ? Math.sqrt(freedom) + RARE_DEVIATION : 0;
}

/** Whether the answer is wrong by more than its tolerance and chance allow. */
export function isWrong(trial: Trial): boolean {
  return errorOf(trial) > trial.tolerated + chanceOf(trial);
}

/** Whether the answer is not the one that the suspect predicts. */
export function refutes(trial: Trial, suspect: Suspect, leniency = 1): boolean {
  const share = CURVE_SHARE + (suspect.mistake.roughness ?? 0);
  const allowed = trial.tolerated + chanceOf(trial) + share * errorOf(trial);
  return !((missOf(suspect, trial) ?? 0) <= leniency * allowed);
}

/** The weighted squares of what a suspect misses, summed over trials that it can predict. */
function misfitOf(suspect: Suspect, trials: Trial[]): number {
  return sum(trials.map((trial) => (weightOf(trial) * missOf(suspect, trial)!) ** 2));
}

/** The mean of χ² over the trials, and two of its standard deviations. */
function chanceMisfit(trials: Trial[]): { mean: number; spread: number } {
  const mean = sum(trials.map(({ freedom }) => freedom));
  return { mean, spread: 2 * Math.sqrt(2 * mean) };
}

/** Not to be refuted is too little: the suspect must be seen to remove nearly all of the error. */
function isBorneOut(suspect: Suspect, fresh: Trial[]): boolean {
  if (fresh.length < FEWEST_CONFIRMATIONS) return false;
  if (fresh[0].freedom === 0) {
    const confirms = (trial: Trial): boolean => {
      const miss = missOf(suspect, trial)!;
      const share = miss <= trial.tolerated ? TOLERATED_SHARE : CURVE_SHARE;
      return isWrong(trial) && miss <= share * errorOf(trial);
    };
    return fresh.filter(confirms).length >= FEWEST_CONFIRMATIONS;
  }
  const { mean, spread } = chanceMisfit(fresh);
  const errors = fresh.map((trial) => errorOf(trial) ** 2 - trial.freedom);
  const share = suspect.mistake.isCorroborated ? CORROBORATED_SHARE : SAMPLE_SHARE;
  const unexplained = Math.max(0, misfitOf(suspect, fresh) - mean) + spread;
  // A bias within the tolerance is not what failed, however clearly it shows.
  const visible = fresh.filter(({ tolerated }, i) =>
    errors[i] > Math.max(DECISIVE_CHI_SQUARE, tolerated ** 2)
  );
  return visible.length >= FEWEST_CONFIRMATIONS && unexplained <= share ** 2 * sum(errors);
}

/** The suspects that the trials cannot tell from the best, best first. */
function leaders(suspects: Suspect[], trials: Trial[]): Suspect[] {
  const ranked = suspects.map((suspect) => ({ suspect, misfit: misfitOf(suspect, trials) }))
    .sort((a, b) => a.misfit - b.misfit);
  const least = ranked[0].misfit;
  const { mean, spread } = chanceMisfit(trials);
  const margin = mean > 0 ? DECISIVE_CHI_SQUARE : trials.length * EXACT_SHARE ** 2;
  const limit = least + margin + RIVAL_MARGIN * Math.max(0, least - mean - spread);
  return ranked.filter(({ misfit }) => misfit <= limit).map(({ suspect }) => suspect);
}

/**
 * The suspects to name, one for each name, out of those that no answer has refuted. `fresh` holds
 * the trials that no number was fitted to.
 */
export function convict(suspects: Suspect[], fresh: Trial[]): Suspect[] {
  if (suspects.length === 0) return [];
  const common = fresh.filter((trial) => suspects.every((x) => missOf(x, trial) !== undefined));
  const close = leaders(suspects, common);
  const corroborated = close.find((x) => x.mistake.isCorroborated && isBorneOut(x, common));
  if (corroborated) return [corroborated];
  const byName = Map.groupBy(close, ({ mistake }) => mistake.name);
  if (byName.has(undefined) || byName.size > MOST_NAMES || !isBorneOut(close[0], common)) return [];
  // Of one kind, a mistake with no fitted number says the most.
  return [...byName.values()].map((kind) => kind.find((x) => x.hint || !x.mistake.size) ?? kind[0]);
}
