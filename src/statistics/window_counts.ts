/** Holds the number of passages in each window of time to a binomial bound. */
import { requireNumber } from "../model/validate.ts";
import { ALPHA_RANGE, binomialBound } from "./bounds.ts";
import { chooseWindows, type Window } from "./windows.ts";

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
   * The largest deviation allowed in any window. An error of this size fails at least about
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

/** Passages that can be counted in windows up to `end`. */
interface Counts {
  count(from: number, to: number): number;
  paths: number;
  end: number;
  /** True if no path was cut off, so that `end` is merely the last passage. */
  complete: boolean;
  /** Moves the windows to times at which counts are known. */
  snap?(windows: Window[]): Window[];
}

/** The outcome is best told as the largest error of P itself, unless only a later window fails. */
function worstOf(comparisons: Comparison[]): Comparison {
  const failed = comparisons.filter(({ passed }) => !passed);
  const telling = failed.length > 0 ? failed : comparisons;
  const cumulative = telling.filter(({ from }) => from === 0);
  return (cumulative.length > 0 ? cumulative : telling)
    .reduce((worst, next) => Math.abs(next.deviation) > Math.abs(worst.deviation) ? next : worst);
}

/** The least and most passages that a window may hold. */
function countLimits(
  { from, to, share }: Window,
  paths: number,
  escaped: (t: number) => number,
  { alpha, slack, resolution }: Required<SampleTestOptions>,
): [number, number] {
  const bound = (side: 1 | -1): number => {
    const before = from === 0 ? 0 : escaped(from - side * resolution) - side * slack;
    const p = escaped(to + side * resolution) + side * slack - before;
    const range = binomialBound(paths, Math.min(1, Math.max(0, p)), alpha * share);
    return side > 0 ? range.high : range.low;
  };
  return [bound(-1), bound(1)];
}

function compareWindow(
  window: Window,
  { count: countIn, paths }: Counts,
  escaped: (t: number) => number,
  options: Required<SampleTestOptions>,
): Comparison {
  const { from, to } = window;
  const [low, high] = countLimits(window, paths, escaped, options);
  const count = countIn(from, to);
  const expected = escaped(to) - escaped(from);
  const deviation = expected - count / paths;
  const [shortfall, excess] = [expected - low / paths, high / paths - expected];
  const allowed = Math.max(0, deviation > 0 ? shortfall : excess);
  const widest = Math.max(shortfall, excess, 1 / paths);
  return { passed: count >= low && count <= high, deviation, allowed, from, to, widest };
}

/** The test behind `testCensoredSample` and `testHistogram`. */
export function testCounts(
  counts: Counts,
  survival: (t: number) => number,
  options: SampleTestOptions,
): SampleTest {
  const alpha = requireNumber("alpha", options.alpha, { ...ALPHA_RANGE, min: 1e-100 });
  const slack = requireNumber("slack", options.slack ?? 0, { min: 0 }) + ROUNDING_SLACK;
  const resolution = requireNumber("resolution", options.resolution ?? 0, { min: 0 });
  const { paths, end } = counts;
  const escaped = (t: number): number =>
    t <= 0 ? 0 : 1 - requireNumber("the model's survival", survival(t));
  const mass = counts.complete ? 1 : escaped(end);
  const rarest = Math.max(slack, alpha / paths / 1000);
  const windows = chooseWindows({ escaped, end, mass, paths, rarest });
  const comparisons = (counts.snap?.(windows) ?? windows)
    .map((window) => compareWindow(window, counts, escaped, { alpha, slack, resolution }));
  const { widest: _, ...worst } = worstOf(comparisons);
  return { ...worst, detectable: Math.max(...comparisons.map(({ widest }) => widest)) };
}

/** The least and most P that a sample may show at each time, if the test ends a window there. */
export function survivalLimits(
  times: readonly number[],
  paths: number,
  survival: (t: number) => number,
  options: Required<SampleTestOptions>,
): Record<"low" | "high", number[]> {
  const escaped = (t: number): number => t <= 0 ? 0 : 1 - survival(t);
  const end = times[times.length - 1];
  const rarest = Math.max(options.slack + ROUNDING_SLACK, options.alpha / paths / 1000);
  const windows = chooseWindows({ escaped, end, mass: escaped(end), paths, rarest });
  const { share } = windows[1] ?? windows[0];
  const limits = times.map((to) => countLimits({ from: 0, to, share }, paths, escaped, options));
  return {
    low: limits.map(([, most]) => 1 - most / paths),
    high: limits.map(([least]) => 1 - least / paths),
  };
}
