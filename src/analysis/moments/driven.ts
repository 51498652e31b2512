/** The moments under a drive that repeats: a transient, and then the lowest Floquet mode. */
import { UnsupportedError } from "../../model/errors.ts";
import type { Repetition } from "../../numerics/forcing.ts";
import type { ReducedProblem } from "../../numerics/reduce.ts";
import { Refinement } from "../../numerics/refinement.ts";
import { cycleOf, type DriveCycle, greatestHeight, sampledRange } from "../floquet/cycle.ts";
import { hazardLevels } from "../floquet/levels.ts";
import { fitHazard, PeriodicHazard } from "../../theory/hazard.ts";
import { rateRounding, relativeDifference } from "../tolerance.ts";
import { decayRateAt } from "../../theory/weber.ts";
import { type Estimate, type Moments, momentsDifference } from "./moments.ts";
import { tailMoments } from "./tail.ts";
import { joinMoments, solveTransient, type Transient } from "./transient.ts";

/** Each pass also waits longer for the start to fade, so that comparing two tests that too. */
const PASSES = [
  { accuracy: 1e-9, foldings: 27 },
  { accuracy: 1e-11, foldings: 31 },
  { accuracy: 1e-13, foldings: 35 },
  { accuracy: 1e-15, foldings: 39 },
];

/** The relative error from the rounding of the drive, which counts in units of √D. */
function driveRounding(cycle: DriveCycle): number {
  return 16 * Number.EPSILON * greatestHeight(cycle);
}

function* transients(
  problem: ReducedProblem,
  cycle: DriveCycle,
  from: number,
): Generator<Transient> {
  const { noise, distance, headroom } = problem;
  // The offset of the start fades as e^(−t), and the rate feels it multiplied by the height.
  const height = 1 + greatestHeight(cycle);
  const offset = (distance + Math.abs(headroom.evolve(distance, 0, from))) / Math.sqrt(noise);
  const delay = from + Math.log(height * (height + offset));
  const failures: string[] = [];
  for (const { accuracy, foldings } of PASSES) {
    const pass = solveTransient(problem, { from, tMax: delay + foldings }, accuracy);
    if (typeof pass !== "string") yield pass;
    else if (failures.push(pass) > PASSES.length - 2) {
      throw new UnsupportedError(pass);
    }
  }
}

/** Two equal levels, because the rate of a drive that has settled is known exactly. */
function settledHazards({ arcs: [arc], period }: DriveCycle): Iterator<PeriodicHazard> {
  // The logarithm of a rate that underflows need only be finite.
  const logRate = Math.max(Math.log(decayRateAt(arc.height(0))), -1000);
  const hazard = new PeriodicHazard([...fitHazard(() => logRate, arc.start, period)], period);
  return [hazard, hazard].values();
}

/** Without the periodic rate, the moments are still known if no path is left to follow it. */
function withoutTail(cycle: DriveCycle, passes: Refinement<Transient>, tol: number): Estimate {
  // If the free mean passes the threshold, each period takes about half of the paths or more.
  const isSwept = sampledRange(cycle, (arc, t) => arc.mean(t)).low < 0;
  const wait = 4 * (1 + cycle.period);
  const tail = { mean: wait, deviation: wait };
  return passes.until((coarsePass, finePass) => {
    if (!isSwept || finePass.survival !== 0) {
      throw new UnsupportedError(
        "the periodic rate that governs the tail cannot be resolved with the work allowed; " +
          "raise the noise or thin the drive, or use solve up to a horizon",
      );
    }
    const [coarse, fine] = [coarsePass, finePass].map((pass) => joinMoments(pass, tail));
    const error = fine.error + driveRounding(cycle) + momentsDifference(coarse, fine);
    return { ...fine, decayRate: NaN, error };
  }, ({ error }) => error <= tol)!;
}

/** Refines whichever of the two parts errs more, until `tol` is met or neither can do better. */
export function drivenMoments(
  problem: ReducedProblem,
  repetition: Repetition,
  tol: number,
): Estimate {
  const cycle = cycleOf(problem, repetition);
  const passes = new Refinement(transients(problem, cycle, repetition.from));
  const hazards = new Refinement(
    repetition.period === 0 ? settledHazards(cycle) : hazardLevels(cycle),
  );
  if (!hazards.coarse) return withoutTail(cycle, passes, tol);
  const join = (pass: Transient, hazard: PeriodicHazard): Moments & { error: number } =>
    joinMoments(pass, tailMoments(hazard, pass.end));
  for (;;) {
    const [pass, hazard] = [passes.fine!, hazards.fine!];
    const best = join(pass, hazard);
    const decayRate = hazard.total / hazard.period;
    const passError = momentsDifference(join(passes.coarse!, hazard), best);
    const hazardError = Math.max(
      momentsDifference(join(pass, hazards.coarse), best),
      relativeDifference(hazards.coarse.total, hazard.total),
    );
    const floor = best.error + driveRounding(cycle) + 2 * rateRounding(decayRate);
    const error = passError + hazardError + floor;
    const [worse] = (passError > hazardError ? [passes, hazards] : [hazards, passes]).filter(
      (part) => !part.isExhausted && (part === passes ? passError : hazardError) > error / 10,
    );
    if (error <= tol || !worse) return { ...best, decayRate, error };
    worse.advance();
  }
}
