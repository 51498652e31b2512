import type { Forcing } from "./forcing.ts";
import type { Segment } from "./segment.ts";

/** A time span over which the headroom is smooth, and no tone turns by more than half a cycle. */
export interface Stretch {
  start: number;
  length: number;
  /** The headroom from `start` on. */
  segment: Segment;
}

/** An upper bound on the number of stretches between two times, found without visiting them. */
export function stretchCount(headroom: Forcing, from: number, to: number): number {
  return headroom.breakCount(to) + 1 + Math.ceil((to - from) * headroom.fastestOmega / Math.PI);
}

/** Cuts the time from `from` to `to` into stretches. */
export function* stretches(headroom: Forcing, from: number, to: number): Generator<Stretch> {
  const longest = Math.PI / headroom.fastestOmega;
  for (let start = from; start < to;) {
    const segment = headroom.segment(start);
    const smoothEnd = Math.min(segment.end, to);
    const parts = Math.ceil((smoothEnd - start) / longest - 1e-9);
    const end = parts > 1 ? start + (smoothEnd - start) / parts : smoothEnd;
    // A table's point can miss the end of a period by rounding; what lies between is no stretch.
    if (start === from || to - start > 4 * Number.EPSILON * to) {
      yield { start, length: end - start, segment };
    }
    start = end;
  }
}
