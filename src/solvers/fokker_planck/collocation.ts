/**
 * Chebyshev collocation on y in [−1, 1] for functions with q(−1) = 0 and q′(1) = 0.
 *
 * A function is a sum of `size` modes T_k + (1 + β_k)·T_(k+1) + β_k·T_(k+2), each of which meets both
 * conditions. An equation is imposed at the interior Chebyshev–Lobatto points. Its residual vanishes
 * there exactly if it is a multiple of their node polynomial, and in the ultraspherical polynomials
 * C⁽²⁾ that condition is banded.
 */

/** Equation k involves the modes from k − BELOW to k + ABOVE. */
export const BELOW = 2;
export const ABOVE = 4;
const BANDS = BELOW + 1 + ABOVE;

/** The terms of an equation are q, q″, q′ and y·q′, in this order. */
const TERMS = 4;

/** Where {@link collocationMatrices} holds what a mode adds to an equation through each term. */
export function termsIndex(equation: number, mode: number): number {
  return (equation * BANDS + mode - equation + BELOW) * TERMS;
}

function beta(k: number): number {
  return -(k * k + (k + 1) ** 2) / ((k + 1) ** 2 + (k + 2) ** 2);
}

/** The weights of T_k, T_(k+1) and T_(k+2) in mode k. */
function modeWeights(k: number): number[] {
  return [1, 1 + beta(k), beta(k)];
}

/** Pairs of a degree and a coefficient. */
type Expansion = [number, number][];

/** From U_n = (C_n − C_(n−2))/(n + 1). Polynomials of negative degree are 0. */
function secondKind(n: number, weight: number): Expansion {
  return n < 0 ? [] : [[n, weight / (n + 1)], [n - 2, -weight / (n + 1)]];
}

/** Each of the terms for q = T_n, in the polynomials C⁽²⁾. */
function termsOf(n: number): Expansion[] {
  return [
    [...secondKind(n, n === 0 ? 1 : 1 / 2), ...secondKind(n - 2, -1 / 2)],
    [[n - 2, 2 * n]],
    secondKind(n - 1, n),
    [...secondKind(n, n / 2), ...secondKind(n - 2, n / 2)],
  ];
}

/** C⁽²⁾ of degree n up to size + 1, modulo the node polynomial U_size. */
function atNodes(n: number, size: number): Expansion {
  if (n < size) return [[n, 1]];
  return n === size ? [[n - 2, 1]] : [[n - 2, -2 / size], [n - 4, (size + 2) / size]];
}

const matrices = new Map<number, Float64Array>();

/** The bands of the matrix of each term. The array is shared: do not write to it. */
export function collocationMatrices(size: number): Float64Array {
  const known = matrices.get(size);
  if (known) return known;
  const bands = new Float64Array(size * BANDS * TERMS);
  for (let n = 0; n < size + 2; n++) {
    termsOf(n).forEach((expansion, term) => {
      for (const [degree, coefficient] of expansion) {
        for (const [row, share] of atNodes(degree, size)) {
          for (let mode = Math.max(0, n - 2); row >= 0 && mode <= n && mode < size; mode++) {
            const entry = termsIndex(row, mode) + term;
            bands[entry] += modeWeights(mode)[n - mode] * coefficient * share;
          }
        }
      }
    });
  }
  matrices.set(size, bands);
  return bands;
}

/** The Chebyshev coefficients, two more in number, of a sum of modes. */
export function toChebyshev(modes: Float64Array, out: Float64Array): Float64Array {
  out.fill(0);
  for (let k = 0; k < modes.length; k++) {
    const last = beta(k) * modes[k];
    out[k] += modes[k];
    out[k + 1] += modes[k] + last;
    out[k + 2] += last;
  }
  return out;
}

/** dq/dy at −1 for mode k. */
export function wallSlope(k: number): number {
  return (k % 2 === 0 ? 1 : -1) * (2 * k + 1 - beta(k) * (2 * k + 3));
}

/** The first `size` modes of 1 − e^(−steepness·(1 + y)), for a layer that is flat at y = 1. */
export function boundaryLayer(steepness: number, size: number): Float64Array {
  // The Chebyshev coefficients are Bessel functions I_k, whose ratios are stable downwards.
  const count = size + Math.ceil(20 + 9 * Math.sqrt(steepness));
  const terms = new Float64Array(count + 1);
  for (let k = count - 1; k > 0; k--) terms[k] = 1 / (2 * k / steepness + terms[k + 1]);
  let total = terms[0] = 1;
  for (let k = 1; k < count; k++) total += 2 * (terms[k] *= terms[k - 1]);
  const modes = new Float64Array(count + 2);
  for (let k = count - 3; k >= 0; k--) {
    const coefficient = (k % 2 === 0 ? -2 : 2) * terms[k + 2] / total;
    modes[k] = (coefficient - modes[k + 2] - (1 + beta(k + 1)) * modes[k + 1]) / beta(k);
  }
  return modes.slice(0, size);
}
