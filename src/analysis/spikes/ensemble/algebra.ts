/** The dense algebra of spans. Matrices are row-major. */
import { addScaled, dot, scale } from "../../../numerics/vectors.ts";

/** Of a span. */
export const NODES = 16;

/** Sets the values of a span to 0. `fill` is a call out of compiled code, which costs more. */
export function clear(values: Float64Array): Float64Array {
  for (let i = 0; i < NODES; i++) values[i] = 0;
  return values;
}

/** Whether no value of a span is larger in size than this. */
export function isFaint(values: Float64Array, bound: number): boolean {
  for (let i = 0; i < NODES; i++) if (!(Math.abs(values[i]) <= bound)) return false;
  return true;
}

/**
 * Adds to `out` the product of `vector` from `at` on with `columns` columns of the matrix, from
 * `first` on. The length of `out` is a multiple of 4: four rows share each load of the vector.
 */
export function addProduct(
  out: Float64Array,
  matrix: Float64Array,
  stride: number,
  vector: Float64Array,
  at: number = 0,
  first: number = 0,
  columns: number = stride,
): void {
  for (let i = 0; i < out.length; i += 4) {
    const row0 = i * stride + first | 0, row1 = row0 + stride | 0;
    const row2 = row1 + stride | 0, row3 = row2 + stride | 0;
    let a = 0, b = 0, c = 0, d = 0;
    for (let j = 0; j < columns; j++) {
      const x = vector[at + j | 0];
      a += matrix[row0 + j | 0] * x;
      b += matrix[row1 + j | 0] * x;
      c += matrix[row2 + j | 0] * x;
      d += matrix[row3 + j | 0] * x;
    }
    out[i] += a;
    out[i + 1] += b;
    out[i + 2] += c;
    out[i + 3] += d;
  }
}

/** Replaces a span's block B on itself by the inverse of 1 + B, by Gauss–Jordan with row pivoting. */
export function invertOnePlus(block: Float64Array): Float64Array {
  const swap = (a: number, b: number, step: number): void => {
    for (let j = 0; j < NODES * step && a !== b; j += step) {
      const kept = block[a + j];
      block[a + j] = block[b + j];
      block[b + j] = kept;
    }
  };
  for (let k = 0; k < NODES; k++) block[k * NODES + k] += 1;
  const pivots: number[] = [];
  for (let k = 0; k < NODES; k++) {
    let pivot = k;
    for (let i = k + 1; i < NODES; i++) {
      if (Math.abs(block[i * NODES + k]) > Math.abs(block[pivot * NODES + k])) pivot = i;
    }
    pivots.push(pivot);
    swap(k * NODES, pivot * NODES, 1);
    const inverse = 1 / block[k * NODES + k];
    block[k * NODES + k] = 1;
    for (let j = 0; j < NODES; j++) block[k * NODES + j] *= inverse;
    for (let i = 0; i < NODES; i++) {
      if (i === k) continue;
      const factor = block[i * NODES + k];
      block[i * NODES + k] = 0;
      for (let j = 0; j < NODES; j++) block[i * NODES + j] -= factor * block[k * NODES + j];
    }
  }
  for (let k = NODES - 1; k >= 0; k--) swap(k, pivots[k], NODES);
  return block;
}

const MAX_ITERATIONS = 250;

/** The x with `apply`(x) = `target`, by GMRES; undefined if the residual stays above `tolerance`. */
export function gmres(
  apply: (x: Float64Array) => Float64Array,
  target: Float64Array,
  tolerance: number,
): Float64Array | undefined {
  const residuals = [Math.sqrt(dot(target, target))];
  const basis = [scale(target.slice(), 1 / residuals[0])];
  const [triangle, rotations]: number[][][] = [[], []];
  for (let k = 0; !(Math.abs(residuals[k]) <= tolerance); k++) {
    if (k === MAX_ITERATIONS || Number.isNaN(residuals[k])) return;
    const next = apply(basis[k]);
    const column = basis.map((vector) => {
      const overlap = dot(vector, next);
      addScaled(next, -overlap, vector);
      return overlap;
    });
    const norm = Math.sqrt(dot(next, next));
    basis.push(scale(next, 1 / norm));
    rotations.forEach(([cos, sin], i) => {
      const [upper, lower] = [column[i], column[i + 1]];
      [column[i], column[i + 1]] = [cos * upper + sin * lower, cos * lower - sin * upper];
    });
    const diagonal = Math.hypot(column[k], norm);
    rotations.push([column[k] / diagonal, norm / diagonal]);
    residuals.push(-residuals[k] * norm / diagonal);
    residuals[k] *= column[k] / diagonal;
    column[k] = diagonal;
    triangle.push(column);
  }
  const solution = new Float64Array(target.length);
  for (let k = triangle.length - 1; k >= 0; k--) {
    const share = residuals[k] / triangle[k][k];
    for (let i = 0; i < k; i++) residuals[i] -= share * triangle[k][i];
    addScaled(solution, share, basis[k]);
  }
  return solution;
}
