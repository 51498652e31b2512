/** A row is swapped in only if it beats the pivot by this factor, which keeps the band narrow. */
const PIVOT_THRESHOLD = 8;

/**
 * A linear system of square blocks with `below` block diagonals under the main one and `above` over
 * it. Fill `entries` and `values` after `reset`, then call `solve`. The storage is reused.
 */
export class BandSystem {
  /** The matrix: entry (row, column) is at `origin(row) + column`. */
  entries: Float64Array = new Float64Array(0);
  /** The right-hand side, which `solve` turns into the solution. */
  values: Float64Array = new Float64Array(0);
  /** One past the last column in which each row may be non-zero. */
  private ends = new Int32Array(0);
  private size = 0;
  /** Leaves room for the fill that row swaps cause. */
  private readonly width: number;

  constructor(
    private readonly block: number,
    private readonly below: number,
    private readonly above: number,
  ) {
    this.width = (2 * below + above + 2) * block;
  }

  /** Makes this the zero system with `blocks` rows of blocks. */
  reset(blocks: number): void {
    const { block, above, width } = this;
    const size = this.size = blocks * block;
    if (this.values.length < size) {
      this.entries = new Float64Array(2 * size * width);
      this.values = new Float64Array(2 * size);
      this.ends = new Int32Array(2 * size);
    }
    this.entries.fill(0, 0, size * width);
    this.values.fill(0, 0, size);
    for (let k = 0; k < blocks; k++) {
      this.ends.fill(Math.min(size, (k + above + 1) * block), k * block, (k + 1) * block);
    }
  }

  origin(row: number): number {
    return row * (this.width - 1) + (this.below + 1) * this.block;
  }

  /** Gaussian elimination with threshold pivoting. It destroys the matrix. */
  solve(): void {
    const { block, below, size, entries, values, ends } = this;
    for (let column = 0; column < size; column++) {
      const lastRow = Math.min(size, column - column % block + (below + 1) * block);
      this.choosePivot(column, lastRow);
      this.eliminate(column, lastRow);
    }
    for (let row = size - 1; row >= 0; row--) {
      const origin = this.origin(row);
      let sum = values[row];
      for (let j = ends[row] - 1; j > row; j--) sum -= entries[origin + j] * values[j];
      values[row] = sum / entries[origin + row];
    }
  }

  private choosePivot(column: number, lastRow: number): void {
    const { entries, values, ends } = this;
    const origin = this.origin(column);
    let best = column;
    let largest = PIVOT_THRESHOLD * Math.abs(entries[origin + column]);
    for (let row = column + 1; row < lastRow; row++) {
      const size = Math.abs(entries[this.origin(row) + column]);
      if (size > largest) {
        largest = size;
        best = row;
      }
    }
    if (best === column) return;
    const other = this.origin(best);
    for (let j = Math.max(ends[column], ends[best]) - 1; j >= column; j--) {
      const entry = entries[origin + j];
      entries[origin + j] = entries[other + j];
      entries[other + j] = entry;
    }
    [values[column], values[best]] = [values[best], values[column]];
    [ends[column], ends[best]] = [ends[best], ends[column]];
  }

  private eliminate(column: number, lastRow: number): void {
    const { entries, values, ends } = this;
    const pivot = this.origin(column);
    const inverse = 1 / entries[pivot + column];
    const end = ends[column];
    for (let row = column + 1; row < lastRow; row++) {
      const origin = this.origin(row);
      const factor = entries[origin + column] * inverse;
      if (factor === 0) continue;
      for (let j = column + 1; j < end; j++) entries[origin + j] -= factor * entries[pivot + j];
      values[row] -= factor * values[column];
      if (ends[row] < end) ends[row] = end;
    }
  }
}
