/**
 * The way up to the nearest maximum within the limits. The curvature comes from the scatter of the
 * waits' own scores (Berndt, Hall, Hall and Hausman), which costs no solve beyond the gradient. Secant
 * updates correct it where the model is wrong, and a trust region keeps the steps safe.
 */
import type { Level } from "./likelihood.ts";
import { dotProduct, type Matrix, plus, scatter, solveSwept, sweep, times } from "./matrix.ts";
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
} from "./surface.ts";

/** Where a climb ended. The slopes are those of its last full look, at most one step back. */
export interface Summit {
  point: Point;
  height: number;
  gradient: number[];
  /** The scatter of the scores, which estimates the information. */
  information: Matrix;
  converged: boolean;
  /** It was heading for a summit that is known. */
  isAbandoned?: boolean;
}

export interface ClimbOptions {
  level: Level;
  /** It ends once a full step promises less than this. */
  enough: number;
  /** Indices of coordinates that stay as they are. */
  held?: readonly number[];
  /** Ends it early, given the point that it is heading for. */
  isKnown?(target: Point, height: number): boolean;
}

const MOST_STEPS = 80;
/** A difference is this part of a standard error, and at most that part of the axis's scale. */
const DIFFERENCE = { ofError: 1e-3, ofScale: 1e-5 };
/** In scales. */
const RADIUS = { first: 1, most: 4, least: 1e-7 };
/** Secants are used once the top is this near, since the curvature changes on the way there. */
const SECANT_GAIN = 10;
const MOST_CORRECTION = 3;
const SMALL_GAIN = 0.5;
/** Keeps a step finite along a direction that the data say nothing about. */
const LEAST_DAMPING = 1e-3;

interface Secant {
  step: number[];
  fall: number[];
}

/** The derivative of each term along each axis; 0 along one that is held or has no room. */
function* scoresAt(
  surface: Surface,
  point: Point,
  { level, held = [] }: ClimbOptions,
  information?: Matrix,
): Search<{ height: number; scores: Float64Array[] }> {
  const { axes } = surface;
  const weights = surface.weights(level);
  const steps = axes.map(({ scale, max }, i) => {
    const error = 1 / Math.sqrt(information?.[i][i] ?? 0);
    const size = Math.min(DIFFERENCE.ofScale * scale, DIFFERENCE.ofError * error);
    return point[i] + size > max ? -size : size;
  });
  const scores = axes.map(() => new Float64Array(weights.length));
  let open = [...axes.keys()].filter((i) => !held.includes(i));
  let height = -Infinity;
  for (const side of [1, -1]) {
    if (side < 0 && open.length === 0) break;
    const points = open.map((i) => moved(point, i, side * steps[i]));
    const [base, ...near] = yield* termsAt(level, [point, ...points]);
    height = heightOf(base, weights);
    open = open.filter((i, n) => {
      if (!base || height === -Infinity || heightOf(near[n], weights) === -Infinity) return true;
      scores[i] = near[n]!.map((term, k) => (term - base[k]) / (side * steps[i]));
      return false;
    });
  }
  return { height, scores };
}

/**
 * The BFGS update, which makes the curvature agree with one observed change of the gradient. Where
 * the surface bends, that would stiffen it wildly, so only the curvature along the step is changed.
 */
function corrected(curvature: Matrix, { step, fall }: Secant): Matrix {
  const expected = times(curvature, step);
  const [modelled, seen] = [dotProduct(step, expected), dotProduct(step, fall)];
  if (!(modelled > 0)) return curvature;
  const stiffening = dotProduct(fall, solveSwept(sweep(curvature, [...step.keys()]), fall)) / seen;
  const isSafe = seen > modelled / MOST_CORRECTION && stiffening < MOST_CORRECTION;
  const ratio = Math.min(MOST_CORRECTION, Math.max(1 / MOST_CORRECTION, seen / modelled));
  const [added, size] = isSafe ? [fall, seen] : [expected, modelled / ratio];
  return curvature.map((row, i) =>
    row.map((x, j) => x - expected[i] * expected[j] / modelled + added[i] * added[j] / size)
  );
}

