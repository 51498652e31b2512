/**
 * The state of the solution on one interval beside a bound.
 *
 * The density is a weight times q. The weight solves the Fokker–Planck equation without bounds, and is
 * chosen so that q is of order 1 however high the barrier: the flux then keeps its relative accuracy.
 * For a sharp start it is the free Gaussian, and q is the chance that a path which is now at a given
 * place has not yet touched a bound.
 */
import type { ReducedProblem } from "../../numerics/reduce.ts";
import { depthOf, freeDensity, type FreeLaw, type Side } from "./free_law.ts";

/**
 * What a patch covers. Beyond the far end of all but the last, the density is the free one.
 * - layer: only the layer that an approaching bound pushes before it. The weight is the Gaussian of
 *   the near edge of the box.
 * - fringe: as far as a bound that never comes near is ever felt. The weight is the same.
 * - plateau: from the bound to the flat top of a box much wider than the Gaussian. The weight is flat.
 * - whole: all that survives. The weight is a Gaussian as wide as the free law.
 */
export type Shape = "layer" | "fringe" | "plateau" | "whole";

/** One end of a patch. */
export interface End {
  /** Whether it is on its bound. If not, it lies `reach` deviations beyond `anchor`. */
  isOnBound: boolean;
  reach: number;
  /** How far beyond the edge of the box the other bound has pushed the survivors. */
  anchor: number;
  /** While it is not on its bound: when that next comes within `reach`; Infinity if never. */
  contact: number;
  /** The depth at which the bound was taken up, until the error of that has faded. */
  freshDepth?: number;
}

/**
 * A bound is taken up with a guess of its layer. This is the relative error that g still has from that,
 * which fades at least as fast as the Gaussian at the bound grows.
 */
export function freshError({ freshDepth }: End, law: FreeLaw, side: Side): number {
  if (freshDepth === undefined) return 0;
  return Math.min(1, Math.exp((Math.max(0, depthOf(law, side)) ** 2 - freshDepth ** 2) / 2));
}

export interface Patch {
  /** Seen from the near bound, which is the lower one if `isMirrored`. */
  problem: ReducedProblem;
  isMirrored: boolean;
  shape: Shape;
  law: FreeLaw;
  /** The time of the last jump or kink, or 0. */
  origin: number;
  ends: [End, End];
  /** Of a layer. It grows with the variance. */
  layerWidth: number;
  /** Whether it keeps that width instead, as a fringe does once it reaches the paths that have escaped. */
  isHeld?: boolean;
  /** How far the weight's centre has been moved from its usual place, to keep q level. */
  shift: number;
  /** Whether q is flat at the far end. If not, it is 0 there, or the free density over the weight. */
  isOpen: boolean;
  /** q is their sum, plus a ramp to its value at the far end, times e^logScale. */
  modes: Float64Array;
  logScale: number;
  /** The modes of what rounding may have left in q, on the same scale. See `shadow.ts`. */
  shadow?: Float64Array;
  /** The error that the last projection has left in the slope of q at the ends. Diffusion soon wipes it out. */
  slopeNoise: number;
  /** The rate at which q is expected to decay, over the diffusion in y. */
  decay: number;
}

/** height·exp(−(x − centre)²/(2·variance)). The variance of a flat one is infinite. */
export interface Weight {
  centre: number;
  variance: number;
  height: number;
}

export function weightOf(shape: Shape, { variance, spread }: FreeLaw, shift: number): Weight {
  if (shape === "plateau") return { centre: 0, variance: Infinity, height: 1 / spread };
  const box = shape === "whole" ? spread : 0;
  const total = variance + box * box / 12;
  return { centre: box / 2 + shift, variance: total, height: 1 / Math.sqrt(2 * Math.PI * total) };
}

/** The exponent of the weight at `x`. */
export function weightExponent({ centre, variance }: Weight, x: number): number {
  return -(x - centre) * (x - centre) / (2 * variance);
}

/** A patch at one time: the interval from x = −near to x = −near + 2·halfWidth, which y in [−1, 1] stands for. */
export interface Domain {
  law: FreeLaw;
  weight: Weight;
  /** D. */
  noise: number;
  near: number;
  halfWidth: number;
}

/** The place of an end. */
export function endOf({ near, halfWidth }: Domain, side: number): number {
  return 2 * halfWidth * side - near;
}

/** The free density over the weight, at `x`. */
export function freeRatio({ law, weight }: Domain, x: number): number {
  const { value, logScale } = freeDensity(law, x);
  return value / weight.height * Math.exp(logScale - weightExponent(weight, x));
}
