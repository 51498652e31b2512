import { roundToDigits } from "./digits.ts";

/** A share as text for a message, such as "4.2%". */
export function percent(share: number, digits = 2): string {
  const rounded = roundToDigits(100 * share, digits);
  // Rounding must not turn nearly all into all.
  return rounded === 100 && share < 1 ? "over 99%" : `${rounded}%`;
}
