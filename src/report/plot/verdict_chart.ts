import type { Cause, Verdict } from "../../check/verdict.ts";
import type { Chart, Rule, Series } from "./chart.ts";
import { curveAxis, type Leaky, problemTimeAxis } from "./solution_chart.ts";

/** So few values are drawn as points, because a line would claim to know what lies between. */
const FEW_POINTS = 60;

const RESCALED = {
  "rescaled interval": {
    plural: "longer intervals",
    meaning: "An interval is rescaled to the model's chance of a shorter one.",
  },
  "rescaled phase": {
    plural: "later spikes",
    meaning: "A spike's phase is rescaled to the model's chance of an earlier one in its cycle.",
  },
};

function causeText(causes: Cause[]): string {
  const joint = ({ isAdditional }: Cause): string => isAdditional ? ", with " : " or ";
  const names = causes.map((cause, i) => (i > 0 ? joint(cause) : "") + cause.name);
  return `Causes that fit: ${names.join("")}.`;
}

/** The chart of `check`: the data beside the model, and their difference. Times are in `unit`. */
export function verdictChart(
  { passed, causes, curves, from, to, bound }: Verdict,
  unit?: string,
  problem?: Leaky,
): Chart {
  const { quantity, axis, t, observed, expected, allowed } = curves;
  const isTime = axis === "time";
  const x = isTime ? problemTimeAxis(t, unit, problem) : { label: axis, min: 0, max: 1 };
  const y = isTime ? curveAxis(quantity, unit) : { label: `fraction of ${RESCALED[axis].plural}` };
  const mark = t.length <= FEW_POINTS ? "points" : "line";
  const data = { x: t, mark, color: "vermilion", dash: "solid", symbol: "circle" } as const;
  const band = (less: (i: number) => number): Series[] =>
    (allowed ? [allowed.low, allowed.high] : []).map((edge) => (
      {
        label: "allowed",
        x: t,
        y: edge.map((y, i) => y - less(i)),
        color: "grey",
        dash: "solid",
        width: 1,
      }
    ));
  // For spike trains the place is on another axis than this one.
  const place: Rule[] = passed || !isTime ? [] : [...new Set([from, to])].map((x) => ({ x }));
  return {
    title: passed ? "PASS: the data fit the problem" : "FAIL: the data do not fit the problem",
    subtitle: [
      ...bound
        ? [`Only passages through the ${bound === "lower" ? "lower bound" : bound} count here.`]
        : [],
      ...causes.length > 0 ? [causeText(causes)] : [],
      ...isTime ? [] : [RESCALED[axis].meaning],
      ...place.length > 0 ? ["Vertical lines mark where the deviation is clearest."] : [],
    ],
    size: { width: 560, height: 200 },
    panels: [{
      x,
      y,
      rules: [{ y: 0 }],
      series: [
        ...band(() => 0),
        { label: "data", ...data, y: observed },
        { label: "model", x: t, y: expected, color: "blue", dash: "dashed" },
      ],
    }, {
      x,
      y: { label: `data − model${quantity === "density" && unit ? ` (1/${unit})` : ""}` },
      rules: [{ y: 0 }, ...place],
      series: [...band((i) => expected[i]), {
        ...data,
        y: observed.map((value, i) => value - expected[i]),
      }],
    }],
  };
}