/** The damped Newton step. Coordinates that would pass a limit stop at it, and the rest adapt. */
function dampedStep(
  axes: readonly Axis[],
  point: Point,
  gradient: number[],
  curvature: Matrix,
  damping: number,
): number[] {
  const damped = curvature.map((row, i) => moved(row, i, damping / axes[i].scale ** 2));
  const stopped = point.map(() => 0);
  let free = [...axes.keys()].filter((i) =>
    gradient[i] > 0 ? point[i] < axes[i].max : gradient[i] < 0 && point[i] > axes[i].min
  );
  while (true) {
    const pull = plus(gradient, times(damped, stopped), -1);
    const step = plus(stopped, solveSwept(sweep(damped, free), pull));
    const target = plus(point, step);
    const inside = clamp(axes, target);
    const part = (i: number): number => (inside[i] - point[i]) / step[i];
    const [first] = free.filter((i) => inside[i] !== target[i]).sort((i, j) => part(i) - part(j));
    if (first === undefined) return step;
    stopped[first] = inside[first] - point[first];
    free = free.filter((i) => i !== first);
  }
}

/** The point after a step, exactly on a limit that the step was meant to reach. */
function after(axes: readonly Axis[], point: Point, step: number[]): number[] {
  return clamp(axes, plus(point, step)).map((x, i) => {
    const { min, max, scale } = axes[i];
    return [min, max].find((limit) => Math.abs(x - limit) < 1e-12 * scale) ?? x;
  });
}

/** Climbs from a point whose height is finite, or from the nearest one within the limits. */
export function* climb(surface: Surface, start: Point, options: ClimbOptions): Search<Summit> {
  const { axes } = surface;
  const { level, enough, isKnown } = options;
  const weights = surface.weights(level);
  const sizeOf = (step: number[]): number =>
    Math.max(...step.map((x, i) => Math.abs(x) / axes[i].scale));
  let [point, height, radius] = [clamp(axes, start) as Point, -Infinity, RADIUS.first];
  let last: Summit | undefined;
  let secants: Secant[] = [];
  for (let count = 0; count < MOST_STEPS; count++) {
    const slopes = yield* scoresAt(surface, point, options, last?.information);
    const { scores } = slopes;
    height = slopes.height;
    const gradient = scores.map((score) => dotProduct(score, weights));
    const information = scatter(scores, weights);
    if (last) {
      const secant = { step: plus(point, last.point, -1), fall: plus(last.gradient, gradient, -1) };
      secants = height - last.height < SECANT_GAIN ? [...secants, secant].slice(-2) : [];
    }
    last = { point, height, gradient, information, converged: height > -Infinity };
    const curvature = secants.reduce(corrected, information);
    const gainOf = (step: number[]): number =>
      dotProduct(step, plus(gradient, times(curvature, step), -0.5));
    const stepWith = (damping: number): number[] =>
      dampedStep(axes, point, gradient, curvature, damping);
    const full = stepWith(LEAST_DAMPING);
    const promised = gainOf(full);
    if (isKnown?.(plus(point, full), height)) return { ...last, isAbandoned: true };

    for (let damping = LEAST_DAMPING, step = full;;) {
      while (sizeOf(step) > radius || gainOf(step) < 0) step = stepWith(damping *= 2);
      const trial = after(axes, point, step);
      // A small gain could drown in a change of the meshes, so it is measured on the same ones.
      const asked = promised < SMALL_GAIN ? [point, trial] : [trial];
      const reached = heightOf((yield* termsAt(level, asked)).at(-1), weights);
      const ratio = (reached - height) / gainOf(step);
      if (ratio > 0) [point, height] = [trial, reached];
      // A gain well over the promise means that the curvature is too high, and the top further off.
      if (
        promised >= 0 && promised < enough && !(ratio > 1.7 && reached - last.height > enough / 10)
      ) return { ...last, point, height };
      if (!(ratio > 0.25)) radius = sizeOf(step) / 3;
      else if (ratio > 0.6) radius = Math.min(RADIUS.most, Math.max(radius, 2 * sizeOf(step)));
      if (ratio > 1.5 && promised >= enough) {
        const further = after(axes, point, step);
        const beyond = yield* heightAt(surface, level, further);
        if (beyond > height) [point, height] = [further, beyond];
      }
      if (ratio > 0) break;
      if (radius < RADIUS.least) return { ...last, converged: promised < 10 * enough };
    }
  }
  return { ...last!, point, height, converged: false };
}
