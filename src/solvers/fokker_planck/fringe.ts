/** Whether a pass can do with the fringe beside each bound, and how far that has to reach. */
import type { ReducedProblem } from "../../numerics/reduce.ts";
import { APPROACH_SLACK, nextApproach } from "./approach.ts";
import { depthOf, type FreeLaw, initialLaw, SIDES } from "./free_law.ts";
import { weightExponent, weightOf } from "./patch.ts";
import type { WorkMeter } from "./work.ts";

/** A path comes near a bound this many times in any horizon, and more for each membrane time. */
const FEWEST_TRIES = 10;
/** A fringe reaches at most this many deviations into a box, where q grows as the weight falls. */
const FARTHEST_INSIDE = 3.5;
/** A bound that comes nearer than this takes too many paths for a fringe. */
const SHALLOWEST = 4.5;
/** What rounding may leave in g on the whole patch, relative to a q of order 1. */
const WHOLE_ROUNDING = 1e-12;

/** The far end of a fringe, beyond which the density is taken to be the free one. */
export interface Fringe {
  /** Its depth, which is negative inside the box. */
  depth: number;
  /**
   * Set if paths that have crossed may get there, and so count as survivors again: the relative error
   * of g from their second crossing. That of P is at most the probability that has crossed.
   */
  recrossing?: number;
}

function gaussian(depth: number): number {
  return Math.exp(-depth * depth / 2) / Math.sqrt(2 * Math.PI);
}

/** The relative rounding of g on the whole patch, whose weight is far over the density beside a box. */
function wholeRounding(law: FreeLaw): number {
  const side = law.gaps[0] <= law.gaps[1] ? 0 : 1;
  const exponent = weightExponent(weightOf("whole", law, 0), -law.gaps[side]);
  return WHOLE_ROUNDING * Math.exp(exponent + depthOf(law, side) ** 2 / 2);
}

/**
 * A path at the depth z has been to `closest` with a chance of about exp((z² − closest²)/2), in each of
 * its tries. If no z makes that small enough, a fringe still serves where the whole patch would do worse.
 */
export function fringeOf(
  problem: ReducedProblem,
  { closest, reach, tMax, work }: { closest: number; reach: number; tMax: number; work: WorkMeter },
): Fringe | undefined {
  const least = closest - APPROACH_SLACK;
  const returns = least * problem.leak * tMax;
  const square = least ** 2 - reach ** 2 - 2 * Math.log(FEWEST_TRIES + Math.abs(returns));
  if (square > 0) return { depth: Math.sqrt(square) };
  if (problem.startWidth === 0 || closest < SHALLOWEST) return;

  const laws = SIDES.flatMap((side) =>
    nextApproach(problem, initialLaw(problem), { side, depth: closest }, tMax, work) ?? []
  );
  const fringeIsBetter = laws.some((law) => {
    const nearShare = Math.min(1, Math.sqrt(law.variance) / law.spread);
    const crossed = gaussian(least) * (nearShare / least + Math.max(0, returns));
    return law.spread ** 2 > law.variance && crossed < wholeRounding(law);
  });
  if (!fringeIsBetter) return;
  const inside = Math.min(FARTHEST_INSIDE, Math.sqrt(-square));
  return { depth: -inside, recrossing: FEWEST_TRIES * gaussian(least) * gaussian(inside) };
}
