/** A row is swapped in only if it beats the pivot by this factor, which keeps the band narrow. */
const PIVOT_THRESHOLD = 8;
/** Columns are eliminated this many at a time. */
const GROUP = 4;

/**
 * A linear system of square blocks with `below` block diagonals under the main one and `above` over
 * it. Fill `entries` and `values` after `reset`, then call `solve`. The storage is reused.
 * It pivots as it solves; the Floquet problem, which stores many factors, has `Skyline` instead.
 */
export class BandSystem {
  /** The matrix: entry (row, column) is at `origin(row) + column`. */
  entries: Float64Array = new Float64Array(0);
  /** The right-hand side, which `solve` turns into the solution. */
  values: Float64Array = new Float64Array(0);
  /** One past the last column in which each row may be non-zero. */
  private ends = new Int32Array(0);
  /** The row that was swapped in for each column. */
  private pivots = new Int32Array(0);
  private size = 0;
  /** Leaves room for the fill that row swaps cause. */
  private readonly width: number;

  constructor(
    private readonly block: number,
    private readonly below: number,
    private readonly above: number,
  ) {
    this.width = (2 * below + above + 2) * block + 3 * GROUP;
  }

  /** Makes this the zero system with `blocks` rows of blocks. */
  reset(blocks: number): void {
    const { block, above, width } = this;
    const used = blocks * block;
    const size = this.size = GROUP * Math.ceil(used / GROUP);
    if (this.values.length < size) {
      this.entries = new Float64Array(2 * size * width);
      this.values = new Float64Array(2 * size);
      this.ends = new Int32Array(2 * size);
      this.pivots = new Int32Array(2 * size);
    }
    this.entries.fill(0, 0, size * width);
    this.values.fill(0, 0, size);
    for (let k = 0; k < blocks; k++) {
      this.ends.fill(Math.min(size, (k + above + 1) * block), k * block, (k + 1) * block);
    }
    // Trivial equations fill up the last group.
    this.ends.fill(size, used, size);
    for (let row = used; row < size; row++) this.entries[this.origin(row) + row] = 1;
  }

  origin(row: number): number {
    return row * (this.width - 1) + (this.below + 1) * this.block + GROUP;
  }

  /** Gaussian elimination with threshold pivoting. It leaves the factors in place of the matrix. */
  solve(): void {
    for (let first = 0; first < this.size; first += GROUP) {
      const rowEnd = this.rowEndOf(first);
      for (let column = first; column < first + GROUP; column++) {
        this.choosePivot(first, column, rowEnd);
        this.eliminateInGroup(first, column, rowEnd);
      }
      this.updateRowsBelow(first, rowEnd);
    }
    this.substituteBack();
  }

  /** Solves the system of the last `solve` for the `values` that have been filled in since. */
  solveAgain(): void {
    const { size, entries, values, pivots } = this;
    for (let first = 0; first < size; first += GROUP) {
      const rowEnd = this.rowEndOf(first);
      // A swap has moved the multipliers of its own group, but not those of earlier ones.
      for (let column = first; column < first + GROUP; column++) {
        const value = values[pivots[column]];
        values[pivots[column]] = values[column];
        values[column] = value;
      }
      for (let column = first; column < first + GROUP; column++) {
        const value = values[column];
        for (let row = column + 1; row < rowEnd; row++) {
          values[row] -= entries[this.origin(row) + column | 0] * value;
        }
      }
    }
    this.substituteBack();
  }

  /** One past the last row that reaches into the group of columns from `first`. */
  private rowEndOf(first: number): number {
    const { block, below, size } = this;
    const last = first + GROUP - 1;
    return Math.min(size, last - last % block + (below + 1) * block);
  }

  /** Three sums, because each addition to one has to wait for the last. */
  private substituteBack(): void {
    const { size, entries, values, ends } = this;
    for (let row = size - 1; row >= 0; row--) {
      const origin = this.origin(row);
      let a = values[row], b = 0, c = 0;
      let j = ends[row] - 1;
      for (; j > row + 2; j -= 3) {
        a -= entries[origin + j | 0] * values[j];
        b -= entries[origin + j - 1 | 0] * values[j - 1];
        c -= entries[origin + j - 2 | 0] * values[j - 2];
      }
      for (; j > row; j--) a -= entries[origin + j | 0] * values[j];
      values[row] = (a + b + c) / entries[origin + row];
    }
  }

