/** The rows for the grid, whose horizon must stay a whole number of steps. */
import { roundToDigits } from "../model/digits.ts";
import { type Axis, LOGARITHMIC, scaleAround } from "./axis.ts";
import type { Domain, Range } from "./domain.ts";
import { clamp } from "./draws.ts";
import type { Field } from "./field.ts";
import type { Scenario } from "./scenarios.ts";

type Grid = Pick<Scenario, "tMax" | "step">;

export function stepCount({ tMax, step }: Grid): number {
  return Math.max(1, Math.round(tMax / step));
}

/** 23 × 0.1 comes out as 2.3, as a person would write it. Other numbers keep all their digits. */
function asWritten(x: number): number {
  const short = roundToDigits(x, 10);
  return Math.abs(short - x) <= 4 * Number.EPSILON * x ? short : x;
}

/**
 * Whether the usual ways to count the grid's points agree in floating point: tMax/step truncated,
 * i·step up to tMax, and a range that ends before tMax + step. 2.3/0.1 is just under 23, so it is not.
 */
export function isWhole({ tMax, step }: Grid): boolean {
  const count = tMax / step;
  return Number.isInteger(count) && count * step === tMax && (tMax + step) / step === count + 1;
}

/** About every other number of steps gives a whole grid, so the search for one is short. */
const FARTHEST_COUNT = 20;

/** The whole grid whose number of steps is nearest to `count`; that of `count` if there is none. */
function nearestWhole(count: number, gridOf: (count: number) => Grid, range?: Range): Grid {
  for (let distance = 0; distance <= FARTHEST_COUNT; distance++) {
    for (const near of [count - distance, count + distance]) {
      if (near === clamp(near, range ?? [1, Infinity]) && isWhole(gridOf(near))) {
        return gridOf(near);
      }
    }
  }
  return gridOf(count);
}

/** A grid of about `count` steps of exactly this length. */
export function gridWithStep(step: number, count: number): Grid {
  return nearestWhole(count, (n) => ({ tMax: asWritten(n * step), step }));
}

/** A grid of about `count` steps that ends exactly at `tMax`. */
function gridWithHorizon(tMax: number, count: number, range?: Range): Grid {
  return nearestWhole(count, (n) => ({ tMax, step: asWritten(tMax / n) }), range);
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
    write: (grid, tMax) => Object.assign(grid, gridWithHorizon(tMax, stepCount(grid))),
    axis: horizonAxis,
  },
  {
    read: ({ step }) => step,
    write(grid, step): void {
      const count = stepCount({ ...grid, step });
      const divides = Math.abs(count * step / grid.tMax - 1) <= 8 * Number.EPSILON;
      Object.assign(grid, divides ? { step } : gridWithStep(step, count));
    },
    writeAlone: (grid, step) =>
      Object.assign(grid, gridWithHorizon(grid.tMax, stepCount({ ...grid, step }))),
    axis: ({ bounds }) => ({
      name: "steps",
      range: bounds.steps,
      core: [40, 400],
      plain: 32,
      scale: LOGARITHMIC,
      toValue: (count, { tMax }) => gridWithHorizon(tMax, Math.round(count), bounds.steps).step,
      fromValue: (step, { tMax }) => stepCount({ tMax, step }),
    }),
    landmarks: { share: 0.8, values: (_, step) => usualSteps(step) },
  },
  {
    kind: "alias",
    read: ({ tMax }) => tMax,
    write: (grid, tMax) =>
      Object.assign(grid, gridWithStep(grid.step, stepCount({ ...grid, tMax }))),
    axis: horizonAxis,
  },
];
