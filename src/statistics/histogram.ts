import { lastAtOrBefore } from "../model/table.ts";
import { type SampleTest, type SampleTestOptions, testCounts } from "./window_counts.ts";
import type { Window } from "./windows.ts";

/** Passages counted up to fixed times. */
interface CumulativeCounts {
  /** Rising times, none negative. */
  edges: Float64Array;
  /** The number of passages from the first edge up to each edge. */
  totals: Float64Array;
  paths: number;
}

/** The index of the edge nearest to `t`. */
export function nearestEdge(edges: Float64Array, t: number): number {
  const below = Math.max(0, lastAtOrBefore(edges, t));
  return t - edges[below] > edges[below + 1] - t ? below + 1 : below;
}

/** `testCensoredSample` for binned times. Its windows are moved to the nearest edges. */
export function testHistogram(
  { edges, totals, paths }: CumulativeCounts,
  survival: (t: number) => number,
  options: SampleTestOptions,
): SampleTest {
  const totalAt = (t: number): number => totals[nearestEdge(edges, t)];
  const snap = (windows: Window[]): Window[] => {
    const merged = new Map<string, Window>();
    for (const window of windows) {
      const [from, to] = [window.from, window.to].map((t) => edges[nearestEdge(edges, t)]);
      const key = `${from} ${to}`;
      merged.set(key, { from, to, share: window.share + (merged.get(key)?.share ?? 0) });
    }
    return [...merged.values()].filter(({ from, to }) => from < to);
  };
  const count = (from: number, to: number): number => Math.round(totalAt(to) - totalAt(from));
  const end = edges[edges.length - 1];
  return testCounts({ count, paths, end, complete: false, snap }, survival, options);
}
