import { decayOver } from "../../numerics/fast_math.ts";
import { legendreSum } from "../../numerics/legendre.ts";
import { timeSlack } from "../panel.ts";
import { Crest } from "./crest.ts";
import type { FreePath } from "./free_path.ts";
import type { Solved, Unknown } from "./panel_solution.ts";
import type { BoundLevels } from "./prior_bounds.ts";
import type { Probe, Side } from "./probe.ts";
import { type Resolution, resolvedError } from "./resolution.ts";
import type { Sample, Span } from "./span.ts";
import type { Survivors } from "./survivors.ts";

/** g at the end of a panel, in units of e^logScale. */
interface EndState {
  logScale: number;
  value: number;
  /** The error that the panel was allowed. */
  allowed: number;
  /** The part of the error that comes from leaving out negligible values, there or before. */
  unsettled: number;
  isResolved: boolean;
}

/** What a panel's density is worth. */
export interface Verdict {
  /** Its error over the allowed one. */
  excess: number;
  /** The ln of its error, unless that is small beside every value. */
  logNoise?: number;
  /** The ln of the largest ratio of the history's magnitude to g. */
  cancellation: number;
  end: EndState;
}

/** The error is held relative to g's largest value on a panel, or to its smallest over this. */
const RELATIVE_RANGE = 1e-2;
/**
 * A mismatch with the panel before starts a √x in this one, whose Legendre term n has the size
 * 2/((2n − 1)(2n + 3)). That is under 0.006 for the last two terms of any order from 11 on, so this
 * part of the mismatch allows for a √x eight times its size.
 */
const INHERITED = 0.05;
/** Each term may err by the negligible level, so a panel may end with this many times it. */
const FLUSH_FACTOR = 10;
/** A margin: what is dropped before the first output time is this part of the pass's accuracy. */
const UNREAD_SHARE = 1e-3;
/** The same for what is dropped beside a crest. */
const HIDDEN_SHARE = 1e-2;
/** g has settled once what it inherits is under this many times the accuracy. */
const SETTLED = 10;

/** The ln of a margin on the flux of a profile that is cut off at a bound, which starts as 1/√t. */
const SPILL_MARGIN = 5;
/** More than e^(this) of the paths within reach of that bound could show, and are never left out. */
const MOST_SPILL = -40;

/** A tail as large as its noise may be counts as one over this in excess, so that panels do not shrink for it. */
const NOISE_ROOM = 20;

/** e^a over e^b, kept finite so that 0 times it is 0. */
function ratioOf(a: number, b: number): number {
  return decayOver(Math.max(b - a, -600));
}

function excessOf(tail: number, noise: number, allowed: number): number {
  return tail === 0 ? 0 : Math.max((tail - noise) / allowed, tail / (allowed + NOISE_ROOM * noise));
}

/** Follows g at one bound from panel to panel, and judges each. Levels are logarithms. */
export class Outflow {
  /** The largest rate so far, or a bound on it from below. */
  peak: number;
  private readonly crest: Crest;
  private hasRisen = false;
  /** The false rate that a restart or a cancellation has left at this bound. It counts as zero until g has settled. */
  private spill = -Infinity;
  private last: EndState = { logScale: 0, value: 0, allowed: 0, unsettled: 0, isResolved: false };

  constructor(
    readonly side: Side,
    /** The paths that will be the first to arrive. */
    public front: FreePath,
    private readonly levels: BoundLevels,
    private readonly resolution: Resolution,
  ) {
    this.peak = levels.leastPeak;
    this.crest = new Crest(levels.fading);
  }

  /** Farther from the bound than this many deviations, a Gaussian adds nothing to g. */
  get quietDepth(): number {
    return this.depthOf(this.levels.negligible);
  }

  /** The variance up to which the start adds nothing to g, if it does not drift. */
  get quietVariance(): number {
    return (this.front.mean / this.depthOf(this.negligibleRate(0))) ** 2;
  }

