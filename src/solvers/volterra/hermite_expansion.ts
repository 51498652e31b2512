import { INVERSE_ROOT_TWO_PI } from "../../equations/integral_equation.ts";
import { decayOver } from "../../numerics/fast_math.ts";
import { zeros } from "../../numerics/vectors.ts";
import { driftFrom, type Motion, type Probe, type Side } from "./probe.ts";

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
  /** Expansions farther than this many deviations from their bound need no relative accuracy. */
  reach: number;
}

/**
 * A series in the frame of a run. y and v are minus the central mean and variance, and dy and dv their
 * spreads. The `moments` are the coefficients of the derivatives by the mean, and `mass` is their gross mass.
 */
export interface Cluster {
  y: number;
  v: number;
  dy: number;
  dv: number;
  mass: number;
  moments: readonly number[];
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

/** Moves `extent` in place, and returns it. */
export function moveExtent(extent: Extent, side: Side, motion: Motion): Extent {
  const { decay, spread } = motion;
  const drift = driftFrom(side, motion);
  extent.lowMean = extent.lowMean * decay + drift;
  extent.highMean = extent.highMean * decay + drift;
  extent.lowVariance = extent.lowVariance * decay * decay + spread;
  extent.highVariance = extent.highVariance * decay * decay + spread;
  return extent;
}

/**
 * Whether one series can hold Gaussians of this extent, by Cauchy's bound on its first omitted term.
 * It will be read at the bound, and up to `leastDepth` deviations from its mean.
 */
export function fitsOneExpansion(
  extent: Extent,
  { terms, logTolerance, reach }: Truncation,
  leastDepth = 0,
): boolean {
  const variance = (extent.lowVariance + extent.highVariance) / 2;
  const varianceSpread = (extent.highVariance - variance) / variance;
  if (!(varianceSpread < 0.5)) return false;
  const deviation = Math.sqrt(variance);
  const meanSpread = (extent.highMean - extent.lowMean) / 2 / deviation;
  const boundDepth = Math.abs(extent.lowMean + extent.highMean) / 2 / deviation;
  const depth = Math.max(leastDepth, Math.min(boundDepth, reach));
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
  private readonly series: number[];
  /** The later terms are zero. */
  private used = 1;
  /** The size of the masses that were last added up here, which sets the level of rounding. */
  private grossMass = 0;

  /** Masses are in units of e^logScale. */
  constructor(
    readonly side: Side,
    readonly extent: Extent,
    private readonly logScale: number,
    terms: number,
  ) {
    this.mean = (extent.lowMean + extent.highMean) / 2;
    this.variance = (extent.lowVariance + extent.highVariance) / 2;
    this.series = zeros(terms);
  }

  /** The start: a unit mass at one point. */
  static point(side: Side, mean: number, terms: number): HermiteExpansion {
    const extent = { lowMean: mean, highMean: mean, lowVariance: 0, highVariance: 0 };
    const expansion = new HermiteExpansion(side, extent, 0, terms);
    expansion.series[0] = expansion.grossMass = 1;
    return expansion;
  }

  /** From a frame with `scale` units to one of distance from the threshold. */
  static ofCluster(cluster: Cluster, scale: number, terms: number): HermiteExpansion {
    const { y, v, dy, dv, mass, moments } = cluster;
    const extent = {
      lowMean: (-y - dy) / scale,
      highMean: (-y + dy) / scale,
      lowVariance: (-v - dv) / (scale * scale),
      highVariance: (-v + dv) / (scale * scale),
    };
    const expansion = new HermiteExpansion(0, extent, 0, terms);
    const inverseDeviation = 1 / Math.sqrt(-v);
    for (let n = 0, power = 1; n < moments.length; n++, power *= inverseDeviation) {
      expansion.series[n] = moments[n] * power;
    }
    expansion.used = terms;
    expansion.grossMass = mass;
    return expansion;
  }

  /** The reverse of {@link ofCluster}, for a frame in which the present is at `y` and `v`. */
  toCluster({ y, v, scale }: { y: number; v: number; scale: number }): Cluster {
    const { mean, variance, extent, series, used } = this;
    const unit = decayOver(-this.logScale);
    const deviation = scale * Math.sqrt(variance);
    const moments: number[] = [];
    for (let n = 0, power = unit; n < used; n++, power *= deviation) {
      moments.push(series[n] * power);
    }
    return {
      y: y - scale * mean,
      v: v - scale * scale * variance,
      dy: scale * (extent.highMean - mean),
      dv: scale * scale * (extent.highVariance - variance),
      mass: unit * this.grossMass,
      moments,
    };
  }

  static merge(a: HermiteExpansion, b: HermiteExpansion): HermiteExpansion {
    const [logScale, terms] = [Math.max(a.logScale, b.logScale), a.series.length];
    const merged = new HermiteExpansion(a.side, unite(a.extent, b.extent), logScale, terms);
    for (const part of [a, b]) {
      const ratio = Math.sqrt(part.variance / merged.variance);
      const shifted = new HermiteExpansion(a.side, merged.extent, logScale, terms);
      const unit = decayOver(logScale - part.logScale);
      shifted.addGaussian(unit, part.mean, part.variance);
      merged.grossMass += unit * Math.abs(part.series[0]);
      for (let i = 0, power = 1; i < part.used; i++, power *= ratio) {
        const coefficient = part.series[i] * power;
        for (let j = i; j < merged.series.length; j++) {
          merged.series[j] += coefficient * shifted.series[j - i];
        }
      }
    }
    merged.used = merged.series.length;
    return merged;
  }

  copy(): HermiteExpansion {
    const { side, extent, logScale, series } = this;
    const copy = new HermiteExpansion(side, { ...extent }, logScale, series.length);
    for (let n = 0; n < series.length; n++) copy.series[n] = series[n];
    [copy.mean, copy.variance] = [this.mean, this.variance];
    [copy.used, copy.grossMass] = [this.used, this.grossMass];
    return copy;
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
    this.mean = this.mean * motion.decay + driftFrom(this.side, motion);
    this.variance = kept + motion.spread;
    moveExtent(this.extent, this.side, motion);
    const shrink = Math.sqrt(kept / this.variance);
    for (let n = 1, power = shrink; n < this.used; n++, power *= shrink) this.series[n] *= power;
  }

  /**
   * Adds the expansion to a probe. Farther from the bound than it was made for, the series stops
   * converging. Its last terms then show in the magnitude, as terms good to `termError` would.
   */
  addTo(probe: Probe, termError: number, motion: Motion = probe): void {
    const kept = this.variance * motion.decay * motion.decay;
    const inverseDeviation = 1 / Math.sqrt(kept + motion.spread);
    const z = (this.mean * motion.decay + driftFrom(this.side, motion)) * inverseDeviation;
    const height = INVERSE_ROOT_TWO_PI * inverseDeviation * probe.weigh(this.logScale - z * z / 2);
    if (height === 0) return;
    // With r the shrinking of the series, current is (−r)^n·He_n(z) and above is (−r)^n·He_(n+1)(z).
    const r = -Math.sqrt(kept) * inverseDeviation;
    const { series, used } = this;
    let current = 1;
    let above = z;
    let value = 0;
    let gradient = 0;
    let last = 0;
    let beforeLast = 0;
    for (let n = 0; n < used; n++) {
      beforeLast = last;
      last = series[n] * current;
      value += last;
      gradient += series[n] * above;
      const next = r * z * above - r * (n + 1) * current;
      current = r * above;
      above = next;
    }
    const pull = probe.pullFrom(this.side) * inverseDeviation;
    const cutOff = used === 1 ? 0 : (Math.abs(last) + Math.abs(beforeLast)) / termError;
    probe.sum += height * (pull * gradient + probe.shift * value);
    probe.magnitude += height * (Math.max(this.grossMass, Math.abs(value)) + cutOff) *
      (Math.abs(pull * z) + Math.abs(probe.shift));
  }
}
