/** The Floquet problem: the decay and the rate that remain once the start is forgotten. */
import { UnsupportedError } from "../../model/errors.ts";
import { parseProblem, type Problem } from "../../model/problem.ts";
import { reduce } from "../../numerics/reduce.ts";
import { Refinement } from "../../numerics/refinement.ts";
import { cycleOf, type DriveCycle, hasBreak, requireRepetition, sampledRange } from "./cycle.ts";
import { gapLevels, hazardLevels } from "./levels.ts";
import type { PeriodicHazard } from "../../theory/hazard.ts";
import {
  rateRounding,
  relativeDifference,
  toleranceOf,
  type ToleranceOptions,
} from "../tolerance.ts";

/** The true escape rate in the periodic regime. */
export interface PeriodicRate {
  /** The period of the drive; 1/leak stands in for that of a constant drive. */
  period: number;
  /** −μ₁, which is the mean of the rate over a period. */
  decayRate: number;
  /** κ at any time, on the problem's own clock. */
  rate(t: number): number;
  /** Times that cut one period, from the first to the last, into parts on which κ is smooth. */
  knots: number[];
  /** The estimated relative error of `decayRate`. */
  errorEstimate: number;
  /** The estimated largest relative error of `rate`. It peaks just behind a jump or kink. */
  rateError: number;
  /** Whether both errors meet the tolerance; with jumps or kinks, `rateError` only its root. */
  converged: boolean;
}

/** The two leading Floquet exponents. */
export interface FloquetExponents {
  /** μ₁ < 0: in the long run the survival falls as e^(μ₁t). */
  mu1: number;
  /** μ₂. Exponents are defined up to multiples of iω, and in one dimension one choice is real. */
  mu2: number;
  /** μ₁ − μ₂ ≥ leak, the rate at which the start is forgotten. */
  gap: number;
  /** The estimated relative error of each of the three. */
  errorEstimate: number;
  /** Whether that meets the tolerance. */
  converged: boolean;
}

/** Positions within a piece at which two levels are compared; the first ones look behind a jump. */
const PROBES = [0.002, 0.03, 0.2, 0.45, 0.7, 0.93];
/** A step may be this many times 1/gap, over which even the first level follows the decay to 1e-7. */
const GAP_STEP = 1.5;

/** The cycle of a problem. `purpose` names what needs the drive to repeat. */
export function problemCycle(purpose: string, problem: Problem): DriveCycle {
  const reduced = reduce(parseProblem(problem), 0);
  const { leak, lower, noiseScale } = reduced;
  if (leak <= 0 || lower || noiseScale) {
    const extra = lower
      ? "a lower bound"
      : noiseScale
      ? "a noiseScale that changes"
      : `the leak ${leak}`;
    throw new UnsupportedError(
      `${purpose} is solved about a Gaussian of fixed width beside one bound, and this problem has ` +
        `${extra}; stats gives its decay rate, and solve its rate`,
    );
  }
  return cycleOf(reduced, requireRepetition(purpose, reduced.headroom));
}

function unresolved(what: string): UnsupportedError {
  return new UnsupportedError(
    `${what} cannot be resolved with the work allowed; it grows with the swing of the drive over ` +
      "√noise and with the period, so raise the noise, or use solve up to a horizon",
  );
}

function largestLogDifference(fine: PeriodicHazard, coarse: PeriodicHazard): number {
  let largest = 0;
  for (const { start, length } of fine.pieces) {
    for (const t of PROBES.map((x) => start + x * length)) {
      largest = Math.max(largest, Math.abs(fine.logRate(t) - coarse.logRate(t)));
    }
  }
  return largest;
}

