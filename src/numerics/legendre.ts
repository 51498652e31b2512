/** Gauss–Legendre quadrature and Legendre series, all on the interval [0, 1]. */
import { zeros } from "./vectors.ts";

/** Nodes in rising order, with weights that sum to 1. */
export interface QuadratureRule {
  nodes: Float64Array;
  weights: Float64Array;
}

/** Writes P_0 … P_(n−1) at `x` in [0, 1] into `out`, whose length is n. */
export function legendreValues(x: number, out: Float64Array): Float64Array {
  const z = 2 * x - 1;
  let previous = 0;
  let current = 1;
  for (let k = 0; k < out.length; k++) {
    out[k] = current;
    const next = ((2 * k + 1) * z * current - k * previous) / (k + 1);
    previous = current;
    current = next;
  }
  return out;
}

const rules = new Map<number, QuadratureRule>();

/** The n-point Gauss rule, exact to degree 2n − 1. The arrays are shared: do not write to them. */
export function gaussRule(n: number): QuadratureRule {
  const known = rules.get(n);
  if (known) return known;
  const rule = { nodes: new Float64Array(n), weights: new Float64Array(n) };
  const values = new Float64Array(n + 1);
  for (let i = 0; 2 * i < n; i++) {
    let x = Math.sin(Math.PI * (i + 0.75) / (2 * n + 1)) ** 2;
    let slope = 0;
    // Newton's method doubles the digits of a guess that starts with at least one.
    for (let round = 0; round < 6; round++) {
      legendreValues(x, values);
      slope = n * (values[n - 1] - (2 * x - 1) * values[n]) / (2 * x * (1 - x));
      x -= values[n] / slope;
    }
    rule.nodes[n - 1 - i] = 1 - x;
    rule.nodes[i] = x;
    rule.weights[i] = rule.weights[n - 1 - i] = 1 / (x * (1 - x) * slope * slope);
  }
  rules.set(n, rule);
  return rule;
}

const transforms = new Map<number, Float64Array>();

/** The row-major n × n matrix that turns values at the n Gauss nodes into Legendre coefficients. */
function legendreTransform(n: number): Float64Array {
  const known = transforms.get(n);
  if (known) return known;
  const { nodes, weights } = gaussRule(n);
  const matrix = new Float64Array(n * n);
  const values = new Float64Array(n);
  for (let j = 0; j < n; j++) {
    legendreValues(nodes[j], values);
    for (let k = 0; k < n; k++) matrix[k * n + j] = (2 * k + 1) * weights[j] * values[k];
  }
  transforms.set(n, matrix);
  return matrix;
}

/** The Legendre series through `values`, which are given at the Gauss nodes. */
export function legendreSeries(values: ArrayLike<number>): number[] {
  const n = values.length;
  const matrix = legendreTransform(n);
  const series = zeros(n);
  for (let k = 0; k < n; k++) {
    // Taking out a constant keeps its rounding out of the higher terms.
    let sum = 0;
    for (let j = 0; j < n; j++) sum += matrix[k * n + j] * (values[j] - values[n >> 1]);
    series[k] = k === 0 ? sum + values[n >> 1] : sum;
  }
  return series;
}

const nodeValues: Float64Array[] = [];

/** The reverse of {@link legendreSeries}: the values of a series of up to n terms at the n Gauss nodes. */
export function valuesAtNodes(series: readonly number[], n: number): number[] {
  if (!nodeValues[n]) {
    const matrix = nodeValues[n] = new Float64Array(n * n);
    gaussRule(n).nodes.forEach((x, i) => legendreValues(x, matrix.subarray(i * n, (i + 1) * n)));
  }
  const matrix = nodeValues[n];
  const values = zeros(n);
  for (let i = 0; i < n; i++) {
    let sum = 0;
    for (let k = series.length - 1; k >= 0; k--) sum += series[k] * matrix[i * n + k];
    values[i] = sum;
  }
  return values;
}

const MAX_SERIES_LENGTH = 256;
const RISE = Float64Array.from({ length: MAX_SERIES_LENGTH }, (_, k) => (2 * k + 1) / (k + 1));
const FALL = Float64Array.from({ length: MAX_SERIES_LENGTH }, (_, k) => (k + 1) / (k + 2));

/** Sums a series of up to 256 terms at `x` in [0, 1], by Clenshaw's recurrence. */
export function legendreSum(series: readonly number[], x: number): number {
  const z = 2 * x - 1;
  let current = 0;
  let later = 0;
  for (let k = series.length - 1; k >= 0; k--) {
    const next = series[k] - FALL[k] * later + RISE[k] * z * current;
    later = current;
    current = next;
  }
  return current;
}

/** The series of the integral from 0 to x. */
export function legendreIntegral(series: readonly number[]): number[] {
  const integral = zeros(series.length + 1);
  integral[0] = integral[1] = series[0] / 2;
  for (let k = 1; k < series.length; k++) {
    const part = series[k] / (4 * k + 2);
    integral[k - 1] -= part;
    integral[k + 1] = part;
  }
  return integral;
}

/** The series of the derivative with respect to x. */
export function legendreDerivative(series: readonly number[]): number[] {
  return series.map((_, k) => {
    let sum = 0;
    for (let j = k + 1; j < series.length; j += 2) sum += series[j];
    return (4 * k + 2) * sum;
  });
}

/** The series of x times the given one. */
export function legendreTimesX(series: readonly number[]): number[] {
  const product = zeros(series.length + 1);
  product[0] = product[1] = series[0] / 2;
  for (let k = 1; k < series.length; k++) {
    const part = series[k] / (4 * k + 2);
    product[k - 1] += k * part;
    product[k] += series[k] / 2;
    product[k + 1] = (k + 1) * part;
  }
  return product;
}
