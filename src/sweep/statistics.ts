/** The statistics of one point of a sweep. */
import { passageStatistics } from "../analysis/moments/passage_statistics.ts";
import { UnsupportedError } from "../model/errors.ts";
import { MILLISECONDS } from "../model/quantity.ts";
import { type ColumnName, stretched, valueColumns } from "./columns.ts";
import type { Measured } from "./measure.ts";
import type { Point } from "./point.ts";
import type { Sweep } from "./sweep.ts";

type Statistics = Omit<Measured, ColumnName> & Partial<Record<ColumnName, number>>;

/** Whether each interval of a neuron is the refractory time and then this very first passage. */
function isRenewal({ problem }: Point): boolean {
  const { drive, noiseScale, threshold, start, startWidth } = problem;
  const isSteady = drive.tones.length === 0 && !drive.table && !noiseScale && threshold === 1;
  return isSteady && start === 0 && !startWidth;
}

/** Adds how the neuron fires in the long run. `hertz` is one spike per membrane time. */
async function withFiring(
  passage: Statistics,
  point: Point,
  hertz: number,
  tol?: number,
): Promise<Statistics> {
  const { problem, refractory = 0 } = point;
  if (isRenewal(point)) {
    // A neuron that may never fire again falls silent sooner or later.
    const { mean = NaN, probability = 1 } = passage;
    return { ...passage, firingRateHz: probability < 1 ? 0 : hertz / (mean + refractory) };
  }
  const { spikeStatistics } = await import("../analysis/spikes/statistics.ts");
  try {
    const firing = await spikeStatistics(problem, { reset: 0, refractory, tol, densities: false });
    return {
      ...passage,
      firingRateHz: hertz * firing.firingRate,
      vectorStrength: firing.vectorStrength ?? NaN,
      errorEstimate: Math.max(passage.errorEstimate, firing.errorEstimate),
      converged: passage.converged && firing.converged,
      warnings: [...passage.warnings, ...firing.warnings.map((text) => `firing rate: ${text}`)],
    };
  } catch (error) {
    if (!(error instanceof UnsupportedError)) throw error;
    return { ...passage, warnings: [...passage.warnings, `no firing rate: ${error.message}`] };
  }
}

/** In the sweep's unit of time. */
export async function statisticsAt(sweep: Sweep, point: Point): Promise<Measured> {
  const { base, clock, tol } = sweep;
  let statistics: Statistics = passageStatistics(point.problem, { tol });
  if ("neuron" in base) {
    const hertz = MILLISECONDS.s / (point.tau * MILLISECONDS[clock!.unit]);
    statistics = await withFiring(statistics, point, hertz, tol);
  }
  for (const name of valueColumns(sweep)) {
    statistics[name] = stretched(name, statistics[name] ?? NaN, point.tau);
  }
  return statistics;
}
