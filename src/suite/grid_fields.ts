/** The rows for the grid, whose horizon must stay a whole number of steps. */
import { roundToDigits } from "../model/digits.ts";
import { type Axis, LOGARITHMIC, scaleAround } from "./axis.ts";
import type { Domain } from "./domain.ts";
import type { Field } from "./field.ts";
import type { Scenario } from "./scenarios.ts";

type Grid = Pick<Scenario, "tMax" | "step">;

export function stepCount({ tMax, step }: Grid): number {
  return Math.max(1, Math.round(tMax / step));
}

/** 23 × 0.1 comes out as 2.3, as a person would write it. Other numbers keep all their digits. */
export function asWritten(x: number): number {
  const short = roundToDigits(x, 10);
  return Math.abs(short - x) <= 4 * Number.EPSILON * x ? short : x;
}

/** A power of two, a step such as 0.1, 0.02 or 0.05, and one such as 0.3, each near `step`. */
function usualSteps(step: number): number[] {
  const decade = 10 ** Math.floor(Math.log10(step));
  const distance = (factor: number): number => Math.abs(Math.log(factor * decade / step));
  const [nearest] = [1, 2, 5, 10].sort((a, b) => distance(a) - distance(b));
  const decimals = [nearest * decade, step].map((x) => roundToDigits(x, 1));
  return [2 ** Math.round(Math.log2(step)), ...decimals];
}

function horizonAxis({ bounds }: Domain): Axis {
  return { name: "tMax", range: bounds.tMax, plain: 4, scale: scaleAround(4, 8) };
}

/** The horizon with the number of steps kept, the step, and the horizon with the step kept. */
export const GRID_FIELDS: Field[] = [
  {
    read: ({ tMax }) => tMax,
    write: (grid, tMax) => Object.assign(grid, { tMax, step: asWritten(tMax / stepCount(grid)) }),
    axis: horizonAxis,
  },
  {
    read: ({ step }) => step,
    write(grid, step): void {
      const tMax = asWritten(stepCount({ ...grid, step }) * step);
      if (Math.abs(tMax / grid.tMax - 1) > 8 * Number.EPSILON) grid.tMax = tMax;
      grid.step = step;
    },
    writeAlone: (grid, step) => grid.step = asWritten(grid.tMax / stepCount({ ...grid, step })),
    axis: ({ bounds }) => ({
      name: "steps",
      range: bounds.steps,
      core: [40, 400],
      plain: 32,
      scale: LOGARITHMIC,
      toValue: (count, { tMax }) => asWritten(tMax / Math.round(count)),
      fromValue: (step, { tMax }) => stepCount({ tMax, step }),
    }),
    landmarks: { share: 0.8, values: (_, step) => usualSteps(step) },
  },
  {
    kind: "alias",
    read: ({ tMax }) => tMax,
    write: (grid, tMax) => grid.tMax = asWritten(stepCount({ ...grid, tMax }) * grid.step),
    axis: horizonAxis,
  },
];
