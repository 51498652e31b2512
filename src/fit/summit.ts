/** The last step to a maximum, and the curvature there, which gives the standard errors. */
import { climb, type Summit } from "./climb.ts";
import { dotProduct, type Matrix, plus, solveSwept, sweep, times } from "./matrix.ts";
import { shapeAt } from "./shape.ts";
import {
  type Axis,
  clamp,
  heightAt,
  heightOf,
  moved,
  type Point,
  type Search,
  type Surface,
  termsAt,
  together,
} from "./surface.ts";

/** A maximum of the exact likelihood, in the coordinates of the search. */
export interface Peak {
  point: Point;
  height: number;
  converged: boolean;
  /** The inverse of the observed information; 0 for coordinates that are at a limit or redundant. */
  covariance: Matrix;
  /** False if the curvature could not be measured, so that the scatter of the scores stands in. */
  isCurved: boolean;
  atLimit: number[];
  /** Sets of coordinates of which the data fix only a combination, or nothing if there is one. */
  redundant: number[][];
  /** Each wait's score, along directions that span the fitted coordinates. */
  scores: Float64Array[];
}

/** A score that the others explain but for this part is a combination of them. */
const REDUNDANCY = 1e-7;
/** The least standardised coefficient with which a coordinate counts as part of such a combination. */
const INVOLVEMENT = 1e-2;
/** A score this small, over a whole scale of its axis, is rounding. */
const NO_EFFECT = 1e-6;
/** The curvature holds over a Newton step that gains less. More waits make the peak more nearly a parabola. */
const LAST_GAIN = { least: 0.02, perWait: 2e-4, most: 0.2 };
/** On a ridge, where the others inflate a variance this much, it changes far faster. */
const RIDGE = { inflation: 50, lastGain: 5e-4 };
/** From this near, another Newton step is cheaper than a climb. */
const NEAR_GAIN = 3;
const EXACT_GAIN = 2e-3;
const MOST_ROUNDS = 4;
/** The moves, in scales, that tell a plateau from a coordinate without effect, and the rise that does. */
const PLATEAU = { moves: [-3, -1, 1, 3], rise: 0.05 };

/** The coordinates that seem to have no effect at a summit. */
export function idleAt(axes: readonly Axis[], { information }: Summit): number[] {
  return [...axes.keys()].filter((i) => information[i][i] * axes[i].scale ** 2 < NO_EFFECT);
}

function classify(
  axes: readonly Axis[],
  summit: Summit,
): Pick<Peak, "atLimit" | "redundant"> & { free: number[] } {
  const { point, information } = summit;
  const all = [...axes.keys()].sort((i, j) => Number(axes[j].isCheap) - Number(axes[i].isCheap));
  const idle = idleAt(axes, summit);
  const active = all.filter((i) => !idle.includes(i));
  const atLimit = active.filter((i) => point[i] <= axes[i].min || point[i] >= axes[i].max);
  const inside = active.filter((i) => !atLimit.includes(i));
  const { matrix, swept, skipped } = sweep(information, [...inside, ...atLimit], REDUNDANCY);
  const partners = (k: number): number[] =>
    swept.filter((i) =>
      Math.abs(matrix[i][k]) * Math.sqrt(information[i][i] / information[k][k]) > INVOLVEMENT
    );
  const redundant = [...idle.map((i) => [i]), ...skipped.map((k) => [...partners(k), k])];
  return { atLimit, redundant, free: swept.filter((i) => inside.includes(i)) };
}

/** Whether the summit lies on a narrow ridge, along which the curvature soon changes. */
export function isRidge(axes: readonly Axis[], summit: Summit): boolean {
  const { information } = summit;
  const { matrix, swept } = sweep(information, classify(axes, summit).free);
  return swept.some((i) => matrix[i][i] * information[i][i] > RIDGE.inflation);
}

/**
 * Directions of one standard error that are uncorrelated, so that a narrow ridge loses no digits.
 * The first ones move only cheap coordinates, and so share their solves.
 */
function whitened(axes: readonly Axis[], information: Matrix, free: number[]): number[][] {
  const metric = information.map((row, i) => moved(row, i, 1 / axes[i].scale ** 2));
  const directions: number[][] = [];
  for (const i of free) {
    let direction = moved(axes.map(() => 0), i, 1);
    for (const other of directions) {
      direction = plus(direction, other, -dotProduct(other, times(metric, direction)));
    }
    const length = Math.sqrt(dotProduct(direction, times(metric, direction)));
    directions.push(direction.map((x) => x / length));
  }
  return directions;
}