/** {@link periodicRate} for a cycle. */
export function cycleRate(cycle: DriveCycle, tol: number): PeriodicRate {
  const { leak } = cycle;
  const period = cycle.period / leak;
  const isSmooth = !hasBreak(cycle, "height") && !hasBreak(cycle, "velocity");
  // Behind a break the rate goes like a root of the time, and so does its error with the step.
  const rateTolerance = isSmooth ? tol : Math.sqrt(tol);
  const result = new Refinement(hazardLevels(cycle)).until((coarse, fine): PeriodicRate => {
    const decayRate = fine.total / period;
    const rounding = rateRounding(decayRate);
    const errorEstimate = relativeDifference(coarse.total, fine.total) + rounding;
    const rateError = Math.expm1(largestLogDifference(fine, coarse)) + rounding;
    const converged = errorEstimate <= tol && rateError <= rateTolerance;
    const knots = [
      ...fine.pieces.map(({ start }) => start / leak),
      fine.pieces[0].start / leak + period,
    ];
    const rate = (t: number): number => leak * Math.exp(fine.logRate(leak * t));
    return { period, decayRate, rate, knots, errorEstimate, rateError, converged };
  }, ({ converged }) => converged);
  if (!result) throw unresolved("the periodic rate");
  return result;
}

/**
 * The rate κ(t) of the lowest Floquet mode, which the true rate approaches from any start. It keeps
 * its relative accuracy at any barrier, and the drive may take the minimum past the threshold.
 *
 * @example The rate of a solve becomes the periodic one
 * ```ts
 * import assert from "node:assert/strict";
 * import { periodicRate, preset, solve } from "../../../mod.ts";
 *
 * const problem = preset("paper-fast");
 * const { rate } = await solve(problem, { at: [50] });
 * assert.ok(Math.abs(periodicRate(problem).rate(50) / rate[0] - 1) < 1e-6);
 * ```
 *
 * @throws {UnsupportedError} if the drive never repeats, or the problem is too large to resolve.
 */
export function periodicRate(problem: Problem, options: ToleranceOptions = {}): PeriodicRate {
  const tol = toleranceOf(options);
  return cycleRate(problemCycle("the periodic rate", problem), tol);
}

/** A rate and its relative error, from successive estimates of it. */
function converge(what: string, estimates: Iterator<number>, tol: number): [number, number] {
  const [rate, error] = new Refinement(estimates).until(
    (coarse, fine) => [fine, relativeDifference(coarse, fine) + rateRounding(fine)],
    ([, error]) => error <= tol,
  ) ?? [NaN, NaN];
  if (!(error < Infinity)) throw unresolved(what);
  return [rate, error];
}

/**
 * The two leading exponents of the Floquet problem. The work grows in proportion to the period.
 *
 * @example With the minimum at the threshold, the exponents are −1 and −3
 * ```ts
 * import assert from "node:assert/strict";
 * import { floquetExponents } from "../../../mod.ts";
 *
 * const { mu1, gap } = floquetExponents({ noise: 0.1, drive: 1, start: 0 });
 * assert.ok(Math.abs(mu1 + 1) < 1e-7 && Math.abs(gap - 2) < 1e-7);
 * ```
 *
 * @throws {UnsupportedError} if the drive never repeats, or the problem is too large to resolve.
 */
export function floquetExponents(
  problem: Problem,
  options: ToleranceOptions = {},
): FloquetExponents {
  const tol = toleranceOf(options);
  const cycle = problemCycle("the Floquet problem", problem);
  // A frozen gap is at most about 2, and grows as in Airy's equation beyond the threshold.
  const depth = Math.max(0, -sampledRange(cycle, (arc, t) => arc.mean(t)).low);
  const longestStep = GAP_STEP / (1 + Math.cbrt(depth * depth));
  const [gap, gapError] = converge("the gap to μ₂", gapLevels(cycle, longestStep), tol);
  const rates = hazardLevels(cycle).map(({ total, period }) => total / period);
  const [rate, rateError] = converge("μ₁", rates, tol);
  const errorEstimate = Math.max(gapError, rateError);
  const { leak } = cycle;
  return {
    mu1: -leak * rate,
    mu2: -leak * (rate + gap),
    gap: leak * gap,
    errorEstimate,
    converged: errorEstimate <= tol,
  };
}
