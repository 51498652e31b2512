/**
 * Generators of a property's own numbers. `fc.double` favours tiny magnitudes, so these draw a rung
 * of a ladder instead. They give two significant digits, and shrink towards a plain value.
 */
import { fc } from "../deps/fast_check.ts";
import type { Range } from "./domain.ts";

const RUNGS = 200;

export function clamp(x: number, [low, high]: Range): number {
  return Math.min(high, Math.max(low, x));
}

/** Values that are evenly spaced after `warp`, which `unwarp` undoes. */
function ladder(
  range: Range,
  plain: number,
  warp: (x: number) => number,
  unwarp: (y: number) => number,
): fc.Arbitrary<number> {
  const origin = clamp(plain, range);
  const rung = (warp(range[1]) - warp(range[0])) / RUNGS;
  if (rung === 0) return fc.constant(origin);
  const [min, max] = range.map((end) => Math.round((warp(end) - warp(origin)) / rung) + 0);
  // A narrow range needs more digits, or all its values would round to one.
  const digits = 2 +
    Math.max(0, Math.floor(Math.log10(Math.abs(origin) / (range[1] - range[0])) + 0.5));
  return fc.integer({ min, max }).map((k) =>
    k === 0 ? origin : clamp(Number(unwarp(warp(origin) + k * rung).toPrecision(digits)), range)
  );
}

export function uniform(range: Range, plain: number): fc.Arbitrary<number> {
  return ladder(range, plain, (x) => x, (y) => y);
}

export function logUniform(range: Range, plain: number): fc.Arbitrary<number> {
  return ladder(range, plain, Math.log, Math.exp);
}

export const phases: fc.Arbitrary<number> = uniform([-3.1, 3.1], 0);

/** Rounds to a power of ten that is at most a hundredth of `scale`, so that inputs stay readable. */
export function tidy(x: number, scale: number): number {
  return Number(x.toFixed(clamp(2 - Math.floor(Math.log10(scale)), [0, 20]))) + 0;
}
