import { FORMULA_NAMES } from "../../theory/rate_formulas.ts";
import { METHOD_STYLES } from "../plot/solution_chart.ts";
import { type Figure, PANEL_SIZE, percent } from "./figure.ts";
import type { MeasuredSet } from "./measure.ts";

export function correctionFigure(sets: MeasuredSet[]): Figure {
  return {
    caption: "Not in the paper: the relative error of three rate formulas over one period, once " +
      "the start is forgotten. frozen-rate has the exact eigenvalue λ₁ in place of the erf " +
      "formula. corrected-rate adds the non-adiabatic term of first order in dI/dt, which the " +
      "paper names but does not compute.",
    rows: sets.flatMap(({ name, cycle, errors }) =>
      FORMULA_NAMES.flatMap((method) =>
        cycle.map((periods, i) => (
          { set: name, method, periods, error: errors[method].relative[i] }
        ))
      )
    ),
    chart: {
      title: "Beyond the paper. The non-adiabatic correction",
      columns: sets.length,
      size: PANEL_SIZE,
      panels: sets.map(({ title, cycle, errors }) => ({
        title,
        x: { label: "time from the lowest barrier (periods)", min: -0.5, max: 0.5 },
        y: { label: "error of the rate (%)" },
        rules: [{ y: 0 }],
        series: FORMULA_NAMES.map((label) => (
          { label, x: cycle, y: errors[label].relative.map(percent), ...METHOD_STYLES[label] }
        )),
      })),
    },
  };
}
