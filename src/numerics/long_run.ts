/** What is known beforehand of how a problem behaves at late times. */
import { commonPeriod } from "./common_period.ts";
import { lastingRange } from "./first_zero.ts";
import type { Forcing, Repetition } from "./forcing.ts";
import { forcingsOf, type ReducedProblem } from "./reduce.ts";

/** When all of these repeat together; undefined if that is not known. */
export function jointRepetition(forcings: readonly Forcing[]): Repetition | undefined {
  const each = forcings.map(({ repetition }) => repetition);
  if (!each.every((repetition) => repetition !== undefined)) return;
  const period = commonPeriod(each.map(({ period }) => period).filter((period) => period > 0));
  return period === undefined
    ? undefined
    : { period, from: Math.max(...each.map(({ from }) => from)) };
}

/** When the drive, the bounds and the noise do. */
export function problemRepetition(problem: ReducedProblem): Repetition | undefined {
  return jointRepetition(forcingsOf(problem));
}

/**
 * The least rate at which the survivors of a repeating problem forget their start; 0 if they never do.
 * Beside one bound that is a positive leak. Between two, the equation is Schrödinger's in a harmonic
 * well, whose gap is at least |leak| and at least that of an empty box, 3π²D/width².
 */
export function spectralGap({ leak, noise, noiseScale, lower }: ReducedProblem): number {
  if (!lower) return Math.max(0, leak);
  const weakest = noise * (noiseScale ? Math.max(0, lastingRange(noiseScale.parts)[0]) : 1);
  const widest = lastingRange(lower.width.parts)[1];
  return widest > 0 ? Math.max(Math.abs(leak), 3 * Math.PI ** 2 * weakest / widest ** 2) : 0;
}
