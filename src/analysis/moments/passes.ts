/** Passes of `volterra` at rising accuracy, and the comparison of what they give. */
import { InputError, UnsupportedError } from "../../model/errors.ts";
import type { ReducedProblem } from "../../numerics/reduce.ts";
import { Refinement } from "../../numerics/refinement.ts";
import { endSurvival } from "../../solvers/panel.ts";
import { PassageLaw } from "../../solvers/volterra/passage_law.ts";
import { massesOf, totalMass } from "../masses.ts";
import { relativeDifference } from "../tolerance.ts";
import { type Estimate, type Tally, tallyDifference } from "./moments.ts";

/** What one pass finds. */
export interface Pass extends Tally {
  /** The relative error that no comparison shows: that of the paths which were not followed. */
  doubt: number;
  /** The decay rate, if the pass got far enough to see it. */
  rate?: number;
}

/** Without logarithms, a smaller P may not have all its digits between two bounds. */
export const LEAST_SURVIVAL = 1e-28;
/** Even with logarithms, a smaller P underflows in the masses. */
export const LEAST_LOG_SURVIVAL = 1e-280;
/** A slower decay, in units of the gap, may be lost beside the first passages unless logarithms are solved for. */
export const FAINT_RATE = 1e-5;
/** With fewer paths left than this, a law that can go no further is still of use. */
const SPARSE_SURVIVAL = 1e-10;
const COARSEST_ACCURACY = 1e-6;
const FINEST_ACCURACY = 1e-15;
const ACCURACY_GAIN = 30;
/** The errors of many panels add up, and a first pass that misses the tolerance costs a third. */
const FIRST_MARGIN = 4;
/** Two passes may agree by chance, but the error of one seldom exceeds this part of its accuracy. */
const LEAST_ERROR = 0.5;
/** For one pass: some seconds. */
const MAX_PANELS = 60_000;

export function tooRare(): UnsupportedError {
  return new UnsupportedError(
    "escape is so rare that the mean passage time overflows; give more noise or more drive, to keep the barrier ΔU/D under 700",
  );
}

/** The law up to `horizon`, or until P is under `least`. With `log`, tiny values of g count too. */
export function lawUpTo(
  problem: ReducedProblem,
  horizon: number,
  accuracy: number,
  log: boolean,
  least: (t: number) => number = () => (log ? LEAST_LOG_SURVIVAL : LEAST_SURVIVAL) / 10,
): PassageLaw {
  let [panels, lastSparse] = [0, NaN];
  const until = (t: number, survival: number): boolean => {
    if (survival > 0 && survival < SPARSE_SURVIVAL) lastSparse = t;
    if (++panels <= MAX_PANELS) return t === horizon || (survival > 0 && survival < least(t));
    throw new UnsupportedError(
      `the passages cannot be followed past t = ${t.toPrecision(3)} with the work allowed; give ` +
        "a slower or sparser drive, or use solve up to a horizon",
    );
  };
  const earliest = log ? horizon : undefined;
  const options = { horizon, accuracy, log, masses: true, earliest, extrapolate: false };
  try {
    return new PassageLaw(problem, { ...options, until });
  } catch (error) {
    if (!(error instanceof UnsupportedError && lastSparse > 0)) throw error;
    // The solver gave up with next to no path left. What those few could change is the caller's doubt.
    return new PassageLaw(problem, { ...options, until: (t) => t >= lastSparse });
  }
}

/** By how much ln P falls between two times. A small loss has its digits in g, and a large one in P. */
export function fallOver(law: PassageLaw, from: number, to: number): number {
  const present = law.survival(from);
  const lost = present > LEAST_LOG_SURVIVAL
    ? totalMass(massesOf(law.panels, from, to)) / present
    : 1;
  return lost < 0.5 ? -Math.log1p(-lost) : law.logSurvival(from) - law.logSurvival(to);
}

/** The most paths that can be left where a law ends. */
export function leftOver({ panels }: PassageLaw): number {
  const resolved = panels.findLast((panel) => endSurvival(panel) !== 0);
  const last = panels[panels.length - 1];
  // A P that is read as 0 is under its floor.
  const floor = Math.exp((last.floors?.survival ?? -Infinity) + last.logScale);
  if (resolved === last) return Math.abs(endSurvival(last));
  return Math.min(floor, resolved ? Math.abs(endSurvival(resolved)) : 1);
}

/** The relative error of a tally that lacks the share `left` of the paths, which end around `time`. */
export function doubtOf({ deviation, upper, lower }: Tally, left: number, time: number): number {
  if (left === 0) return 0;
  const rarest = Math.min(...[upper, lower].map(({ probability }) => probability || 1));
  return left * Math.max(1, time / deviation) ** 2 / rarest;
}

/** Results at rising accuracy. A finer one that cannot be had ends them, and the earlier ones stand. */
export function* levels<Result>(
  tol: number,
  solve: (accuracy: number, level: number) => Result,
): Generator<Result> {
  const wanted = Math.max(tol / FIRST_MARGIN, ACCURACY_GAIN * FINEST_ACCURACY);
  let accuracy = Math.min(COARSEST_ACCURACY, wanted);
  for (let level = 0; accuracy >= FINEST_ACCURACY / 2; level++, accuracy /= ACCURACY_GAIN) {
    try {
      yield solve(accuracy, level);
    } catch (error) {
      if (level < 2 || !(error instanceof InputError)) throw error;
      return;
    }
  }
}

/** Refines until two passes agree to `tol`, in the decay rate too if both have it. */
export function converge(
  tol: number,
  solve: (accuracy: number, level: number) => Pass,
): Estimate & { rate?: number } {
  const passes = levels(tol, (accuracy, level) => {
    const pass = solve(accuracy, level);
    return { ...pass, doubt: pass.doubt + LEAST_ERROR * accuracy };
  });
  return new Refinement(passes).until((coarse, fine) => {
    // Times are rounded too, which tells on a narrow distribution.
    const floor = fine.doubt + 16 * Number.EPSILON * (64 + fine.mean / fine.deviation);
    const rate = coarse.rate && fine.rate;
    const rateError = rate ? relativeDifference(coarse.rate!, rate) : 0;
    const change = Math.max(tallyDifference(coarse, fine), rateError);
    return { ...fine, rate, error: change + floor, isStuck: floor > tol && change < floor };
  }, ({ error, isStuck }) => error <= tol || isStuck)!;
}
