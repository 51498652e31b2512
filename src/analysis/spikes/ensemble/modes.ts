/** Old Gaussians as a sum of the free process's Hermite modes, of which the k-th decays at the rate k. */
import { GAUSSIAN_PEAK } from "./gaussians.ts";
import { NODES, type Span } from "./span.ts";

const COUNT = { least: 24, most: 160 };
/** In products: what it costs to compute one weight of the kernel, and the two of a mode. */
const COST = { kernel: 50, mode: 6 };
/** In deviations: the Gaussians of neighbouring nodes are at most this far apart once they are old. */
const WIDEST_STEP = 0.6;
/** A span is old no sooner than this part of its length after its end. */
const LEAST_AGE = 0.4;
/** The modes of a Gaussian that is x deviations off centre cancel by e^(x²/2), so x is at most this. */
const FARTHEST = 4.7;

const ROOTS = Float64Array.from({ length: COUNT.most + 1 }, (_, k) => Math.sqrt(k));
const INVERSE_ROOTS = ROOTS.map((root) => 1 / root);

/** The recurrences of all nodes advance together, as each step has to wait for the one before. */
const [LAST, MODE, MEANS, SQUARES] = [0, 0, 0, 0].map(() => new Float64Array(NODES));

export class Modes {
  /** A multiple of 4. */
  readonly count: number;
  private readonly logRootFactorial: number;

  /**
   * The modes hold a Gaussian to e^(−`digits`). Their number is the cheapest for this many spans in
   * a unit of time, if each weight is used that often.
   */
  constructor(private readonly digits: number, spanRate: number, uses: number) {
    // A node has two weights for each mode, and one for each node in the last digits/count of time.
    const ratio = (COST.kernel + uses) / (COST.mode + 2 * uses);
    const cheapest = Math.sqrt(digits * NODES * spanRate * ratio);
    this.count = Math.min(COUNT.most, Math.max(COUNT.least, 4 * Math.ceil(cheapest / 4)));
    this.logRootFactorial = ROOTS.slice(1, this.count + 1)
      .reduce((sum, root) => sum + Math.log(root), 0);
  }

  /** How long after its end the modes can take over a span. */
  ripening({ places, decays, length }: Span): number {
    let farthest = 0, step = 0;
    for (let j = 0; j < NODES; j++) {
      farthest = Math.max(farthest, Math.abs(places[j]));
      if (j === 0) continue;
      step = Math.max(step, Math.abs(places[j] * decays[j] - places[j - 1] * decays[j - 1]));
    }
    const blurred = Math.log1p((step / WIDEST_STEP) ** 2) / 2;
    return Math.max(this.ripeningAt(farthest), blurred, LEAST_AGE * length);
  }

  /** The age from which the modes hold a Gaussian that was released at this place. */
  ripeningAt(place: number): number {
    const { count, digits, logRootFactorial } = this;
    const square = place * place;
    // Two bounds on the first polynomial that is left out; the first is Cramér's.
    const logSize = Math.min(square / 4, count / 2 * Math.log(square + count) - logRootFactorial);
    return Math.max((digits + logSize) / count, Math.log(square / FARTHEST ** 2) / 2);
  }

  /** Adds the modes of such a Gaussian at this age. */
  addGaussian(amplitudes: Float64Array, place: number, age: number): void {
    const decay = Math.exp(-age), mean = place * decay;
    for (let k = 0, last = 0, mode = 1; k < this.count; k++) {
      amplitudes[k] += mode;
      const next = (mean * mode - decay * decay * ROOTS[k] * last) * INVERSE_ROOTS[k + 1];
      last = mode;
      mode = next;
    }
  }

  /** Writes the matrix from a span's values to `sign` times the modes, an `age` after its end. */
  intake(matrix: Float64Array, span: Span, age: number, sign: number): Float64Array {
    const sinceEnd = Math.exp(-age);
    for (let j = 0; j < NODES; j++) {
      const decay = sinceEnd * span.decays[j];
      MEANS[j] = span.places[j] * decay;
      SQUARES[j] = decay * decay;
      LAST[j] = 0;
      MODE[j] = sign * span.weights[j];
    }
    for (let k = 0; k < this.count; k++) {
      const root = ROOTS[k], inverse = INVERSE_ROOTS[k + 1];
      for (let j = 0; j < NODES; j++) {
        const mode = matrix[k * NODES + j] = MODE[j];
        MODE[j] = (MEANS[j] * mode - SQUARES[j] * root * LAST[j]) * inverse;
        LAST[j] = mode;
      }
    }
    return matrix;
  }

  /** Writes the matrix from the modes at the start of a span to the kernel at its nodes. */
  output(matrix: Float64Array, { places, pulls, offsets }: Span): Float64Array {
    const { count } = this;
    for (let i = 0; i < NODES; i++) {
      const decay = Math.exp(-offsets[i]);
      MEANS[i] = places[i] * decay;
      SQUARES[i] = decay * decay;
      LAST[i] = 0;
      MODE[i] = GAUSSIAN_PEAK * Math.exp(-places[i] * places[i] / 2);
    }
    const doubled = offsets.map((offset) => 2 * Math.exp(offset));
    for (let k = 0; k < count; k++) {
      const root = ROOTS[k], inverse = INVERSE_ROOTS[k + 1];
      for (let i = 0; i < NODES; i++) {
        const mode = MODE[i], slope = MEANS[i] * mode - SQUARES[i] * root * LAST[i];
        matrix[i * count + k] = doubled[i] * slope + pulls[i] * mode;
        MODE[i] = slope * inverse;
        LAST[i] = mode;
      }
    }
    return matrix;
  }

  /** The factors by which the modes decay in this time. */
  decayOver(time: number, out: Float64Array): Float64Array {
    const decay = Math.exp(-time);
    for (let k = 0, left = 1; k < this.count; k++, left *= decay) out[k] = left;
    return out;
  }
}

/** Lets the modes decay by these factors. */
export function age(amplitudes: Float64Array, factors: Float64Array): void {
  for (let k = 0; k < amplitudes.length; k++) amplitudes[k] *= factors[k];
}
