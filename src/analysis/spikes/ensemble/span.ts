/** A stretch of time on which a density is a polynomial, held by its values at Gauss nodes. */
import { decayOver } from "../../../numerics/fast_math.ts";
import { gaussRule, legendreValues } from "../../../numerics/legendre.ts";
import { largest, zeros } from "../../../numerics/vectors.ts";
import { NODES } from "./algebra.ts";
import type { Course, Orbit } from "./orbit.ts";
import { addValues } from "./wave.ts";

export { NODES };

export const { nodes: POSITIONS, weights: WEIGHTS } = gaussRule(NODES);
const BARYCENTRIC = Float64Array.from(
  POSITIONS,
  (x, i) => (i & 1 ? -1 : 1) * Math.sqrt(x * (1 - x) * WEIGHTS[i]),
);

/** The weights on `order` Gauss nodes that give the last two Legendre coefficients. */
export function tailWeights(order: number): Float64Array[] {
  const { nodes, weights } = gaussRule(order);
  return [order - 2, order - 1].map((k) =>
    Float64Array.from(
      nodes,
      (x, i) => (2 * k + 1) * weights[i] * legendreValues(x, new Float64Array(order))[k],
    )
  );
}

const TAIL = tailWeights(NODES);

/** The size of the last two coefficients of the values from `at` on, which bounds what is missed. */
export function tailOf(values: Float64Array, at: number, weights: Float64Array[] = TAIL): number {
  const even = weights[0], odd = weights[1];
  let a = 0, b = 0;
  for (let i = 0; i < even.length; i++) {
    a += even[i] * values[at + i];
    b += odd[i] * values[at + i];
  }
  return Math.abs(a) + Math.abs(b);
}

/** Writes the polynomials that are 1 at one node and 0 at the others, times the factor it returns. */
export function cardinalsAt(x: number, out: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < NODES; i++) {
    // On a node, its own term swamps the others.
    sum += out[i] = BARYCENTRIC[i] / (x - POSITIONS[i] || 1e-100);
  }
  return sum;
}

/** Adds the cardinals at each position, times its mass, to a row of weights on the nodes. */
export function spread(positions: Float64Array, masses: Float64Array, row: Float64Array): void {
  for (let k = 0; k < masses.length; k++) {
    if (masses[k] === 0) continue;
    const share = masses[k] / cardinalsAt(positions[k], SCRATCH);
    for (let j = 0; j < NODES; j++) row[j] += share * SCRATCH[j];
  }
}

const SCRATCH = new Float64Array(NODES);

export class Span {
  readonly length: number;
  /** The times of the nodes since the start. */
  readonly offsets = zeros(NODES);
  readonly weights = zeros(NODES);
  /** At each node, how far above the free mean its paths are released. */
  readonly places = zeros(NODES);
  /** The part of that which is left at the end of the span. */
  readonly decays = zeros(NODES);
  /** At each node, the factor 2k − 2b on the density in the kernel of docs/volterra.md. */
  readonly pulls = zeros(NODES);
  /** The least and the greatest of the places. */
  readonly lowest: number;
  readonly highest: number;
  private readonly course: Course;

  /**
   * A `rooted` span follows a jump, and its polynomial is in √t. Paths are released at the threshold,
   * or else at the reset.
   */
  constructor(
    orbit: Orbit,
    readonly start: number,
    readonly end: number,
    readonly rooted: boolean,
    private readonly isReset: boolean = false,
  ) {
    const length = this.length = end - start;
    this.course = orbit.courseFrom(start);
    const { offsets, weights, places, decays, pulls } = this;
    for (let i = 0; i < NODES; i++) {
      const x = POSITIONS[i];
      offsets[i] = length * (rooted ? x * x : x);
      weights[i] = length * WEIGHTS[i] * (rooted ? 2 * x : 1);
      decays[i] = decayOver(length - offsets[i]);
    }
    this.placesAt(offsets, SCRATCH);
    for (let i = 0; i < NODES; i++) places[i] = SCRATCH[i];
    this.highest = largest(places);
    this.lowest = Math.min(...places);
    addValues(this.course.headroom, 1, offsets, SCRATCH.fill(0));
    for (let i = 0; i < NODES; i++) pulls[i] = Math.sqrt(SCRATCH[i] ** 2 + 1) - 2 * SCRATCH[i];
  }

  /** Writes the places at these times since the start. */
  placesAt(offsets: ArrayLike<number>, out: Float64Array): void {
    const { settled, excess, gap } = this.course;
    for (let k = 0; k < offsets.length; k++) out[k] = excess && excess * decayOver(offsets[k]);
    addValues(settled, 1, offsets, out);
    if (this.isReset) addValues(gap, -1, offsets, out);
  }

  /** The variable of the polynomial, which is 0 at the start and 1 at the end. */
  position(offset: number): number {
    return this.rooted ? Math.sqrt(Math.max(0, offset) / this.length) : offset / this.length;
  }
}

/** `parts` spans in place of one, which are equally long in the variable of its polynomial. */
export function split(orbit: Orbit, span: Span, parts: number): Span[] {
  if (parts <= 1) return [span];
  const { start, end, length, rooted } = span;
  const edge = (i: number): number =>
    i === parts ? end : start + length * (i / parts) ** (rooted ? 2 : 1);
  return Array.from(
    { length: parts },
    (_, i) => new Span(orbit, edge(i), edge(i + 1), rooted && !i),
  );
}

/** The restarts that follow the spikes of a span. */
export function restartsAfter(orbit: Orbit, { start, end, rooted }: Span): Span {
  return new Span(orbit, start + orbit.refractory, end + orbit.refractory, rooted, true);
}

/** A span may hold this many radians of the fastest tone, and this many times 1/leak. */
const LONGEST = { radians: 10, time: 2 };
/** The depth bends by at most half a deviation between nodes if length²·curvature is at most this. */
const MOST_BEND = 400;

/** The longest span on whose nodes the course of a free path can be seen. */
export function longestSpan({ omegas, courses: [{ settled }] }: Orbit): number {
  const curvature = settled.tones.reduce(
    (sum, tone) => sum + Math.abs(tone.amplitude) * tone.omega ** 2,
    0,
  );
  return Math.min(
    LONGEST.time,
    LONGEST.radians / Math.max(0, ...omegas),
    Math.sqrt(MOST_BEND / curvature),
  );
}