  /** Whether g stood clear of its error at the end of the last panel. */
  get isResolved(): boolean {
    return this.last.isResolved;
  }

  /** Whether it had all its digits there. */
  get isSettled(): boolean {
    const { value, unsettled, isResolved } = this.last;
    return isResolved && unsettled <= SETTLED * this.resolution.accuracy * value;
  }

  /** g at the end of the last panel. */
  get density(): number {
    return this.last.value * decayOver(-this.last.logScale);
  }

  /** The rate that counts as zero on a panel that ends at `end`. */
  negligibleRate(end: number): number {
    const { onset } = this.levels;
    const negligible = Math.max(
      this.hasRisen ? this.levels.negligible : onset.least,
      this.spill,
      this.crest.at(end) + Math.log(HIDDEN_SHARE * this.resolution.accuracy),
    );
    if (end + timeSlack(end) >= onset.until) return negligible;
    return Math.max(negligible, Math.log(UNREAD_SHARE * this.resolution.accuracy) + onset.rate);
  }

  /** Whether g was under the level `negligible` when the last panel ended, and is at these probes. */
  isQuiet(probes: readonly Probe[], negligible: number): boolean {
    const { value, logScale } = this.last;
    return Math.log(Math.abs(value) / FLUSH_FACTOR) + logScale <= negligible &&
      probes.every(({ sum, logScale }) => Math.log(Math.abs(sum)) + logScale <= negligible);
  }

  /** The verdict on a panel on which nothing crosses. */
  quiet(negligible: number): Verdict {
    const end = { logScale: negligible, value: 0, allowed: 1, unsettled: 1, isResolved: false };
    return { excess: 0, logNoise: Infinity, cancellation: 0, end };
  }

  /** The rate down to which a `span` that ends at `end` must not cancel. `survival` is ln P at its start. */
  guardedRate(span: Span, end: number, { logValues }: Solved, survival: number): number {
    return Math.max(this.levels.guarded, this.crest.guarded(span, end, logValues, survival));
  }

  judge(unknown: Unknown, solved: Solved, negligible: number, guarded: number): Verdict {
    const { logMagnitudes } = unknown;
    let cancellation = -Infinity;
    for (let i = 0; i < logMagnitudes.length; i++) {
      const lost = logMagnitudes[i] - Math.max(solved.logValues[i], guarded);
      cancellation = Math.max(cancellation, lost);
    }
    const { excess, logNoise, end } = solved.curve.isLog
      ? this.judgeLog(unknown, solved)
      : this.judgePlain(unknown, solved, negligible);
    return { excess, logNoise, cancellation, end };
  }

  accept({ end }: Pick<Verdict, "end">, largestRate: number, start: number): void {
    // A crest too low to be guarded ends in cancellation. What that leaves is noise, and not a rise.
    if (this.isResolved && !end.isResolved && !this.hasRisen) {
      this.spill = Math.max(this.spill, Math.min(largestRate, this.levels.negligible));
    }
    this.last = end;
    this.crest.raise(largestRate, start);
    if (this.isSettled) this.spill = -Infinity;
    this.hasRisen ||= largestRate > this.levels.guarded;
    if (end.isResolved) this.peak = Math.max(this.peak, largestRate);
  }

  /** The same for a run, at whose end g is `value`. */
  acceptRun(value: number, largestRate: number, start: number): void {
    const allowed = this.resolution.runAccuracy;
    const end = { logScale: Math.log(value), value: 1, allowed, unsettled: 0, isResolved: true };
    this.accept({ end }, largestRate, start);
  }

