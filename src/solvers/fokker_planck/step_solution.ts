import { gaussian } from "../../equations/frozen_modes.ts";
import { gaussRule, legendreValues, type QuadratureRule } from "../../numerics/legendre.ts";
import { toChebyshev, wallSlope } from "./collocation.ts";
import type { MovingDomain, StepCoordinates } from "./coordinates.ts";
import { roundedSize, type SpectralResolution } from "./resolution.ts";
import type { Evolution } from "./stage_solver.ts";

/** The degree that resolves a Gaussian exceeds its estimate for wide intervals by at most this. */
const SPARE_DEGREE = 8;

/** What the solution gives at one time. */
export interface Reading {
  depth: number;
  /** The flux through the threshold. */
  density: number;
  /** The integral of the probability density. */
  survival: number;
}

/** dq/dy at the wall. */
function slopeAtWall(modes: Float64Array): number {
  let sum = 0;
  for (let k = modes.length - 1; k >= 0; k--) sum += wallSlope(k) * modes[k];
  return sum;
}

/** The values of each row of modes at the nodes of a symmetric rule, by node and then by row. */
function valuesAtNodes(rows: readonly Float64Array[], { nodes }: QuadratureRule): Float64Array {
  // An even length, so that even and odd degrees can be summed in pairs.
  const length = rows[0].length + 2 + rows[0].length % 2;
  const coefficients = rows.map((row) => toChebyshev(row, new Float64Array(length)));
  const values = new Float64Array(nodes.length * rows.length);
  const chebyshev = new Float64Array(length);
  for (let i = 0, mirror = nodes.length - 1; i <= mirror; i++, mirror--) {
    const y = 2 * nodes[i] - 1;
    chebyshev[0] = 1;
    chebyshev[1] = y;
    for (let k = 2; k < length; k++) chebyshev[k] = 2 * y * chebyshev[k - 1] - chebyshev[k - 2];
    for (let row = 0; row < rows.length; row++) {
      const series = coefficients[row];
      let even = 0;
      let odd = 0;
      for (let k = 0; k < length; k += 2) {
        even += series[k] * chebyshev[k];
        odd += series[k + 1] * chebyshev[k + 1];
      }
      values[i * rows.length + row] = even + odd;
      values[mirror * rows.length + row] = even - odd;
    }
  }
  return values;
}

/** The solution through one step. */
export class StepSolution {
  /** The Legendre series in θ of dq/dy at the wall. */
  readonly wallSlopes: number[];
  /** The least depth at the stages. */
  readonly nearest: number;
  readonly rule: QuadratureRule;
  /** The Legendre series in θ of q at each node of `rule`. */
  private readonly profiles: Float64Array;
  private readonly legendre: Float64Array;

  constructor(
    readonly coordinates: StepCoordinates,
    readonly evolution: Evolution,
    nodes: Float64Array,
    { reach }: SpectralResolution,
  ) {
    const { series, last } = evolution;
    const domains = Array.from(
      nodes,
      (theta) => coordinates.domainAt(coordinates.elapsedAt(theta)),
    );
    this.nearest = Math.min(...domains.map(({ depth }) => depth));
    const gaussianDegree = reach * Math.max(...domains.map(({ halfWidth }) => halfWidth));
    this.rule = gaussRule(roundedSize((last.length + gaussianDegree + SPARE_DEGREE) / 2));
    this.wallSlopes = series.map(slopeAtWall);
    this.profiles = valuesAtNodes(series, this.rule);
    this.legendre = new Float64Array(series.length);
  }

  /** g and P, `elapsed` after the step began. Neither is derived from the other. */
  read(elapsed: number): Reading {
    const { coordinates, profiles, wallSlopes, rule: { nodes, weights } } = this;
    const legendre = legendreValues(coordinates.thetaAt(elapsed), this.legendre);
    const terms = legendre.length;
    const { depth, halfWidth } = coordinates.domainAt(elapsed);
    let slope = 0;
    for (let k = 0; k < terms; k++) slope += wallSlopes[k] * legendre[k];
    let integral = 0;
    for (let i = 0; i < nodes.length; i++) {
      let value = 0;
      for (let k = 0; k < terms; k++) value += profiles[i * terms + k] * legendre[k];
      integral += weights[i] * gaussian(2 * halfWidth * nodes[i] - depth) * value;
    }
    const density = coordinates.start.fixedDepth === undefined
      ? coordinates.diffusivityAt(elapsed) * gaussian(depth) * slope / halfWidth
      : 0;
    return { depth, density, survival: 2 * halfWidth * integral };
  }

  /** The mean size of q's Legendre coefficient `k`, weighted by the Gaussian on `domain`. */
  meanSize(k: number, { depth, halfWidth }: MovingDomain): number {
    const { nodes, weights } = this.rule;
    let [sum, total] = [0, 0];
    for (let i = 0; i < nodes.length; i++) {
      const weight = weights[i] * gaussian(2 * halfWidth * nodes[i] - depth);
      sum += weight * Math.abs(this.profiles[i * this.legendre.length + k]);
      total += weight;
    }
    return sum / total;
  }
}
