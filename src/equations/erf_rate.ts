import { erfcx } from "../numerics/erfcx.ts";
import { requireNumber } from "../model/validate.ts";

/** The erf rate times e^B, which neither overflows nor underflows. */
function prefactor(barrier: number): number {
  return barrier === 0 ? 1 : erfcx(Math.sqrt(barrier)) * (barrier / -Math.expm1(-barrier));
}

/**
 * The escape rate −λ₁ = B·(1 − erf √B) / (1 − e^(−B)) over a barrier B = ΔU/D ≥ 0: eq. (21) of
 * the paper.
 *
 * It is 1 at B = 0, tends to √(B/π)·e^(−B), and never lies below the exact frozen rate. It is
 * accurate to 1e-14 relative until it underflows: gradually from B = 711, and to 0 at B = 748.
 *
 * @example At a barrier of 4 the formula is 6.6% too high
 * ```ts
 * import assert from "node:assert/strict";
 * import { erfRate, frozenRate } from "../../mod.ts";
 *
 * assert.equal((erfRate(4) / frozenRate(4)).toFixed(3), "1.066");
 * ```
 *
 * @throws {InputError} if the barrier is negative or not finite.
 */
export function erfRate(barrier: number): number {
  requireNumber("barrier", barrier, { min: 0 });
  return prefactor(barrier) * Math.exp(-barrier);
}

/** The logarithm of {@link erfRate}, finite at every barrier. */
export function logErfRate(barrier: number): number {
  return Math.log(prefactor(barrier)) - barrier;
}
