export function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

/** Multiplies `vector` in place, and returns it. */
export function scale(vector: Float64Array, factor: number): Float64Array {
  for (let i = 0; i < vector.length; i++) vector[i] *= factor;
  return vector;
}

/** Adds `factor` times `other` to `vector` in place, and returns it. */
export function addScaled(vector: Float64Array, factor: number, other: Float64Array): Float64Array {
  for (let i = 0; i < vector.length; i++) vector[i] += factor * other[i];
  return vector;
}

/** Σ |weight·entry|. */
export function weightedNorm(weights: Float64Array, vector: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < vector.length; i++) sum += Math.abs(weights[i] * vector[i]);
  return sum;
}

/** The fraction at its end makes the compiler store it, and its slices, as doubles and not as integers. */
const ZEROS = Array.from({ length: 513 }, (_, i) => i < 512 ? 0 : 0.5);

/** Up to 512 zeros. A slice is the cheapest way to an array of doubles; a typed array costs many times more. */
export function zeros(length: number): number[] {
  return ZEROS.slice(0, length);
}

/** `Math.max(...values)`, which would put each value on the heap. */
export function largest(values: readonly number[]): number {
  let most = -Infinity;
  for (let i = 0; i < values.length; i++) most = Math.max(most, values[i]);
  return most;
}
