/** The errors that no shorter panel removes, and the values that they hide. */
import type { Pace } from "./pace.ts";
import type { Demand } from "./prior_bounds.ts";
import type { Side } from "./probe.ts";
import { type Resolution, resolvedError } from "./resolution.ts";
import type { Sample, Span } from "./span.ts";

/** No resolved value lies more deviations out than this. */
const GREATEST_DEPTH = 60;
/** An error this many times under the pass's own does not show. */
const UNSEEN = 100;
/** Values are given only if they are at least this many times their error. */
const LEAST_CLEARANCE = 10;

/**
 * The relative error that rounding leaves in a term of the history. It goes as e^(−z²/2), so it errs
 * by z·δz. z is rounded in itself and through the drift, which is about speed·t against a deviation
 * of about √(D·t), until the leak levels both off.
 */
export function exponentRounding(
  { length, problem: { leak } }: Span,
  samples: readonly Sample[],
  side: Side,
  logMagnitudes: readonly number[],
  { swing }: Pace,
): number {
  const time = Math.min(length, 1 / Math.abs(leak));
  const exponent = Math.max(1, -Math.min(...logMagnitudes) - Math.log(time));
  const depth = Math.min(GREATEST_DEPTH, Math.sqrt(2 * exponent));
  let drift = 0;
  for (const { headrooms, noise } of samples) {
    drift = Math.max(drift, (Math.abs(headrooms[side]) + swing) * Math.sqrt(time / noise));
  }
  return 2 * Number.EPSILON * depth * (depth + drift);
}

/**
 * The ln of the level under which values with the error e^logNoise are unresolved. They are then read
 * as 0, which must not show beside e^logPeak unless only logarithms are read.
 */
export function floorOf(
  logNoise: number,
  logPeak: number,
  resolution: Resolution,
  demand: Demand,
): number {
  const floor = logNoise - Math.log(resolvedError(resolution));
  if (demand === "log") return floor;
  const unseen = logPeak + Math.log(resolution.accuracy / UNSEEN);
  return Math.min(floor, Math.max(logNoise + Math.log(LEAST_CLEARANCE), unseen));
}
