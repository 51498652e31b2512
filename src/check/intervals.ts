/** The intervals of spike trains, in the data's unit of time. */
import { seedrandom } from "../deps/seedrandom.ts";
import { InputError } from "../model/errors.ts";

/** Each spike opens an interval. The last of each sender is still open when the recording ends. */
export interface Intervals {
  /** The time of the spike that opens each. */
  spikes: Float64Array;
  /** The time to the sender's next spike; NaN if there is none. */
  lengths: Float64Array;
  /** How many intervals each closed one stands for. */
  weight: number;
}

/** Sorts the spikes by sender and time, and pairs each with the next. */
export function intervalsOf(times: Float64Array, senders?: Float64Array): Intervals {
  const trains = new Map<number, number[]>();
  times.forEach((time, i) => {
    const train = trains.get(senders?.[i] ?? 0);
    if (train) train.push(time);
    else trains.set(senders?.[i] ?? 0, [time]);
  });
  if (trains.size === times.length) {
    throw new InputError(
      "no sender fires twice, so there is no interval; check them as passage times",
    );
  }
  const spikes = new Float64Array(times.length);
  const lengths = new Float64Array(times.length);
  let end = 0;
  for (const sender of Float64Array.from(trains.keys()).sort()) {
    const train = trains.get(sender)!;
    spikes.set(train, end);
    spikes.subarray(end, end + train.length).sort();
    for (let i = end; i < end + train.length; i++) lengths[i] = spikes[i + 1] - spikes[i];
    end += train.length;
    lengths[end - 1] = NaN;
  }
  return { spikes, lengths, weight: 1 };
}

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
