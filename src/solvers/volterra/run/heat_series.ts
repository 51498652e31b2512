/**
 * Sums of Gaussians N(y; v) as series in the derivatives by y. Since ∂N/∂v = ½·∂²N/∂y², one series
 * covers a shift in both mean and variance. Sources are held as *moments*, the coefficients of those
 * derivatives; what they sum to near one place is held as *derivatives*.
 */
import { INVERSE_ROOT_TWO_PI } from "../../../equations/integral_equation.ts";
import { decayOver } from "../../../numerics/fast_math.ts";
import { zeros } from "../../../numerics/vectors.ts";

const MOST_TERMS = 128;
const RECIPROCALS = Float64Array.from({ length: MOST_TERMS }, (_, n) => 1 / (n + 1));
const room = new Float64Array(MOST_TERMS);

/** A sum of Gaussians, and minus its derivative by y. */
export interface Field {
  value: number;
  fall: number;
}

/** Puts in `room` the Taylor coefficients of exp(dy·z + dv·z²/2). */
function fillShift(dy: number, dv: number, terms: number): void {
  let previous = 0;
  let current = 1;
  for (let n = 0; n < terms; n++) {
    room[n] = current;
    const next = dy * RECIPROCALS[n] * current + dv * RECIPROCALS[n] * previous;
    previous = current;
    current = next;
  }
}

/** Adds a Gaussian that lies (dy, dv) from the centre of `moments`. */
export function addPoint(moments: number[], mass: number, dy: number, dv: number): void {
  let previous = 0;
  let current = mass;
  for (let n = 0; n < moments.length; n++) {
    moments[n] += current;
    const next = dy * RECIPROCALS[n] * current + dv * RECIPROCALS[n] * previous;
    previous = current;
    current = next;
  }
}

/** Adds the moments of a `part` whose centre lies (dy, dv) from that of `moments`. */
export function addMoments(moments: number[], part: number[], dy: number, dv: number): void {
  fillShift(dy, dv, moments.length);
  for (let n = 0; n < moments.length; n++) {
    let sum = 0;
    for (let i = 0; i <= n; i++) sum += part[i] * room[n - i];
    moments[n] += sum;
  }
}

/** Adds to `derivatives` those of one Gaussian, at the mean y and the variance v. */
export function addGaussian(derivatives: number[], mass: number, y: number, v: number): void {
  const precision = 1 / v;
  const slope = -y * precision;
  let previous = 0;
  let current = mass * INVERSE_ROOT_TWO_PI * Math.sqrt(precision) * decayOver(-0.5 * y * slope);
  for (let n = 0; n < derivatives.length; n++) {
    derivatives[n] += current;
    const next = slope * current - n * precision * previous;
    previous = current;
    current = next;
  }
}

/** Adds to `derivatives` those of the sum with these `moments`, at the mean y and the variance v. */
export function addDerivatives(
  derivatives: number[],
  moments: readonly number[],
  y: number,
  v: number,
): void {
  const precision = 1 / v;
  const slope = -y * precision;
  const terms = moments.length;
  let previous = 0;
  let current = INVERSE_ROOT_TWO_PI * Math.sqrt(precision) * decayOver(-0.5 * y * slope);
  for (let n = 0; n < derivatives.length + terms; n++) {
    room[n] = current;
    const next = slope * current - n * precision * previous;
    previous = current;
    current = next;
  }
  // Two at a time, which halves the loads. The number of derivatives is even.
  for (let j = 0; j < derivatives.length; j += 2) {
    let even = 0;
    let odd = 0;
    let lower = room[j];
    for (let i = 0; i < terms; i++) {
      const higher = room[i + j + 1];
      even += moments[i] * lower;
      odd += moments[i] * higher;
      lower = higher;
    }
    derivatives[j] += even;
    derivatives[j + 1] += odd;
  }
}

/** The derivatives at a place (dy, dv) away. */
export function shifted(derivatives: readonly number[], dy: number, dv: number): number[] {
  const terms = derivatives.length;
  const moved = zeros(terms);
  fillShift(dy, dv, terms);
  for (let j = 0; j < terms; j++) {
    let sum = 0;
    for (let i = j; i < terms; i++) sum += derivatives[i] * room[i - j];
    moved[j] = sum;
  }
  return moved;
}

/** Sets `field` to that at a place (dy, dv) from where the `derivatives` hold. */
export function readField(field: Field, derivatives: number[], dy: number, dv: number): void {
  let previous = 0;
  let current = 1;
  let value = 0;
  let fall = 0;
  for (let n = 0; n < derivatives.length; n++) {
    value += derivatives[n] * current;
    fall -= derivatives[n] * previous;
    const next = dy * RECIPROCALS[n] * current + dv * RECIPROCALS[n] * previous;
    previous = current;
    current = next;
  }
  field.value = value;
  field.fall = fall;
}

/**
 * The relative error of a series of `terms` over shifts of up to (dy, dv), about a Gaussian that is
 * within `y` of its mean and has at least the variance `v`. It is Cauchy's bound on the first term left out.
 */
export function truncation(terms: number, dy: number, dv: number, y: number, v: number): number {
  if (!(dv < 0.5 * v)) return Infinity;
  const inverseDeviation = 1 / Math.sqrt(v);
  const offset = dy * inverseDeviation;
  const depth = y * inverseDeviation;
  const inverseRadius = (offset + Math.sqrt(offset * offset + 4 * terms * dv / v)) / (2 * terms);
  // |He_n(z)| is under e^(z²/4)·√n!, and for large z under this to the power n/2.
  const isShallow = depth * depth < 4 * terms;
  const squaredGrowth = terms / Math.E + (isShallow ? 0 : depth * (depth + Math.sqrt(terms)));
  const exponent = (offset === 0 ? 0 : offset / inverseRadius / 2) +
    (isShallow ? depth * depth / 4 : 0);
  let base = Math.E * squaredGrowth * inverseRadius * inverseRadius;
  let bound = decayOver(-exponent);
  for (let power = terms >> 1; power > 0; power >>= 1, base *= base) {
    if (power & 1) bound *= base;
  }
  return bound;
}
