/** The moments where the survivors forget their start: a transient, and then a tail. */
import { spectralGap } from "../../numerics/long_run.ts";
import { forcingsOf, type ReducedProblem } from "../../numerics/reduce.ts";
import { massesOf, totalMass } from "../masses.ts";
import { settlingTime, slowestPeriod } from "../outlook.ts";
import { rateRounding } from "../tolerance.ts";
import { deepDecay, isWorthFollowing } from "./decay.ts";
import { type Decay, type Estimate, tallyOf } from "./moments.ts";
import {
  converge,
  doubtOf,
  FAINT_RATE,
  lawUpTo,
  LEAST_LOG_SURVIVAL,
  LEAST_SURVIVAL,
  leftOver,
  type Pass,
  tooRare,
} from "./passes.ts";
import { rateOf, type Sample, sampleOf, tailOf } from "./tail.ts";

/** If more than this is left when the problem settles, it is the settled problem that ends the rest. */
const PLENTY = 1e-12;
/** Under two tones the tube is dear, so a law that has got this far to its horizon goes on to show the decay rate. */
const WORTH_FINISHING = 0.4;

export function recurrentMoments(problem: ReducedProblem, tol: number): [Estimate, Decay] {
  let deep: Decay | undefined;
  const samples: Sample[] = [];
  let isFollowed = isWorthFollowing(problem, tol);
  let needsLog = false;

  function solve(accuracy: number, level: number): Pass {
    const sample = samples[level] ??= sampleOf(problem, accuracy, level, samples[level - 1]);
    const horizon = sample.start + sample.length;
    const mayFollow = !problem.lower && !sample.taper;
    const lastStop = isFollowed ? 0 : sample.cycles ? WORTH_FINISHING * horizon : Infinity;
    const least = needsLog ? LEAST_LOG_SURVIVAL : LEAST_SURVIVAL;
    const leastAt = (t: number): number => mayFollow && t > lastStop ? 0 : least / 10;
    const law = lawUpTo(problem, horizon, accuracy, needsLog, leastAt);
    const left = leftOver(law);
    let pass: Pass;
    let unseen = 0;
    const tail = law.end === horizon &&
      law.survival(horizon) > (mayFollow ? LEAST_LOG_SURVIVAL : least) && tailOf(law, sample);
    if (tail) {
      const { lumps, rate } = tail;
      const all = [...massesOf(law.panels, 0, sample.start), ...lumps];
      if (needsLog && !(1 / rate < Infinity)) throw tooRare();
      pass = {
        ...tallyOf(all),
        rate,
        doubt: Math.abs(totalMass(all) - 1) + 2 * rateRounding(rate),
      };
    } else {
      const masses = massesOf(law.panels, 0, law.end);
      const tally = tallyOf(masses);
      // The few paths that outlast a pulse may be trapped behind a barrier for very long.
      const settled = settlingTime(forcingsOf(problem));
      const isSwept = settled < law.end && law.survival(settled) > PLENTY;
      const wait = isSwept ? law.end : 1 / ((deep ??= deepDecay(problem, tol)).rate || 0);
      const time = Math.max(law.end, settled) + slowestPeriod(problem) + 2 * wait;
      unseen = doubtOf(tally, left, time);
      const rate = mayFollow && law.end > lastStop && rateOf(law, sample) || undefined;
      pass = { ...tally, rate, doubt: unseen + Math.abs(totalMass(masses) - 1) };
    }
    // Where one pass has seen the rate, the next need go only a little further.
    isFollowed ||= pass.rate !== undefined;
    const isFaint = pass.rate !== undefined && !(pass.rate > FAINT_RATE * spectralGap(problem));
    if (needsLog || !(isFaint || unseen > Math.max(accuracy, tol / 10))) return pass;
    needsLog = true;
    return solve(accuracy, level);
  }

  const { rate, ...estimate } = converge(tol, solve);
  return [estimate, rate ? { rate, error: estimate.error } : deep ?? deepDecay(problem, tol)];
}
