/**
 * Input that cannot be used. The message is one line that names the value and the remedy.
 *
 * @example Bad input is named in the message
 * ```ts
 * import assert from "node:assert/strict";
 * import { InputError, solve } from "../../mod.ts";
 *
 * const error = await solve({ noise: -1 }).catch((error) => error);
 * assert.ok(error instanceof InputError);
 * assert.match(error.message, /noise/);
 * ```
 */
export class InputError extends Error {
  /** The class name, for callers that cannot use `instanceof`. */
  override name = "InputError";
}

/**
 * A valid problem that lies outside the domain of the chosen method.
 *
 * @example A rate formula needs a barrier, and this drive leaves none
 * ```ts
 * import assert from "node:assert/strict";
 * import { solve, UnsupportedError } from "../../mod.ts";
 *
 * const problem = { noise: 0.1, drive: 1.5, start: 0 };
 * await assert.rejects(solve(problem, { method: "erf-rate" }), UnsupportedError);
 * ```
 */
export class UnsupportedError extends InputError {
  /** The class name, for callers that cannot use `instanceof`. */
  override name = "UnsupportedError";
}
