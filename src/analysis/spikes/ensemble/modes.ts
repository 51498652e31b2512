/** Old Gaussians as a sum of the free process's Hermite modes, of which the k-th decays at the rate k. */
import { GAUSSIAN_PEAK } from "./kernel.ts";
import type { Orbit } from "./orbit.ts";
import { longestSpan, NODES, type Span } from "./span.ts";

const COUNT = { least: 24, most: 96 };
/** In deviations: the Gaussians of neighbouring nodes are at most this far apart once they are old. */
const WIDEST_STEP = 0.6;
/** A span is old no sooner than this part of its length after its end. */
const LEAST_AGE = 0.4;

export class Modes {
  /** A multiple of 4. */
  readonly count: number;
  private readonly roots: Float64Array;
  private readonly inverseRoots: Float64Array;
  private readonly logRootFactorial: number;

  /** The modes hold a Gaussian to e^(−`digits`). */
  constructor(orbit: Orbit, private readonly digits: number) {
    // A node costs two products for each mode, and one for each node in the last digits/count of time.
    const spans = Math.max(1 / longestSpan(orbit), orbit.jumps.length / orbit.period);
    const cheapest = Math.sqrt(digits * NODES * spans);
    this.count = Math.min(COUNT.most, Math.max(COUNT.least, 4 * Math.ceil(cheapest / 4)));
    this.roots = Float64Array.from({ length: this.count + 1 }, (_, k) => Math.sqrt(k));
    this.inverseRoots = this.roots.map((root) => 1 / root);
    this.logRootFactorial = this.roots.slice(1).reduce((sum, root) => sum + Math.log(root), 0);
  }

  /** How long after its end the modes can take over a span. */
  ripening({ places, decays, length }: Span): number {
    const { count, digits, logRootFactorial } = this;
    let square = 0, step = 0;
    for (let j = 0; j < NODES; j++) {
      square = Math.max(square, places[j] ** 2);
      if (j === 0) continue;
      step = Math.max(step, Math.abs(places[j] * decays[j] - places[j - 1] * decays[j - 1]));
    }
    // Two bounds on the first polynomial that is left out; the first is Cramér's.
    const logSize = Math.min(square / 4, count / 2 * Math.log(square + count) - logRootFactorial);
    const blurred = Math.log1p((step / WIDEST_STEP) ** 2) / 2;
    return Math.max((digits + logSize) / count, blurred, LEAST_AGE * length);
  }

  /** Writes the matrix from a span's values to `sign` times the modes, an `age` after its end. */
  intake(matrix: Float64Array, span: Span, age: number, sign: number): Float64Array {
    const { count, roots, inverseRoots } = this;
    for (let j = 0; j < NODES; j++) {
      const decay = Math.exp(-age) * span.decays[j];
      const mean = span.places[j] * decay, square = decay * decay;
      let last = 0, mode = sign * span.weights[j];
      for (let k = 0; k < count; k++) {
        matrix[k * NODES + j] = mode;
        const next = (mean * mode - square * roots[k] * last) * inverseRoots[k + 1];
        last = mode;
        mode = next;
      }
    }
    return matrix;
  }

  /** Writes the matrix from the modes at the start of a span to the kernel at its nodes. */
  output(matrix: Float64Array, span: Span): Float64Array {
    const { count, roots, inverseRoots } = this;
    for (let i = 0; i < NODES; i++) {
      const depth = span.places[i], pull = span.pulls[i], decay = Math.exp(-span.offsets[i]);
      let last = 0, mode = GAUSSIAN_PEAK * Math.exp(-depth * depth / 2), left = 1;
      for (let k = 0; k < count; k++) {
        const slope = depth * mode - roots[k] * last;
        matrix[i * count + k] = left * (2 * slope + pull * mode);
        last = mode;
        mode = slope * inverseRoots[k + 1];
        left *= decay;
      }
    }
    return matrix;
  }

  /** Lets the modes decay for this time. */
  age(amplitudes: Float64Array, time: number): void {
    const decay = Math.exp(-time);
    for (let k = 0, left = 1; k < this.count; k++, left *= decay) amplitudes[k] *= left;
  }
}