/** The peak by Newton steps from a summit. It has converged if the last was small and safe. */
export function* settle(surface: Surface, summit: Summit, repeats = 2): Search<Peak> {
  const { axes } = surface;
  const { free, ...classes } = classify(axes, summit);
  const directions = whitened(axes, summit.information, free);
  const combined = (parts: number[]): number[] =>
    axes.map((_, i) => dotProduct(parts, directions.map((direction) => direction[i])));
  const covarianceOf = (inverse: (parts: number[]) => number[]): Matrix =>
    axes.map((_, i) => combined(inverse(directions.map((direction) => direction[i]))));
  const isNarrow = isRidge(axes, summit);
  let shape = yield* shapeAt(surface, summit.point, directions, isNarrow);
  if (!isNarrow) shape ??= yield* shapeAt(surface, summit.point, directions, true);
  const swept = shape && sweep(shape.curvature, [...directions.keys()], 1e-6);
  const peak: Peak = {
    ...classes,
    point: summit.point,
    height: shape?.height ?? (yield* heightAt(surface, "exact", summit.point)),
    scores: shape?.scores ?? [],
    covariance: covarianceOf((parts) => parts),
    isCurved: false,
    converged: false,
  };
  if (!shape || !swept || swept.skipped.length > 0) return peak;

  const parts = solveSwept(swept, shape.gradient);
  const gain = dotProduct(parts, shape.gradient) / 2;
  const point = clamp(axes, plus(summit.point, combined(parts)));
  // On the same meshes, since a gain this small could drown in a change of them.
  const [, terms] = yield* termsAt("exact", [summit.point, point]);
  const height = heightOf(terms, surface.weights("exact"));
  const covariance = covarianceOf((parts) => solveSwept(swept, parts));
  const { least, perWait, most } = LAST_GAIN;
  const lastGain = isNarrow
    ? RIDGE.lastGain
    : Math.min(most, least + perWait * surface.weights("exact").length);
  const next = { ...peak, covariance, isCurved: true, converged: gain < lastGain };
  if (!(height > peak.height)) return { ...next, converged: gain < EXACT_GAIN };
  if (!next.converged && gain < NEAR_GAIN && repeats > 0) {
    return yield* settle(surface, { ...summit, point }, repeats - 1);
  }
  return { ...next, point, height };
}

/** Exact climbs and Newton steps in turn, until they come to rest. */
function* rest(surface: Surface, start: Summit, isExact: boolean): Search<Peak> {
  let [summit, peak] = [start, yield* settle(surface, start)];
  // Only the exact gradient can say whether a coordinate belongs at its limit, or has no effect: the
  // rough level is flat wherever it puts the waits down to chance.
  if (!isExact && peak.atLimit.length + peak.redundant.length > 0) peak.converged = false;
  for (let round = 0; round < MOST_ROUNDS && !peak.converged; round++) {
    const before = peak.height;
    summit = yield* climb(surface, peak.point, { level: "exact", enough: EXACT_GAIN });
    peak = yield* settle(surface, summit);
    if (peak.height - before < EXACT_GAIN) {
      return { ...peak, converged: peak.converged || summit.converged };
    }
  }
  return peak;
}

/** A clearly higher point along a coordinate that the scores say nothing about, if there is one. */
function* offPlateau(surface: Surface, peak: Peak): Search<Point | undefined> {
  const { axes } = surface;
  const points = [...new Set(peak.redundant.flat())].flatMap((i) =>
    PLATEAU.moves.map((move) => clamp(axes, moved(peak.point, i, move * axes[i].scale)))
  );
  if (points.length === 0) return;
  const heights = yield* together(points.map((point) => heightAt(surface, "exact", point)));
  const best = Math.max(...heights);
  return best > peak.height + PLATEAU.rise ? points[heights.indexOf(best)] : undefined;
}

/** Whether no coordinate has any effect. Such a point is on a plateau, and is no maximum. */
export function isFlat({ redundant, point }: Peak): boolean {
  return redundant.filter((group) => group.length === 1).length === point.length;
}

/** The exact maximum near a summit. `isExact` says whether that was reached on the exact level. */
export function* polish(surface: Surface, start: Summit, isExact: boolean): Search<Peak> {
  let peak = yield* rest(surface, start, isExact);
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const higher = yield* offPlateau(surface, peak);
    if (!higher) return { ...peak, converged: peak.converged && !isFlat(peak) };
    const summit = yield* climb(surface, higher, { level: "exact", enough: EXACT_GAIN });
    peak = yield* rest(surface, summit, true);
  }
  return { ...peak, converged: peak.converged && peak.redundant.length === 0 };
}
