/** The charts of `solve` and `compare`. */
import type { Comparison } from "../../analysis/compare.ts";
import { densityPeak } from "../../model/grid.ts";
import { type Method, methodsOfKind, solvers } from "../../solvers/methods.ts";
import type { Solution, Solver } from "../../solvers/solver.ts";
import type { Axis, Chart, Panel, Series } from "./chart.ts";
import type { Style } from "./style.ts";
import { scientific } from "./text.ts";

/** For the methods of each kind in turn. Curves that coincide show through each other. */
const KIND_STYLES: Record<Solver["kind"], Style[]> = {
  deterministic: [{ color: "blue", dash: "solid" }, { color: "sky", dash: "solid", width: 4 }],
  sampling: [{ color: "black", dash: "solid", width: 0.8 }],
  approximation: [
    { color: "vermilion", dash: "dashed" },
    { color: "purple", dash: "dash-dot" },
    { color: "green", dash: "dotted", width: 2.2 },
  ],
};
const FURTHER_STYLE: Style = { color: "orange", dash: "long" };

/** Bottom to top: wide strokes go under narrow ones, and solid under dashed. */
export const DRAWING_ORDER: readonly Method[] = [
  ...methodsOfKind("deterministic").toReversed(),
  ...methodsOfKind("sampling"),
  ...methodsOfKind("approximation"),
];

/** Each method looks the same in every chart. */
export const METHOD_STYLES = Object.fromEntries(DRAWING_ORDER.map((name) => {
  const { kind } = solvers[name];
  return [name, KIND_STYLES[kind][methodsOfKind(kind).indexOf(name)] ?? FURTHER_STYLE];
})) as Readonly<Record<Method, Style>>;

type Curve = "density" | "survival" | "rate";

/** `y` against the times of a solution, in the style of its method. */
function methodSeries({ method, t }: Solution, y: ArrayLike<number>): Series {
  return { label: method, x: t, y, ...METHOD_STYLES[method as Method] };
}

/** The axis of a solution's times. Without a unit they are membrane times. */
export function timeAxis(t: ArrayLike<number>, unit?: string): Axis {
  return { label: `time t (${unit ?? "membrane times"})`, min: 0, max: t[t.length - 1] };
}

export function curveAxis(curve: Curve, unit?: string): Axis {
  const symbol = { density: "g(t)", survival: "P(t)", rate: "κ(t)" }[curve];
  return { label: `${curve} ${symbol}${unit && curve !== "survival" ? ` (1/${unit})` : ""}` };
}

function stacked(series: Series[]): Series[] {
  const order: readonly string[] = DRAWING_ORDER;
  return series.toSorted((a, b) => order.indexOf(a.label!) - order.indexOf(b.label!));
}

function curvePanels(solutions: Solution[], unit?: string): Panel[] {
  return (["density", "survival", "rate"] as const).map((curve) => ({
    x: timeAxis(solutions[0].t, unit),
    y: curveAxis(curve, unit),
    // A rule brings 0 into view without cutting off a value that is wrongly negative.
    rules: [{ y: 0 }],
    series: stacked(solutions.map((solution) => methodSeries(solution, solution[curve]))),
  }));
}

/** The three curves of one solution, whose times are in `unit`. */
export function solutionChart(solution: Solution, unit?: string): Chart {
  const { method, errorEstimate, converged, sample } = solution;
  const facts = [
    `error estimate ${scientific(errorEstimate, 2)}`,
    ...sample ? [`${sample.paths} paths`] : [],
    ...converged ? [] : ["the tolerance was NOT reached"],
  ];
  return {
    title: `First passage by ${method}`,
    subtitle: facts.join("; "),
    size: { width: 560, height: 170 },
    panels: curvePanels([solution], unit).map((panel) => ({
      ...panel,
      series: panel.series.map(({ x, y }) => ({ x, y })),
    })),
  };
}

/** The curves of all methods, and how far each density is from the first. */
export function comparisonChart({ passed, methods }: Comparison, unit?: string): Chart {
  const solutions = methods.flatMap(({ solution }) => solution ?? []);
  const [{ method, t, density, survival }, ...others] = solutions;
  const peak = densityPeak(density, 1 - survival[t.length - 1], t[t.length - 1]);
  const distances = others.map((other) => {
    const distance = other.density.map((value, i) => Math.abs(value - density[i]) / peak);
    return methodSeries(other, distance);
  });
  return {
    title: "First passage by every method",
    subtitle: passed ? "PASS: the numerical methods agree" : "FAIL: see the table for the cause",
    columns: 2,
    size: { width: 420, height: 230 },
    panels: [...curvePanels(solutions, unit), {
      x: timeAxis(t, unit),
      y: { label: `|g − g of ${method}| / peak`, log: true, min: Number.EPSILON },
      series: stacked(distances).map((series) => ({ ...series, width: 1.2, label: undefined })),
    }],
  };
}
