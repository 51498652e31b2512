import { roundToDigits } from "../../model/digits.ts";
import { HORIZON_RANGE } from "../../model/grid.ts";
import { type FullProblem, parseProblem, type Problem } from "../../model/problem.ts";
import { missedTolerance } from "../../solvers/define_solver.ts";
import { recordingsOf } from "../../solvers/grid_warnings.ts";
import { PassageLaw } from "../../solvers/volterra/passage_law.ts";
import { toleranceOf, type ToleranceOptions } from "../tolerance.ts";
import { wholeTail } from "./whole_tail.ts";

/**
 * Statistics of the first-passage time over its whole tail, in the problem's unit of time. Where
 * passage is not certain, the moments are those of the paths that do end, and a warning says so.
 */
export interface PassageStatistics {
  /** The mean time to either bound; Infinity without leak and drift. */
  mean: number;
  /** Its variance; Infinity also where that overflows, which is from a mean of about 1e154 on. */
  variance: number;
  /** The standard deviation over the mean; NaN if the mean is infinite. */
  cv: number;
  /**
   * −μ₁: in the long run the survival falls at this rate. It is 0 where P falls more slowly than any
   * exponential, Infinity where it falls faster, and NaN if it could not be resolved or there is none.
   */
  decayRate: number;
  /** The estimated relative error of each number. */
  errorEstimate: number;
  /** That a path ever ends. */
  probability: number;
  /** That it ends at the threshold. This and the next three are given if there is a lower bound. */
  upperProbability?: number;
  /** The mean time of the paths that end at the threshold; NaN if they are too few for a double. */
  upperMean?: number;
  /** That it ends at the lower bound. */
  lowerProbability?: number;
  /** The mean time of the paths that end there. */
  lowerMean?: number;
  /** Whether all numbers that the problem has are known to the tolerance. */
  converged: boolean;
  /** Everything that the user should know before trusting the numbers. */
  warnings: string[];
}

/** A warning gives a share of the paths to two digits, which the coarsest law has. */
const SHARE_ACCURACY = 1e-5;

/** The paths that outlive a recording see its last value for ever, and may then decide the moments. */
function recordingWarnings(problem: FullProblem, tol: number): string[] {
  return recordingsOf(problem).flatMap(({ name, end }) => {
    const horizon = Math.min(Math.max(end, HORIZON_RANGE.min), HORIZON_RANGE.max);
    const until = (_: number, survival: number): boolean => survival < tol;
    const left = new PassageLaw(problem, { horizon, accuracy: SHARE_ACCURACY, until })
      .survival(horizon);
    if (!(left >= tol)) return [];
    return `${name}.table ends while a share of ${roundToDigits(left, 2)} of the paths is ` +
      "left, and they see its last value for ever; give a longer table, or a period to repeat it";
  });
}

function uncertainPassage(probability: number): string {
  const rounded = roundToDigits(probability, 10);
  const chance = rounded < 1 ? `is ${rounded}` : "falls short of 1 by too little to show";
  return `passage is not certain: some paths never end, and the probability of a passage ${chance}; ` +
    "the mean, variance and CV are those of the paths that do end";
}

/**
 * The mean, variance, coefficient of variation and decay rate of the first-passage time, and the
 * probability and mean time of each bound. No horizon is involved.
 *
 * @example Without drift, a path from a quarter of the way up leaves by the top once in four times
 * ```ts
 * import assert from "node:assert/strict";
 * import { passageStatistics } from "../../../mod.ts";
 *
 * const problem = { leak: 0, noise: 0.5, lower: 0, start: 0.25, threshold: 1 };
 * const { mean, upperProbability } = passageStatistics(problem);
 * assert.ok(Math.abs(upperProbability! - 0.25) < 1e-8 && Math.abs(mean - 0.1875) < 1e-8);
 * ```
 *
 * @throws {UnsupportedError} if the mean overflows, or the drive neither recurs nor ends all paths.
 */
export function passageStatistics(
  problem: Problem,
  options: ToleranceOptions = {},
): PassageStatistics {
  const tol = toleranceOf(options);
  const parsed = parseProblem(problem);
  const { estimate, decay, isCertain = true, remark } = wholeTail(parsed, tol);
  const { mean, deviation, upper, lower } = estimate;
  const variance = deviation * deviation;
  const error = Math.max(estimate.error, decay?.error ?? 0);
  const errorEstimate = error >= 0 ? error : Infinity;
  // Only what the estimate covers is taken off, so a larger excess would still show.
  const atMostOne = (p: number): number => p > 1 && p - 1 <= errorEstimate ? 1 : p;
  const probability = isCertain ? 1 : atMostOne(upper.probability + lower.probability);
  const lacksRate = Number.isNaN(decay?.rate);
  const warnings = [
    errorEstimate > tol && missedTolerance(tol, errorEstimate),
    !isCertain && uncertainPassage(probability),
    remark,
    ...recordingWarnings(parsed, tol),
    parsed.lower !== undefined && Number.isNaN(upper.mean + lower.mean) &&
    "too few paths reach one bound for a double to hold, so its mean time is not known",
    lacksRate && "the decay rate could not be resolved; the moments do not need it",
    variance === Infinity && mean < Infinity && "the variance overflows; it is (cv × mean)²",
  ].filter((warning) => typeof warning === "string");
  return {
    mean,
    variance,
    cv: deviation / mean,
    decayRate: decay?.rate ?? NaN,
    errorEstimate,
    probability,
    ...parsed.lower !== undefined && {
      upperProbability: atMostOne(upper.probability),
      upperMean: upper.mean,
      lowerProbability: atMostOne(lower.probability),
      lowerMean: lower.mean,
    },
    converged: errorEstimate <= tol && !lacksRate,
    warnings,
  };
}
