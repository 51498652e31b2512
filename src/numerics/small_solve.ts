/** Solves a small dense system in place, by elimination with row pivoting. `matrix` is row-major. */
export function solveInPlace(matrix: Float64Array, rhs: Float64Array): void {
  const n = rhs.length;
  for (let k = 0; k < n; k++) {
    let pivot = k;
    for (let i = k + 1; i < n; i++) {
      if (Math.abs(matrix[i * n + k]) > Math.abs(matrix[pivot * n + k])) pivot = i;
    }
    for (let j = k; j < n; j++) {
      const kept = matrix[k * n + j];
      matrix[k * n + j] = matrix[pivot * n + j];
      matrix[pivot * n + j] = kept;
    }
    const kept = rhs[k];
    rhs[k] = rhs[pivot];
    rhs[pivot] = kept;
    for (let i = k + 1; i < n; i++) {
      const factor = matrix[i * n + k] / matrix[k * n + k];
      for (let j = k + 1; j < n; j++) matrix[i * n + j] -= factor * matrix[k * n + j];
      rhs[i] -= factor * rhs[k];
    }
  }
  for (let i = n - 1; i >= 0; i--) {
    let sum = rhs[i];
    for (let j = i + 1; j < n; j++) sum -= matrix[i * n + j] * rhs[j];
    rhs[i] = sum / matrix[i * n + i];
  }
}