  private choosePivot(first: number, column: number, rowEnd: number): void {
    const { entries, values, ends } = this;
    const origin = this.origin(column);
    let best = column;
    let largest = PIVOT_THRESHOLD * Math.abs(entries[origin + column]);
    const stride = this.width - 1;
    for (let row = column + 1, at = origin + column; row < rowEnd; row++) {
      at = at + stride | 0;
      const size = Math.abs(entries[at]);
      if (size > largest) {
        largest = size;
        best = row;
      }
    }
    this.pivots[column] = best;
    if (best === column) return;
    const other = this.origin(best);
    for (let j = Math.max(ends[column], ends[best]) - 1; j >= first; j--) {
      const entry = entries[origin + j];
      entries[origin + j] = entries[other + j];
      entries[other + j] = entry;
    }
    [values[column], values[best]] = [values[best], values[column]];
    [ends[column], ends[best]] = [ends[best], ends[column]];
  }

  /** Finishes the pivot row. In the rows below, it leaves the multiplier and updates only the group. */
  private eliminateInGroup(first: number, column: number, rowEnd: number): void {
    const { entries, values, ends } = this;
    const pivot = this.origin(column);
    const groupEnd = first + GROUP;
    const stride = this.width - 1;
    if (column > first) {
      // A row that does not come before this one in the group takes part with the factor 0.
      const count = column - first;
      const row0 = this.origin(first);
      const row1 = count > 1 ? row0 + stride : row0;
      const row2 = count > 2 ? row1 + stride : row0;
      const a0 = entries[pivot + first];
      const a1 = count > 1 ? entries[pivot + first + 1] : 0;
      const a2 = count > 2 ? entries[pivot + first + 2] : 0;
      const end = ends[column - 1];
      for (let j = groupEnd; j < end; j++) {
        entries[pivot + j | 0] -= a0 * entries[row0 + j | 0] + a1 * entries[row1 + j | 0] +
          a2 * entries[row2 + j | 0];
      }
      if (ends[column] < end) ends[column] = end;
    }
    const inverse = 1 / entries[pivot + column];
    const left = groupEnd - 1 - column;
    const x1 = entries[pivot + column + 1];
    const x2 = entries[pivot + column + 2];
    const x3 = entries[pivot + column + 3];
    const value = values[column];
    for (let row = column + 1, at = pivot + column; row < rowEnd; row++) {
      at = at + stride | 0;
      const factor = entries[at] *= inverse;
      if (left > 0) entries[at + 1 | 0] -= factor * x1;
      if (left > 1) entries[at + 2 | 0] -= factor * x2;
      if (left > 2) entries[at + 3 | 0] -= factor * x3;
      values[row] -= factor * value;
    }
  }

  /** The hot loop: four pivot rows act on two rows at once, so each load serves several products. */
  private updateRowsBelow(first: number, rowEnd: number): void {
    const { entries, ends } = this;
    const stride = this.width - 1;
    const end = ends[first + GROUP - 1];
    const pivot0 = this.origin(first);
    const pivot1 = pivot0 + stride;
    const pivot2 = pivot1 + stride;
    const pivot3 = pivot2 + stride;
    for (let row = first + GROUP; row < rowEnd; row += 2) {
      const upper = this.origin(row);
      const lower = upper + stride;
      const a0 = entries[upper + first], b0 = entries[lower + first];
      const a1 = entries[upper + first + 1], b1 = entries[lower + first + 1];
      const a2 = entries[upper + first + 2], b2 = entries[lower + first + 2];
      const a3 = entries[upper + first + 3], b3 = entries[lower + first + 3];
      for (let j = first + GROUP; j < end; j++) {
        const x0 = entries[pivot0 + j | 0], x1 = entries[pivot1 + j | 0];
        const x2 = entries[pivot2 + j | 0], x3 = entries[pivot3 + j | 0];
        entries[upper + j | 0] -= a0 * x0 + a1 * x1 + (a2 * x2 + a3 * x3);
        entries[lower + j | 0] -= b0 * x0 + b1 * x1 + (b2 * x2 + b3 * x3);
      }
      if (ends[row] < end) ends[row] = end;
      if (ends[row + 1] < end) ends[row + 1] = end;
    }
  }
}
