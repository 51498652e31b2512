import { forcingsOf, type ReducedProblem } from "../../numerics/reduce.ts";

/** How fast the problem's own terms change. */
export interface Pace {
  /** The fastest angular frequency. */
  omega: number;
  /** The fastest rate of an exponential: the leak, or a decay that has not yet faded. */
  rate: number;
  /** The amplitudes of the tones in the threshold's headroom, added. */
  swing: number;
}

/** A decay has faded after this many of its own times. */
const FADING_TIMES = 40;
/** A decay has no complex zeros as the variance has, so it is as hard as a leak this many times slower. */
const DECAY_EASE = 4;

/** A function that gives the pace from a time on. */
export function paceOf(problem: ReducedProblem): (t: number) => Pace {
  const forcings = forcingsOf(problem);
  const omega = Math.max(...forcings.map(({ fastestOmega }) => fastestOmega));
  const rates = forcings.flatMap(({ parts }) => parts.decays.map(({ rate }) => rate));
  const { tones } = problem.headroom.parts;
  const swing = tones.reduce((sum, { amplitude }) => sum + Math.abs(amplitude), 0);
  return (t) => {
    const rate = rates.reduce(
      (most, rate) => rate * t < FADING_TIMES ? Math.max(most, Math.abs(rate) / DECAY_EASE) : most,
      Math.abs(problem.leak),
    );
    return { omega, rate, swing };
  };
}
