import type { Method } from "../../solvers/methods.ts";
import type { Axis, Panel, Rule, Series } from "../plot/chart.ts";
import { curveAxis, METHOD_STYLES, timeAxis } from "../plot/solution_chart.ts";
import { NUMERICAL_METHODS, traceSeries } from "./curve_figure.ts";
import { type Figure, PANEL_SIZE, percent } from "./figure.ts";
import type { MeasuredSet } from "./measure.ts";
import { binned, traceOf } from "./set_run.ts";
import { FORMULA_NAMES } from "../../theory/rate_formulas.ts";

/** In periods: two whole ones, without the start. */
const WINDOW = [0.5, 2.5];

/** One line of the figure, within the window. */
interface Line {
  quantity: "rate" | "erf_rate_error" | "difference" | "standard_error";
  /** Whose rate, and for the other quantities against whose. */
  method: string;
  t: number[];
  values: number[];
}

function relative(values: ArrayLike<number>, reference: ArrayLike<number>): number[] {
  return Array.from(values, (value, i) => value / reference[i] - 1);
}

function linesOf(set: MeasuredSet): Line[] {
  const { solutions, histogram, bins } = set;
  const line = (
    quantity: Line["quantity"],
    method: string,
    t: number[],
    values: number[],
  ): Line => {
    const isShown = (_: number, i: number): boolean =>
      t[i] >= WINDOW[0] * set.period && t[i] <= WINDOW[1] * set.period;
    return { quantity, method, t: t.filter(isShown), values: values.filter(isShown) };
  };
  const formula = traceOf(set, "erf-rate");
  const deterministic = relative(solutions["fokker-planck"].rate, solutions.volterra.rate);
  return [
    ...NUMERICAL_METHODS.flatMap((method) => {
      const { t, rate } = traceOf(set, method);
      const approximate = method === "langevin" ? bins.map((i) => formula.rate[i]) : formula.rate;
      return [
        line("rate", method, t, rate),
        line("erf_rate_error", method, t, relative(approximate, rate)),
      ];
    }),
    line("rate", "erf-rate", formula.t, formula.rate),
    ...(["volterra", "fokker-planck"] as const).map((method) => {
      const expected = binned(solutions[method], (i) => solutions[method].survival[i], bins);
      const values = relative(histogram.rate, expected.rate);
      return line("difference", `langevin / ${method}`, histogram.t, values);
    }),
    line("difference", "fokker-planck / volterra", formula.t, deterministic),
    line("standard_error", "langevin", histogram.t, histogram.relativeError),
  ];
}

const DIFFERENCE_STYLES: Record<string, Partial<Series>> = {
  "langevin / volterra": { mark: "points", symbol: "square", symbolSize: 5, color: "black" },
  "langevin / fokker-planck": { mark: "points", symbol: "plus", symbolSize: 4, color: "purple" },
  "fokker-planck / volterra": { color: "green", dash: "solid", width: 1.2 },
  "langevin": { label: "standard error of langevin", color: "orange", dash: "solid" },
};

/** The three panels of one set, from top to bottom. */
function panelsOf(set: MeasuredSet): Panel[] {
  const lines = linesOf(set);
  const [min, max] = WINDOW.map((periods) => periods * set.period);
  const maxima = [1, 2].map((k): Rule => ({ x: (k + set.errors["erf-rate"].lag) * set.period }));
  const panel = (y: Axis, series: Series[], rules: Rule[] = []): Panel => (
    { x: { ...timeAxis([]), min, max }, y, series, rules: [...maxima, ...rules] }
  );
  const byMethod = (quantity: Line["quantity"], scale: (value: number) => number): Series[] =>
    lines.filter((line) => line.quantity === quantity).map(({ method, t, values }) =>
      traceSeries(method as Method, t, values.map(scale))
    );
  const differences = lines
    .filter(({ quantity }) => quantity === "difference" || quantity === "standard_error")
    .map(({ method, t, values }) => (
      { label: method, x: t, y: values.map(Math.abs), ...DIFFERENCE_STYLES[method] }
    ));
  return [
    { ...panel({ ...curveAxis("rate"), min: 0 }, byMethod("rate", Number)), title: set.title },
    panel({ label: "error of erf-rate (%)" }, byMethod("erf_rate_error", percent), [{ y: 0 }]),
    panel({ label: "|ratio of two rates − 1|", log: true, min: 1e-15, max: 1 }, differences),
  ];
}

export function errorFigure(sets: MeasuredSet[]): Figure {
  const columns = sets.map(panelsOf);
  return {
    caption: "Top: the rates over two periods. Middle: the error of the formula relative to each " +
      "numerical rate, positive where the formula is too high. Bottom: the numerical rates " +
      "against each other, on a log scale because they differ by so many orders of magnitude; " +
      "there Langevin's bins are held against the same bins of the other method. Vertical lines " +
      "mark the maxima of the true rate.",
    rows: sets.flatMap((set) =>
      linesOf(set).flatMap(({ quantity, method, t, values }) =>
        t.map((t, i) => ({ set: set.name, quantity, method, t, value: values[i] }))
      )
    ),
    chart: {
      title: "Figure 3. The rate and its errors",
      columns: sets.length,
      size: PANEL_SIZE,
      panels: columns[0].flatMap((_, row) => columns.map((panels) => panels[row])),
    },
  };
}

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
