/** The polynomial of a span as a power series, for reading it at many times. */
import { addProduct, clear } from "./algebra.ts";
import { NODES, POSITIONS, type Span } from "./span.ts";

const SCRATCH = new Float64Array(NODES);

/** Row k has the factors of z^k in the cardinals, where z runs from −1 to 1. */
const TO_POWERS = new Float64Array(NODES ** 2);
POSITIONS.forEach((x, j) => {
  let series = [1];
  for (const other of POSITIONS.filter((y) => y !== x)) {
    const [root, unit] = [2 * other - 1, 2 * (x - other)];
    series = [...series, 0].map((factor, k) => ((series[k - 1] ?? 0) - root * factor) / unit);
  }
  series.forEach((factor, k) => TO_POWERS[k * NODES + j] = factor);
});

/** Writes the power series through `factor` times the values. It is quicker to read, and good to 1e-10. */
export function writePowers(
  out: Float64Array,
  outAt: number,
  values: Float64Array,
  at: number,
  factor: number,
): void {
  addProduct(clear(SCRATCH), TO_POWERS, NODES, values, at);
  for (let k = 0; k < NODES; k++) out[outAt + k] = factor * SCRATCH[k];
}

/** Sums such a series at a position. */
export function powerSum(powers: Float64Array, at: number, x: number): number {
  const z = 2 * x - 1, square = z * z, fourth = square * square;
  let sum = 0;
  for (let k = at + NODES - 4 | 0; k >= at; k -= 4) {
    sum = sum * fourth + (powers[k] + z * powers[k + 1 | 0] +
      square * (powers[k + 2 | 0] + z * powers[k + 3 | 0]));
  }
  return sum;
}

/**
 * Adds `factor` times such a series on a span at `origin` plus each lag, from the number `first` on and
 * for as long as those are in the span. Returns the number of the next lag.
 */
export function addSeries(
  powers: Float64Array,
  at: number,
  span: Pick<Span, "start" | "length" | "rooted">,
  factor: number,
  origin: number,
  lags: Float64Array,
  first: number,
  out: Float64Array,
): number {
  const { length, rooted } = span, inverse = 1 / length, start = span.start - origin;
  let i = first;
  do {
    const part = (lags[i] - start) * inverse;
    out[i] += factor * powerSum(powers, at, rooted ? Math.sqrt(Math.max(0, part)) : part);
  } while (++i < lags.length && lags[i] - start < length);
  return i;
}
