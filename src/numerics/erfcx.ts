/**
 * The scaled complementary error function e^(x²)·erfc(x), to a few units in the last place.
 *
 * For x > 0 it is (2x/π) ∫ e^(−u²)/(x² + u²) du over u > 0. The midpoint rule with spacing h gives
 * that to e^(−π²/h²), once the residue of the pole at u = ix is added. No term is negative.
 */

/** e^(−π²/h²) is 7e-18. */
const SPACING = 0.5;
/** The next weight would be 2e-20. The smallest terms come first. */
const NODES = Float64Array.from({ length: 13 }, (_, k) => ((12.5 - k) * SPACING) ** 2);
const WEIGHTS = NODES.map((square) => Math.exp(-square));
/** Beyond this the pole is too far from the real line to matter. */
const POLE_REACH = Math.PI / SPACING;
/** From here on x² would overflow, or nearly, and 1/(x√π) is exact. */
const HUGE = 1e100;
/** e^(x²) overflows below this. */
const LEAST = -27;

/** e^(x²), without the rounding of x², which the exponential would magnify. */
function expOfSquare(x: number): number {
  const head = Math.fround(x);
  return Math.exp(head * head) * Math.exp((x - head) * (x + head));
}

export function erfcx(x: number): number {
  if (x < 0) return x < LEAST ? Infinity : 2 * expOfSquare(x) - erfcx(-x);
  if (x > HUGE) return 1 / Math.sqrt(Math.PI) / x;
  const square = x * x;
  let sum = 0;
  for (let k = 0; k < NODES.length; k++) sum += WEIGHTS[k] / (square + NODES[k]);
  const pole = x < POLE_REACH ? 2 * Math.exp(square) / (1 + Math.exp(2 * POLE_REACH * x)) : 0;
  return 2 * SPACING * x * sum / Math.PI + pole;
}
