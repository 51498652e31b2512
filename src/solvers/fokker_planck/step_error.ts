/** Heuristics that judge a step by its last coefficients in time and in space. */
import { weightedNorm } from "../../numerics/vectors.ts";
import { type Side, SIDES } from "./free_law.ts";
import type { Pass } from "./pass.ts";
import { endOf, freshError, weightExponent } from "./patch.ts";
import { roundedSize } from "./resolution.ts";
import type { StepSolution } from "./step_solution.ts";

/** What rounding leaves in q, relative to its largest mode. */
const STATE_ROUNDING = 2 * Number.EPSILON;
/** The same for its slope at a bound, relative to the sizes of the terms that it sums. */
const SLOPE_ROUNDING = 16 * Number.EPSILON;
/** Where a drift sweeps many modes past a bound, it may be this many times more. It is then measured. */
const MOST_ROUNDING = 64;
/** The usual slope at a bound is at least this fraction of q per deviation. */
const SMALLEST_NATURAL_SLOPE = 0.3;
/** A flux under this part of that through the other bound feels the rounding of that. */
const RIVAL_SHARE = 1e-3;
/** However faint g is, its relative error is at most this many times that at its peak. */
const MOST_SLACK = 300;
/** However little it matters, the error of g stays below its size. */
const LOOSEST_FLUX = 0.3;
/** The error that a step hands on is about the square of its largest, so q may be this rough. */
const LOOSEST_BULK_POWER = 0.6;
/** The next step keeps enough modes to stay this far within what is allowed. */
const SPATIAL_MARGIN = 0.05;
const FEWEST_MODES = 12;

/** What the slope at an end that is on its bound is measured against. */
interface FluxScale {
  side: Side;
  /** Its size, or the smallest that needs relative accuracy. */
  size: number;
  smallest: number;
  /** The factor by which its relative error may exceed that at the peak of g. */
  slack: number;
  rounding: number;
  /** The last term of its series in time, as far as that is not rounding. */
  truncation: number;
}

/** The sizes against which the errors of a step are measured. */
export class StepError {
  /** The relative error that rounding alone leaves in P. */
  readonly rounding: number;
  readonly fluxes: FluxScale[];
  private readonly bulk: number;
  private readonly bulkError: number;
  private readonly largest: number;

  constructor(private readonly step: StepSolution, private readonly pass: Pass) {
    const { coordinates: { domains, patch }, evolution: { series, last, loss } } = step;
    const middle = domains[domains.length >> 1];
    this.bulk = step.meanSize(0, middle);
    // A bound that draws back leaves an edge in q, and meets it again on its return. So q matters
    // alike wherever a bound can come, however small the weight is there.
    const errors = [0, pass.isRelative ? Infinity : pass.closest].map((depth) =>
      step.meanSize(series.length - 1, middle, depth) / step.meanSize(0, middle, depth)
    );
    this.bulkError = this.bulk * (Math.max(...errors) + Math.abs(loss[loss.length - 1]));
    this.largest = last.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
    this.rounding = STATE_ROUNDING * this.largest / this.bulk;
    this.fluxes = SIDES.filter((side) => patch.ends[side].isOnBound).map((side) =>
      this.fluxScale(side)
    );
  }

  /** The error in time over that allowed by the relative `accuracy`. */
  temporalExcess(accuracy: number): number {
    const excesses = this.fluxes.map((flux) => flux.truncation / slopeAllowance(flux, accuracy));
    return Math.max(...excesses, this.bulkError / this.bulkAllowance(accuracy));
  }

  /** Whether the last modes are negligible. */
  isResolved(accuracy: number): boolean {
    const size = this.step.evolution.last.length;
    return this.significantModes(accuracy, 1) + guardModes(size) <= size;
  }

  /** The number of modes for the next step. */
  modesWanted(accuracy: number): number {
    const significant = this.significantModes(accuracy, SPATIAL_MARGIN);
    return roundedSize(Math.max(FEWEST_MODES, significant + guardModes(significant) + 1));
  }

  /** The relative error allowed in q where the weight is. */
  bulkAccuracy(accuracy: number): number {
    return Math.min(accuracy, this.pass.accuracy ** LOOSEST_BULK_POWER);
  }

  private bulkAllowance(accuracy: number): number {
    return this.bulkAccuracy(accuracy) * this.bulk + STATE_ROUNDING * this.largest;
  }

