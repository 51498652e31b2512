/** The cells of a file: each a number with the form in which it was printed, or a word. */

/** Fortran drops the E from an exponent of three digits. */
const NUMBER =
  /^[+-]?(?=[.,]?\d)(\d*)([.,]?)(\d*)(?:[eEdD]([+-]?\d+)|(?<=\.\d{1,40})([+-]\d{3}))?$/;
const MISSING = /^(|[+-]?nan|<?na>?|n\/a|#n\/a|none|null|missing|--|\+?inf(inity)?|∞)$/i;
/** Such a cell may be a thousand times the number that a decimal comma would make it. */
const GROUPED = /^[+-]?[1-9]\d{0,2},\d{3}$/;
/** No number is longer, and the bound keeps the patterns fast on any input. */
const LONGEST_NUMBER = 400;

/** Spreadsheets and word processors put in typeset minus signs, and ' to keep a cell as typed. */
function matchNumber(cell: string): RegExpExecArray | null {
  if (cell.length > LONGEST_NUMBER) return null;
  return NUMBER.exec(cell) ?? NUMBER.exec(cell.trim().replace(/[−–]/g, "-").replace(/^'|'$/g, ""));
}

export function isNumber(cell: string): boolean {
  return matchNumber(cell) !== null;
}

/** Whether the cell is one of the ways to write "no value". */
export function isMissing(cell: string): boolean {
  return MISSING.test(cell.trim());
}

/** How a number was printed. */
export interface Print {
  /** Significant digits and decimal places; both 0 for a zero. */
  digits: number;
  decimals: number;
  /** The digits after the mark, also of a zero. */
  places: number;
  mark: "" | "." | ",";
  mayBeGrouped: boolean;
}

/** A printed number's {@link Print}, a word, or undefined for a number that was stored in binary. */
export type Form = Print | string | undefined;

/** The word of a cell past the end of its row. It is no way to write "no value". */
export const ABSENT = "\0";

/** Collects cells one by one. Equal forms are shared, so that a cell costs two machine words. */
export class Cells {
  readonly forms: Form[] = [];
  private buffer = new Float64Array(16);
  private readonly prints = new Map<number, Print>();

  get length(): number {
    return this.forms.length;
  }

  /** NaN for a word. */
  get values(): Float64Array {
    return this.buffer.subarray(0, this.length);
  }

  add(value: number, form: Form): void {
    if (this.length === this.buffer.length) {
      const larger = new Float64Array(2 * this.length);
      larger.set(this.buffer);
      this.buffer = larger;
    }
    this.buffer[this.length] = value;
    this.forms.push(form);
  }

  addNumber(value: number): void {
    if (Number.isFinite(value)) this.add(value, undefined);
    else this.add(NaN, String(value));
  }

  addText(text: string): void {
    const match = matchNumber(text);
    if (!match) return this.add(NaN, text.trim());
    const [number, whole, mark, fraction] = match;
    const exponent = Number(match[4] ?? match[5] ?? 0);
    let value = Number(number);
    if (Number.isNaN(value)) {
      value = Number(`${number[0] === "-" ? "-" : ""}0${whole}.${fraction}e${exponent}`);
    }
    if (!Number.isFinite(value)) return this.add(NaN, text.trim());
    const zeros = whole[0] > "0" ? 0 : (whole + fraction).search(/[1-9]/);
    const digits = value === 0 ? 0 : whole.length + fraction.length - zeros;
    const decimals = value === 0 ? 0 : fraction.length - exponent;
    const mayBeGrouped = mark === "," && GROUPED.test(number);
    const style = mayBeGrouped ? 3 : mark === "" ? 0 : mark === "." ? 1 : 2;
    const key = ((decimals * LONGEST_NUMBER + digits) * LONGEST_NUMBER + fraction.length) * 4 +
      style;
    let print = this.prints.get(key);
    if (!print) {
      print = {
        digits,
        decimals,
        places: fraction.length,
        mark: mark as Print["mark"],
        mayBeGrouped,
      };
      this.prints.set(key, print);
    }
    this.add(value, print);
  }
}
