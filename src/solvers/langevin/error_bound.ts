/** The error estimate of a sampled run: sampling error, averaging over bins and time-step bias. */
import type { CurveErrors } from "../../model/grid.ts";
import type { ReducedProblem } from "../../numerics/reduce.ts";
import { binError } from "./bin_error.ts";
import type { SampledCurves } from "./curves.ts";
import type { Histogram } from "./histogram.ts";

/** The probability that sampling error passes its bound anywhere on the grid. */
const MISS_PROBABILITY = 1e-4;
/** It is shared equally by the survival and the density, and by the two signs of the error. */
const LOG_ODDS = Math.log(4 / MISS_PROBABILITY);

/** A run whose time-step bias is bounded beforehand. */
export interface BoundedRun {
  histogram: Histogram;
  curves: SampledCurves;
  bias: CurveErrors;
}

/** In the measure of the tolerance. */
export interface ErrorBound {
  total: number;
  /** The bound on the sampling error of the density alone. */
  sampling: number;
  /** The estimate for averaging over bins alone. */
  averaging: number;
}

/** The Dvoretzky–Kiefer–Wolfowitz bound on the sampling error of a whole survival curve. */
export function survivalBound(paths: number): number {
  return Math.sqrt(LOG_ODDS / (2 * paths));
}

/** Chernoff's bound on how far the expected count lies from an observed one. */
function countBound(count: number, logOdds: number): number {
  return logOdds + Math.sqrt(logOdds * (2 * count + logOdds));
}

/** Chernoff's lower bound on an expected count; positive once anything was counted. */
function leastExpected(count: number): number {
  return Math.max(count - Math.sqrt(2 * LOG_ODDS * count), count * Math.exp(-1 - LOG_ODDS / count));
}

/**
 * Bounds the error of `curves` by their distance from a run of bounded bias plus the error of that
 * run. If the curves have a bounded bias themselves, they are their own `reference`.
 */
export function boundError(
  problem: ReducedProblem,
  curves: SampledCurves,
  reference: BoundedRun,
): ErrorBound {
  const { histogram, bias, curves: known } = reference;
  const { paths, bins: { points, step, tMax } } = histogram;
  const logOdds = LOG_ODDS + Math.log(points);
  const perPassage = 1 / (paths * step);
  // Errors are measured against the true peak, so only what is sure of it may be used.
  let peak = leastExpected(paths - known.survivors) / paths / tMax;
  let [highest, density, survival, sampling, averaging] = [0, 0, 0, 0, 0];
  for (let i = 1; i < points; i++) {
    const count = histogram.around(i);
    const chance = countBound(count, logOdds) * perPassage;
    const smoothing = binError(problem, histogram, i) * perPassage;
    const distance = Math.abs(curves.density[i] - known.density[i]);
    peak = Math.max(peak, known.density[i] - chance - smoothing);
    highest = Math.max(highest, curves.density[i]);
    density = Math.max(density, distance + chance + smoothing);
    survival = Math.max(survival, Math.abs(curves.survival[i] - known.survival[i]));
    sampling = Math.max(sampling, chance);
    averaging = Math.max(averaging, smoothing);
  }
  // A density is not negative, so an estimate is too low by at most the peak, too high by itself.
  const atWorst = highest === 0 ? 1 : Math.max(1, highest / peak);
  const total = Math.max(
    Math.min(density / peak + bias.density, atWorst),
    Math.min(survival + survivalBound(paths) + bias.survival, 1),
  );
  return { total, sampling: sampling / peak, averaging: averaging === 0 ? 0 : averaging / peak };
}
