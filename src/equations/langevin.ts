/**
 * The Langevin equation, eq. (1) of the paper, with white Gaussian noise ξ:
 *
 *     dx/dt = −x + A·cos(ωt + φ) + √(2D)·ξ(t),    from x(0) = x₀ until x = a.
 */

/** The deterministic part, for any input in place of A·cos(ωt + φ). It is −U′(x, t). */
export function drift(x: number, input: number): number {
  return -x + input;
}

/** The standard deviation of the noise term's integral over the time `dt`. */
export function noiseSpread(noise: number, dt: number): number {
  return Math.sqrt(2 * noise * dt);
}
