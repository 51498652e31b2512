/** The intervals of spike trains, in the data's unit of time. */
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
      "no sender fires twice, so there is no interval; take them as passage times",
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
