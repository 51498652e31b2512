/** One Euler step next to the threshold, with and without absorption. */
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
  const drift = levelAt(drive, 0) - from;
  const normal = (x: number, origin: number): number =>
    Math.exp(-((x - origin - drift * dt) ** 2) / (4 * noise * dt)) /
    Math.sqrt(4 * Math.PI * noise * dt);
  return Array.from({ length: 201 }, (_, i) => {
    const x = (60 + i) / 200;
    const free = normal(x, from);
    const image = Math.exp(drift * (1 - from) / noise) * normal(x, 2 - from);
    const crossing = crossingProbability({ bridge: noise * dt }, 1 - from, 1 - x);
    return { x, free, image, absorbed: free * (1 - crossing) };
  });
}
