/** Fewer or smoother intervals, for a search that reads them often. */
import { seedrandom } from "../deps/seedrandom.ts";
import type { Intervals } from "../fit/intervals.ts";

export { type Intervals, intervalsOf } from "../fit/intervals.ts";

/** About `most` of the intervals. Each is chosen without regard to its length, so none is favoured. */
export function someIntervals(intervals: Intervals, most: number): Intervals {
  const { spikes, lengths } = intervals;
  if (spikes.length <= most) return intervals;
  const random = seedrandom.alea("intervals");
  const kept = new Uint8Array(spikes.length).map(() => random() * spikes.length < most ? 1 : 0);
  const keep = (values: Float64Array): Float64Array => values.filter((_, i) => kept[i] === 1);
  return { ...intervals, spikes: keep(spikes), lengths: keep(lengths) };
}

/** Spreads lengths that lie on a grid over one step, so that no bin is empty by the grid's doing. */
export function dither(intervals: Intervals, step: number): Intervals {
  const random = seedrandom.alea("dither");
  return {
    ...intervals,
    lengths: intervals.lengths.map((length) => Math.abs(length + step * (random() - 0.5))),
  };
}

/** The open intervals, and `most` evenly spaced quantiles of the rest. For a constant drive only. */
export function condense(intervals: Intervals, most: number): Intervals {
  const closed = intervals.lengths.filter((length) => length >= 0).sort();
  if (closed.length <= most) return intervals;
  const open = intervals.spikes.filter((_, i) => Number.isNaN(intervals.lengths[i]));
  const weight = closed.length / most;
  const spikes = new Float64Array(most + open.length);
  spikes.set(open, most);
  const lengths = spikes.map((_, i) => i < most ? closed[Math.floor((i + 0.5) * weight)] : NaN);
  return { spikes, lengths, weight };
}
