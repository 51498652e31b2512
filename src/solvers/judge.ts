/** What is given out of each value: a number that is right, or a sign that it is not known. */
import { escapeRate } from "../equations/passage_density.ts";
import {
  type Agreement,
  hasEnded,
  logOf,
  type Paired,
  relativeGap,
  SHARED_DIGITS,
} from "./agreement.ts";
import type { Job } from "./job.ts";
import type { CurveName } from "./panel.ts";
import { timesExp } from "./trace.ts";

/**
 * A rate is given only where two passes agree on it this well, relative to it or to g's peak, or to
 * ten times the tolerance. That is a tenth of what is promised, since two errors can nearly cancel.
 */
const RATE_AGREEMENT = 1e-6;
/** A value may be given as 0 up to this part of the error, which leaves room for its own. */
const NEGLIGIBLE_SHARE = 0.5;

/** Judges values one at a time, for the output grid and for a continuous law alike. */
export class Judge {
  private readonly rateAgreement: number;

  constructor(private readonly job: Job, private readonly agreement: Agreement) {
    const plainTolerance = job.log ? agreement.plainError : job.tol;
    this.rateAgreement = Math.max(RATE_AGREEMENT, 10 * plainTolerance);
  }

  /** The value; 0 if it has no known digit and is under the error estimate. */
  value(curve: CurveName, t: number, paired: Paired): number {
    if (hasEnded(this.job, t)) return 0;
    const { peak, plainError } = this.agreement;
    const value = timesExp(paired.value, paired.logScale);
    const error = curve === "survival" ? plainError : plainError * peak;
    // The error estimate counts what lies under 0 or over 1, so nothing is hidden here.
    if (value <= NEGLIGIBLE_SHARE * error && !this.isResolved(t, paired)) return 0;
    return curve === "survival" ? Math.min(1, value) : value;
  }

  /** The logarithm; −∞ for a value that is exactly 0, and NaN if it is not known to the tolerance. */
  log(curve: CurveName, t: number, paired: Paired): number {
    if (t <= 0) return curve === "survival" ? 0 : -Infinity;
    if (hasEnded(this.job, t)) return -Infinity;
    const { logsLostAt, logError, logAllowance } = this.agreement;
    if (!(t < logsLostAt && logError(paired) <= logAllowance)) return NaN;
    return curve === "survival" ? Math.min(0, logOf(paired)) : logOf(paired);
  }

  /** g/P; 0 if it has no known digit and is negligible beside g's peak, and NaN if it is not known. */
  rate(t: number, density: Paired, survival: Paired): number {
    const { peak, lostAt } = this.agreement;
    if (t >= lostAt || hasEnded(this.job, t) || !(survival.value > 0)) return NaN;
    const logScale = density.logScale - survival.logScale;
    const value = timesExp(escapeRate(density.value, survival.value), logScale);
    const coarse = timesExp(escapeRate(density.coarse, survival.coarse), logScale);
    if (!(Math.abs(value - coarse) <= this.rateAgreement * Math.max(value, peak))) return NaN;
    if (this.isResolved(t, density) || this.value("density", t, density) > 0) return value;
    return Math.abs(value) <= this.rateAgreement * peak ? 0 : NaN;
  }

  private isResolved(t: number, paired: Paired): boolean {
    return t < this.agreement.lostAt && relativeGap(paired) <= SHARED_DIGITS;
  }
}
