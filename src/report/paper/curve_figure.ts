import { CROSS_CHECKED, type Method } from "../../solvers/methods.ts";
import type { Panel, Series } from "../plot/chart.ts";
import { curveAxis, DRAWING_ORDER, METHOD_STYLES, timeAxis } from "../plot/solution_chart.ts";
import { type Figure, PANEL_SIZE } from "./figure.ts";
import { type SetRun, traceOf } from "./set_run.ts";

/** Bottom to top. */
export const NUMERICAL_METHODS = DRAWING_ORDER.filter((name) => CROSS_CHECKED.includes(name));
const SHOWN = [...NUMERICAL_METHODS, "erf-rate"] as const;

/** A histogram is drawn as one circle for each bin. */
export function traceSeries(method: Method, x: number[], y: number[]): Series {
  const style = METHOD_STYLES[method];
  if (method !== "langevin") return { label: method, x, y, ...style };
  return { label: method, x, y, ...style, mark: "points", symbol: "circle", symbolSize: 4 };
}

function curvePanel(run: SetRun, curve: "density" | "rate"): Panel {
  return {
    x: timeAxis(run.solutions.volterra.t),
    y: { ...curveAxis(curve), min: 0 },
    series: SHOWN.map((method) => {
      const trace = traceOf(run, method);
      return traceSeries(method, trace.t, trace[curve]);
    }),
  };
}

export function curveFigure(runs: SetRun[]): Figure {
  return {
    caption: "The three numerical methods and the paper's formula, erf-rate, at φ = 0. volterra " +
      "solves Ricciardi's integral equation. Each circle is one bin of Langevin passage times. " +
      "The true curves start at 0, because a path needs time to reach the threshold; a rate " +
      "formula knows nothing of that.",
    rows: runs.flatMap((run) =>
      SHOWN.flatMap((method) => {
        const { t, density, rate } = traceOf(run, method);
        return t.map((t, i) => ({ set: run.name, method, t, density: density[i], rate: rate[i] }));
      })
    ),
    chart: {
      title: "Figure 2. First-passage density and escape rate",
      columns: runs.length,
      size: PANEL_SIZE,
      panels: [
        ...runs.map((run) => ({ ...curvePanel(run, "density"), title: run.title })),
        ...runs.map((run) => curvePanel(run, "rate")),
      ],
    },
  };
}
