/** A goodness-of-fit test for passage times of which those past a horizon were not seen. */
import { InputError } from "../model/errors.ts";
import { lastAtOrBefore } from "../model/table.ts";
import { requireNumber } from "../model/validate.ts";
import { type SampleTest, type SampleTestOptions, testCounts } from "./window_counts.ts";

export type { SampleTest, SampleTestOptions };

/** Independent paths, watched up to one time. */
interface CensoredSample {
  /** Passage times in any order. Those past `tMax` count as survivors. */
  times: ArrayLike<number>;
  /** The number of paths started. Those without a time survived past `tMax`. */
  paths: number;
  /** When watching stopped; Infinity if every path was followed to its passage. */
  tMax: number;
}

/** The number of entries of `sorted` in a window. */
export function countIn(sorted: Float64Array, from: number, to: number): number {
  return lastAtOrBefore(sorted, to) - (from === 0 ? -1 : lastAtOrBefore(sorted, from));
}

/** The times in rising order: the same array if it already is, so that retesting is cheap. */
export function sortedTimes(times: ArrayLike<number>): Float64Array {
  let inOrder = times instanceof Float64Array;
  for (let i = 0; i < times.length; i++) {
    const time = times[i];
    if (typeof time !== "number" || !(time >= 0)) requireNumber(`times[${i}]`, time, { min: 0 });
    if (i > 0 && time < times[i - 1]) inOrder = false;
  }
  return inOrder ? times as Float64Array : Float64Array.from(times).sort();
}

/**
 * Tests whether passage times follow `survival`, which is called only from 0 to `tMax` (or to the
 * last time, if `tMax` is infinite) plus the resolution.
 *
 * The model alone decides a set of windows. The count in each is binomial and is held to a proven
 * tail bound, and the windows share `alpha`. So a correct sample fails with probability at most
 * `alpha`, whatever its size and however rare passages are. Nothing is asymptotic.
 *
 * @throws {InputError} for a negative or NaN time, or more times than paths.
 */
export function testCensoredSample(
  sample: CensoredSample,
  survival: (t: number) => number,
  options: SampleTestOptions,
): SampleTest {
  const times = sortedTimes(sample.times);
  const paths = requireNumber("paths", sample.paths, {
    min: Math.max(1, times.length),
    max: Number.MAX_SAFE_INTEGER,
    integer: true,
  });
  const complete = sample.tMax === Infinity;
  if (complete && (times.length < paths || times[paths - 1] === Infinity)) {
    throw new InputError("some paths have no passage time; give the tMax that they survived");
  }
  // Ending at the last time is sound: the total then fails only if (1 − P(end))^paths, which is
  // uniformly distributed, is under its share of alpha.
  const end = complete
    ? Math.max(times[paths - 1], Number.MIN_VALUE)
    : requireNumber("tMax", sample.tMax, { above: 0 });
  const count = (from: number, to: number): number => countIn(times, from, to);
  return testCounts({ count, paths, end, complete }, survival, options);
}
