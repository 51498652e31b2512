/** The rows for the grid, whose horizon must stay a whole number of steps. */
import { roundToDigits } from "../model/digits.ts";
import { type FieldAxis, LOGARITHMIC, scaleAround } from "./axis.ts";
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

/** The grid itself if its horizon is in range, and otherwise one of about its step that ends at the edge. */
export function gridWithin(grid: Grid, horizons: Range = [0, Infinity]): Grid {
  const tMax = clamp(grid.tMax, horizons);
  return tMax === grid.tMax ? grid : gridWithHorizon(tMax, stepCount({ tMax, step: grid.step }));
}

/** The shortest whole grid of the same step that reaches `horizon`, or else the grid itself. */
export function gridCutAt({ tMax, step }: Grid, horizon: number): Grid {
  const most = stepCount({ tMax, step });
  for (let count = Math.max(1, Math.floor(horizon / step)); count < most; count++) {
    const cut = { tMax: asWritten(count * step), step };
    if (cut.tMax >= horizon && isWhole(cut)) return cut;
  }
  return { tMax, step };
}

/** Grids like this one as people type them, the nearest first. Many are not whole in floating point. */
export function* typedGridsNear({ tMax, step }: Grid): Generator<Grid> {
  for (const typed of [1, 2, 3].map((digits) => roundToDigits(step, digits))) {
    const middle = stepCount({ tMax, step: typed });
    for (let distance = 0; distance <= FARTHEST_COUNT; distance++) {
      const counts = [middle - distance, middle + distance].filter((count) => count > 0);
      yield* counts.map((count) => ({ tMax: asWritten(count * typed), step: typed }));
    }
  }
}

/** A power of two, a step such as 0.1, 0.02 or 0.25, and one such as 0.3, each near `step`. */
function usualSteps(step: number): number[] {
  const decade = 10 ** Math.floor(Math.log10(step));
  const distance = (factor: number): number => Math.abs(Math.log(factor * decade / step));
  const [nearest] = [1, 2, 2.5, 5, 10].sort((a, b) => distance(a) - distance(b));
  const decimals = [roundToDigits(nearest * decade, 2), roundToDigits(step, 1)];
  return [2 ** Math.round(Math.log2(step)), ...decimals];
}

function horizonAxis({ bounds }: Domain): FieldAxis {
  return { name: "tMax", range: bounds.tMax, plain: 4, scale: scaleAround(4, 16) };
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
      core: [16, 640],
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
