/** The densities on one panel: plain series where they change little, and series of ln g elsewhere. */
import { gaussRule, legendreSeries, valuesAtNodes } from "../../numerics/legendre.ts";
import { largestTailTerm } from "../../numerics/series_tail.ts";
import { largest } from "../../numerics/vectors.ts";
import { Collocation, type Equation } from "./collocation.ts";
import type { Pace } from "./pace.ts";
import { LEAST_SCALE } from "./probe.ts";
import { type Resolution, resolvedError } from "./resolution.ts";
import { MOST_SQUARED_POINTS, rulesFor, squaredPoints } from "./self_rule.ts";
import type { Curve, Sample, Span } from "./span.ts";

/** An equation, with what is known of its solution. */
export interface Unknown extends Equation {
  /** Whether g had all its digits at the end of the last panel. */
  isSettled: boolean;
  /** At each node, the ln of the history's magnitude. */
  logMagnitudes: number[];
  /** The relative error of the history's terms. */
  termError: number;
}

export interface Solved {
  curve: Curve;
  /** At each node, ln|g|. */
  logValues: number[];
  /** The error of the series: relative for one of ln g, and in its own units otherwise. */
  tail: number;
}

/**
 * A density that changes by more e-folds than this on a panel is solved for in its logarithm. A plain
 * series of any order must take this with ease, or its panels would never grow long enough to switch.
 */
const PLAIN_RANGE = 3;
/** A panel spans at most this many, so that its values stay far from overflow. */
const MOST_RANGE = 300;
/** The terms of the first tilt. More would copy the kinks of the magnitude into the solution. */
const FIRST_TILT_TERMS = 3;
/** A series of ln g whose tail is this many times the accuracy is not saved by a better tilt. */
const HOPELESS = 100;

function rangeOf(values: readonly number[]): number {
  let least = Infinity;
  for (let i = 0; i < values.length; i++) least = Math.min(least, values[i]);
  return largest(values) - least;
}

/** A constant that brings the series near 1, so that the pivots of two bounds' equations compare. */
function plainTilt({ logMagnitudes }: Unknown): number[] {
  return [Math.round(Math.max(LEAST_SCALE, largest(logMagnitudes)))];
}

/** A density as e^tilt times a series. */
interface Tilted {
  tilt: number[];
  series: number[];
  /** At each node, ln|g|. */
  logValues: number[];
  /** The series' least value at a node. */
  least: number;
}

function solveTilted(collocation: Collocation, tilts: number[][]): Tilted[] {
  return collocation.solve(tilts).map((series, index) => {
    const tilt = tilts[index];
    const values = valuesAtNodes(series, series.length);
    const logValues = valuesAtNodes(tilt, series.length);
    let least = Infinity;
    for (let i = 0; i < values.length; i++) {
      least = Math.min(least, values[i]);
      logValues[i] += Math.log(Math.abs(values[i]));
    }
    return { tilt, series, logValues, least };
  });
}

/** Whether a density has a logarithm that can be trusted, and needs it. */
function takesLog(
  unknown: Unknown,
  { tilt, logValues, least }: Tilted,
  resolution: Resolution,
): boolean {
  const { isSettled, logMagnitudes, termError } = unknown;
  if (!(isSettled && least > 0 && (tilt.length > 1 || rangeOf(logValues) > PLAIN_RANGE))) {
    return false;
  }
  const mostCancellation = Math.log(resolvedError(resolution) / termError);
  return logValues.every((log, i) => logMagnitudes[i] - log < mostCancellation);
}

/** `rest` is the relative error of the series from which ln g was taken. */
function asLog({ series, logValues, least }: Tilted): Solved & { rest: number } {
  const curve = { series: legendreSeries(logValues), isLog: true, logScale: 0 };
  const rest = largestTailTerm(series) / least;
  return { curve, logValues, tail: largestTailTerm(curve.series), rest };
}

function asPlain({ series, logValues, tilt }: Tilted): Solved & { rest: number } {
  const curve = { series, isLog: false, logScale: tilt[0] };
  return { curve, logValues, tail: largestTailTerm(series), rest: 0 };
}

/** A plain series cannot follow a rise of more e-folds than this above the negligible level. */
const MOST_PLAIN_RISE = 16;
/** The rise to try instead. */
const USUAL_PLAIN_RISE = 8;

/**
 * A density that has not settled is a plain series. If it rises too steeply for that, this is the x at
 * which the panel should end instead: where the density is still `negligible`, or has not risen far.
 */
export function earlierEnd(
  { isSettled, logMagnitudes }: Unknown,
  negligible: number,
): number | undefined {
  const [first] = logMagnitudes;
  if (isSettled || !(Math.max(...logMagnitudes) > Math.max(first, negligible) + MOST_PLAIN_RISE)) {
    return;
  }
  const level = Math.max(negligible, first + USUAL_PLAIN_RISE);
  const above = logMagnitudes.findIndex((log) => log > level);
  const { nodes } = gaussRule(logMagnitudes.length);
  const share = (level - logMagnitudes[above]) / (logMagnitudes[above] - logMagnitudes[above - 1]);
  return nodes[above] + share * (nodes[above] - nodes[above - 1]);
}

/** Undefined if the panel is too long to try. `samples` are at its ends and its nodes. */
export function solvePanel(
  span: Span,
  samples: readonly Sample[],
  unknowns: readonly Unknown[],
  resolution: Resolution,
  pace: Pace,
): Solved[] | undefined {
  const { order, accuracy } = resolution;
  const ranges = unknowns.map(({ isSettled, logMagnitudes }) =>
    isSettled ? rangeOf(logMagnitudes) : 0
  );
  const range = Math.max(...ranges);
  const sides = unknowns.map(({ side }) => side);
  const squared = squaredPoints(span, samples, sides, range > PLAIN_RANGE ? range : 0, pace);
  if (!(squared <= MOST_SQUARED_POINTS && range <= MOST_RANGE)) return;
  const rules = rulesFor(squared, order, span.rooted);
  const collocation = new Collocation(span, samples.slice(1, -1), unknowns, rules);

  /** Undefined if a density with a tilt turns out to have no logarithm. */
  function solve(tilts: number[][]): (Solved & { rest: number })[] | undefined {
    const tilted = solveTilted(collocation, tilts);
    const logs = tilted.map((each, index) => takesLog(unknowns[index], each, resolution));
    if (tilts.some((tilt, index) => tilt.length > 1 && !logs[index])) return;
    return tilted.map((each, index) => logs[index] ? asLog(each) : asPlain(each));
  }

  const tilts = unknowns.map((unknown, index) =>
    ranges[index] > PLAIN_RANGE
      ? legendreSeries(unknown.logMagnitudes).slice(0, FIRST_TILT_TERMS)
      : plainTilt(unknown)
  );
  let solved = solve(tilts);
  const isWorthwhile = solved?.some(({ rest }) => rest > accuracy) &&
    solved.every(({ curve, tail, rest }) => !curve.isLog || tail < HOPELESS * accuracy + rest);
  // With ln g itself as the tilt, little is left for the series: this is a step of Newton's method.
  if (solved && isWorthwhile) {
    solved = solve(solved.map(({ curve }, index) => curve.isLog ? curve.series : tilts[index]));
  }
  solved ??= solveTilted(collocation, unknowns.map(plainTilt)).map(asPlain);
  return solved.map(({ curve, logValues, tail, rest }) => (
    { curve, logValues, tail: tail > accuracy || rest <= accuracy ? tail : rest }
  ));
}
