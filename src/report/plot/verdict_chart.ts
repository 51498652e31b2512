import type { Verdict } from "../../check/verdict.ts";
import type { Chart, Rule } from "./chart.ts";
import { curveAxis, timeAxis } from "./solution_chart.ts";

/** So few values are drawn as points, because a line would claim to know what lies between. */
const FEW_POINTS = 60;

/** The chart of `check`: the data beside the model, and their difference. Times are in `unit`. */
export function verdictChart({ passed, causes, curves, from, to }: Verdict, unit?: string): Chart {
  const { quantity, axis, t, observed, expected } = curves;
  const isTime = axis === "time";
  const x = isTime ? timeAxis(t, unit) : { label: axis, min: 0, max: 1 };
  const y = isTime ? curveAxis(quantity, unit) : { label: "fraction above" };
  const mark = t.length <= FEW_POINTS ? "points" : "line";
  const data = { x: t, mark, color: "vermilion", dash: "solid", symbol: "circle" } as const;
  // For spike trains the place is on another axis than this one.
  const place: Rule[] = passed || !isTime ? [] : [...new Set([from, to])].map((x) => ({ x }));
  return {
    title: passed ? "PASS: the data fit the problem" : "FAIL: the data do not fit the problem",
    subtitle: [
      ...causes.length > 0
        ? [`Mistakes that fit: ${causes.map(({ name }) => name).join(", ")}.`]
        : [],
      ...place.length > 0 ? ["Vertical lines mark where the deviation is clearest."] : [],
    ],
    size: { width: 560, height: 200 },
    panels: [{
      x,
      y,
      rules: [{ y: 0 }],
      series: [
        { label: "data", ...data, y: observed },
        { label: "model", x: t, y: expected, color: "blue", dash: "dashed" },
      ],
    }, {
      x,
      y: { label: `data − model${quantity === "density" && unit ? ` (1/${unit})` : ""}` },
      rules: [{ y: 0 }, ...place],
      series: [{ ...data, y: observed.map((value, i) => value - expected[i]) }],
    }],
  };
}
