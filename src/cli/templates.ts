/** Working adapters to start from. They are imported, so that a bundle or a URL brings them along. */
import cpp from "../../examples/adapter.cpp" with { type: "text" };
import fortran from "../../examples/adapter.f90" with { type: "text" };
import matlab from "../../examples/adapter.m" with { type: "text" };
import javascript from "../../examples/adapter.mjs" with { type: "text" };
import python from "../../examples/adapter.py" with { type: "text" };
import r from "../../examples/adapter.R" with { type: "text" };
import typescript from "../../examples/adapter.ts" with { type: "text" };
import { requireChoice } from "../model/validate.ts";

const TEMPLATES = {
  python,
  r,
  "c++": cpp,
  fortran,
  matlab,
  octave: matlab,
  javascript,
  typescript,
};
const OTHER_NAMES = new Map([
  ["py", "python"],
  ["cpp", "c++"],
  ["f90", "fortran"],
  ["js", "javascript"],
  ["ts", "typescript"],
]);

export const LANGUAGES = Object.keys(TEMPLATES) as (keyof typeof TEMPLATES)[];

/** The adapter for a language, with `fpt` in its opening comment replaced by `invocation`. */
export function template(language: string, invocation: string): string {
  const name = language.toLowerCase();
  const text = TEMPLATES[requireChoice("--template", OTHER_NAMES.get(name) ?? name, LANGUAGES)];
  // A line break would carry the rest of a path out of the comment and into the code.
  if (/[\p{Cc}\p{Zl}\p{Zp}]/u.test(invocation)) return text;
  return text.replace("fpt verify", () => `${invocation} verify`);
}
