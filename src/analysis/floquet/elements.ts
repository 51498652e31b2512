/** Hierarchical finite elements on y ≥ 0 for functions that vanish at 0. */
import { gaussRule, legendreValues } from "../../numerics/legendre.ts";

/** The matrices of the weak form, as lists of entries. Rows belong to the test function v. */
interface ElementMatrices {
  rows: Int32Array;
  columns: Int32Array;
  /** ∫ w v. */
  mass: Float64Array;
  /** ∫ (−w'' + y w') v. */
  relaxation: Float64Array;
  /** ∫ w' v. */
  drift: Float64Array;
}

/** Shapes whose numbers differ by more than this are orthogonal in all three matrices. */
const COUPLING_RANGE = 2;
/** With these points beyond the degree, a Gaussian across an element is integrated to rounding. */
const EXTRA_POINTS = 8;

/** The shapes on [0, 1] with their slopes: 1 − x, x, and then the integrals of P_1, P_2, … */
function shapesAt(x: number, degree: number): { values: number[]; slopes: number[] } {
  const legendre = legendreValues(x, new Float64Array(degree + 1));
  const [values, slopes] = [[1 - x, x], [-1, 1]];
  for (let k = 2; k <= degree; k++) {
    values.push((legendre[k] - legendre[k - 2]) / (4 * k - 2));
    slopes.push(legendre[k - 1]);
  }
  return { values, slopes };
}

/** Piecewise polynomials of one degree between the given edges. */
export class Elements {
  readonly size: number;
  readonly matrices: ElementMatrices;
  /** The same forms with v the half hat at y = 0. What they leave of the equation is −w'(0). */
  readonly edgeRow: ElementMatrices;
  private readonly rule;
  private readonly shapes;

  constructor(readonly edges: readonly number[], readonly degree: number) {
    this.size = (edges.length - 1) * degree;
    this.rule = gaussRule(degree + EXTRA_POINTS);
    this.shapes = Array.from(this.rule.nodes, (x) => shapesAt(x, degree));
    const entries = edges.slice(1).flatMap((_, element) => this.entriesOf(element));
    const collect = (list: number[][]): ElementMatrices => ({
      rows: Int32Array.from(list, (entry) => entry[0]),
      columns: Int32Array.from(list, (entry) => entry[1]),
      mass: Float64Array.from(list, (entry) => entry[2]),
      relaxation: Float64Array.from(list, (entry) => entry[3]),
      drift: Float64Array.from(list, (entry) => entry[4]),
    });
    this.matrices = collect(entries.filter(([row]) => row >= 0));
    this.edgeRow = collect(entries.filter(([row]) => row < 0));
  }

  /**
   * The number of a shape's unknown; −1 for the value at 0. The inner shapes of an element come
   * first, highest first, and then its left edge, which keeps the matrices narrow.
   */
  index(element: number, shape: number): number {
    const { degree, size } = this;
    if (shape >= 2) return Math.max(0, element * degree - 1) + degree - shape;
    const edge = element + shape;
    return edge === 0 ? -1 : Math.min((edge + 1) * degree - 2, size - 1);
  }

  /** The weights whose dot product with a state w is ∫ w·density. */
  weightsFor(density: (y: number) => number): Float64Array {
    const { edges, degree, rule: { nodes, weights }, shapes } = this;
    const result = new Float64Array(this.size);
    const sums = new Float64Array(degree + 1);
    for (let element = 0; element + 1 < edges.length; element++) {
      const width = edges[element + 1] - edges[element];
      sums.fill(0);
      for (let q = 0; q < nodes.length; q++) {
        const weight = width * weights[q] * density(edges[element] + width * nodes[q]);
        const { values } = shapes[q];
        for (let k = 0; k <= degree; k++) sums[k] += weight * values[k];
      }
      for (let k = element === 0 ? 1 : 0; k <= degree; k++) {
        result[this.index(element, k)] += sums[k];
      }
    }
    return result;
  }

  /** The state that is straight between the values of `f` at the edges. */
  sample(f: (y: number) => number): Float64Array {
    const state = new Float64Array(this.size);
    this.edges.slice(1).forEach((y, element) => state[this.index(element, 1)] = f(y));
    return state;
  }

  /** A state of elements with the same edges and a lower degree, as a state of these. */
  embed(state: Float64Array, coarse: Elements): Float64Array {
    const result = new Float64Array(this.size);
    for (let element = 0; element + 1 < this.edges.length; element++) {
      for (let k = 1; k <= coarse.degree; k++) {
        result[this.index(element, k)] = state[coarse.index(element, k)];
      }
    }
    return result;
  }

  private entriesOf(element: number): number[][] {
    const { edges, degree, rule: { nodes, weights }, shapes } = this;
    const [left, width] = [edges[element], edges[element + 1] - edges[element]];
    const entries: number[][] = [];
    for (let v = 0; v <= degree; v++) {
      for (let w = element === 0 ? 1 : 0; w <= degree; w++) {
        // The flow leaves at the far end, so no condition is set there and the boundary term stays.
        const isOutlet = v === 1 && element + 2 === edges.length;
        if (Math.abs(Math.max(v, 1) - Math.max(w, 1)) > COUPLING_RANGE && !isOutlet) continue;
        let [mass, relaxation, drift] = [0, isOutlet ? (w === 0 ? 1 : -1) / width : 0, 0];
        shapes.forEach(({ values, slopes }, q) => {
          const y = left + width * nodes[q];
          mass += weights[q] * width * values[w] * values[v];
          relaxation += weights[q] * slopes[w] * (slopes[v] / width + y * values[v]);
          drift += weights[q] * slopes[w] * values[v];
        });
        entries.push([this.index(element, v), this.index(element, w), mass, relaxation, drift]);
      }
    }
    return entries;
  }
}
