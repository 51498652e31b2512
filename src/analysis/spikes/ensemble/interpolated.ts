/** Reads a density that is dear to evaluate on a grid that is finer than most of it needs. */
import { dot } from "../../../numerics/vectors.ts";
import type { Effort } from "./effort.ts";
import { cardinalsAt, NODES, POSITIONS, tailOf } from "./span.ts";

/** Fewer points than this are evaluated one by one. */
const LEAST_POINTS = 1.5 * NODES;
/** Over this many times the passage of a Gaussian, no peak can hide between the nodes. */
const LONGEST = 2;

/** The density at rising lags, from a polynomial wherever that holds it to the accuracy, relatively. */
export function interpolated(
  { orbit, accuracy }: Effort,
  density: (lag: number) => number,
  lags: Float64Array,
): Float64Array {
  const cardinals = new Float64Array(NODES);
  const read = (some: Float64Array): Float64Array => {
    if (some.length < LEAST_POINTS) return some.map(density);
    const [start, length] = [some[0], some.at(-1)! - some[0]];
    if (length <= LONGEST / (1 + orbit.speed)) {
      const values = POSITIONS.map((x) => density(start + x * length));
      if (tailOf(values, 0) < accuracy * Math.min(...values)) {
        return some.map((lag) => {
          const factor = cardinalsAt((lag - start) / length, cardinals);
          return dot(cardinals, values) / factor;
        });
      }
    }
    const [both, half] = [new Float64Array(some.length), some.length >> 1];
    both.set(read(some.subarray(0, half)));
    both.set(read(some.subarray(half)), half);
    return both;
  };
  return read(lags);
}
