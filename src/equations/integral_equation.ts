/**
 * Ricciardi's integral equation, which the paper cites as its third method.
 *
 * The density of the surviving paths is the free Gaussian from the start, less one free Gaussian for
 * each path that has crossed, released from its bound at its passage time. Both its flux and its
 * value at a bound are therefore sums over Gaussians. The flux gives g and the value gives 0, so for
 * any k(t), with means measured from that bound and b its headroom,
 *
 *     g(t) = K(start; t) − Σ over the bounds ∫ K(that bound at s; t) g_bound(s) ds,
 *     K = N(0; mean, variance) · (2D·mean/variance − 2b + 2k).
 *
 * Ricciardi's choice k = b/2 removes the singularity at s = t. Errors evolve like paths beyond the
 * bound that are absorbed in proportion to k, so they grow when b < 0. With k = √(b² + D·|leak|)/2
 * they never do. The price is a 1/√(t − s), which the quadrature absorbs anyway.
 */

export const INVERSE_ROOT_TWO_PI = 1 / Math.sqrt(2 * Math.PI);

/** The term −2b + 2k of the kernel. */
export function kernelShift(headroom: number, noise: number, leak: number): number {
  return Math.sqrt(headroom * headroom + noise * Math.abs(leak)) - 2 * headroom;
}

/** K is e^exponent times a factor. The two are kept apart, so that neither underflows. */
export function kernelExponent(mean: number, precision: number): number {
  return -0.5 * mean * mean * precision;
}

/** `precision` is 1/variance, and `pull` is 2D. With `pull` 0 and `shift` 1, K is the density N. */
export function kernelFactor(mean: number, precision: number, pull: number, shift: number): number {
  return INVERSE_ROOT_TWO_PI * Math.sqrt(precision) * (pull * mean * precision + shift);
}
