import { decayOver } from "../../numerics/fast_math.ts";
import {
  gaussRule,
  legendreSum,
  legendreValues,
  type QuadratureRule,
} from "../../numerics/legendre.ts";
import { addScaled, dot } from "../../numerics/vectors.ts";
import type { Scaled } from "../trace.ts";
import { rowsOf, valuesAtNodes } from "./chebyshev.ts";
import type { StepCoordinates } from "./coordinates.ts";
import { type Side, SIDES } from "./free_law.ts";
import { type Domain, endOf, weightExponent } from "./patch.ts";
import { roundedSize } from "./resolution.ts";
import type { Evolution } from "./stage_solver.ts";

/** The degree that resolves a Gaussian exceeds its estimate for wide intervals by at most this. */
const SPARE_DEGREE = 8;

/** q at one time: the Chebyshev series times e^logScale. */
export interface Snapshot {
  domain: Domain;
  coefficients: Float64Array;
  /** The series of its shadow. */
  shadow?: Float64Array;
  logScale: number;
  /** Whether it covers all that survives. */
  isWhole: boolean;
}

/** The place in a domain at which its weight is largest. */
function summitOf(domain: Domain): number {
  return Math.min(endOf(domain, 1), Math.max(endOf(domain, 0), domain.weight.centre));
}

/** The degree that resolves the weight to the accuracy at which a Gaussian has the `reach`. */
function weightDegree(domain: Domain, reach: number): number {
  const { halfWidth, weight: { centre, variance } } = domain;
  const offset = Math.abs(summitOf(domain) - centre);
  return reach * Math.sqrt(halfWidth * (halfWidth + offset) / variance);
}

/** The solution on one patch through one step. */
export class StepSolution {
  /** At each end, the Legendre series in θ of the inward slope of q in y, without the loss. */
  readonly slopes: number[][];
  readonly rule: QuadratureRule;
  /** The Legendre series in θ of the Chebyshev coefficients of q, and of q at each node of `rule`. */
  private readonly chebyshev: Float64Array[];
  private readonly profiles: Float64Array;
  private readonly legendre: Float64Array;
  private readonly weights: Float64Array;

  constructor(readonly coordinates: StepCoordinates, readonly evolution: Evolution, reach: number) {
    const { basis, series, farValues } = evolution;
    const degree = Math.max(...coordinates.domains.map((domain) => weightDegree(domain, reach)));
    this.rule = gaussRule(roundedSize((basis.size + degree + SPARE_DEGREE) / 2));
    this.slopes = SIDES.map((side) =>
      series.map((row, k) => dot(basis.slopes[side], row) + (side ? -1 : 1) * farValues[k] / 2)
    );
    const length = basis.size + 2 + basis.size % 2;
    this.chebyshev = rowsOf(series.length, length)
      .map((row, k) => basis.toChebyshev(series[k], farValues[k], row));
    this.profiles = valuesAtNodes(this.chebyshev, this.rule);
    this.legendre = new Float64Array(series.length);
    this.weights = new Float64Array(this.rule.nodes.length);
  }

  /** The logarithm of the factor that the series leave out. */
  logScaleAt(theta: number): number {
    const { logScale, decay } = this.coordinates.patch;
    return decay === 0 ? logScale : logScale - legendreSum(this.evolution.loss, theta);
  }

  /** What a unit of slope at an end carries out of the domain. */
  unitFlux(side: Side, theta: number, domain: Domain): Scaled {
    const { noise, weight, halfWidth } = domain;
    return {
      value: noise * weight.height / halfWidth,
      logScale: this.logScaleAt(theta) + weightExponent(weight, endOf(domain, side)),
    };
  }

  /** The integral of the density over the patch. */
  massAt(theta: number, domain: Domain): Scaled {
    const { profiles, rule: { nodes } } = this;
    const legendre = legendreValues(theta, this.legendre);
    const terms = legendre.length;
    const weights = this.weightsOn(domain);
    let integral = 0;
    for (let i = 0; i < nodes.length; i++) {
      let value = 0;
      for (let k = 0; k < terms; k++) value += profiles[i * terms + k] * legendre[k];
      integral += weights[i] * value;
    }
    return {
      value: 2 * domain.halfWidth * domain.weight.height * integral,
      logScale: this.logScaleAt(theta) + weightExponent(domain.weight, summitOf(domain)),
    };
  }

  /** The mean size of q's Legendre coefficient `k` under the weight of `domain`, cut flat out to `depth`. */
  meanSize(k: number, domain: Domain, depth: number = 0): number {
    const cut = Math.max(0, depth ** 2 / 2 + weightExponent(domain.weight, summitOf(domain)));
    const weights = this.weightsOn(domain, cut);
    let [sum, total] = [0, 0];
    for (let i = 0; i < weights.length; i++) {
      sum += weights[i] * Math.abs(this.profiles[i * this.legendre.length + k]);
      total += weights[i];
    }
    return sum / total;
  }

  /** q at the nodes of `rule` at the end of the step, up to a factor. */
  lastValues(): Float64Array {
    const terms = this.legendre.length;
    return this.rule.nodes.map((_, i) => {
      let value = 0;
      for (let k = 0; k < terms; k++) value += this.profiles[i * terms + k];
      return value;
    });
  }

  snapshotAt(t: number): Snapshot {
    const { coordinates } = this;
    const elapsed = t - coordinates.patch.law.t;
    const theta = coordinates.thetaAt(elapsed);
    const legendre = legendreValues(theta, this.legendre);
    const coefficients = new Float64Array(this.chebyshev[0].length);
    this.chebyshev.forEach((row, k) => addScaled(coefficients, legendre[k], row));
    return {
      domain: coordinates.domainAt(elapsed),
      coefficients,
      isWhole: coordinates.patch.shape === "whole",
      logScale: this.logScaleAt(theta),
    };
  }

  /**
   * The rule's weights times the domain's, over the largest value of that once it has been cut off `cut`
   * factors of e under its summit. The array is reused.
   */
  private weightsOn(domain: Domain, cut: number = 0): Float64Array {
    const { nodes, weights } = this.rule;
    const { near, halfWidth, weight: { centre, variance } } = domain;
    const summit = summitOf(domain);
    const [first, offset, curvature] = [-near - summit, 2 * (summit - centre), 1 / (2 * variance)];
    const out = this.weights;
    for (let i = 0; i < nodes.length; i++) {
      const distance = first + 2 * halfWidth * nodes[i];
      out[i] = weights[i] *
        decayOver(Math.max(0, distance * (distance + offset) * curvature - cut));
    }
    return out;
  }
}
