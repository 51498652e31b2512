/**
 * Chebyshev collocation on y in [−1, 1] for functions with q(−1) = 0, and at the far end either
 * q′(1) = 0, if that is open, or q(1) = 0.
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

function beta(k: number, isOpen: boolean): number {
  return isOpen ? -(k * k + (k + 1) ** 2) / ((k + 1) ** 2 + (k + 2) ** 2) : -1;
}

/** The terms of the ramp (1 + y)/2 in the first two equations. It adds nothing to the others. */
export const RAMP_TERMS = [[1 / 2, 0, 1 / 2, 0], [1 / 8, 0, 0, 1 / 8]];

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

/** The first `size` modes for one condition at the far end. Its arrays are shared: do not write to them. */
export class ModeBasis {
  /** The bands of the matrix of each term. */
  readonly terms: Float64Array;
  /** The slope of each mode at each end, inwards. */
  readonly slopes: [near: Float64Array, far: Float64Array];
  private readonly betas: Float64Array;

  constructor(readonly size: number, readonly isOpen: boolean) {
    const betas = this.betas = Float64Array.from({ length: size }, (_, k) => beta(k, isOpen));
    this.slopes = [
      betas.map((last, k) => (k % 2 === 0 ? 1 : -1) * (2 * k + 1 - last * (2 * k + 3))),
      betas.map((_, k) => isOpen ? 0 : 4 * k + 4),
    ];
    this.terms = new Float64Array(size * BANDS * TERMS);
    for (let n = 0; n < size + 2; n++) {
      termsOf(n).forEach((expansion, term) => {
        for (const [degree, coefficient] of expansion) {
          for (const [row, share] of atNodes(degree, size)) {
            for (let mode = Math.max(0, n - 2); row >= 0 && mode <= n && mode < size; mode++) {
              const weight = [1, 1 + betas[mode], betas[mode]][n - mode];
              this.terms[termsIndex(row, mode) + term] += weight * coefficient * share;
            }
          }
        }
      });
    }
  }

  /** Writes the Chebyshev coefficients, two more in number, of the modes plus `farValue` ramps. */
  toChebyshev(modes: Float64Array, farValue: number, out: Float64Array): Float64Array {
    out.fill(0);
    out[0] = out[1] = farValue / 2;
    for (let k = 0; k < modes.length; k++) {
      const last = this.betas[k] * modes[k];
      out[k] += modes[k];
      out[k + 1] += modes[k] + last;
      out[k + 2] += last;
    }
    return out;
  }
}

const bases = new Map<number, ModeBasis>();

export function modeBasis(size: number, isOpen: boolean): ModeBasis {
  const key = isOpen ? size : -size;
  if (!bases.has(key)) bases.set(key, new ModeBasis(size, isOpen));
  return bases.get(key)!;
}

/**
 * The modes of a Chebyshev series, without the ramp. What it misses of the values at the ends goes to
 * its first two terms. A slope at an open end goes to its last two, where it takes the least change.
 */
export function toModes(series: Float64Array, isOpen: boolean): Float64Array {
  const coefficients = series.slice();
  const size = series.length - 2;
  if (isOpen) {
    const slope = series.reduce((sum, value, k) => sum + k * k * value, 0);
    const change = slope / (size ** 2 + (size + 1) ** 2);
    coefficients[size] -= change;
    coefficients[size + 1] -= change;
  }
  const modes = new Float64Array(size + 2);
  for (let k = size - 1; k >= 0; k--) {
    const above = modes[k + 2] + (1 + beta(k + 1, isOpen)) * modes[k + 1];
    modes[k] = (coefficients[k + 2] - above) / beta(k, isOpen);
  }
  return modes.slice(0, size);
}