  /** Goes on from a profile, in units of its mass. */
  restart({ logMass, live, fronts, brink }: Survivors, { noise, headrooms, width }: Sample): void {
    const isResolved = live.includes(this.side);
    this.last = { ...this.last, logScale: this.last.logScale - logMass, isResolved };
    if (!isResolved) {
      // The first few paths have arrived unresolved, so the profile does not vanish here as it should.
      const { log, slope } = brink ?? { log: -Infinity, slope: 0 };
      const speed = Math.abs(headrooms[this.side]) + noise * slope;
      const fed = Math.log(speed) + Math.min(log + SPILL_MARGIN, MOST_SPILL + Math.log(slope));
      // A profile that stops just short of the bound has no brink, and spills about the g there was.
      const former = Math.log(Math.abs(this.last.value)) + this.last.logScale + SPILL_MARGIN;
      this.spill = Math.max(fed, Math.min(former, MOST_SPILL + Math.log(noise / width ** 2)));
    }
    this.front = fronts[this.side];
  }

  /** Where e^(−depth²/2) is as far under the peak as `rate`, and one deviation more for its factor. */
  private depthOf(rate: number): number {
    const { depth, leastPeak } = this.levels;
    return Math.sqrt(depth * depth + 2 * Math.max(0, leastPeak - rate)) + 1;
  }

  /** What a panel that starts with `value`·e^logScale inherits. No shorter one would remove it. */
  private inherited(value: number, logScale: number): number {
    const { last } = this;
    const unit = ratioOf(last.logScale, logScale);
    return INHERITED * Math.min(Math.abs(value - last.value * unit), last.allowed * unit);
  }

  private judgeLog({ probes, termError }: Unknown, solved: Solved): Omit<Verdict, "cancellation"> {
    const { curve: { series }, logValues, tail } = solved;
    const { accuracy } = this.resolution;
    let [noise, doubt] = [0, 0];
    probes.forEach((probe, i) => {
      const unit = ratioOf(probe.logScale, logValues[i]);
      noise = Math.max(noise, probe.magnitude * termError * unit);
      doubt = Math.max(doubt, probe.doubt * unit);
    });
    noise += this.inherited(1, legendreSum(series, 0));
    const isResolved = doubt < resolvedError(this.resolution);
    const logScale = legendreSum(series, 1);
    return {
      excess: excessOf(tail, noise, accuracy),
      logNoise: isResolved ? undefined : Math.log(doubt) + Math.max(...logValues),
      end: { logScale, value: 1, allowed: accuracy + noise, unsettled: 0, isResolved },
    };
  }

  private judgePlain(
    { probes, termError }: Unknown,
    { curve: { series, logScale }, tail }: Solved,
    logNegligible: number,
  ): Omit<Verdict, "cancellation"> {
    const { accuracy } = this.resolution;
    const values = [0, 0.25, 0.5, 0.75, 1].map((x) => legendreSum(series, x));
    const sizes = values.map(Math.abs);
    const [least, largest] = [Math.min(...sizes), Math.max(...sizes)];
    // g may pass through 0, so the scale never falls below RELATIVE_RANGE² of the largest value.
    const lowest = largest * RELATIVE_RANGE ** 2;
    const negligible = ratioOf(logNegligible, logScale);
    const allowed = accuracy * Math.min(largest, lowest + least / RELATIVE_RANGE) + negligible;

    let rounding = 0;
    let doubt = 0;
    for (const probe of probes) {
      const unit = ratioOf(probe.logScale, logScale);
      rounding = Math.max(rounding, probe.magnitude * termError * unit);
      doubt = Math.max(doubt, probe.doubt * unit);
    }
    const inherited = this.inherited(values[0], logScale);
    const noise = rounding + inherited;
    const error = noise + doubt + negligible + accuracy * lowest;
    const value = values[values.length - 1];
    const isResolved = error < resolvedError(this.resolution) * value;
    return {
      excess: excessOf(tail, noise, allowed),
      logNoise: Math.log(error) + logScale,
      end: {
        logScale,
        value,
        allowed: allowed + noise,
        unsettled: negligible + inherited,
        isResolved,
      },
    };
  }
}
