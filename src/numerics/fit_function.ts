import { InputError } from "../model/errors.ts";
import { lastAtOrBefore } from "../model/table.ts";
import { show } from "../model/validate.ts";
import { gaussRule, legendreSeries, legendreSum } from "./legendre.ts";
import { largestTailTerm } from "./series_tail.ts";

/** Polynomials that stand in for a function: `series[i]` holds from `breaks[i]` to `breaks[i + 1]`. */
export interface PiecewiseFit {
  breaks: number[];
  /** Legendre series, each over its own piece. */
  series: number[][];
}

const FIT_POINTS = 18;
/** In membrane times. It keeps e^(−leak·lag) times a piece within reach of one small Gauss rule. */
const LONGEST_PIECE = 2;
/** A little above the rounding of an 18-term series, relative to the size of the function. */
const FIT_TOLERANCE = 4e-14;
const MAX_HORIZON = 1e5;
const MAX_PIECES = 200_000;
/** A jump or cusp takes a few dozen tiny pieces; an endless run of them means noise. */
const MAX_TINY_PIECES_IN_A_ROW = 500;

/** The distance between test points. A pulse that fits between two of them can be missed. */
export function probeSpacing(tMax: number): number {
  return Math.min(2 ** -7, tMax * 2 ** -16);
}

/** A piece with the error that it may have. */
interface Piece {
  end: number;
  series: number[];
  allowed: number;
}

/** Times this close cannot be told apart, so a jump is placed to within this distance. */
function resolutionAt(t: number): number {
  return Math.max(2 * Number.EPSILON * t, 1e-18);
}

function tryPiece(
  f: (t: number) => number,
  start: number,
  end: number,
  size: number,
): Piece | undefined {
  const values = gaussRule(FIT_POINTS).nodes.map((x) => f(start + x * (end - start)));
  const lowest = Math.min(...values);
  const highest = Math.max(...values);
  const series = lowest === highest ? [lowest] : legendreSeries(values);
  // f cannot be known better than its change over the rounding of t.
  const allowed = FIT_TOLERANCE * Math.max(size, highest, -lowest) +
    32 * Number.EPSILON * end * Math.min((highest - lowest) / (end - start), 1e4 * size);
  // At the start itself, f may still have its value from before a jump.
  const inset = resolutionAt(start);
  const fits = (lowest === highest || largestTailTerm(series) <= allowed / 4) &&
    Math.abs(legendreSum(series, 1) - f(end)) <= allowed &&
    Math.abs(legendreSum(series, inset / (end - start)) - f(start + inset)) <= allowed;
  return fits ? { end, series, allowed } : undefined;
}

/** Bisecting on the right end makes a piece stop at a jump or kink, to rounding. */
function longestPiece(f: (t: number) => number, start: number, limit: number, size: number): Piece {
  const whole = tryPiece(f, start, limit, size);
  if (whole) return whole;
  const shortest = start + 2 * resolutionAt(start);
  let best: Piece = { end: shortest, series: [f(shortest)], allowed: Infinity };
  while (limit - best.end > resolutionAt(limit)) {
    const middle = (best.end + limit) / 2;
    const piece = tryPiece(f, start, middle, size);
    if (piece) best = piece;
    else limit = middle;
  }
  return best;
}

function firstMisfit(
  f: (t: number) => number,
  start: number,
  { end, series, allowed }: Piece,
  spacing: number,
): number | undefined {
  for (let t = start + spacing / 2; t < end; t += spacing) {
    if (Math.abs(legendreSum(series, (t - start) / (end - start)) - f(t)) > 2 * allowed) return t;
  }
}

interface FitOptions {
  tMax: number;
  /** The scale below which values of `f` need no relative accuracy. */
  size: number;
  leak: number;
  /** Times, in rising order, that no piece may span. */
  breaks?: readonly number[];
}

/**
 * Replaces `f` on [0, tMax] by polynomials that match it to rounding and break where it jumps or
 * kinks. This is a heuristic: it sees `f` only at its samples.
 */
export function fitFunction(
  f: (t: number) => number,
  { tMax, size, leak, breaks = [] }: FitOptions,
): PiecewiseFit {
  if (tMax > MAX_HORIZON) {
    throw new InputError(
      `tMax is ${show(tMax)}; a function drive allows at most ${show(MAX_HORIZON)}, ` +
        "so shorten it or give the drive as tones or a table",
    );
  }
  const spacing = probeSpacing(tMax);
  const longest = LONGEST_PIECE / Math.max(1, Math.abs(leak));
  const fit: PiecewiseFit = { breaks: [0], series: [] };
  let tinyPieces = 0;
  for (let start = 0; start < tMax;) {
    let piece: Piece;
    const nextBreak = breaks[lastAtOrBefore(breaks, start) + 1] ?? Infinity;
    let limit: number | undefined = Math.min(start + longest, nextBreak, tMax);
    do {
      piece = longestPiece(f, start, limit, size);
      limit = firstMisfit(f, start, piece, spacing);
    } while (limit !== undefined);
    tinyPieces = piece.end - start < spacing / 64 ? tinyPieces + 1 : 0;
    if (tinyPieces > MAX_TINY_PIECES_IN_A_ROW || fit.series.length >= MAX_PIECES) {
      throw new InputError(
        `the drive function is too rough to resolve near t = ${start.toPrecision(4)}; ` +
          "it must be piecewise smooth and not random, so sample it into a table",
      );
    }
    fit.series.push(piece.series);
    fit.breaks.push(start = piece.end);
  }
  return fit;
}
