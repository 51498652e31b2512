/** Heuristics that judge a step by its last coefficients in time and in space. */
import { wallSlope } from "./collocation.ts";
import { roundedSize } from "./resolution.ts";
import type { StepSolution } from "./step_solution.ts";

/** What rounding leaves in q, relative to its largest mode. */
const STATE_ROUNDING = 2 * Number.EPSILON;
/** The same for its slope at the wall, relative to the sizes of the terms that it sums. */
const SLOPE_ROUNDING = 16 * Number.EPSILON;
/** A slope under this fraction of q per deviation needs only absolute accuracy. */
const SMALLEST_NATURAL_SLOPE = 0.3;
/** The next step keeps enough modes to stay this far within what is allowed. */
const SPATIAL_MARGIN = 0.2;
const FEWEST_MODES = 12;

/** Relative errors that a step may have. */
export interface Allowance {
  /** Of the slope at the wall. */
  flux: number;
  /** Of q where the Gaussian has its weight. */
  bulk: number;
}

/** The sizes against which the errors of a step are measured. */
export class StepError {
  /** The relative error that rounding alone leaves in P. */
  readonly rounding: number;
  private readonly bulk: number;
  private readonly bulkError: number;
  private readonly slope: number;
  private readonly largest: number;
  private readonly slopeTerms: number;

  constructor(private readonly step: StepSolution) {
    const { coordinates, evolution: { series, last }, wallSlopes } = step;
    const domain = coordinates.domainAt(coordinates.elapsedAt(0.5));
    this.bulk = step.meanSize(0, domain);
    this.bulkError = step.meanSize(series.length - 1, domain);
    this.slope = Math.max(
      Math.abs(wallSlopes[0]),
      SMALLEST_NATURAL_SLOPE * this.bulk * domain.halfWidth,
    );
    this.largest = last.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
    this.slopeTerms = last.reduce((sum, value, k) => sum + Math.abs(value * wallSlope(k)), 0);
    this.rounding = STATE_ROUNDING * this.largest / this.bulk;
  }

  /** The error in time over the allowed one. */
  temporalExcess(allowance: Allowance): number {
    const { flux, bulk } = this.absolute(allowance);
    return Math.max(lastTerm(this.step.wallSlopes) / flux, this.bulkError / bulk);
  }

  /** Whether the last modes are negligible. */
  isResolved(allowance: Allowance): boolean {
    const size = this.step.evolution.last.length;
    return this.significantModes(allowance, 1) + guardModes(size) <= size;
  }

  /** The number of modes for the next step. */
  modesWanted(allowance: Allowance): number {
    const significant = this.significantModes(allowance, SPATIAL_MARGIN);
    return roundedSize(Math.max(FEWEST_MODES, significant + guardModes(significant) + 1));
  }

  private absolute({ flux, bulk }: Allowance): Allowance {
    return {
      flux: flux * this.slope + SLOPE_ROUNDING * this.slopeTerms,
      bulk: bulk * this.bulk + STATE_ROUNDING * this.largest,
    };
  }

  /** The number of modes beyond which the rest add up to `fraction` of the allowed error. */
  private significantModes(allowance: Allowance, fraction: number): number {
    const { flux, bulk } = this.absolute(allowance);
    const { series: [mean], last } = this.step.evolution;
    let count = last.length;
    for (let tail = 0; count > 0; count--) {
      const size = Math.max(Math.abs(last[count - 1]), Math.abs(mean[count - 1]));
      tail += size * Math.max(Math.abs(wallSlope(count - 1)) / flux, 1 / bulk);
      if (!(tail <= fraction)) break;
    }
    return count;
  }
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
