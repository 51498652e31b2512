/** A column of a data file, read cell by cell. */
import { InputError } from "../../model/errors.ts";
import { show } from "../../model/validate.ts";

const NUMBER = /^[+-]?(?=[.,]?\d)(\d*)([.,]?)(\d*)(?:[eEdD]([+-]?\d+))?$/;
const MISSING = /^(|[+-]?nan|na|n\/a|#n\/a|none|null|missing|\+?inf(inity)?|∞)$/i;
/** Such a cell may be a thousand times the number that a decimal comma would make it. */
const GROUPED = /^[+-]?[1-9]\d{0,2},\d{3}$/;

/** Spreadsheets and word processors put in typeset minus signs, and ' to keep a cell as typed. */
function tidy(cell: string): string {
  return cell.trim().replace(/[−–]/g, "-").replace(/^'|'$/g, "");
}

export function isNumber(cell: string): boolean {
  return NUMBER.test(cell) || NUMBER.test(tidy(cell));
}

/** Whether the cell is one of the ways to write "no value". */
export function isMissing(cell: string): boolean {
  return MISSING.test(cell.trim());
}

/** A cell that a message can point to. */
interface Cell {
  row: number;
  text: string;
}

/** Numbers, with NaN where there are none, and what the file shows about how they were printed. */
export class Column {
  values: Float64Array;
  /** The first cell that is no number, and the first that says there is none. */
  unreadable?: Cell;
  missing?: Cell;
  /** The first number with each decimal mark. */
  readonly marks: Partial<Record<string, Cell>> = {};
  /** The most significant digits and the most decimal places of any cell. */
  digits = 0;
  private decimals = 0;
  private hasPlainInteger = false;
  private commasMayGroup = true;

  /** `label` is its name in the header, or empty. */
  constructor(readonly label: string, readonly index: number, rows: number) {
    this.values = new Float64Array(rows).fill(NaN);
  }

  /** How messages refer to it. */
  get name(): string {
    return `column ${this.label ? show(this.label) : this.index + 1}`;
  }

  /** `text` is undefined if the row ends before this column. */
  read(row: number, text: string | undefined): void {
    const match = text !== undefined && (NUMBER.exec(text) ?? NUMBER.exec(tidy(text)));
    if (!match) {
      if (text !== undefined && isMissing(text)) this.missing ??= { row, text };
      else this.unreadable ??= { row, text: text ?? "" };
      return;
    }
    const [number, whole, mark, fraction, exponent] = match;
    let value = Number(number);
    if (Number.isNaN(value)) value = Number(number.replace(",", ".").replace(/d/i, "e"));
    if (!Number.isFinite(value)) this.unreadable ??= { row, text };
    this.values[row] = value;
    if (mark) this.marks[mark] ??= { row, text };
    else this.hasPlainInteger = true;
    if (mark === "," && this.commasMayGroup) this.commasMayGroup = GROUPED.test(number);
    if (value === 0) return;
    this.decimals = Math.max(this.decimals, fraction.length - Number(exponent ?? 0));
    if (whole.length + fraction.length > this.digits) {
      this.digits = Math.max(this.digits, (whole + fraction).replace(/^0+/, "").length);
    }
  }

  /** A cell such as 1,234 in a column that gives no sign of using decimal commas. */
  get ambiguous(): Cell | undefined {
    return this.commasMayGroup && this.hasPlainInteger ? this.marks[","] : undefined;
  }

  /**
   * How far printing may have moved a value. Trailing zeros are often left off, so the format is
   * judged from the whole column: it had at least this many decimals, or this many digits.
   */
  roundingOf(value: number): number {
    // Whole numbers are taken as exact.
    if (!this.marks["."] && !this.marks[","] && this.decimals === 0) return 0;
    const place = Math.floor(Math.log10(Math.abs(value))) + 1 - this.digits;
    return 0.5 * 10 ** Math.max(place, -this.decimals);
  }
}

/** The columns of a file. */
export class Sheet {
  constructor(
    readonly columns: Column[],
    /** Where a row is, for a message, such as `"a.csv", line 7`. */
    readonly place: (row: number) => string,
    readonly notes: string[] = [],
  ) {}

  fail(row: number, cause: string): never {
    throw new InputError(`${this.place(row)}: ${cause}`);
  }

  /** The values of a column that must hold numbers. With `mayLack`, NaN stands for a missing one. */
  numbers(column: Column, mayLack = false): Float64Array {
    const { name, unreadable, missing, ambiguous } = column;
    const bad = unreadable ?? (mayLack ? undefined : missing);
    if (bad) {
      const found = bad.text.trim() === "" ? "no value" : show(bad.text);
      this.fail(bad.row, `${name} has ${found}; give a plain finite number there`);
    }
    if (ambiguous) {
      const cause = "may have a decimal comma or a thousands separator; save it without either";
      this.fail(ambiguous.row, `${show(ambiguous.text)} ${cause}`);
    }
    return column.values;
  }

  /** Refuses columns that use both decimal marks, since one of them may be a thousands separator. */
  requireOneDecimalMark(columns: Column[]): void {
    const [point, comma] = [".", ","].map((mark) =>
      columns.flatMap(({ marks }) => marks[mark] ?? []).sort((a, b) => a.row - b.row)[0]
    );
    if (!point || !comma) return;
    const [first, second] = point.row <= comma.row ? [point, comma] : [comma, point];
    this.fail(
      second.row,
      `${show(second.text)} and ${show(first.text)} have different decimal marks; ` +
        "use one, and no thousands separators",
    );
  }
}
