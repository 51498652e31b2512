/** The error estimate of a sampled run: sampling error, averaging over bins and time-step bias. */
import type { CurveErrors } from "../../model/grid.ts";
import type { ReducedProblem } from "../../numerics/reduce.ts";
import { binError } from "./bin_error.ts";
import type { SampledBound, SampledCurves } from "./curves.ts";

/** The probability that sampling error passes its bound anywhere on the grid. */
const MISS_PROBABILITY = 1e-4;
/** It is shared equally by the survival and the density, and by the two signs of the error. */
const LOG_ODDS = Math.log(4 / MISS_PROBABILITY);

/**
 * A difference from the control run counts as bias beyond this many standard errors. The bias that
 * this leaves out is smaller than the slack in the bound on the sampling error.
 */
const BIAS_SIGNIFICANCE = 2;
/** The error of a bin is only an estimate, and a peak set too high would shrink every error. */
const BIN_ERROR_MARGIN = 2;

/** In the measure of the tolerance. */
export interface ErrorBound {
  total: number;
  /** The sampling error alone, against the observed peak. */
  sampling: number;
  /** The error of averaging over bins alone, against the observed peak. */
  averaging: number;
  /** That error and the measured time-step bias together, which more paths do not remove. */
  systematic: number;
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
 * A lower bound on the true peak, which errors are measured against. The peak is at least the mean
 * of any stretch of the grid, and a long stretch has less noise than one bin.
 */
function leastPeak({ histogram, crossed }: SampledBound, binErrors: Float64Array): number {
  const { paths, bins: { points, step, tMax } } = histogram;
  let peak = leastExpected(crossed) / paths / tMax;
  const counts = binErrors.map((_, i) => i === 0 ? 0 : histogram.around(i)).subarray(1);
  const errors = binErrors.slice(1);
  for (let width = 1, stretches = points - 1; stretches > 0; width *= 2, stretches >>= 1) {
    for (let i = 0; i < stretches; i++) {
      if (counts[i] === 0) continue;
      const least = leastExpected(counts[i]) - BIN_ERROR_MARGIN * errors[i];
      peak = Math.max(peak, least / (width * paths * step));
    }
    for (let i = 0; 2 * i + 1 < stretches; i++) {
      counts[i] = counts[2 * i] + counts[2 * i + 1];
      errors[i] = errors[2 * i] + errors[2 * i + 1];
    }
  }
  return peak;
}

/** The part of the gap between two densities at a grid time that chance does not explain. */
function densityGap(main: SampledBound, control: SampledBound, i: number): number {
  const noise = Math.hypot(main.densityError[i], control.densityError[i]);
  const gap = Math.abs(main.density[i] - control.density[i]);
  return Math.max(0, gap - BIAS_SIGNIFICANCE * noise);
}

/** The largest gap between two survival curves, with its sign. */
export function survivalGap(main: SampledCurves, control: SampledCurves): number {
  return main.survival.reduce((largest, value, i) => {
    const gap = value - control.survival[i];
    return Math.abs(gap) > Math.abs(largest) ? gap : largest;
  }, 0);
}

/**
 * Estimates the error of `main`. Its time-step bias is its gap from `control` plus `bias`, the bound
 * on the bias of that run. A run whose own bias is bounded is its own control.
 */
export function boundError(
  problem: ReducedProblem,
  main: SampledCurves,
  control: SampledCurves,
  bias: CurveErrors,
): ErrorBound {
  const { paths, bins: { points, step, bounds } } = main;
  const controlPaths = control.paths;
  const logOdds = LOG_ODDS + Math.log(bounds * points);
  // Each is the largest over both bounds, as the peak of the tolerance is.
  let [peak, highest, density, sampling, averaging, systematic] = [0, 0, 0, 0, 0, 0];
  for (const [k, own] of main.bounds.entries()) {
    const other = control.bounds[k];
    const { headroom } = k === 0 ? problem : problem.lower!;
    const binErrors = new Float64Array(points);
    for (let i = 1; i < points; i++) {
      binErrors[i] = binError(problem, headroom, other.histogram, i);
      const chance = countBound(own.histogram.around(i), logOdds) / (paths * step);
      const smoothing = binErrors[i] / (controlPaths * step);
      const gap = main === control ? 0 : densityGap(own, other, i);
      highest = Math.max(highest, own.density[i]);
      density = Math.max(density, chance + smoothing + gap);
      sampling = Math.max(sampling, chance);
      averaging = Math.max(averaging, smoothing);
      systematic = Math.max(systematic, smoothing + gap);
    }
    peak = Math.max(peak, leastPeak(other, binErrors));
  }
  // A density is not negative, so an estimate is too low by at most the peak, too high by itself.
  const atWorst = highest === 0 ? 1 : Math.max(1, highest / peak);
  const survival = Math.abs(survivalGap(main, control)) + survivalBound(controlPaths);
  const total = Math.max(
    Math.min(density / peak + bias.density, atWorst),
    Math.min(survival + bias.survival, 1),
  );
  const observed = Math.max(highest, peak, 1 / (paths * step));
  return {
    total,
    sampling: sampling / observed,
    averaging: averaging / observed,
    systematic: systematic / observed,
  };
}
