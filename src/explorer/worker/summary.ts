/** Takes the place of cli/check_summary.ts in the bundle, since that looks for `fpt` on the disk. */

export function hasProblem(): boolean {
  return true;
}

export function summarise(): never {
  throw new Error("the sliders always give a problem");
}
