/** How finely a pass works, and the margins that follow from that. */

/** How finely one pass works. */
export interface Resolution {
  /** Terms in the series of a panel. */
  order: number;
  /** The size of its last terms, relative to g there. */
  accuracy: number;
  /** The same for runs of short panels. Their cost does fall with the accuracy, so it may be coarser. */
  runAccuracy: number;
}

/** What sums of a few hundred terms leave, relative to the peak. */
export const ROUNDING = 2e-14;

/**
 * The resolution whose panels are good to about `accuracy`. One more term for each digit keeps the
 * panels about as long; the six beyond that are a choice between few long panels and many cheap ones.
 */
export function resolutionFor(accuracy: number, runAccuracy: number = accuracy): Resolution {
  return { accuracy, runAccuracy, order: Math.round(6 - Math.log10(accuracy)) };
}

/** How closely the rate must repeat to be continued: within the pass's error, but above rounding. */
export function regimeAccuracy(accuracy: number): number {
  return Math.max(accuracy / 10, ROUNDING);
}

/** The history's terms are taken to be good to the pass's accuracy over this. */
const HISTORY_GAIN = 1000;
/** An allowance for the roundings in one term of the history, apart from those of its exponent. */
const ROUNDINGS_PER_TERM = 32;

/** The relative error of a term of the history. */
export function termError({ accuracy }: Resolution): number {
  return accuracy / HISTORY_GAIN + ROUNDINGS_PER_TERM * Number.EPSILON;
}

/** A value counts as resolved if its relative error is under this. */
export function resolvedError({ accuracy }: Resolution): number {
  return Math.max(1e3 * accuracy, 1e-7);
}

/**
 * The control of an interval's length. These are choices that bear on the cost: whatever length they
 * propose, the interval has to pass the same test of its error.
 */
export const STEP = {
  /** The part of the allowed error to aim at, so that few intervals are rejected. */
  aim: 0.1,
  /** The range of the factor from one length to the next. */
  least: 0.2,
  most: 3,
  /** The factor after a rejection that gave no estimate of the error. */
  blind: 0.4,
};

/**
 * The factor on a length that should bring the error, now `excess` times the allowed one, to the aim.
 * The last two terms shrink as the length to the power order − 2, or the root of that in √t.
 */
export function stepFactor(excess: number, order: number, rooted: boolean): number {
  if (!(excess < Infinity)) return STEP.blind;
  const factor = (STEP.aim / excess) ** ((rooted ? 2 : 1) / (order - 2));
  return Math.min(STEP.most, Math.max(STEP.least, factor));
}
