/** How far saving may have moved the numbers of a column. */
import { spread } from "../../numerics/spread.ts";
import type { Column } from "./column.ts";

/** With fewer values, all could end in a zero by chance. */
const FEWEST_TELLING_VALUES = 8;
const VALUES_EXAMINED = 4000;
/** The decimal digits that survive a trip through double and single precision. */
const [DOUBLE_DIGITS, SINGLE_DIGITS] = [15, 6];
const SINGLE_ROUNDING = 2 ** -24;
/** The digits that tell any two single-precision numbers apart. */
const MOST_SINGLE_DIGITS = 9;

/** The most significant digits and the most decimal places of any cell. */
interface Precision {
  digits: number;
  decimals: number;
}

function widest(all: Iterable<Precision>): Precision {
  let [digits, decimals] = [0, 0];
  for (const one of all) {
    digits = Math.max(digits, one.digits);
    decimals = Math.max(decimals, one.decimals);
  }
  return { digits, decimals };
}

function precisionOf(value: number, most: number): Precision {
  const [mantissa, exponent] = Math.abs(value).toExponential(most - 1).split("e");
  const digits = mantissa.replace(".", "").replace(/0+$/, "").length;
  return { digits, decimals: digits - 1 - Number(exponent) };
}

/** The rounding of a column's numbers. */
export interface Rounding {
  /** The most significant digits of any; Infinity for numbers that show no rounding. */
  digits: number;
  /** The part of each value that single precision may have lost; else 0. */
  relative: number;
  of(value: number): number;
}

const EXACT: Rounding = { digits: Infinity, relative: 0, of: () => 0 };

function roundingAt({ digits, decimals }: Precision, relative = 0): Rounding {
  const of = (value: number): number => {
    const place = Math.floor(Math.log10(Math.abs(value))) + 1 - digits;
    return Math.max(0.5 * 10 ** Math.max(place, -decimals), relative * Math.abs(value));
  };
  return { digits, relative, of };
}

/**
 * The rounding that the print shows. Trailing zeros are often left off, so the format is judged from
 * the whole column: it had at least this many decimals, or this many digits.
 */
export function printedRounding(column: Column): Rounding {
  const prints = column.distinctForms.filter((form) => typeof form === "object");
  const precision = widest(prints);
  // Whole numbers are taken as exact.
  if (precision.decimals === 0 && prints.every(({ mark }) => mark === "")) return EXACT;
  if (precision.digits > 0) return roundingAt(precision);
  return roundingAt({ digits: 0, decimals: Math.max(...prints.map(({ places }) => places)) });
}

/**
 * The rounding that the values show, however they were saved: numbers that were rounded and then
 * stored in binary or printed in full, and single precision.
 */
export function roundingOf(column: Column): Rounding {
  const some = spread(column.length, VALUES_EXAMINED).map((row) => column.values[row])
    .filter((value) => Math.abs(value) > 0);
  const printed = printedRounding(column);
  if (some.length < FEWEST_TELLING_VALUES || some.every(Number.isInteger)) return printed;
  if (some.every((value) => value === some[0])) return printed;
  const shown = widest(some.map((value) => precisionOf(value, DOUBLE_DIGITS)));
  if (shown.digits > MOST_SINGLE_DIGITS && some.every((value) => Math.fround(value) === value)) {
    const isShort = some.every((x) => Math.fround(Number(x.toPrecision(SINGLE_DIGITS))) === x);
    const most = isShort ? SINGLE_DIGITS : MOST_SINGLE_DIGITS;
    return roundingAt(widest(some.map((value) => precisionOf(value, most))), SINGLE_ROUNDING);
  }
  return shown.digits < Math.min(printed.digits, DOUBLE_DIGITS) ? roundingAt(shown) : printed;
}
