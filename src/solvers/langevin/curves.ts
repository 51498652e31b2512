import { escapeRate } from "../../equations/passage_density.ts";
import type { Histogram } from "./histogram.ts";

/** With fewer paths left, the survival that divides the rate is uncertain by over a fifth. */
const FEWEST_PATHS_FOR_RATE = 25;

/** The estimates on the output grid. */
export interface SampledCurves {
  density: Float64Array;
  survival: Float64Array;
  rate: Float64Array;
  densityError: Float64Array;
  survivalError: Float64Array;
  /** The paths that had not crossed by the last grid time. */
  survivors: number;
}

/** The binomial standard error of count/paths. None or all counts as one off: it is no certainty. */
function standardError(count: number, paths: number): number {
  return Math.sqrt(Math.max(count, 1) * Math.max(paths - count, 1) / paths) / paths;
}

/** Every path counts in the normalisation. At t = 0 the curves are known: g = 0 and P = 1. */
export function estimateCurves(histogram: Histogram): SampledCurves {
  const { paths, bins: { points, step } } = histogram;
  const [density, survival, rate, densityError, survivalError] = Array.from(
    { length: 5 },
    () => new Float64Array(points),
  );
  let survivors = paths;
  survival[0] = 1;
  for (let i = 1; i < points; i++) {
    const count = histogram.around(i);
    survivors -= histogram.after(i - 1) + histogram.before(i);
    density[i] = count / paths / step;
    survival[i] = survivors / paths;
    rate[i] = survivors >= FEWEST_PATHS_FOR_RATE ? escapeRate(density[i], survival[i]) : NaN;
    densityError[i] = standardError(count, paths) / step;
    survivalError[i] = standardError(survivors, paths);
  }
  return { density, survival, rate, densityError, survivalError, survivors };
}
