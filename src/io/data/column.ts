/** A column of a data file: numbers, words or both. */
import { InputError } from "../../model/errors.ts";
import { show } from "../../model/validate.ts";
import { ABSENT, type Form, isMissing, type Print } from "./cells.ts";

/** Where a row is, for a message, such as `"a.csv", line 7`. */
export type Place = (row: number) => string;

/** Cells in any arrangement. */
export interface CellList {
  /** NaN where there is no finite number. */
  readonly values: Float64Array;
  readonly forms: readonly Form[];
}

/** The cells at these indices. An index of −1 gives an absent cell. */
export function gather({ values, forms }: CellList, indices: ArrayLike<number>): CellList {
  const taken = { values: new Float64Array(indices.length), forms: new Array(indices.length) };
  for (let i = 0; i < indices.length; i++) {
    const isThere = indices[i] >= 0 && indices[i] < values.length;
    taken.values[i] = isThere ? values[indices[i]] : NaN;
    taken.forms[i] = isThere ? forms[indices[i]] : ABSENT;
  }
  return taken;
}

export class Column implements CellList {
  readonly values: Float64Array;
  readonly forms: readonly Form[];
  private distinct?: Form[];

  /** `label` is its name in the file, or empty. `index` counts from 0. */
  constructor(
    readonly label: string,
    readonly index: number,
    cells: CellList,
    readonly place: Place,
  ) {
    this.values = cells.values;
    this.forms = cells.forms;
  }

  get length(): number {
    return this.values.length;
  }

  /** Each form once. There are few, so most questions need no pass over the cells. */
  get distinctForms(): Form[] {
    return this.distinct ??= [...new Set(this.forms)];
  }

  /** The first row with such a form, or −1. */
  private findForm(test: (form: Form) => boolean): number {
    return this.distinctForms.some(test) ? this.forms.findIndex(test) : -1;
  }

  /** How messages refer to it. */
  get name(): string {
    return `column ${this.label ? show(this.label) : this.index + 1}`;
  }

  /** Whether it holds words and no number. */
  get isText(): boolean {
    return this.values.every(Number.isNaN) && !this.isEmpty;
  }

  get isEmpty(): boolean {
    return this.forms.every((form) => form === "" || form === ABSENT);
  }

  /** A cell's word, or its number in the shortest form. */
  text(row: number): string {
    const form = this.forms[row];
    return form === ABSENT ? "" : typeof form === "string" ? form : String(this.values[row]);
  }

  /** What tells a cell from others: its number, or else its word. */
  key(row: number): number | string {
    return Number.isNaN(this.values[row]) ? this.text(row) : this.values[row];
  }

  /** The number of different cells. */
  variety(): number {
    const keys = new Set<number | string>();
    for (let row = 0; row < this.length; row++) keys.add(this.key(row));
    return keys.size;
  }

  /** Whether any cell comes twice. */
  get repeats(): boolean {
    const keys = new Set<number | string>();
    return this.values.some((_, row) => keys.size === keys.add(this.key(row)).size);
  }

  pick(rows: ArrayLike<number>): Column {
    return new Column(this.label, this.index, gather(this, rows), (row) => this.place(rows[row]));
  }

  fail(row: number, cause: string): never {
    throw new InputError(`${this.place(row)}: ${cause}`);
  }

  /** The first row whose number was printed so, or −1. */
  findPrint(test: (print: Print) => boolean): number {
    return this.findForm((form) => typeof form === "object" && test(form));
  }

  /** A printed number with its own decimal mark, for a message. */
  quote(row: number): string {
    const { places, mark } = this.forms[row] as Print;
    return show(this.values[row].toFixed(Math.min(places, 20)).replace(".", mark));
  }

  /** The values, which must be numbers. NaN stands for a word that `allows` lets pass. */
  numbers(allows: (word: string) => boolean = () => false): Float64Array {
    const bad = this.findForm((form) => typeof form === "string" && !allows(form));
    if (bad >= 0) {
      const found = this.text(bad) === "" ? "no value" : show(this.text(bad));
      this.fail(bad, `${this.name} has ${found}; give a plain finite number there`);
    }
    const grouped = this.findPrint(({ mayBeGrouped }) => mayBeGrouped);
    const isAmbiguous = grouped >= 0 && this.findPrint(({ mark }) => mark === "") >= 0 &&
      this.findPrint(({ mark, mayBeGrouped }) => mark === "," && !mayBeGrouped) < 0;
    if (isAmbiguous) {
      const cause = "may have a decimal comma or a thousands separator; save it without either";
      this.fail(grouped, `${this.quote(grouped)} ${cause}`);
    }
    return this.values;
  }

  /** The values, with NaN for a cell that says there is none. */
  numbersOrMissing(): Float64Array {
    return this.numbers(isMissing);
  }
}

/** Refuses columns that use both decimal marks, since one of them may be a thousands separator. */
export function requireOneDecimalMark(columns: Column[]): void {
  const firsts = [".", ","].flatMap((wanted) =>
    columns.map((column) => ({ column, row: column.findPrint(({ mark }) => mark === wanted) }))
      .filter(({ row }) => row >= 0).sort((a, b) => a.row - b.row).slice(0, 1)
  );
  if (firsts.length < 2) return;
  const [first, second] = firsts.sort((a, b) => a.row - b.row);
  second.column.fail(
    second.row,
    `${second.column.quote(second.row)} and ${first.column.quote(first.row)} have different ` +
      "decimal marks; use one, and no thousands separators",
  );
}
