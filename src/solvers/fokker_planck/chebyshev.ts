/** Chebyshev series on [−1, 1]: from a function, and back to values. */
import type { QuadratureRule } from "../../numerics/legendre.ts";

const FIRST_DEGREE = 32;
/** Coefficients that fall by less than this when the degree doubles have met the function's own noise. */
const LEAST_GAIN = 20;

/** Rows of zeros in one buffer, which is much cheaper to make than many. */
export function rowsOf(count: number, length: number): Float64Array[] {
  const buffer = new Float64Array(count * length);
  const rows: Float64Array[] = [];
  for (let row = 0; row < count; row++) {
    rows.push(buffer.subarray(row * length, (row + 1) * length));
  }
  return rows;
}

export function chebyshevSum(coefficients: Float64Array, y: number): number {
  let [current, later] = [0, 0];
  for (let k = coefficients.length - 1; k > 0; k--) {
    const next = coefficients[k] + 2 * y * current - later;
    later = current;
    current = next;
  }
  return coefficients[0] + y * current - later;
}

/** The values of several series of one even length at the nodes of a symmetric rule, by node and then by series. */
export function valuesAtNodes(
  rows: readonly Float64Array[],
  { nodes }: QuadratureRule,
): Float64Array {
  const { length } = rows[0];
  const values = new Float64Array(nodes.length * rows.length);
  const chebyshev = new Float64Array(length);
  for (let i = 0, mirror = nodes.length - 1; i <= mirror; i++, mirror--) {
    const y = 2 * nodes[i] - 1;
    chebyshev[0] = 1;
    chebyshev[1] = y;
    for (let k = 2; k < length; k++) chebyshev[k] = 2 * y * chebyshev[k - 1] - chebyshev[k - 2];
    for (let row = 0; row < rows.length; row++) {
      const series = rows[row];
      let even = 0;
      let odd = 0;
      for (let k = 0; k < length; k += 2) {
        even += series[k] * chebyshev[k];
        odd += series[k + 1] * chebyshev[k + 1];
      }
      values[i * rows.length + row] = even + odd;
      values[mirror * rows.length + row] = even - odd;
    }
  }
  return values;
}

/** A function of the place, given as its shares of the way from the two ends, so that both keep their digits. */
export type Sampler = (fromNear: number, fromFar: number) => number;

/** The series through values at the Lobatto points from y = 1 down. Their degree is a power of 2. */
function interpolate(values: Float64Array): Float64Array {
  const degree = values.length - 1;
  const cosines = new Float64Array(2 * degree).map((_, j) => Math.cos(Math.PI * j / degree));
  return values.map((_, k) => {
    let sum = (values[0] + (k % 2 === 0 ? 1 : -1) * values[degree]) / 2;
    for (let j = 1; j < degree; j++) sum += values[j] * cosines[(j * k) & (2 * degree - 1)];
    return (k === 0 || k === degree ? 1 : 2) * sum / degree;
  });
}

function sampleAt(sample: Sampler, point: number, degree: number): number {
  const angle = Math.PI * point / (2 * degree);
  return sample(Math.cos(angle) ** 2, Math.sin(angle) ** 2);
}

/** The first `count` terms of the series of `sample`, however large the rest. */
export function leadingTerms(sample: Sampler, count: number): Float64Array {
  const degree = 2 ** Math.ceil(Math.log2(count));
  const values = new Float64Array(degree + 1).map((_, j) => sampleAt(sample, j, degree));
  return interpolate(values).slice(0, count);
}

function largestOf(values: Float64Array): number {
  return values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
}

/**
 * The series of `sample`, down to coefficients of the relative size `goal`, or to its own noise if that
 * is under `roughest`. Undefined if that takes more than `mostTerms`.
 */
export function chebyshevSeries(
  sample: Sampler,
  { goal, roughest, mostTerms }: { goal: number; roughest: number; mostTerms: number },
): Float64Array | undefined {
  let values: Float64Array | undefined;
  for (let degree = FIRST_DEGREE, before = Infinity; degree <= mostTerms; degree *= 2) {
    const known = values;
    values = new Float64Array(degree + 1).map((_, j) =>
      known && j % 2 === 0 ? known[j / 2] : sampleAt(sample, j, degree)
    );
    const coefficients = interpolate(values);
    const size = largestOf(values);
    const tail = largestOf(coefficients.subarray(degree - degree / 8)) / size;
    if (tail <= goal || (tail <= roughest && tail > before / LEAST_GAIN)) {
      const negligible = Math.max(goal, tail) * size;
      const last = coefficients.findLastIndex((value) => Math.abs(value) > negligible);
      return coefficients.slice(0, Math.max(4, last + 2));
    }
    before = tail;
  }
}
