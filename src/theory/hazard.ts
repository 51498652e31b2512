/** A rate given by its logarithm, held as polynomials so that it and its integral are cheap. */
import { gaussRule, legendreIntegral, legendreSeries, legendreSum } from "../numerics/legendre.ts";
import { periodicPlace } from "../numerics/periodic_place.ts";
import { seriesTail } from "../numerics/series_tail.ts";

/** A stretch of time with Legendre series over it. */
export interface HazardPiece {
  start: number;
  length: number;
  /** ln κ. */
  logRate: number[];
  /** ∫κ from the start of the piece. */
  integral: number[];
}

const FIT_POINTS = 20;
/** A little above the rounding of ln κ relative to its size, which is also that of κ. */
const FIT_TOLERANCE = 2e-14;
/** e^x is 0 below this, so nothing needs resolving there. */
const UNDERFLOW = -750;
/** Below this, halving a piece shrinks its tail a thousandfold, unless the tail is rounding. */
const PLATEAU_BELOW = 1e-6;
/** Halving stops here, where only rounding can be left. */
const MAX_DEPTH = 40;

/**
 * Covers `length` from `start` with pieces that match a smooth rate to rounding. `logRate` takes the
 * time since `start`, and `noise` is any rounding in its values beyond their own.
 */
export function* fitHazard(
  logRate: (elapsed: number) => number,
  start: number,
  length: number,
  noise: number = 0,
): Generator<HazardPiece> {
  const pending = [{ from: 0, width: length, outerTail: Infinity }];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const { from, width, outerTail } = next;
    const logs = gaussRule(FIT_POINTS).nodes.map((x) => logRate(from + x * width));
    const [logSeries, series] = [legendreSeries(logs), legendreSeries(logs.map(Math.exp))];
    const highest = Math.max(...logs);
    const tail = seriesTail(logSeries);
    const plateau = tail < PLATEAU_BELOW && tail > outerTail / 4 ? 4 * tail : 0;
    const allowed = FIT_TOLERANCE * (2 + Math.max(highest, -Math.min(...logs))) + noise + plateau;
    const isRough = tail > allowed || seriesTail(series) > allowed * Math.exp(highest) + 1e-300;
    if (isRough && highest > UNDERFLOW && width > length * 2 ** -MAX_DEPTH) {
      const half = { width: width / 2, outerTail: tail };
      pending.push({ from: from + half.width, ...half }, { from, ...half });
    } else {
      const integral = legendreIntegral(series).map((c) => c * width);
      yield { start: start + from, length: width, logRate: logSeries, integral };
    }
  }
}

/** ln κ at a time within the piece. */
export function pieceLogRate({ start, length, logRate }: HazardPiece, t: number): number {
  return legendreSum(logRate, (t - start) / length);
}

/** ∫κ from the start of the piece to a time within it. */
export function pieceIntegral({ start, length, integral }: HazardPiece, t: number): number {
  return t === start ? 0 : legendreSum(integral, (t - start) / length);
}

/** ∫κ over the whole piece. */
export function pieceTotal({ integral }: HazardPiece): number {
  return legendreSum(integral, 1);
}

/** A rate that repeats, from pieces that cover one period in order. */
export class PeriodicHazard {
  /** ∫κ over one period. */
  readonly total: number = 0;
  private readonly starts: number[];
  private readonly before: number[] = [];

  constructor(readonly pieces: readonly HazardPiece[], readonly period: number) {
    this.starts = pieces.map(({ start }) => start);
    for (const piece of pieces) {
      this.before.push(this.total);
      this.total += pieceTotal(piece);
    }
  }

  logRate(t: number): number {
    const { within, index } = periodicPlace(this.starts, this.period, t);
    return pieceLogRate(this.pieces[index], within);
  }

  /** ∫κ from the start of the first piece to `t`. */
  integral(t: number): number {
    const { within, index, periods } = periodicPlace(this.starts, this.period, t);
    return periods * this.total + this.before[index] + pieceIntegral(this.pieces[index], within);
  }
}
