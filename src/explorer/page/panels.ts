/** The four plots of a solution. Colour is never the only cue. */
import type { Axis, Panel, Series } from "../../report/plot/chart.ts";
import type { Curves, Scene, Solved } from "../messages.ts";
import type { Model } from "../models.ts";

const EXACT = { color: "blue" } as const;
const FORMULA = { label: "paper’s formula", color: "vermilion", dash: "dashed" } as const;

/** The rate's axis ends at this multiple of the highest rate with more than a few survivors. */
const RATE_REACH = 3;
const FEW_SURVIVORS = 0.01;

function sceneSeries({ paths, bounds, minimum }: Scene, input: string): Series[] {
  const ended = paths.filter(({ hasEnded }) => hasEnded);
  const last = (list: ArrayLike<number>): number => list[list.length - 1];
  // One path stands out, so that the eye can follow it: the longest that ends.
  const chosen = ended.toSorted((a, b) => b.x.length - a.x.length)[0] ?? paths[0];
  const others = paths.filter((path) => path !== chosen);
  const label = bounds.length > 1 ? "bounds" : "threshold";
  return [
    ...others.map((path): Series => ({ ...path, color: "grey", width: 0.35 })),
    // A jagged line that is wider than a pixel takes several times as long to draw.
    { ...chosen, ...EXACT, width: 1 },
    ...bounds.map((bound): Series => ({ ...bound, label, color: "black", width: 2 })),
    ...minimum
      ? [{ ...minimum, label: input, color: "black", dash: "dashed", width: 1.8 } as const]
      : [],
    {
      label: "passage",
      mark: "points",
      color: "vermilion",
      x: ended.map(({ x }) => last(x)),
      y: ended.map(({ y }) => last(y)),
    },
  ];
}

/** Where bounds meet the rate is infinite, and a few last survivors would flatten all before them. */
function rateLimit({ rate, survival }: Curves): number | undefined {
  const known = rate.filter(Number.isFinite);
  const usual = rate.filter((value, i) => Number.isFinite(value) && survival[i] > FEW_SURVIVORS);
  const limit = RATE_REACH * Math.max(0, ...usual);
  return limit > 0 && Math.max(...known) > limit ? limit : undefined;
}

export function panelsOf({ exact, formula, scene }: Solved, model: Model): Panel[] {
  const { t, lowerDensity } = exact;
  const x: Axis = { label: model.timeLabel, min: 0, max: t[t.length - 1] };
  const per = model.timeUnit ? ` (1/${model.timeUnit})` : "";
  const both = (curve: "density" | "survival" | "rate"): Series[] => [
    {
      label: lowerDensity && curve !== "survival" ? "upper bound" : "exact",
      x: t,
      y: exact[curve],
      ...EXACT,
    },
    ...typeof formula === "string" ? [] : [{ x: t, y: formula[curve], ...FORMULA }],
  ];
  const lower: Series[] = lowerDensity
    ? [{ label: "lower bound", x: t, y: lowerDensity, color: "green", dash: "dashed" }]
    : [];
  return [
    {
      title: "Sample paths",
      x,
      y: { label: model.variable },
      series: sceneSeries(scene, model.timeUnit ? "rest + I" : "input"),
    },
    {
      title: "Density g",
      x,
      y: { label: `g${per}`, min: 0 },
      series: [...both("density"), ...lower],
    },
    { title: "Survival P", x, y: { label: "P", min: 0, max: 1 }, series: both("survival") },
    {
      title: "Rate g/P",
      x,
      y: { label: `g/P${per}`, min: 0, max: lowerDensity && rateLimit(exact) },
      series: both("rate"),
    },
  ];
}
