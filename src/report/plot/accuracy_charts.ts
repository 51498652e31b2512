/** The charts of a solver's grade. */
import type { Accuracy, Convergence, GradedCase, WorstCase } from "../../verify/accuracy.ts";
import type { Axis, Chart, Panel, Rule, Series } from "./chart.ts";
import { parseProblem } from "../../model/problem.ts";
import { describeProblem } from "./problem_text.ts";
import { curveAxis, timeAxis } from "./solution_chart.ts";

const ERROR_AXIS: Axis = { label: "error", log: true };
const WIDE = { width: 420, height: 220 };

/** Later groups are drawn on top, so that no failure hides behind a pass. */
const GROUPS = [
  { label: "within the claim", passed: true, color: "blue", symbol: "circle" },
  { label: "beyond the claim", passed: false, color: "vermilion", symbol: "times" },
] as const;

function limitsOf({ tol, sampling }: Accuracy): { at: number; label: string }[] {
  const noise = sampling ? [{ at: sampling.medianNoise, label: "sampling noise" }] : [];
  return [{ at: tol, label: "tol" }, ...noise];
}

/** An error of 0 has no place on a logarithmic axis. */
function shownError(error: number): number {
  return Math.max(error, Number.EPSILON);
}

function parameterPanel(accuracy: Accuracy, { name, log }: Accuracy["axes"][number]): Panel {
  const series = GROUPS.map(({ passed, ...style }): Series => {
    const cases = accuracy.cases.filter((x) => x.passed === passed && name in x.at);
    const y = cases.map(({ error }) => shownError(error));
    return { ...style, mark: "points", symbolSize: 4, x: cases.map(({ at }) => at[name]), y };
  });
  const stretch = accuracy.trends.filter(({ axis }) => axis === name)
    .flatMap(({ from, to }): Rule[] => [{ x: from }, { x: to }]);
  return {
    x: { label: name, log },
    y: ERROR_AXIS,
    series: series.filter(({ x }) => x.length > 0),
    rules: [...limitsOf(accuracy).map(({ at }) => ({ y: at })), ...stretch],
  };
}

/** The error against each parameter that some answer has; undefined if there is none. */
export function parameterChart(accuracy: Accuracy): Chart | undefined {
  const panels = accuracy.axes.map((axis) => parameterPanel(accuracy, axis))
    .filter(({ series }) => series.length > 0);
  if (panels.length === 0) return;
  return { panels, columns: Math.min(3, panels.length), size: { width: 250, height: 160 } };
}

/** The share of the cases whose error is at most x, as a staircase. */
function cumulativeShare(cases: GradedCase[]): Pick<Series, "x" | "y"> {
  const errors = cases.map(({ error }) => shownError(error)).sort((a, b) => a - b);
  return {
    x: errors.flatMap((error) => [error, error]),
    y: errors.flatMap((_, i) => [i / errors.length, (i + 1) / errors.length]),
  };
}

export function distributionChart(accuracy: Accuracy): Chart {
  const spread = accuracy.cases.filter(({ purpose }) => purpose === "spread");
  const series: Series[] = [
    { label: "evenly spread problems", color: "blue", ...cumulativeShare(spread) },
    { label: "all answers", color: "grey", ...cumulativeShare(accuracy.cases) },
  ];
  return {
    size: { width: 560, height: 200 },
    panels: [{
      x: ERROR_AXIS,
      y: { label: "share with at most this error", min: 0, max: 1 },
      series: series.filter(({ x }) => x.length > 0),
      rules: limitsOf(accuracy).map(({ at, label }) => ({ x: at, label })),
    }],
  };
}

export function worstCaseChart({ quantity, t: worstAt, curves, request }: WorstCase): Chart {
  const { t, observed, expected } = curves;
  const solver = { x: t, color: "vermilion", dash: "solid" } as const;
  return {
    problem: describeProblem(parseProblem(request.problem)),
    columns: 2,
    size: WIDE,
    panels: [{
      x: timeAxis(t),
      y: quantity === "lowerDensity"
        ? { label: "density at the lower bound" }
        : curveAxis(quantity),
      series: [
        { label: "solver", ...solver, y: observed },
        { label: "reference", x: t, y: expected, color: "blue", dash: "dashed" },
      ],
    }, {
      x: timeAxis(t),
      y: { label: "solver − reference" },
      rules: [{ y: 0 }, { x: worstAt }],
      series: [{ ...solver, y: observed.map((value, i) => value - expected[i]) }],
    }],
  };
}

export function convergenceChart({ levels }: Convergence): Chart {
  const sorted = levels.toSorted((a, b) => a.resolution - b.resolution);
  const series = (["worst", "median"] as const).map((label): Series => ({
    label,
    mark: "line-points",
    x: sorted.map(({ resolution }) => resolution),
    y: sorted.map((level) => shownError(level[label])),
  }));
  return { size: WIDE, panels: [{ x: { label: "resolution", log: true }, y: ERROR_AXIS, series }] };
}
