import { UnsupportedError } from "../../model/errors.ts";
import { parseProblem, type Problem } from "../../model/problem.ts";
import { reduce, type ReducedProblem } from "../../numerics/reduce.ts";
import { missedTolerance } from "../../solvers/define_solver.ts";
import { requireRepetition } from "../floquet/cycle.ts";
import { drivenMoments } from "./driven.ts";
import { type Estimate, momentsDifference } from "./moments.ts";
import { siegertMoments } from "./siegert.ts";
import { rateRounding, toleranceOf, type ToleranceOptions } from "../tolerance.ts";
import { decayRateAt } from "../../theory/weber.ts";
import { requirePaperModel } from "../../numerics/paper_model.ts";

/** Statistics of the first-passage time over its whole tail, in membrane times. */
export interface PassageStatistics {
  /** The mean passage time. */
  mean: number;
  /** Its variance; Infinity where that overflows, which is from a mean of about 1e154 on. */
  variance: number;
  /** The standard deviation over the mean. */
  cv: number;
  /** −μ₁: in the long run the survival falls at this rate. NaN if it could not be resolved. */
  decayRate: number;
  /** The estimated relative error of each of the four. */
  errorEstimate: number;
  /** Whether all four are known to the tolerance. */
  converged: boolean;
  /** Everything that the user should know before trusting the numbers. */
  warnings: string[];
}

/** The first rule is already good to rounding; the second shows it. */
const SIEGERT_POINTS = [20, 30];
/** The mean is about e^(β²/2), which overflows before this height even from a start at the threshold. */
const OVERFLOW_HEIGHT = 40;

function tooRare(): UnsupportedError {
  return new UnsupportedError(
    "escape is so rare that the mean passage time overflows; keep the barrier ΔU/D under 700",
  );
}

function constantMoments({ noise, distance, headroom }: ReducedProblem): Estimate {
  const unit = Math.sqrt(noise);
  const height = headroom.at(0) / unit;
  if (height > OVERFLOW_HEIGHT) throw tooRare();
  const [coarse, fine] = SIEGERT_POINTS.map((n) => siegertMoments(height, distance / unit, n));
  const decayRate = decayRateAt(height);
  return { ...fine, decayRate, error: momentsDifference(coarse, fine) + rateRounding(decayRate) };
}

/**
 * The mean, variance, coefficient of variation and decay rate of the first-passage time. No horizon
 * is involved, so the drive must be constant or periodic, or become so.
 *
 * @example
 * ```ts
 * const { mean, cv } = passageStatistics({ noise: 0.1, drive: 0.5, start: 0 });
 * ```
 *
 * @throws {UnsupportedError} if the drive never repeats, or the mean overflows or cannot be resolved.
 */
export function passageStatistics(
  problem: Problem,
  options: ToleranceOptions = {},
): PassageStatistics {
  const tol = toleranceOf(options);
  const reduced = requirePaperModel("stats", reduce(parseProblem(problem), 0));
  const repetition = requireRepetition("a statistic over the whole tail", reduced.headroom);
  const { mean, deviation, decayRate, error } = repetition.period === 0 && repetition.from === 0
    ? constantMoments(reduced)
    : drivenMoments(reduced, repetition, tol);
  if (decayRate === 0 || mean === Infinity || deviation === Infinity) throw tooRare();
  const variance = deviation * deviation;
  const errorEstimate = error >= 0 ? error : Infinity;
  const warnings = [
    errorEstimate > tol &&
    missedTolerance(tol, errorEstimate),
    Number.isNaN(decayRate) && "the decay rate could not be resolved; the moments do not need it",
    variance === Infinity && "the variance overflows; it is (cv × mean)²",
  ].filter((warning) => typeof warning === "string");
  const converged = errorEstimate <= tol && !Number.isNaN(decayRate);
  return { mean, variance, cv: deviation / mean, decayRate, errorEstimate, converged, warnings };
}
