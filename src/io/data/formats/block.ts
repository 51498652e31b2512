/** Rows of cells without names: the lines of a text, or a matrix. */
import { InputError } from "../../../model/errors.ts";
import { ABSENT, isMissing } from "../cells.ts";
import { type CellList, Column, gather } from "../column.ts";
import { indices } from "../shape.ts";

export const MAX_COLUMNS = 1000;
/** Room for ten million rows of four columns. */
const MAX_CELLS = 40_000_000;

export function requireCellCount(name: string, count: number): void {
  if (count <= MAX_CELLS) return;
  throw new InputError(`${name} has over ${MAX_CELLS / 1e6} million cells; give a part of it`);
}

export class Block {
  readonly rows: number;
  readonly width: number;

  /** Row i is the cells from `starts[i]` up to `starts[i + 1]`. */
  constructor(
    readonly name: string,
    readonly cells: CellList,
    readonly starts: number[],
    readonly place: (row: number, column: number) => string,
  ) {
    this.rows = starts.length - 1;
    this.width = starts.reduce((most, start, i) => Math.max(most, start - (starts[i - 1] ?? 0)), 0);
  }

  lengthOf(row: number): number {
    return this.starts[row + 1] - this.starts[row];
  }

  private indexOf(row: number, column: number): number {
    return column < this.lengthOf(row) ? this.starts[row] + column : -1;
  }

  row(i: number): Float64Array {
    return this.cells.values.subarray(this.starts[i], this.starts[i + 1]);
  }

  column(j: number, label = ""): Column {
    const isAll = j === 0 && this.width === 1 && this.cells.values.length === this.rows;
    const cells = isAll
      ? this.cells
      : gather(this.cells, new Int32Array(this.rows).map((_, i) => this.indexOf(i, j)));
    return new Column(label, j, cells, (row) => this.place(row, j));
  }

  /** Its columns, under these labels. */
  columns(labels?: string[]): Column[] {
    const width = labels?.length ?? this.width;
    if (width > MAX_COLUMNS) {
      throw new InputError(
        `${this.name} has ${this.rows} rows of ${width} columns; give --kind times if all are ` +
          "passage times, --kind spikes if each row is a neuron, or save only the columns to use",
      );
    }
    requireCellCount(this.name, width * this.rows);
    return indices(width).map((j) => this.column(j, labels?.[j]));
  }

  /** All cells, row after row. */
  list(label = "", index = 0): Column {
    return new Column(label, index, this.cells, (i) => {
      const row = this.starts.findLastIndex((start) => start <= i);
      return this.place(row, i - this.starts[row]);
    });
  }

  transposed(): Block {
    const { rows, width } = this;
    requireCellCount(this.name, width * rows);
    const order = new Int32Array(rows * width).map((_, k) =>
      this.indexOf(k % rows, Math.floor(k / rows))
    );
    const starts = indices(width + 1).map((j) => j * rows);
    return new Block(this.name, gather(this.cells, order), starts, (i, j) => this.place(j, i));
  }

  /** Each row from column `from` up to the column that `end` gives. */
  cut(from: number, end = (row: number): number => this.lengthOf(row)): Block {
    const [kept, starts] = [[] as number[], [0]];
    for (let i = 0; i < this.rows; i++) {
      for (let j = from, last = end(i); j < last; j++) kept.push(this.starts[i] + j);
      starts.push(kept.length);
    }
    return new Block(
      this.name,
      gather(this.cells, kept),
      starts,
      (i, j) => this.place(i, j + from),
    );
  }

  /** Without the missing values or zeros that fill up each row. */
  unpadded(): Block {
    const { values, forms } = this.cells;
    const isPadding = (k: number): boolean => {
      const form = forms[k];
      return values[k] === 0 || form === ABSENT || (typeof form === "string" && isMissing(form));
    };
    return this.cut(0, (row) => {
      let end = this.lengthOf(row);
      while (end > 0 && isPadding(this.starts[row] + end - 1)) end--;
      return end;
    });
  }

  /** Whether all rows are full, but perhaps the last. */
  get isWrapped(): boolean {
    return this.starts.every((start, i) => i === this.rows || start === i * this.width);
  }

  /** The rows as spike trains: a column of senders and one of times. */
  trains(label = ""): Column[] {
    const times = this.list(label, 1);
    const values = new Float64Array(times.length);
    for (let i = 0; i < this.rows; i++) values.fill(i + 1, this.starts[i], this.starts[i + 1]);
    const senders = { values, forms: new Array(values.length).fill(undefined) };
    return [new Column("sender", 0, senders, times.place), times];
  }
}
