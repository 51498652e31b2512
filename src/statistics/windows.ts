/** The stretches of time in which passages are counted. They depend on the model, not the data. */

/** The times after `from` up to `to`; a window from 0 includes 0. */
export interface Window {
  from: number;
  to: number;
  /** Its part of the false-alarm probability. The shares of all windows sum to at most 1. */
  share: number;
}

const FEWEST_BINS = 8;
const MOST_BINS = 512;
/** Bins that expect fewer passages than this add little power. */
const PASSAGES_PER_BIN = 8;
/** Each step into a tail divides its probability by this. */
const TAIL_RATIO = 4;
/** One kind of window is the total, one is cumulative, and one is the bins. */
const KIND_SHARE = 1 / 3;

/** The time up to `end` at which the rising function `escaped` reaches `level`, to 9 digits. */
export function quantile(escaped: (t: number) => number, level: number, end: number): number {
  let [low, high] = [0, end];
  for (let round = 0; round < 100 && high - low > 1e-9 * high; round++) {
    const middle = (low + high) / 2;
    if (escaped(middle) < level) low = middle;
    else high = middle;
  }
  return high;
}

/** What decides the windows. */
interface WindowPlan {
  /** 1 − P(t), known up to `end`. */
  escaped: (t: number) => number;
  end: number;
  /** The probability that a passage is recorded at all. */
  mass: number;
  paths: number;
  /** Tails are followed down to this probability. */
  rarest: number;
}

/**
 * The whole of [0, end]; windows from 0 to quantiles of the model, which reach far into both tails;
 * and bins of equal probability at every scale. Windows that end past `end` are left out, and their
 * share is not passed on.
 */
export function chooseWindows({ escaped, end, mass, paths, rarest }: WindowPlan): Window[] {
  let bins = FEWEST_BINS;
  while (bins < MOST_BINS && 2 * bins * PASSAGES_PER_BIN <= paths * mass) bins *= 2;
  const reached = escaped(end);
  const timeOf = (level: number): number =>
    level === 0 ? 0 : level > reached ? Infinity : quantile(escaped, level, end);
  const edges = Array.from({ length: bins + 1 }, (_, i) => timeOf(mass * i / bins));

  const ends = edges.slice(1, bins);
  const spans: [number, number][] = [];
  for (let tail = mass / bins / TAIL_RATIO; tail > rarest / TAIL_RATIO; tail /= TAIL_RATIO) {
    const late = timeOf(mass - tail);
    ends.push(timeOf(tail), late);
    spans.push([late, edges[bins]]);
  }
  for (let width = 1; width < bins; width *= 2) {
    for (let i = width; i < bins; i += width) spans.push([edges[i], edges[i + width]]);
  }
  return [
    { from: 0, to: end, share: KIND_SHARE },
    ...ends.map((to) => ({ from: 0, to, share: KIND_SHARE / ends.length })),
    ...spans.map(([from, to]) => ({ from, to, share: KIND_SHARE / spans.length })),
  ].filter(({ from, to }) => from < to && to <= end);
}
