/** Where `noiseScale` jumps, g has one value just before and another just after. Either is right. */
import { type FullProblem, levelAt } from "../model/problem.ts";
import { clamp } from "./draws.ts";
import type { CurveObservation } from "./observation.ts";
import type { Answer } from "./subject.ts";

/** A time that is this near to a jump, relatively, may be rounded to either side of it. */
const NEAR = 1e-12;
/** Over that distance, nothing but a jump changes the noise by this share. */
const LEAST_JUMP = 1e-6;

/** The factor by which g jumps at t, if it does. */
function jumpAt({ noiseScale }: FullProblem, t: number): number | undefined {
  if (typeof noiseScale !== "object" || !noiseScale.table) return;
  const factor = levelAt(noiseScale, t * (1 + NEAR)) / levelAt(noiseScale, t * (1 - NEAR));
  return Math.abs(factor - 1) > LEAST_JUMP ? factor : undefined;
}

export function jumpsAt(problem: FullProblem, t: number): boolean {
  return jumpAt(problem, t) !== undefined;
}

/** The reference has the earlier value. These curves lose as much of each jump as brings them nearer to it. */
export function withJumpsForgiven<Curves extends Extract<Answer, { density: unknown }>>(
  curves: Curves,
  problem: FullProblem,
  reference: CurveObservation,
): Curves {
  if (typeof problem.noiseScale !== "object") return curves;
  const factors = Array.from(reference.t, (t) => jumpAt(problem, t));
  const forgiven = (own: ArrayLike<number>, truth: ArrayLike<number>): Float64Array =>
    Float64Array.from(own, (g, i) => {
      const jump = ((factors[i] ?? 1) - 1) * truth[i];
      return g - clamp(g - truth[i], [Math.min(0, jump), Math.max(0, jump)]);
    });
  const { density, lowerDensity, rate } = curves;
  return {
    ...curves,
    density: forgiven(density, reference.density),
    ...lowerDensity && { lowerDensity: forgiven(lowerDensity, reference.lowerDensity!) },
    ...rate && { rate: rate.map((value, i) => factors[i] ? NaN : value) },
  };
}
