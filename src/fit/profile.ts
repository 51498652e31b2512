/** Intervals from the profile likelihood, which hold where the peak is lopsided or at a limit. */
import { climb } from "./climb.ts";
import { plus } from "./matrix.ts";
import type { Peak } from "./summit.ts";
import { clamp, heightAt, moved, type Point, type Search, type Surface } from "./surface.ts";

/** The standard normal variable stays within this 95 times in 100. */
export const Z_95 = 1.959964;

const MOST_TRIES = 12;
/** In standard errors. */
const CLOSE_ENOUGH = 0.03;
const MOST_GROWTH = 3;
/** An end that lies more scales away than this counts as missing. */
const FURTHEST = 30;

/** One end of an interval. `higher` is a point above the peak, if the way there met one. */
export interface End {
  /** The limit of the axis, or an infinity, if the data do not bound it; NaN if the search failed. */
  at: number;
  higher?: Point;
}

/** Where the likelihood, at its best over the other coordinates, has fallen by Z_95²/2. */
export function* profileEnd(surface: Surface, peak: Peak, i: number, side: 1 | -1): Search<End> {
  const { axes } = surface;
  const { min, max, scale } = axes[i];
  const limit = side > 0 ? max : min;
  const room = Math.min(Math.abs(limit - peak.point[i]), FURTHEST * scale);
  if (room === 0) return { at: limit };
  const variance = peak.covariance[i][i];
  // The other coordinates follow a ridge, whose slope is learnt on the way.
  let slope = variance > 0
    ? peak.covariance[i].map((x) => side * x / variance)
    : moved(axes.map(() => 0), i, side);
  let inner = { distance: 0, depth: 0, point: peak.point };
  let outer: { distance: number; depth: number } | undefined;
  let distance = Math.min(
    room,
    variance > 0 ? Math.min(scale, Z_95 * Math.sqrt(variance)) : scale / 30,
  );
  for (let tries = 0; tries < MOST_TRIES; tries++) {
    const start = clamp(axes, plus(inner.point, slope, distance - inner.distance));
    const { point, height } = (yield* heightAt(surface, "exact", start)) > -Infinity
      ? yield* climb(surface, start, { level: "exact", enough: 0.02, held: [i] })
      : { point: start, height: -Infinity };
    if (height > peak.height + 0.05) return { at: NaN, higher: point };
    // The root of twice the fall is nearly linear in the distance.
    const depth = Math.sqrt(2 * Math.max(0, peak.height - height));
    if (Math.abs(depth - Z_95) < CLOSE_ENOUGH) {
      return { at: peak.point[i] + side * Math.min(room, distance * Z_95 / depth) };
    }
    if (depth > Z_95) outer = { distance, depth };
    else if (distance >= room) return { at: limit };
    else {
      slope = plus(point, inner.point, -1).map((x) => x / (distance - inner.distance));
      inner = { distance, depth, point };
    }
    if (outer) {
      const part = outer.depth < Infinity
        ? (Z_95 - inner.depth) / (outer.depth - inner.depth)
        : 0.5;
      distance = inner.distance + part * (outer.distance - inner.distance);
    } else distance = Math.min(room, distance * Math.min(MOST_GROWTH, Z_95 / depth));
  }
  const isBracketed = outer && outer.distance - inner.distance < 0.05 * outer.distance;
  return { at: isBracketed ? peak.point[i] + side * distance : NaN };
}
