import type { Figure } from "./figure.ts";
import { drift } from "../../equations/langevin.ts";
import { freeDensity, imageDensity } from "../../equations/p_out.ts";
import { preset } from "../../model/presets.ts";
import { levelAt } from "../../model/problem.ts";
import { crossingProbability } from "../../solvers/langevin/schemes.ts";

/** The paper gives no values. These put the start about one spread of the step from the threshold. */
const STEP = { from: 0.88, dt: 0.1 };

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

export function stepFigure(step: StepRow[]): Figure {
  const x = step.map((row) => row.x);
  return {
    caption: "Where a path is after one Euler step, with and without the absorbing threshold. " +
      "The area between the two curves below the threshold is the chance of a crossing that the " +
      "end points do not show. The paper gives no parameters; these are the first step of " +
      `paper-fast from x = ${STEP.from} with δt = ${STEP.dt}.`,
    rows: step.map((row) => ({ ...row })),
    chart: {
      title: "Figure 1. One time step next to the threshold",
      problem: ["preset paper-fast", `start ${STEP.from}`, `δt = ${STEP.dt}`],
      panels: [{
        x: { label: "position x after the step", min: x[0], max: x[x.length - 1] },
        y: { label: "transition density" },
        rules: [{ x: 1, label: "threshold a" }],
        series: [
          {
            label: "p, absorbed",
            x,
            y: step.map((row) => row.absorbed),
            color: "black",
          },
          { label: "N₁, free", x, y: step.map((row) => row.free), color: "blue", dash: "dashed" },
          {
            label: "start of the step",
            x: [STEP.from],
            y: [0],
            mark: "points",
            color: "vermilion",
          },
        ],
      }],
    },
  };
}
