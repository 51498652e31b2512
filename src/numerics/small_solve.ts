/** Solves a small dense system in place, by elimination with row pivoting. `matrix` is row-major. */
export function solveInPlace(matrix: Float64Array, rhs: Float64Array): void {
  const n = rhs.length;
  for (let k = 0; k < n; k++) {
    let pivot = k;
    let largest = Math.abs(matrix[k * n + k]);
    for (let i = k + 1; i < n; i++) {
      const size = Math.abs(matrix[i * n + k]);
      if (!(size > largest)) continue;
      pivot = i;
      largest = size;
    }
    if (pivot !== k) swapRows(matrix, rhs, k, pivot);
    const diagonal = k * n + k;
    const rowEnd = k * n + n;
    for (let i = k + 1, below = n; i < n; i++, below += n) {
      const factor = matrix[diagonal + below] / matrix[diagonal];
      for (let at = diagonal + 1; at < rowEnd; at++) matrix[at + below] -= factor * matrix[at];
      rhs[i] -= factor * rhs[k];
    }
  }
  for (let i = n - 1; i >= 0; i--) {
    let sum = rhs[i];
    for (let j = i + 1; j < n; j++) sum -= matrix[i * n + j] * rhs[j];
    rhs[i] = sum / matrix[i * n + i];
  }
}

/** Swaps row k with a later one, from column k on. */
function swapRows(matrix: Float64Array, rhs: Float64Array, k: number, later: number): void {
  const n = rhs.length;
  for (let j = k; j < n; j++) {
    const kept = matrix[k * n + j];
    matrix[k * n + j] = matrix[later * n + j];
    matrix[later * n + j] = kept;
  }
  const kept = rhs[k];
  rhs[k] = rhs[later];
  rhs[later] = kept;
}