  private fluxScale(side: Side): FluxScale {
    const { coordinates: { domains, patch }, evolution: { basis, last, farValues }, slopes } =
      this.step;
    const { accuracy, closest, isRelative, faintestSlope } = this.pass;
    let depth = Infinity;
    for (const domain of domains) {
      const { centre, variance } = domain.weight;
      const gap = (side === 0 ? 1 : -1) * (centre - endOf(domain, side));
      depth = Math.min(depth, Math.max(0, gap) / Math.sqrt(variance));
    }
    // How far the weight at the bound is under the peak of g. That of a wide start can be over it.
    const faintness = Math.max((depth ** 2 - closest ** 2) / 2, patch.isHeld ? 0 : -Infinity);
    const { halfWidth, law } = domains[domains.length >> 1];
    // A held fringe is much narrower than a deviation, and may be empty but for its far end.
    const usual = patch.isHeld ? farValues[0] : this.bulk * halfWidth / Math.sqrt(law.variance);
    const natural = SMALLEST_NATURAL_SLOPE * usual;
    const logBulk = patch.shape === "whole" ? patch.logScale + Math.log(this.bulk) : 0;
    const rival = this.rivalSlope(side) * RIVAL_SHARE;
    const smallest = Math.max(
      natural * Math.min(faintestSlope, Math.exp(faintness - Math.min(0, logBulk))),
      rival * faintestSlope,
    );
    // Granting only the square root of what the tolerance would allow keeps the rate in its troughs.
    const faint = isRelative ? 1 : Math.min(MOST_SLACK, Math.exp(faintness / 2) / 10);
    const fresh = Math.min(...domains.map(({ law }) => freshError(patch.ends[side], law, side)));
    const rounding = SLOPE_ROUNDING * weightedNorm(basis.slopes[side], last);
    const tail = lastTerm(slopes[side]);
    // No shorter step would remove the rest, so steps that tried to would shrink without end.
    const truncation = Math.min(tail, extrapolatedTerm(slopes[side], MOST_ROUNDING * rounding));
    return {
      side,
      size: Math.max(Math.abs(slopes[side][0]), smallest),
      smallest,
      slack: Math.max(1, faint, fresh / accuracy),
      rounding: rounding + (tail - truncation) + patch.slopeNoise,
      truncation,
    };
  }

  /** The slope that would give the flux through the other bound, but at most that bound's own slope. */
  private rivalSlope(side: Side): number {
    const { coordinates: { domains, patch }, slopes } = this.step;
    if (!patch.ends[1 - side].isOnBound || this.pass.sumsLower) return 0;
    const ratios = domains.map((domain) =>
      weightExponent(domain.weight, endOf(domain, 1 - side)) -
      weightExponent(domain.weight, endOf(domain, side))
    );
    return Math.abs(slopes[1 - side][0]) * Math.exp(Math.min(0, ...ratios));
  }

  /** The number of modes beyond which the rest add up to `fraction` of the allowed error. */
  private significantModes(accuracy: number, fraction: number): number {
    const { basis, series: [mean], last } = this.step.evolution;
    const bulk = this.bulkAllowance(accuracy);
    const slope = Math.min(...this.fluxes.map((flux) => slopeAllowance(flux, accuracy)));
    let count = last.length;
    for (let tail = 0; count > 0; count--) {
      const size = Math.max(Math.abs(last[count - 1]), Math.abs(mean[count - 1]));
      tail += size * Math.max(Math.abs(basis.slopes[0][count - 1]) / slope, 1 / bulk);
      if (!(tail <= fraction)) break;
    }
    return count;
  }
}

function slopeAllowance({ size, slack, rounding }: FluxScale, accuracy: number): number {
  return Math.min(LOOSEST_FLUX, accuracy * slack) * size + rounding;
}

/** How many negligible modes show that a series of this size has converged. */
function guardModes(size: number): number {
  return Math.max(2, Math.floor(size / 16));
}

/**
 * The size of the last term, or half of what the terms before suggest, in case it is 0 by chance.
 * Unlike `seriesTail` it scales with one power of the step, which the choice of the next step needs.
 */
function lastTerm(series: readonly number[]): number {
  const [fourth, , second, last] = series.slice(-4).map(Math.abs);
  return second < fourth ? Math.max(last, second * Math.sqrt(second / fourth) / 2) : last;
}

/** What the last term would be if the series went on falling as it does until it stays under `floor`. */
function extrapolatedTerm(series: readonly number[], floor: number): number {
  const sizes = series.map(Math.abs);
  const sunk = sizes.findLastIndex((size) => !(size <= floor)) + 1;
  if (sunk === 0) return 0;
  // One small term may be so by chance.
  if (sunk >= sizes.length - 1) return Infinity;
  const [largest, level] = [Math.max(...sizes), Math.max(...sizes.slice(sunk))];
  return largest * (level / largest) ** ((sizes.length - 1) / sunk);
}
