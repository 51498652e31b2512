/** A goodness-of-fit test for passage times of which those past a horizon were not seen. */
import { InputError } from "../../model/errors.ts";
import { lastAtOrBefore } from "../../model/table.ts";
import { requireNumber } from "../../model/validate.ts";
import { ALPHA_RANGE, binomialBound } from "./bounds.ts";
import { chooseWindows, type Window } from "./windows.ts";

/** Independent paths, watched up to one time. */
export interface CensoredSample {
  /** Passage times in any order. Those past `tMax` count as survivors. */
  times: ArrayLike<number>;
  /** The number of paths started. Those without a time survived past `tMax`. */
  paths: number;
  /** When watching stopped; Infinity if every path was followed to its passage. */
  tMax: number;
}

/** How strict the test is. */
export interface SampleTestOptions {
  /** The most that the probability of failing a correct sample may be. */
  alpha: number;
  /** An absolute error of P that is forgiven at every time. Defaults to 0. */
  slack?: number;
  /** An error of each time that is forgiven, such as its rounding. Defaults to 0. */
  resolution?: number;
}

/** The outcome of the test, with the window of time in which the sample deviates most. */
export interface SampleTest {
  /** Whether the count in every window is within its bounds. */
  passed: boolean;
  /**
   * The fraction of paths expected to cross in the window, less the fraction that did. If `from` is
   * 0, this is the observed P(`to`) less the expected one.
   */
  deviation: number;
  /** The largest size that a deviation of this sign may have in this window. */
  allowed: number;
  /** The start of the window. */
  from: number;
  /** The end of the window. */
  to: number;
  /**
   * The largest error of P allowed at any time tested. An error of this size fails at least about
   * half of all samples, and one of twice the size nearly all.
   */
  detectable: number;
}

/** 1 − P is known no better than this, whatever computed P. */
const ROUNDING_SLACK = 4 * Number.EPSILON;

/** A window's deviation, with the bounds on it in both directions. */
interface Comparison extends Omit<SampleTest, "detectable"> {
  widest: number;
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

/** A failure is best told as the largest error of P itself; a pass, as the closest call. */
function worstOf(comparisons: Comparison[], paths: number): Comparison {
  const failed = comparisons.filter(({ passed }) => !passed);
  const cumulative = failed.filter(({ from }) => from === 0);
  const pool = [cumulative, failed, comparisons].find((list) => list.length > 0)!;
  const size = ({ deviation, allowed }: Comparison): number =>
    Math.abs(deviation) / (failed.length > 0 ? 1 : allowed + 1 / paths);
  return pool.reduce((worst, next) => size(next) > size(worst) ? next : worst);
}

function compareWindow(
  { from, to, share }: Window,
  { times, paths }: { times: Float64Array; paths: number },
  escaped: (t: number) => number,
  { alpha, slack, resolution }: Required<SampleTestOptions>,
): Comparison {
  const bound = (side: 1 | -1): number => {
    const before = from === 0 ? 0 : escaped(from - side * resolution) - side * slack;
    const p = escaped(to + side * resolution) + side * slack - before;
    const range = binomialBound(paths, Math.min(1, Math.max(0, p)), alpha * share);
    return side > 0 ? range.high : range.low;
  };
  const [low, high] = [bound(-1), bound(1)];
  const count = countIn(times, from, to);
  const expected = escaped(to) - escaped(from);
  const deviation = expected - count / paths;
  const [shortfall, excess] = [expected - low / paths, high / paths - expected];
  const allowed = Math.max(0, deviation > 0 ? shortfall : excess);
  const widest = Math.max(shortfall, excess, 1 / paths);
  return { passed: count >= low && count <= high, deviation, allowed, from, to, widest };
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
  const alpha = requireNumber("alpha", options.alpha, { ...ALPHA_RANGE, min: 1e-100 });
  const slack = requireNumber("slack", options.slack ?? 0, { min: 0 }) + ROUNDING_SLACK;
  const resolution = requireNumber("resolution", options.resolution ?? 0, { min: 0 });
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
  const escaped = (t: number): number =>
    t <= 0 ? 0 : 1 - requireNumber("the model's survival", survival(t));
  const mass = complete ? 1 : escaped(end);
  const rarest = Math.max(slack, alpha / paths / 1000);
  const comparisons = chooseWindows({ escaped, end, mass, paths, rarest })
    .map((window) =>
      compareWindow(window, { times, paths }, escaped, { alpha, slack, resolution })
    );
  const { widest: _, ...worst } = worstOf(comparisons, paths);
  const widths = comparisons.filter(({ from }) => from === 0).map(({ widest }) => widest);
  return { ...worst, detectable: Math.max(...widths) };
}
