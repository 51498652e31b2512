import { assert } from "../deps/assert.ts";

/** Asserts that `actual` is within the fraction `tolerance` of `expected`. NaN always fails. */
export function assertClose(actual: number, expected: number, tolerance: number, what = ""): void {
  assert.ok(
    Math.abs(actual - expected) <= tolerance * Math.abs(expected),
    `${what} ${actual} is not within ${tolerance} of ${expected}`.trim(),
  );
}
