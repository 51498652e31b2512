import type { Figure } from "./figure.ts";
import { STEP, type StepRow } from "./one_step.ts";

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
