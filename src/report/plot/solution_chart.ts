/** The charts of `solve` and `compare`. */
import type { Comparison } from "../../analysis/compare.ts";
import { densityPeak } from "../../model/grid.ts";
import { type Method, methodsOfKind, solvers } from "../../solvers/methods.ts";
import type { DensityName } from "../../solvers/panel.ts";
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

const NEITHER_BOUND: Style = { color: "black", dash: "solid" };
/** Up to this many times are drawn as points. */
const MOST_MARKED = 40;
/** A rate that exceeds the peak of the density this many times gets a logarithmic axis. */
const STEEP_RATE = 100;

export type Leaky = { leak?: number };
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

/** The time axis of a problem's charts. With another leak than 1, time is in the problem's own unit. */
export function problemTimeAxis(
  t: ArrayLike<number>,
  unit?: string,
  { leak = 1 }: Leaky = {},
): Axis {
  return { ...timeAxis(t, unit), ...!unit && leak !== 1 && { label: "time t" } };
}

function curvePanel(curve: Curve, x: Axis, series: Series[], unit?: string): Panel {
  // A rule brings 0 into view without cutting off a value that is wrongly negative.
  return { x, y: curveAxis(curve, unit), rules: [{ y: 0 }], series };
}

/** As bounds close in, the rate grows without limit, and a plain axis would show nothing of the rest. */
function withRateInView(panel: Panel, { density, rate }: Solution): Panel {
  const peak = density.reduce((most, g) => g > most ? g : most, 0);
  if (!rate.some((value) => value > STEEP_RATE * peak)) return panel;
  return { ...panel, y: { ...panel.y, log: true, min: peak / STEEP_RATE }, rules: [] };
}

/** The curves of one solution, whose times are in `unit` and may come in any order. */
export function solutionChart(solution: Solution, unit?: string, problem?: Leaky): Chart {
  const { method, errorEstimate, converged, sample, lowerDensity } = solution;
  const facts = [
    `error estimate ${scientific(errorEstimate, 2)}`,
    ...sample ? [`${sample.paths} paths`] : [],
    ...converged ? [] : ["the tolerance was NOT reached"],
  ];
  const rows = Uint32Array.from(solution.t.keys()).sort((a, b) => solution.t[a] - solution.t[b]);
  const inOrder = (values: Float64Array): Float64Array => Float64Array.from(rows, (i) => values[i]);
  const t = inOrder(solution.t);
  const x = problemTimeAxis(t, unit, problem);
  // A line between a few named times would show values that nobody has computed.
  const mark = t.length <= MOST_MARKED ? "points" : "line";
  const one = (y: Float64Array): Series => ({ x: t, y: inOrder(y), mark });
  const atBounds = (upper: Float64Array, lower?: Float64Array): Series[] =>
    lower
      ? [{ ...one(upper), label: "threshold" }, { ...one(lower), label: "lower bound" }]
      : [one(upper)];
  const survival = (y: Float64Array): Series[] => [{ ...one(y), ...lowerDensity && NEITHER_BOUND }];
  const rate = { ...one(solution.rate), ...lowerDensity && { label: "threshold" } };
  const panels = [
    curvePanel("density", x, atBounds(solution.density, lowerDensity), unit),
    curvePanel("survival", x, survival(solution.survival), unit),
    withRateInView(curvePanel("rate", x, [rate], unit), solution),
  ];
  const { logDensity, logLowerDensity, logSurvival } = solution;
  if (logDensity && logSurvival) {
    const label = `ln g(t)${unit ? ` (g in 1/${unit})` : ""}`;
    panels.push({ x, y: { label }, series: atBounds(logDensity, logLowerDensity) });
    panels.push({ x, y: { label: "ln P(t)" }, series: survival(logSurvival) });
  }
  return {
    title: `First passage by ${method}`,
    subtitle: facts.join("; "),
    size: { width: 560, height: 170 },
    panels,
  };
}

/** The curves of all methods, and how far each density is from the first. */
export function comparisonChart(
  { passed, methods }: Comparison,
  unit?: string,
  problem?: Leaky,
): Chart {
  const solutions = methods.flatMap(({ solution }) => solution ?? []);
  const [reference, ...others] = solutions;
  const { method, t, density, lowerDensity, survival } = reference;
  const x = problemTimeAxis(t, unit, problem);
  const escaped = 1 - survival[t.length - 1];
  const peakOf = (values: ArrayLike<number>): number =>
    densityPeak(values, escaped, t[t.length - 1]);
  const peak = Math.max(peakOf(density), peakOf(lowerDensity ?? []));
  const curves = (curve: Curve, name: Curve | DensityName = curve): Panel =>
    curvePanel(curve, x, stacked(solutions.map((each) => methodSeries(each, each[name]!))), unit);
  const distances = (name: DensityName): Panel => ({
    x,
    y: { label: `|g − g of ${method}| / peak`, log: true, min: Number.EPSILON },
    series: stacked(
      others.map((other) =>
        methodSeries(
          other,
          other[name]!.map((value, i) => Math.abs(value - reference[name]![i]) / peak),
        )
      ),
    ).map((series) => ({ ...series, width: 1.2, label: undefined })),
  });
  const rates = withRateInView(curves("rate"), reference);
  const [upper, lower] = [{ title: "At the threshold" }, { title: "At the lower bound" }];
  return {
    title: "First passage by every method",
    subtitle: passed ? "PASS: the numerical methods agree" : "FAIL: see the table for the cause",
    columns: 2,
    size: { width: 420, height: 230 },
    panels: lowerDensity
      ? [
        { ...curves("density"), ...upper },
        { ...curves("density", "lowerDensity"), ...lower },
        { ...distances("density"), ...upper },
        { ...distances("lowerDensity"), ...lower },
        { ...rates, ...upper },
        { ...curves("survival"), title: "At neither bound" },
      ]
      : [curves("density"), curves("survival"), rates, distances("density")],
  };
}
