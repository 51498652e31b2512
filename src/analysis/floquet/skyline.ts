/**
 * A square matrix whose row i and column i are zero before the index `first[i]`. Elimination
 * without pivoting keeps that profile, and keeps rounding local: values that differ by hundreds of
 * orders of magnitude along the band all keep their relative accuracy. Unlike `BandSystem`,
 * it keeps its factors, which power iteration uses again in every period.
 */
export class Skyline {
  /** Entry (i, j) is at offsets[i] + j in `lower` for j < i, and at offsets[j] + i in `upper` else. */
  private readonly offsets: Int32Array;
  private readonly lower: Float64Array;
  private readonly upper: Float64Array;

  constructor(private readonly first: Int32Array) {
    let count = 0;
    this.offsets = first.map((start, i) => (count += i - start + 1) - 1 - i);
    this.lower = new Float64Array(count);
    this.upper = new Float64Array(count);
  }

  /** How many numbers it holds. */
  get storage(): number {
    return 2 * this.lower.length;
  }

  add(row: number, column: number, value: number): void {
    if (column < row) this.lower[this.offsets[row] + column] += value;
    else this.upper[this.offsets[column] + row] += value;
  }

  /** Replaces the matrix by its LU factors. */
  factor(): void {
    const { first } = this;
    for (let i = 0; i < first.length; i++) {
      for (let j = first[i]; j < i; j++) {
        const start = Math.max(first[i], first[j]);
        const isPair = j + 1 < i && Math.max(first[i], first[j + 1]) === start;
        if (isPair) this.eliminatePair(i, j++, start);
        else this.eliminate(i, j, start);
      }
    }
  }

  /** Finishes the entries (i, j) and (j, i), whose sums begin at `start`. */
  private eliminate(i: number, j: number, start: number): void {
    const { offsets, lower, upper } = this;
    const here = offsets[i];
    const there = offsets[j];
    let left = lower[here + j];
    let above = upper[here + j];
    for (let k = start; k < j; k++) {
      left -= lower[here + k] * upper[there + k];
      above -= lower[there + k] * upper[here + k];
    }
    left /= upper[there + j];
    lower[here + j] = left;
    upper[here + j] = above;
    upper[here + i] -= left * above;
  }

  /** The same for j and j + 1 at once. That shares loads, and is nearly twice as fast. */
  private eliminatePair(i: number, j: number, start: number): void {
    const { offsets, lower, upper } = this;
    const here = offsets[i];
    const there = offsets[j];
    const next = offsets[j + 1];
    let left = lower[here + j];
    let above = upper[here + j];
    let nextLeft = lower[here + j + 1];
    let nextAbove = upper[here + j + 1];
    for (let k = start; k < j; k++) {
      const row = lower[here + k | 0];
      const column = upper[here + k | 0];
      left -= row * upper[there + k | 0];
      above -= lower[there + k | 0] * column;
      nextLeft -= row * upper[next + k | 0];
      nextAbove -= lower[next + k | 0] * column;
    }
    left /= upper[there + j];
    nextLeft = (nextLeft - left * upper[next + j]) / upper[next + j + 1];
    nextAbove -= lower[next + j] * above;
    lower[here + j] = left;
    upper[here + j] = above;
    lower[here + j + 1] = nextLeft;
    upper[here + j + 1] = nextAbove;
    upper[here + i] -= left * above + nextLeft * nextAbove;
  }

  /** Overwrites the right-hand side with the solution. The matrix must be factored. */
  solve(x: Float64Array): void {
    const { first, offsets, lower, upper } = this;
    for (let i = 0; i < first.length; i++) {
      const here = offsets[i];
      let sum = x[i];
      for (let k = first[i]; k < i; k++) sum -= lower[here + k] * x[k];
      x[i] = sum;
    }
    for (let i = first.length - 1; i >= 0; i--) {
      const here = offsets[i];
      const value = x[i] /= upper[here + i];
      for (let k = first[i]; k < i; k++) x[k] -= upper[here + k] * value;
    }
  }
}
