/**
 * The law of the paths if nothing absorbed them: a Gaussian, averaged over the box of the start.
 * Places are measured from the edge of that box which faces the near bound, away from that bound.
 */
import { decayOver } from "../../numerics/fast_math.ts";
import { gaussRule } from "../../numerics/legendre.ts";
import type { Bound, ReducedProblem } from "../../numerics/reduce.ts";
import { varianceBetween } from "../../numerics/transition.ts";
import type { Scaled } from "../trace.ts";

/** 0 is the near bound and 1 the far one. */
export type Side = 0 | 1;
export const SIDES: readonly Side[] = [0, 1];

export interface FreeLaw {
  t: number;
  /** From each bound to the edge of the box that faces it; Infinity without a bound. */
  gaps: [number, number];
  /** Of the Gaussian alone. */
  variance: number;
  /** The width of the box. */
  spread: number;
}

/** The law begins here, because at 0 the deviation grows infinitely fast. */
const EARLIEST = 1e-200;
/** A Gaussian has fallen to rounding this many deviations from its mean. */
const WHOLE_REACH = 8.7;
/** Enough for a Gaussian over twice that range. */
const GAUSSIAN_POINTS = 44;

export function boundOn(problem: ReducedProblem, side: Side): Bound | undefined {
  return side === 0 ? problem : problem.lower;
}

/** The same problem with the lower bound as the near one. */
export function mirrored(problem: ReducedProblem): ReducedProblem {
  const { distance, headroom } = problem.lower!;
  const lower = { ...problem.lower!, distance: problem.distance, headroom: problem.headroom };
  return { ...problem, distance, headroom, lower };
}

export function initialLaw(problem: ReducedProblem): FreeLaw {
  const { distance, lower, noise, startWidth: spread } = problem;
  const gaps: FreeLaw["gaps"] = [distance - spread / 2, (lower?.distance ?? Infinity) - spread / 2];
  return { t: EARLIEST, gaps, variance: 2 * noise * EARLIEST, spread };
}

/** The law at the later time `t`, whatever breaks lie between. */
export function lawAt(problem: ReducedProblem, law: FreeLaw, t: number): FreeLaw {
  const kept = Math.exp(problem.leak * (law.t - t));
  const gapOn = (side: Side): number =>
    boundOn(problem, side)?.headroom.evolve(law.gaps[side], law.t, t) ?? Infinity;
  const variance = law.variance * kept * kept + varianceBetween(problem, law.t, t);
  return { t, gaps: [gapOn(0), gapOn(1)], variance, spread: law.spread * kept };
}

/** The number of deviations by which a bound lies beyond the edge of the box. */
export function depthOf({ gaps, variance }: FreeLaw, side: Side): number {
  return gaps[side] / Math.sqrt(variance);
}

export function addScaled(a: Scaled, b: Scaled): Scaled {
  if (a.value === 0) return b;
  if (b.value === 0) return a;
  if (a.logScale < b.logScale) return addScaled(b, a);
  return { value: a.value + b.value * decayOver(a.logScale - b.logScale), logScale: a.logScale };
}

/**
 * The integral of a standard Gaussian over `length` from `z` on, in units of its largest value beyond
 * `z`. With `isRamp`, it has a weight that rises from 0 to 1.
 */
function gaussianIntegral(z: number, length: number, isRamp: boolean): number {
  const { nodes, weights } = gaussRule(GAUSSIAN_POINTS);
  const first = Math.max(0, -WHOLE_REACH - z);
  const last = Math.min(length, Math.hypot(Math.max(0, z), WHOLE_REACH) - z);
  if (!(first < last)) return 0;
  const [begin, span] = [Math.max(z, -WHOLE_REACH), last - first];
  let sum = 0;
  for (let i = 0; i < GAUSSIAN_POINTS; i++) {
    const s = span * nodes[i];
    const exponent = z > 0 ? s * (z + s / 2) : (begin + s) ** 2 / 2;
    sum += weights[i] * decayOver(exponent) * (isRamp ? (first + s) / length : 1);
  }
  return span * sum / Math.sqrt(2 * Math.PI);
}

/** The free density at `x`. */
export function freeDensity({ variance, spread }: FreeLaw, x: number): Scaled {
  const deviation = Math.sqrt(variance);
  const outside = Math.max(-x, x - spread);
  const logScale = outside > 0 ? -outside * outside / (2 * variance) : 0;
  const value = spread > Number.EPSILON ** 2 * deviation
    ? gaussianIntegral(outside / deviation, spread / deviation, false) / spread
    : 1 / (Math.sqrt(2 * Math.PI) * deviation);
  return { value, logScale };
}

/** The free mass farther out than `outside` from an edge of the box. */
function tailMass({ variance, spread }: FreeLaw, outside: number): Scaled {
  if (outside === Infinity) return { value: 0, logScale: 0 };
  const deviation = Math.sqrt(variance);
  const [z, length] = [outside / deviation, spread / deviation];
  const exponent = (depth: number): number => -(Math.max(0, depth) ** 2) / 2;
  return addScaled(
    { value: gaussianIntegral(z, length, true), logScale: exponent(z) },
    { value: gaussianIntegral(z + length, Infinity, false), logScale: exponent(z + length) },
  );
}

/** The free mass between two places, each given by how far outside the edge on its side it lies. */
export function freeMass(law: FreeLaw, near: number, far: number): Scaled {
  const [inner, outer] = [Math.min(near, far), Math.max(near, far)];
  const minus = ({ value, logScale }: Scaled): Scaled => ({ value: -value, logScale });
  const kept = inner < -law.spread / 2
    ? tailMass(law, -inner - law.spread)
    : addScaled({ value: 1, logScale: 0 }, minus(tailMass(law, inner)));
  return addScaled(kept, minus(tailMass(law, outer)));
}
