import type { Problem } from "../../model/problem.ts";
import { requireChoice, requireNumber, requireRecord } from "../../model/validate.ts";
import { missedTolerance } from "../../solvers/define_solver.ts";
import { FORMULA_NAMES } from "../../theory/rate_formulas.ts";
import { exactEstimate } from "./estimate.ts";
import { formulaEstimate } from "./formula_estimate.ts";
import { resolvedDensities } from "./resolved.ts";
import type { Restart } from "./restart.ts";
import { prepare } from "./task.ts";

/** What to compute and how well. */
export interface SpikeStatisticsOptions extends Restart {
  /** `volterra`, the default, is exact; the others are the rate approximation with that formula. */
  method?: "volterra" | "erf-rate" | "frozen-rate" | "corrected-rate";
  /**
   * The largest error allowed: of each density as a fraction of its peak, of the rate, mean and CV
   * relatively, and of the vector strength absolutely. The default is 1e-6; formulas have none.
   */
  tol?: number;
  /** False leaves both densities empty, so that only the scalars have to converge, which is faster. */
  densities?: boolean;
  /** The longest interval on the output grid. By default, long enough to show the density. */
  intervalMax?: number;
  /** The spacing of that grid, which has no bearing on accuracy. */
  step?: number;
  /** The number of phases on the output grid. Defaults to 360. */
  phases?: number;
  /** Cancels the run, which then rejects with the signal's reason. */
  signal?: AbortSignal;
  /** Called now and then with the fraction of the current pass that is done. */
  onProgress?: (fraction: number) => void;
}

/** The statistics of a train that has run for long. The phase of a time t is 2π·t/period. */
export interface SpikeStatistics {
  /** The name of the method. */
  method: string;
  /** Spikes per unit of time. */
  firingRate: number;
  /** The mean time from one spike to the next, refractory time included. */
  meanInterval: number;
  /** The standard deviation of the intervals over their mean. */
  cv: number;
  /** The period of drive, threshold and noise together; null if all are constant, or if there is none. */
  period: number | null;
  /** The length of the mean of e^(i·phase) over the spikes; null without a period. */
  vectorStrength: number | null;
  /** The angle of that mean, from −π to π; null if the mean is within its error of 0. */
  meanPhase: number | null;
  /** The output grid 0, step, 2·step, … */
  interval: Float64Array;
  /** The density of the intervals. It is never renormalised, and 0 where it is lost in its error. */
  intervalDensity: Float64Array;
  /** Evenly spaced phases from 0 to just under 2π; empty without a period. */
  phase: Float64Array;
  /** The density of the spikes' phases, per radian. */
  phaseDensity: Float64Array;
  /** In the measure of `tol`. For a formula, its measured distance from the exact statistics. */
  errorEstimate: number;
  /** The same for the rate, mean, CV and vector strength alone, which often have more digits. */
  scalarErrorEstimate: number;
  /** False if there was a tolerance and the error estimate exceeds it. */
  converged: boolean;
  /** Everything that the user should know before trusting the numbers. */
  warnings: string[];
}

export const SPIKE_METHODS = ["volterra", ...FORMULA_NAMES] as const;

const OPTION_KEYS: readonly (keyof SpikeStatisticsOptions)[] = [
  "reset",
  "refractory",
  "method",
  "tol",
  "densities",
  "intervalMax",
  "step",
  "phases",
  "signal",
  "onProgress",
];

const DEFAULT_TOLERANCE = 1e-6;
/** What is left of the vector strength of a formula whose rate does not vary. */
const FORMULA_ROUNDING = 1e-9;

/**
 * The stationary interval density, firing-phase density, rate, CV and vector strength under a
 * drive of constants, tones and periodic tables, without sampling. Moments cover the whole tail.
 * The problem's `start` has no bearing on them.
 *
 * @example A mean passage time of 0.5 and a refractory time of 0.3
 * ```ts
 * import assert from "node:assert/strict";
 * import { spikeStatistics } from "../../../mod.ts";
 *
 * const problem = { leak: 0, noise: 0.05, drive: 2 };
 * const { firingRate } = await spikeStatistics(problem, { reset: 0, refractory: 0.3 });
 * assert.ok(Math.abs(firingRate - 1 / 0.8) < 1e-6);
 * ```
 *
 * @throws {UnsupportedError} for a drive that does not recur, a neuron that may fall silent for ever,
 * a minimum that reaches the threshold under the paper's rule, or a rate formula without a barrier.
 */
export async function spikeStatistics(
  problem: Problem,
  options: SpikeStatisticsOptions = {},
): Promise<SpikeStatistics> {
  requireRecord("the options", options, OPTION_KEYS);
  const method = requireChoice("method", options.method ?? "volterra", SPIKE_METHODS);
  if (options.tol !== undefined) requireNumber("tol", options.tol, { above: 0, below: 1 });
  const task = prepare(problem, options);
  const isExact = method === "volterra";
  const tol = options.tol ?? (isExact ? DEFAULT_TOLERANCE : Infinity);
  const estimate = await (isExact ? exactEstimate(task, tol) : formulaEstimate(method, task));
  const { readout, grid, errorEstimate, scalarErrorEstimate, warnings } = estimate;
  const converged = errorEstimate <= tol;
  if (!converged) warnings.push(missedTolerance(tol, errorEstimate));
  if (!converged && scalarErrorEstimate <= tol) {
    warnings.push(
      "only the densities miss it: the rate, mean, CV and vector strength are good to " +
        scalarErrorEstimate.toExponential(1),
    );
  }
  const { meanInterval, cv, resultant: [cos, sin] } = readout.state;
  const strength = Math.hypot(cos, sin);
  const hasDirection = task.period > 0 &&
    strength > (isExact ? scalarErrorEstimate : FORMULA_ROUNDING);
  const interval = grid?.t ?? new Float64Array();
  const { intervalDensity, phaseDensity } = task.densities
    ? await resolvedDensities(estimate, interval, task.progress)
    : { intervalDensity: new Float64Array(), phaseDensity: new Float64Array() };
  return {
    method,
    firingRate: 1 / meanInterval,
    meanInterval,
    cv,
    period: task.period || null,
    vectorStrength: task.period > 0 ? strength : null,
    meanPhase: hasDirection ? Math.atan2(sin, cos) : null,
    interval,
    intervalDensity,
    phase: task.densities ? task.layout.phase : new Float64Array(),
    phaseDensity,
    errorEstimate,
    scalarErrorEstimate,
    converged,
    warnings,
  };
}
