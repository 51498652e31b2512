import { escapeRate } from "../../equations/passage_density.ts";
import type { Bins, Histogram } from "./histogram.ts";

/** With fewer paths left, the survival that divides the rate is uncertain by over a fifth. */
const FEWEST_PATHS_FOR_RATE = 25;

/** The passages at one bound, and the estimates that follow from them. */
export interface SampledBound {
  histogram: Histogram;
  density: Float64Array;
  densityError: Float64Array;
  /** The paths that had crossed it by the last grid time. */
  crossed: number;
}

/** The estimates on the output grid. */
export interface SampledCurves {
  paths: number;
  bins: Bins;
  /** The threshold, and the lower bound if there is one. */
  bounds: SampledBound[];
  survival: Float64Array;
  rate: Float64Array;
  survivalError: Float64Array;
  /** The paths that had not crossed by the last grid time. */
  survivors: number;
}

/** The binomial standard error of count/paths. None or all counts as one off: it is no certainty. */
function standardError(count: number, paths: number): number {
  return Math.sqrt(Math.max(count, 1) * Math.max(paths - count, 1) / paths) / paths;
}

/** The passages since the grid time before `point`. */
function passagesUpTo(histogram: Histogram, point: number): number {
  return histogram.after(point - 1) + histogram.before(point);
}

function estimateBound(histogram: Histogram): SampledBound {
  const { paths, bins: { points, step } } = histogram;
  const [density, densityError] = [new Float64Array(points), new Float64Array(points)];
  let crossed = 0;
  for (let i = 1; i < points; i++) {
    const count = histogram.around(i);
    density[i] = count / paths / step;
    densityError[i] = standardError(count, paths) / step;
    crossed += passagesUpTo(histogram, i);
  }
  return { histogram, density, densityError, crossed };
}

/** Every path counts in the normalisation. At t = 0 the curves are known: g = 0 and P = 1. */
export function estimateCurves(counts: Histogram): SampledCurves {
  const { paths, bins } = counts;
  const bounds = counts.byBound().map(estimateBound);
  const [{ density }] = bounds;
  const [survival, rate, survivalError] = [0, 1, 2].map(() => new Float64Array(bins.points));
  let survivors = paths;
  survival[0] = 1;
  for (let i = 1; i < bins.points; i++) {
    for (const { histogram } of bounds) survivors -= passagesUpTo(histogram, i);
    survival[i] = survivors / paths;
    rate[i] = survivors >= FEWEST_PATHS_FOR_RATE ? escapeRate(density[i], survival[i]) : NaN;
    survivalError[i] = standardError(survivors, paths);
  }
  return { paths, bins, bounds, survival, rate, survivalError, survivors };
}
