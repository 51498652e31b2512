/** One Euler step next to the threshold, with and without absorption. */
import { drift } from "../../equations/langevin.ts";
import { freeDensity, imageDensity } from "../../equations/p_out.ts";
import { preset } from "../../model/presets.ts";
import { levelAt } from "../../model/problem.ts";
import { crossingProbability } from "../../solvers/langevin/schemes.ts";

/** The paper gives no values. These put the start about one spread of the step from the threshold. */
export const STEP = { from: 0.88, dt: 0.1 };

/** Densities of the position after the step. */
export interface StepRow {
  x: number;
  /** N₁. */
  free: number;
  /** N₂, the mirror image that cancels N₁ at the threshold. */
  image: number;
  /** N₁·(1 − P_out), with the P_out of the Langevin solver. */
  absorbed: number;
}

/** The first step of `paper-fast` from x = `STEP.from`. */
export function oneStep(): StepRow[] {
  const { from, dt } = STEP;
  const { noise, drive } = preset("paper-fast");
  const step = { from, dt, noise, drift: drift(from, levelAt(drive, 0)) };
  return Array.from({ length: 201 }, (_, i) => {
    const x = (60 + i) / 200;
    const [free, image] = [freeDensity(step, x), imageDensity(step, x)];
    const crossing = crossingProbability({ bridge: noise * dt }, 1 - from, 1 - x);
    return { x, free, image, absorbed: free * (1 - crossing) };
  });
}
