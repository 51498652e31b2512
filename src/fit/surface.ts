/**
 * The log-likelihood as a search sees it. A search is a generator that yields the points it wants,
 * so that the same code runs at once on this thread or in turns on many.
 */
import type { Level } from "./likelihood.ts";
import { dotProduct } from "./matrix.ts";

export type Point = readonly number[];

/** One coordinate of the search: a parameter, or its logarithm. */
export interface Axis {
  min: number;
  max: number;
  /** A large but sensible step. */
  scale: number;
  /** A change of this alone needs no new solve. */
  isCheap: boolean;
}

export interface Surface {
  axes: readonly Axis[];
  /** The weight of each term. The rough level may have fewer. */
  weights(level: Level): Float64Array;
}

/** Points that are solved on the meshes of the first. */
export interface Request {
  level: Level;
  points: Point[];
}

/** The terms at a point; undefined where the parameters make no problem that can be solved. */
export type Terms = Float64Array | undefined;

/** A computation that yields independent requests, and is given the terms at all their points. */
export type Search<Result> = Generator<Request[], Result, Terms[][]>;

export function* termsAt(level: Level, points: Point[]): Search<Terms[]> {
  return (yield [{ level, points }])[0];
}

/** The log-likelihood, or −Infinity if any term is impossible or unresolved: no search goes there. */
export function heightOf(terms: Terms, weights: Float64Array): number {
  const sum = terms ? dotProduct(terms, weights) : NaN;
  return Number.isFinite(sum) ? sum : -Infinity;
}

export function* heightAt(surface: Surface, level: Level, point: Point): Search<number> {
  const [terms] = yield* termsAt(level, [point]);
  return heightOf(terms, surface.weights(level));
}

export function clamp(axes: readonly Axis[], point: Point): number[] {
  return point.map((x, i) => Math.min(axes[i].max, Math.max(axes[i].min, x)));
}

export function moved(point: Point, index: number, by: number): number[] {
  return point.map((x, i) => i === index ? x + by : x);
}

/** Runs searches side by side, so that their requests can go to different threads. */
export function* together<Result>(searches: Search<Result>[]): Search<Result[]> {
  let states = searches.map((search) => search.next());
  while (states.some(({ done }) => !done)) {
    const answers = yield states.flatMap((state) => state.done ? [] : state.value);
    states = states.map((state, i) =>
      state.done ? state : searches[i].next(answers.splice(0, state.value.length))
    );
  }
  return states.map(({ value }) => value as Result);
}
