/**
 * Ricciardi's integral equation, which the paper cites as its third method. In units where D = 1.
 *
 * The density of the surviving paths is the free Gaussian from the start, less one free Gaussian for
 * each path that has crossed, released from the threshold at its passage time. Both its flux and its
 * value at the threshold are therefore sums over Gaussians. The flux gives g and the value gives 0,
 * so for any k(t)
 *
 *     g(t) = K(start; t) − ∫ K(threshold at s; t) g(s) ds,
 *     K = N(0; mean, variance) · (2·mean/variance − 2b + 2k).
 *
 * Ricciardi's choice k = b/2 removes the singularity at s = t. Errors evolve like paths beyond the
 * threshold that are absorbed in proportion to k, so they grow when b < 0. With k = √(b² + 1)/2 they
 * never do, and they stay smooth where b changes sign. The price is a 1/√(t − s), which the
 * quadrature absorbs anyway.
 */
import { decayOver } from "../numerics/fast_math.ts";

export const INVERSE_ROOT_TWO_PI = 1 / Math.sqrt(2 * Math.PI);

/** The term −2b + 2k of the kernel. */
export function kernelShift(headroom: number): number {
  return Math.sqrt(headroom * headroom + 1) - 2 * headroom;
}

/** K for a Gaussian of unit mass. */
export function kernel(mean: number, variance: number, shift: number): number {
  const precision = 1 / variance;
  return INVERSE_ROOT_TWO_PI * decayOver(0.5 * mean * mean * precision) * Math.sqrt(precision) *
    (2 * mean * precision + shift);
}
