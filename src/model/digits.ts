/** Rounding to significant digits. */

/** A double holds this many decimal digits for certain. */
const SAFE_DIGITS = 15;

export function roundToDigits(value: number, digits: number): number {
  return Number(value.toPrecision(digits));
}

/** A change of unit spoils the last digit: 0.3 must not come back as 0.30000000000000004. */
export function dropUnitRounding(value: number): number {
  return roundToDigits(value, SAFE_DIGITS);
}
