/** The decay rate of a recurrent problem on its own, for when no path lives to show it. */
import { InputError } from "../../model/errors.ts";
import { problemRepetition } from "../../numerics/long_run.ts";
import type { ReducedProblem } from "../../numerics/reduce.ts";
import { Refinement } from "../../numerics/refinement.ts";
import { decayRateAt } from "../../theory/weber.ts";
import { tubeDecayRates } from "../floquet/tube_decay.ts";
import { lateMean, lateNoise } from "../outlook.ts";
import { rateRounding, relativeDifference } from "../tolerance.ts";
import type { Decay } from "./moments.ts";
import { lawUpTo, LEAST_LOG_SURVIVAL, levels } from "./passes.ts";
import { sampleOf, tailOf } from "./tail.ts";

/** A rate that is known less well than this is not given at all. */
const USELESS_ERROR = 1e-3;
const UNRESOLVED: Decay = { rate: NaN, error: 0 };

/** Without a period, the few survivors have to be followed. */
function followedRates(problem: ReducedProblem, tol: number): Iterator<number> {
  return levels(tol, (accuracy, level) => {
    const sample = sampleOf(problem, accuracy, level);
    const horizon = sample.start + sample.length;
    const law = lawUpTo(problem, horizon, accuracy, true);
    return law.survival(horizon) > LEAST_LOG_SURVIVAL ? tailOf(law, sample).rate : NaN;
  });
}

/** Beside one bound, once nothing changes any more, it is the lowest eigenvalue of Weber's equation. */
export function settledDecay(problem: ReducedProblem): Decay {
  const { leak, headroom } = problem;
  const rate = leak * decayRateAt(lateMean(headroom) / Math.sqrt(lateNoise(problem) * leak));
  return { rate, error: rateRounding(rate) };
}

/** The rate is NaN if it cannot be resolved. */
export function deepDecay(problem: ReducedProblem, tol: number): Decay {
  const repetition = problemRepetition(problem);
  if (repetition?.period === 0 && !problem.lower) return settledDecay(problem);
  try {
    const rates = repetition ? tubeDecayRates(problem, repetition) : followedRates(problem, tol);
    const decay = new Refinement(rates).until(
      (coarse, rate): Decay => ({
        rate,
        error: relativeDifference(coarse, rate) + rateRounding(rate),
      }),
      ({ rate, error }) => error <= tol || (!repetition && Number.isNaN(rate)),
    );
    return decay && decay.rate > 0 && decay.error < Math.max(tol, USELESS_ERROR)
      ? decay
      : UNRESOLVED;
  } catch (error) {
    if (error instanceof InputError) return UNRESOLVED;
    throw error;
  }
}
