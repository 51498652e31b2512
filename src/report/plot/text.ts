/** Text as a chart shows it. */
import { roundToDigits } from "../../model/digits.ts";

const SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹";

/** A number as print sets it, such as −2.5×10⁻¹⁷, without trailing zeros. */
export function scientific(value: number, digits: number): string {
  if (value === 0 || !Number.isFinite(value)) return String(value);
  const [mantissa, exponent] = Math.abs(value).toExponential(digits - 1).split("e").map(Number);
  if (exponent === 0) return decimal(value, digits);
  const power = String(exponent).replace("-", "⁻").replace(/\d/g, (digit) => SUPERSCRIPTS[+digit]);
  return `${value < 0 ? "−" : ""}${mantissa === 1 ? "" : `${mantissa}×`}10${power}`;
}

/** A number in plain decimals, without trailing zeros. */
export function decimal(value: number, digits: number): string {
  return String(roundToDigits(value, digits)).replace("-", "−");
}

/** Vega escapes markup, but XML has no way at all to hold these characters. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, " ");
}

/** The words in lines of at most `ems`, but for a single word that is wider. */
export function wrapWords(words: string[], ems: number): string[] {
  const lines: string[] = [];
  for (const word of words) {
    const joined = `${lines.at(-1)} ${word}`;
    if (lines.length > 0 && textWidth(joined) <= ems) lines[lines.length - 1] = joined;
    else lines.push(word);
  }
  return lines;
}

/** Roughly the width of text in Helvetica, in ems; there is no font at hand to measure. */
export function textWidth(text: string): number {
  let width = 0;
  for (const character of text) {
    if (/[ .,:;'|!()[\]/ijlftrI-]/.test(character)) width += 0.3;
    else if (`${SUPERSCRIPTS}⁻`.includes(character)) width += 0.4;
    else if (/[mwMW%\u2e80-\u{10ffff}]/u.test(character)) width += 1;
    else width += /[A-ZΔω]/.test(character) ? 0.74 : 0.58;
  }
  return width;
}
