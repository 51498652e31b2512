/** The little algebra that a fit needs, for symmetric matrices of a few rows. */

export type Matrix = number[][];

export function dotProduct(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

export function times(matrix: Matrix, vector: readonly number[]): number[] {
  return matrix.map((row) => dotProduct(row, vector));
}

/** a + factor·b. */
export function plus(a: readonly number[], b: readonly number[], factor = 1): number[] {
  return a.map((x, i) => x + factor * b[i]);
}

/** The weighted sums of products of the columns, each less its mean. */
export function scatter(columns: readonly Float64Array[], weights: Float64Array): Matrix {
  const total = weights.reduce((sum, weight) => sum + weight, 0);
  const centred = columns.map((column) => {
    const mean = dotProduct(column, weights) / total;
    return column.map((x, i) => (x - mean) * Math.sqrt(weights[i]));
  });
  return centred.map((a) => centred.map((b) => dotProduct(a, b)));
}

/** A matrix after the sweep operator. */
interface Swept {
  /**
   * Among the swept indices, the inverse. Between those and the others, the coefficients of the
   * others' regression on them. Among the others, what that regression leaves.
   */
  matrix: Matrix;
  swept: number[];
  /** Indices that those before them explain to within the tolerance, or whose pivot is negative. */
  skipped: number[];
}

/** Sweeps the indices in the order given. */
export function sweep(given: Matrix, indices: readonly number[], tolerance = 1e-13): Swept {
  const matrix = given.map((row) => [...row]);
  const [swept, skipped]: number[][] = [[], []];
  for (const k of indices) {
    const pivot = matrix[k][k];
    if (!(pivot > tolerance * Math.abs(given[k][k]))) {
      skipped.push(k);
      continue;
    }
    const row = matrix[k].map((x) => x / pivot);
    row[k] = 1 / pivot;
    matrix.forEach((other, i) => {
      const factor = other[k];
      other[k] = 0;
      matrix[i] = i === k ? row : plus(other, row, -factor);
    });
    swept.push(k);
  }
  return { matrix, swept, skipped };
}

/** The solution among the swept indices, with 0 at the others. */
export function solveSwept({ matrix, swept }: Swept, right: readonly number[]): number[] {
  return right.map((_, i) =>
    swept.includes(i) ? swept.reduce((sum, j) => sum + matrix[i][j] * right[j], 0) : 0
  );
}
