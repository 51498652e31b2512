/** Fits the density of the survivors from one bound inwards. */
import { gaussRule, legendreSeries } from "../../numerics/legendre.ts";
import { largestTailTerm } from "../../numerics/series_tail.ts";
import { Probe, REST, type Side } from "./probe.ts";
import { Piece } from "./profile.ts";
import { type Resolution, stepFactor, termError } from "./resolution.ts";

/** The present, as the fit sees it. */
export interface Scene {
  /** Adds all the Gaussians to a probe. */
  addTo(probe: Probe): void;
  /** The bounds at which g is resolved, so that the sum is right all the way up to them. */
  live: Side[];
  /** The distance between the bounds; Infinity with one. */
  width: number;
  noise: number;
  /** The deviation of the oldest Gaussians, less that of their origin. */
  deviation: number;
  /** A guess at the width of a piece next to a bound. */
  firstWidth: number;
  /** The profile ends this many e-folds under its top. */
  depth: number;
}

export interface Flank {
  pieces: Piece[];
  /** The distance and ln p at each node. */
  points: [number, number][];
  /** The largest ln p. */
  top: number;
  /** The width that the first piece could have had. */
  firstWidth: number;
}

/** At the distance y from a bound, what left it less than y²/(D·this) ago is under e^(−40). */
const ARRIVAL = 160;
/** Beyond this, the terms' errors leave too few digits of their sum. */
const MOST_CANCELLATION = 1e9;
/** A piece this narrow beside its distance from the bound is not worth its cost. */
const LEAST_GAIN = 0.05;
/** ln p has singularities about as near as the bound, so a wider piece than this would be rejected. */
const MOST_GAIN = 2;
/** A tail that does not shrink with the piece is noise in the values, and may be this much too large. */
const PLATEAU_ALLOWANCE = 1e3;
/** Under a negative leak, p is proportional to the distance over many decades of it. */
const FLAT_GROWTH = 1e3;
/** More deviations from the bound than this, the rounding of a distance shows in its Gaussians. */
const FARTHEST = 1e6;
/** The errors of many restarts add up, so each gets this part of the pass's accuracy. */
const SHARE = 0.1;
const MOST_ATTEMPTS = 400;

/** The sum at one distance from the bound. */
interface Reading {
  distance: number;
  log: number;
  /** The magnitude of the terms over their sum. */
  cancellation: number;
}

/** The readings at these distances, up to the first at which p is not known. */
function read(scene: Scene, side: Side, distances: Float64Array, error: number): Reading[] {
  const readings: Reading[] = [];
  for (const distance of distances) {
    if (distance > FARTHEST * scene.deviation) break;
    const clearance = distance * distance / (ARRIVAL * scene.noise);
    const probe = new Probe(REST, side, distance, scene.width, clearance, 0, 1);
    scene.addTo(probe);
    const { sum, magnitude, doubt, logSum } = probe;
    if (!(magnitude < MOST_CANCELLATION * sum && doubt < error * sum)) break;
    readings.push({ distance, log: logSum, cancellation: magnitude / sum });
  }
  return readings;
}

/** The series of ln(p/distance), with the part `remainder` of the magnitude taken off each sum. */
function seriesOf(readings: readonly Reading[], remainder: number): number[] {
  return legendreSeries(
    readings.map(({ distance, log, cancellation }) =>
      log + Math.log((1 - remainder * cancellation) / distance)
    ),
  );
}

/**
 * The part of the magnitude that errors leave at the bound, where p is 0. In ln(p/distance) it is a
 * pole, and so can be told from the last terms. Left in, it would grow from restart to restart.
 */
function remainderAtBound(readings: readonly Reading[], accuracy: number): number {
  const [a, b] = seriesOf(readings, 0).slice(-2);
  const [poleA, poleB] = legendreSeries(readings.map(({ cancellation }) => cancellation)).slice(-2);
  const remainder = (a * poleA + b * poleB) / (poleA * poleA + poleB * poleB);
  // Anything larger is a feature of p that the piece is too wide for.
  const most = Math.min(accuracy, 0.1 / readings[0].cancellation);
  return Math.abs(remainder) < most ? remainder : 0;
}

/** Pieces up to the distance `limit`, or beside a lone live bound as far as p is known and matters. */
export function fitFlank(scene: Scene, side: Side, limit: number, resolution: Resolution): Flank {
  const { accuracy } = resolution;
  const [order, error] = [resolution.order + 2, termError(resolution)];
  const { nodes, weights } = gaussRule(order);
  const flank: Flank = { pieces: [], points: [], top: -Infinity, firstWidth: Infinity };
  const mayEnd = scene.live.length === 1;
  let [from, planned, lastExcess, remainder] = [0, scene.firstWidth, Infinity, 0];
  for (let attempt = 0; attempt < MOST_ATTEMPTS; attempt++) {
    const width = Math.min(planned, limit - from);
    const readings = read(scene, side, nodes.map((x) => from + width * x), error);
    if (readings.length < order) {
      planned = width * nodes[Math.max(0, readings.length - 1)];
      if (planned < LEAST_GAIN * from || (readings.length === 0 && attempt > 2)) break;
      continue;
    }
    if (from === 0) remainder = remainderAtBound(readings, accuracy);
    const series = seriesOf(readings, remainder);
    const noise = order * readings.reduce(
      (sum, { distance, log, cancellation }, j) =>
        sum +
        weights[j] * cancellation *
          (error + Number.EPSILON * (8 * Math.abs(log) + distance / scene.deviation)),
      0,
    );
    // The remainder has used up one of the last two terms, so the one before counts too.
    const tail = Math.max(largestTailTerm(series), Math.abs(series[order - 3]) / 3);
    const excess = Math.max(0, tail - noise) / (SHARE * accuracy);
    const isPlateau = excess > lastExcess / 2 && tail < PLATEAU_ALLOWANCE * (noise + accuracy);
    const isFlat = excess <= 1 && Math.abs(series[1]) < accuracy;
    planned = width * (isFlat ? FLAT_GROWTH : isPlateau ? 2 : stepFactor(excess, order, false));
    lastExcess = excess;
    if (excess > 1 && !isPlateau) continue;

    if (from === 0) flank.firstWidth = planned;
    flank.pieces.push(new Piece(side, from, width, series, true, order));
    for (const { distance, log } of readings) {
      flank.points.push([distance, log]);
      flank.top = Math.max(flank.top, log);
    }
    if (width === limit - from) return flank;
    if (mayEnd && readings[order - 1].log < flank.top - scene.depth) break;
    [from, lastExcess] = [from + width, Infinity];
    if (!isFlat) planned = Math.min(planned, MOST_GAIN * from);
  }
  return mayEnd ? flank : { ...flank, pieces: [] };
}
