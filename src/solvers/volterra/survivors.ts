/**
 * The density of the survivors, fitted as a profile from which the solution can start afresh.
 *
 * The free Gaussians from the start and from the crossings cancel beyond a bound, and the longer
 * they run the more they cancel at it. A profile is positive, so it puts an end to that. Its ln is
 * concave and nearly a parabola, so a few series hold it over hundreds of orders.
 */
import { gaussRule, legendreSeries } from "../../numerics/legendre.ts";
import { largestTailTerm } from "../../numerics/series_tail.ts";
import type { FreePath } from "./free_path.ts";
import { Probe, REST, type Side } from "./probe.ts";
import { Piece, Profile } from "./profile.ts";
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
  /** A guess at the width of a piece next to a bound. */
  firstWidth: number;
}

export interface Survivors {
  /** Of unit mass. */
  profile: Profile;
  logMass: number;
  /** By side, a Gaussian that stands for the flank that faces that bound. */
  fronts: FreePath[];
  /** The width that a piece next to a bound could have had. */
  firstWidth: number;
  /** The relative error of the density at a bound, and so of the g that comes of it at first. */
  wallError: number;
}

/**
 * A profile is cut off this many e-folds under its top. Under weak noise the later survivors come
 * from its far tail, so that is as far as P is sure to be followed.
 */
const DEPTH = 800;
/** A profile that cannot be followed this far down lacks some of its mass. */
const LEAST_DEPTH = 40;
/** At the distance y from a bound, what left it less than y²/(D·this) ago is under e^(−40). */
const ARRIVAL = 160;
/** Beyond this, the terms' errors leave too few digits of their sum. */
const MOST_CANCELLATION = 1e9;
/** A piece this narrow beside its distance from the bound is not worth its cost. */
const LEAST_GAIN = 0.05;
/** A tail that does not shrink with the piece is noise in the values, and may be this much too large. */
const PLATEAU_ALLOWANCE = 1e3;
const MOST_ATTEMPTS = 400;
/** A flank begins this many e-folds under the top. */
const FLANK = 2;

interface Flank {
  pieces: Piece[];
  /** The distance and ln p at each node. */
  points: [number, number][];
  top: number;
  firstWidth: number;
  wallError: number;
}

/** ln p and its error at some distances from a bound, up to the first at which it is not known. */
function readings(scene: Scene, side: Side, distances: number[], resolution: Resolution) {
  const known: { log: number; error: number }[] = [];
  for (const distance of distances) {
    const clearance = distance * distance / (ARRIVAL * scene.noise);
    const probe = new Probe(REST, side, distance, scene.width, clearance, 0, 1);
    scene.addTo(probe);
    const { sum, magnitude, doubt, logSum } = probe;
    if (!(magnitude < MOST_CANCELLATION * sum && doubt < termError(resolution) * sum)) break;
    const rounding = 8 * Number.EPSILON * Math.abs(logSum);
    known.push({
      log: logSum,
      error: magnitude / sum * (termError(resolution) + rounding),
    });
  }
  return known;
}

/** Pieces from a bound up to the distance `limit`, or as far as the density is known and matters. */
function fitFlank(scene: Scene, side: Side, limit: number, resolution: Resolution): Flank {
  const order = resolution.order + 2;
  const { nodes, weights } = gaussRule(order);
  const flank: Flank = {
    pieces: [],
    points: [],
    top: -Infinity,
    firstWidth: Infinity,
    wallError: 0,
  };
  const depth = scene.live.length === 1 ? DEPTH : Infinity;
  let [from, planned, lastExcess] = [0, scene.firstWidth, Infinity];
  for (let attempt = 0; attempt < MOST_ATTEMPTS; attempt++) {
    const width = Math.min(planned, limit - from);
    const distances = Array.from(nodes, (x) => from + width * x);
    const known = readings(scene, side, distances, resolution);
    if (known.length < order) {
      planned = width * nodes[Math.max(0, known.length - 1)];
      if (planned < LEAST_GAIN * from || (known.length === 0 && attempt > 2)) break;
      continue;
    }
    const series = legendreSeries(known.map(({ log }, j) => log - Math.log(distances[j])));
    const noise = order * known.reduce((sum, { error }, j) => sum + weights[j] * error, 0);
    const tail = largestTailTerm(series);
    const excess = Math.max(0, tail - noise) / resolution.accuracy;
    const isPlateau = excess > lastExcess / 2 &&
      tail < PLATEAU_ALLOWANCE * (noise + resolution.accuracy);
    planned = width * (isPlateau ? 2 : stepFactor(excess, order, false));
    lastExcess = excess;
    if (excess > 1 && !isPlateau) continue;

    if (from === 0) [flank.firstWidth, flank.wallError] = [planned, order * tail];
    flank.pieces.push(new Piece(side, from, width, series, true, order));
    known.forEach(({ log }, j) => flank.points.push([distances[j], log]));
    flank.top = Math.max(flank.top, ...known.map(({ log }) => log));
    if (width === limit - from) return flank;
    if (known[order - 1].log < flank.top - depth) break;
    [from, lastExcess] = [from + width, Infinity];
  }
  const isWhole = scene.live.length === 1;
  return isWhole ? flank : { ...flank, pieces: [] };
}

/** The Gaussian for the flank of these points that faces `side`. */
function frontOf(flanks: Flank[], side: Side, width: number, top: number): FreePath {
  const points = flanks.flatMap(({ pieces, points }) =>
    points.map(([distance, log]) => [pieces[0].side === side ? distance : width - distance, log])
  ).sort(([a], [b]) => a - b);
  const index = points.findIndex(([, log]) => log > top - FLANK);
  const [mean] = points[index];
  return { mean, variance: (mean - (points[index - 1]?.[0] ?? 0)) ** 2 };
}

/** Undefined if the sum does not resolve the bulk of the survivors. */
export function fitSurvivors(scene: Scene, resolution: Resolution): Survivors | undefined {
  const { live, width } = scene;
  const flanks = live.map((side) => fitFlank(scene, side, width / live.length, resolution));
  if (flanks.length === 0 || flanks.some(({ pieces }) => pieces.length === 0)) return;
  const pieces = flanks.flatMap(({ pieces }) => pieces);
  const top = Math.max(...flanks.map(({ top }) => top));
  const isCut = live.length === 1;
  if (isCut && !(pieces[pieces.length - 1].logDensity(1) < top - LEAST_DEPTH)) return;

  const { logMass } = new Profile(pieces, isCut);
  for (const { series } of pieces) series[0] -= logMass;
  const sides: Side[] = width < Infinity ? [0, 1] : [0];
  return {
    profile: new Profile(pieces, isCut),
    logMass,
    wallError: Math.max(...flanks.map(({ wallError }) => wallError)),
    firstWidth: Math.min(...flanks.map(({ firstWidth }) => firstWidth)),
    fronts: sides.map((side) => frontOf(flanks, side, width, top)),
  };
}
