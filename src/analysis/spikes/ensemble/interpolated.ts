/** Reads a density that is dear to evaluate on a grid that is finer than most of it needs. */
import { lastAtOrBefore } from "../../../model/table.ts";
import { decayOver } from "../../../numerics/fast_math.ts";
import type { Effort } from "./effort.ts";
import { addSeries, powerSum, writePowers } from "./power_series.ts";
import { NODES, POSITIONS, tailOf } from "./span.ts";
import type { Waits } from "./waits.ts";

/** At rising lags. */
type Densities = (lags: Float64Array) => Float64Array;

/** Fewer points than this are evaluated one by one. */
const LEAST_POINTS = 1.5 * NODES;
/** Over this many times the passage of a Gaussian, no peak can hide between the nodes. */
const LONGEST = 2;
/** Over fewer cycles, lags that are folded into one lie hardly closer than they did. */
const LEAST_CYCLES = 2;
const WITH_ENDS = Float64Array.of(0, ...POSITIONS, 1);

/** From a polynomial wherever that holds them to the accuracy, relatively. */
export function interpolated(
  { orbit, accuracy, longest }: Effort,
  densities: Densities,
): Densities {
  const powers = new Float64Array(NODES);
  const read = (lags: Float64Array, out: Float64Array): Float64Array => {
    const [start, length] = [lags[0], lags.at(-1)! - lags[0]];
    if (lags.length < LEAST_POINTS || length === 0) {
      out.set(densities(lags));
      return out;
    }
    if (length <= Math.min(longest, LONGEST / (1 + orbit.speed))) {
      const found = densities(WITH_ENDS.map((x) => start + x * length));
      const values = found.subarray(1, -1);
      writePowers(powers, 0, values, 0, 1);
      // A kink between an end and the nearest node does not show in the coefficients.
      const atEnds = Math.abs(powerSum(powers, 0, 0) - found[0]) +
        Math.abs(powerSum(powers, 0, 1) - found[NODES + 1]);
      if (Math.max(tailOf(values, 0), atEnds) < accuracy * Math.min(...values)) {
        const piece = { start, length, rooted: false };
        for (let i = 0; i < lags.length;) i = addSeries(powers, 0, piece, 1, 0, lags, i, out);
        return out;
      }
    }
    const half = lags.length >> 1;
    read(lags.subarray(0, half), out.subarray(0, half));
    read(lags.subarray(half), out.subarray(half));
    return out;
  };
  return (lags) => read(lags, new Float64Array(lags.length));
}

/** Past the ends of these marches, each cycle is the last times a factor, so all are read in one. */
export function folded(effort: Effort, marches: readonly Waits[], densities: Densities): Densities {
  const cycle = marches.find(({ aged }) => aged.cycle.length < Infinity)?.aged.cycle;
  if (!cycle) return densities;
  const settled = Math.max(
    effort.orbit.period,
    ...marches.map(({ spans, cohorts }) => spans.at(-1)!.end - cohorts[0].time),
  );
  return (lags) => {
    const first = lastAtOrBefore(lags, settled) + 1;
    if (!(lags.at(-1)! - lags[first] > LEAST_CYCLES * cycle.length)) return densities(lags);
    const counts = lags.subarray(first).map((lag) => Math.floor((lag - settled) / cycle.length));
    const within = counts.map((count, i) => lags[first + i] - count * cycle.length);
    const sorted = within.toSorted();
    const found = interpolated(effort, densities)(sorted);
    const values = new Float64Array(lags.length);
    values.set(densities(lags.subarray(0, first)));
    within.forEach((lag, i) =>
      values[first + i] = found[lastAtOrBefore(sorted, lag)] *
        decayOver(-counts[i] * cycle.logDecay)
    );
    return values;
  };
}
