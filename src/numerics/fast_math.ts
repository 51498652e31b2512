/**
 * Elementary functions for the innermost loops. `Math`'s are calls out of compiled code, which cost
 * several times their arithmetic; these inline. All are good to a few units in the last place.
 */

const STEPS = 64;
/** e^(−x) underflows beyond this. */
export const UNDERFLOW_EXPONENT = 745;
const WHOLE = Float64Array.from({ length: UNDERFLOW_EXPONENT + 1 }, (_, k) => Math.exp(-k));
const FRACTION = Float64Array.from({ length: STEPS }, (_, k) => Math.exp(-k / STEPS));
const FRACTION_RISE = Float64Array.from({ length: STEPS }, (_, k) => -Math.expm1(-k / STEPS));

/** 1 − e^(−r) for 0 ≤ r < 1/64. */
function smallRise(r: number): number {
  const square = r * r;
  return r - square * ((1 / 2 - r * (1 / 6)) +
        square * ((1 / 24 - r * (1 / 120)) + square * (1 / 720 - r * (1 / 5040))));
}

/** e^(−x). It must not call itself: the compiler would then put every result on the heap. */
export function decayOver(x: number): number {
  const size = Math.abs(x);
  let decay = 0;
  if (!(size > UNDERFLOW_EXPONENT)) {
    const k = (size * STEPS) | 0;
    decay = WHOLE[k >> 6] * FRACTION[k & 63] * (1 - smallRise(size - k * (1 / STEPS)));
  }
  return x < 0 ? 1 / decay : decay;
}

/** 1 − e^(−x), with full relative accuracy near 0. */
export function riseOver(x: number): number {
  if (!(x < 1)) return 1 - decayOver(x);
  if (x < 0) return -Math.expm1(-x);
  const k = (x * STEPS) | 0;
  return FRACTION_RISE[k] + FRACTION[k] * smallRise(x - k * (1 / STEPS));
}

/** ∫ e^(−rate·s) ds from 0 to `lag`, for any rate: the response to a unit input. */
export function stepResponse(rate: number, lag: number): number {
  const x = rate * lag;
  return Math.abs(x) < Number.EPSILON ? lag : riseOver(x) / rate;
}

/** No panel spans a larger phase than this, so larger angles are rare. */
const TABULATED_ANGLE = 24;
const ANGLES = Float64Array.from({ length: TABULATED_ANGLE * STEPS }, (_, k) => k / STEPS);
const SINE = ANGLES.map(Math.sin);
const VERSINE = ANGLES.map((x) => 2 * Math.sin(x / 2) ** 2);

/** a·sin x + b·(1 − cos x) for x ≥ 0. Both terms keep their relative accuracy near 0. */
export function sineAndVersine(x: number, a: number, b: number): number {
  if (!(x < TABULATED_ANGLE)) return a * Math.sin(x) + 2 * b * Math.sin(x / 2) ** 2;
  const k = (x * STEPS) | 0;
  const r = x - k * (1 / STEPS);
  const square = r * r;
  const sine = r - r * square * (1 / 6 - square * (1 / 120 - square * (1 / 5040)));
  const versine = square * (1 / 2 - square * (1 / 24 - square * (1 / 720 - square * (1 / 40320))));
  const s = SINE[k];
  const v = VERSINE[k];
  return a * s + b * v + sine * (a * (1 - v) + b * s) + versine * (b * (1 - v) - a * s);
}
