/** What the paper reads from its last two figures. */
import type { GridPoint, GridResult } from "../../analysis/paper_grids.ts";
import {
  type ClaimTest,
  fraction,
  MODEST,
  NEGLIGIBLE,
  number,
  ORDER_OF_MAGNITUDE,
} from "./claim.ts";

/** A maximum is found to about 1e-7 of a period, and the error there varies as fast as the time. */
const PHASE_RESOLUTION = 1e-6;
/** The paper's limit for modest errors. */
const SLOW_OMEGA = 0.1;

type Measure = "atMaximum" | "lag";

/** The lowest and highest value within each set of points that differ only in `varied`. */
function rangesOver(results: GridResult[], varied: keyof GridPoint, measure: Measure): number[][] {
  const groups = Map.groupBy(
    results,
    ({ low, width, omega, phase }) => JSON.stringify({ low, width, omega, phase, [varied]: 0 }),
  );
  return [...groups.values()].map((group) => {
    const values = group.map((result) => result[measure]);
    return [Math.min(...values), Math.max(...values)];
  });
}

function spread(results: GridResult[], varied: keyof GridPoint, measure: Measure): number {
  return Math.max(...rangesOver(results, varied, measure).map(([low, high]) => high - low));
}

export const GRID_CLAIMS: ClaimTest[] = [
  {
    id: "same-order",
    source: "Figure 4",
    statement:
      "The error at the maximum has the same order of magnitude for slow and fast driving.",
    findings({ barrierGrid }) {
      const sizes = barrierGrid.map((point) => ({
        ...point,
        atMaximum: Math.abs(point.atMaximum),
      }));
      const ratios = rangesOver(sizes, "omega", "atMaximum").map(([low, high]) => high / low);
      return [
        number("largest ratio of the two at one barrier and width", Math.max(...ratios), {
          max: ORDER_OF_MAGNITUDE,
        }),
      ];
    },
  },
  {
    id: "no-phase",
    source: "Figures 4 and 5",
    statement: "No dependence on the phase φ can be observed.",
    findings({ barrierGrid, frequencyGrid }) {
      const results = [...barrierGrid, ...frequencyGrid];
      const bounds = { max: PHASE_RESOLUTION };
      return [
        number("largest spread of the error", spread(results, "phase", "atMaximum"), bounds),
        number("largest spread of the lag, in periods", spread(results, "phase", "lag"), bounds),
      ];
    },
  },
  {
    id: "width-matters",
    source: "Figure 5",
    statement: "For fast driving the error starts to depend on the width of the barrier's range.",
    findings({ frequencyGrid }) {
      const omegas = frequencyGrid.map(({ omega }) => omega);
      const at = (omega: number, bounds: { min?: number; max?: number }) =>
        fraction(
          `spread of the error over the widths at ω = ${omega}`,
          spread(frequencyGrid.filter((point) => point.omega === omega), "width", "atMaximum"),
          bounds,
        );
      return [
        at(Math.min(...omegas), { max: NEGLIGIBLE }),
        at(Math.max(...omegas), { min: NEGLIGIBLE }),
      ];
    },
  },
  {
    id: "modest-errors",
    source: "Figure 5",
    statement: `The error and the time shift of the maxima are modest for ω < ${SLOW_OMEGA}.`,
    findings({ frequencyGrid }) {
      const slow = frequencyGrid.filter(({ omega }) => omega <= SLOW_OMEGA);
      const worst = (measure: Measure | "largest"): number =>
        Math.max(...slow.map((point) => Math.abs(point[measure])));
      return [
        fraction("largest error at a maximum", worst("atMaximum"), { max: MODEST }),
        fraction("largest lag over the period", worst("lag"), { max: MODEST }),
        fraction("largest error at any time", worst("largest")),
      ];
    },
  },
];
