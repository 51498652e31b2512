/** The densities as they are returned: 0 where they are too small to be told from their error. */
import type { StationaryEstimate } from "./estimate.ts";
import type { Progress } from "./progress.ts";

/** A value is faint under this part of the error estimate, so that a 0 in its place stays within that. */
const FAINT = 0.5;
/** However large the error, no value above this part of the peak is left out. */
const MOST_FAINT = 1e-5;
/** The part of a faint value by which the passes may differ. */
const AGREEMENT = 0.1;

/** The values of each coarser pass at some points of the grid. */
type Rivals = (points: number[]) => Promise<ArrayLike<number>[]>;

/**
 * Errors can agree by chance, so a faint value stands only if the passes agree all the way to one that is
 * not faint.
 */
export async function resolved(
  values: Float64Array,
  errorEstimate: number,
  rivalsAt: Rivals,
): Promise<Float64Array> {
  const peak = values.reduce((most, value) => Math.max(most, value), 0);
  const floor = Math.min(FAINT * errorEstimate, MOST_FAINT) * peak;
  const stands = Array.from(values, (value) => !(Math.abs(value) < floor));
  const faint = [...values.keys()].filter((i) => !stands[i] && values[i] > 0);
  const rivals = await rivalsAt(faint);
  const agreeing = faint.filter((i, n) =>
    rivals.every((rival) => Math.abs(rival[n] - values[i]) <= AGREEMENT * values[i])
  );
  for (const i of agreeing) stands[i] = stands[i - 1] ?? false;
  for (const i of agreeing.reverse()) stands[i] ||= stands[i + 1] ?? false;
  return values.map((value, i) => stands[i] ? value : 0);
}

/** Without `rivals`, as for a formula, the densities have no noise. */
export async function resolvedDensities(
  { readout, rivals, errorEstimate }: StationaryEstimate,
  intervals: Float64Array,
  progress: Progress,
): Promise<{ intervalDensity: Float64Array; phaseDensity: Float64Array }> {
  const error = rivals.length > 0 ? errorEstimate : 0;
  const intervalsAt: Rivals = (points) => {
    const times = Float64Array.from(points, (i) => intervals[i]);
    return Promise.all(rivals.map((rival) => rival.intervalDensity(times, progress)));
  };
  const phasesAt: Rivals = (points) =>
    Promise.resolve(rivals.map((rival) => points.map((i) => rival.phaseDensity[i])));
  const intervalValues = await readout.intervalDensity(intervals, progress);
  return {
    intervalDensity: await resolved(intervalValues, error, intervalsAt),
    phaseDensity: await resolved(readout.phaseDensity, error, phasesAt),
  };
}
