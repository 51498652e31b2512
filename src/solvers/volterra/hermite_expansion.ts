import { INVERSE_ROOT_TWO_PI } from "../../equations/integral_equation.ts";
import { decayOver, UNDERFLOW_EXPONENT } from "../../numerics/fast_math.ts";
import type { Motion, Target } from "./kernel.ts";

/** The ranges of the means and variances in a set of Gaussians. */
export interface Extent {
  lowMean: number;
  highMean: number;
  lowVariance: number;
  highVariance: number;
}

/** Where a Hermite series is cut off, and how exact it must be. */
export interface Truncation {
  terms: number;
  logTolerance: number;
  /** Expansions farther than this many deviations from the threshold need no relative accuracy. */
  reach: number;
}

/** The terms of a series may be e^(this) times their sum. */
const MOST_CANCELLATION = 2;

const RECIPROCALS = Float64Array.from({ length: 64 }, (_, n) => 1 / (n + 1));

export function unite(a: Extent, b: Extent): Extent {
  return {
    lowMean: Math.min(a.lowMean, b.lowMean),
    highMean: Math.max(a.highMean, b.highMean),
    lowVariance: Math.min(a.lowVariance, b.lowVariance),
    highVariance: Math.max(a.highVariance, b.highVariance),
  };
}

export function moveExtent(extent: Extent, { decay, drift, spread }: Motion): void {
  extent.lowMean = extent.lowMean * decay + drift;
  extent.highMean = extent.highMean * decay + drift;
  extent.lowVariance = extent.lowVariance * decay * decay + spread;
  extent.highVariance = extent.highVariance * decay * decay + spread;
}

/** Whether one series can hold Gaussians of this extent, by Cauchy's bound on its first omitted term. */
export function fitsOneExpansion(
  extent: Extent,
  { terms, logTolerance, reach }: Truncation,
): boolean {
  const variance = (extent.lowVariance + extent.highVariance) / 2;
  const varianceSpread = (extent.highVariance - variance) / variance;
  if (!(varianceSpread < 0.5)) return false;
  const deviation = Math.sqrt(variance);
  const meanSpread = (extent.highMean - extent.lowMean) / 2 / deviation;
  const depth = Math.min(Math.abs(extent.lowMean + extent.highMean) / 2 / deviation, reach);
  if (meanSpread * depth + varianceSpread * depth * depth / 2 > MOST_CANCELLATION) return false;
  const radius = 2 * terms /
    (meanSpread + Math.sqrt(meanSpread * meanSpread + 4 * varianceSpread * terms));
  const hermiteGrowth = Math.sqrt(depth * depth + depth * Math.sqrt(terms) + terms / Math.E);
  return radius === Infinity ||
    (terms + meanSpread * radius) / 2 + terms * Math.log(hermiteGrowth / radius) < logTolerance;
}

/**
 * A cluster of similar Gaussians as one Hermite series about a central Gaussian. Free motion only
 * shrinks the higher terms, so expansions can merge as they age. The oldest ends up as Mehler's
 * series, which makes the cost of a step independent of the length of the past.
 */
export class HermiteExpansion {
  private mean: number;
  private variance: number;
  /** Taylor coefficients of Σ mass · exp(δmean·z + δvariance·z²/2), in units of the deviation. */
  private readonly series: number[] = [];
  /** The later terms are zero. */
  private used = 1;
  /** The size of the masses that were last added up here, which sets the level of rounding. */
  private grossMass = 0;

  constructor(readonly extent: Extent, terms: number) {
    this.mean = (extent.lowMean + extent.highMean) / 2;
    this.variance = (extent.lowVariance + extent.highVariance) / 2;
    for (let n = 0; n < terms; n++) this.series.push(0);
  }

  /** The start: a unit mass at one point. */
  static point(mean: number, terms: number): HermiteExpansion {
    const extent = { lowMean: mean, highMean: mean, lowVariance: 0, highVariance: 0 };
    const expansion = new HermiteExpansion(extent, terms);
    expansion.series[0] = expansion.grossMass = 1;
    return expansion;
  }

  static merge(a: HermiteExpansion, b: HermiteExpansion): HermiteExpansion {
    const merged = new HermiteExpansion(unite(a.extent, b.extent), a.series.length);
    for (const part of [a, b]) {
      const ratio = Math.sqrt(part.variance / merged.variance);
      const shifted = new HermiteExpansion(merged.extent, a.series.length);
      shifted.addGaussian(1, part.mean, part.variance);
      for (let i = 0, power = 1; i < part.used; i++, power *= ratio) {
        const coefficient = part.series[i] * power;
        for (let j = i; j < merged.series.length; j++) {
          merged.series[j] += coefficient * shifted.series[j - i];
        }
      }
    }
    merged.used = merged.series.length;
    merged.grossMass = Math.abs(a.mass) + Math.abs(b.mass);
    return merged;
  }

  get mass(): number {
    return this.series[0];
  }

  addGaussian(mass: number, mean: number, variance: number): void {
    const { series } = this;
    const offset = (mean - this.mean) / Math.sqrt(this.variance);
    const widening = (variance - this.variance) / this.variance;
    let previous = 0;
    let current = mass;
    for (let n = 0; n < series.length; n++) {
      series[n] += current;
      const next = (offset * current + widening * previous) * RECIPROCALS[n];
      previous = current;
      current = next;
    }
    this.used = series.length;
    this.grossMass += Math.abs(mass);
  }

  move(motion: Motion): void {
    const kept = this.variance * motion.decay * motion.decay;
    this.mean = this.mean * motion.decay + motion.drift;
    this.variance = kept + motion.spread;
    moveExtent(this.extent, motion);
    const shrink = Math.sqrt(kept / this.variance);
    for (let n = 1, power = shrink; n < this.used; n++, power *= shrink) this.series[n] *= power;
  }

  scale(factor: number): void {
    for (let n = 0; n < this.used; n++) this.series[n] *= factor;
    this.grossMass *= factor;
  }

  /** Adds the expansion's part of the history to a target. */
  addTo(target: Target): void {
    const kept = this.variance * target.decay * target.decay;
    const inverseDeviation = 1 / Math.sqrt(kept + target.spread);
    const z = (this.mean * target.decay + target.drift) * inverseDeviation;
    if (z * z > 2 * UNDERFLOW_EXPONENT) return;
    // With r the shrinking of the series, current is (−r)^n·He_n(z) and above is (−r)^n·He_(n+1)(z).
    const r = -Math.sqrt(kept) * inverseDeviation;
    const { series, used } = this;
    let current = 1;
    let above = z;
    let value = 0;
    let gradient = 0;
    for (let n = 0; n < used; n++) {
      value += series[n] * current;
      gradient += series[n] * above;
      const next = r * z * above - r * (n + 1) * current;
      current = r * above;
      above = next;
    }
    const height = INVERSE_ROOT_TWO_PI * inverseDeviation * decayOver(z * z / 2);
    target.sum += height * (2 * gradient * inverseDeviation + target.shift * value);
    target.magnitude += height * this.grossMass *
      (2 * Math.abs(z) * inverseDeviation + Math.abs(target.shift));
  }
}
