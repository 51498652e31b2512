/** The chart of `fit`: the data beside the fitted model. */
import type { DensityCurves } from "../../fit/curves.ts";
import { spread } from "../../numerics/spread.ts";
import type { Chart, Panel, Series } from "./chart.ts";

/** One panel's data. */
interface FitPanel {
  title: string;
  curves: DensityCurves[];
}

/** The rescaled times, as the share of them at or under each level. */
export interface Levels {
  shares: { level: number; share: number }[];
  count: number;
}

/** Kolmogorov's statistic stays under this, over √n, 95 times in 100. */
const KOLMOGOROV_95 = 1.358;
const MOST_POINTS = 2000;
const DATA = { color: "vermilion", dash: "solid" } as const;
const MODEL = { color: "blue", dash: "solid" } as const;

/** The lower bound's density points down. */
function seriesOf({ outcome, edges, observed, t, expected }: DensityCurves): Series[] {
  const sign = outcome === "lower" ? -1 : 1;
  const x = observed.flatMap((_, i) => [edges[i], edges[i + 1]]);
  return [
    { label: "data", x, y: observed.flatMap((y) => [sign * y, sign * y]), ...DATA, width: 1 },
    { label: "fitted model", x: t, y: expected.map((y) => sign * y), ...MODEL },
  ];
}

function levelPanel({ shares, count }: Levels): Panel {
  const some = spread(shares.length, MOST_POINTS).map((i) => shares[i]);
  const band = KOLMOGOROV_95 / Math.sqrt(count);
  return {
    title: "Rescaled times",
    x: { label: "chance of ending sooner", min: 0, max: 1 },
    y: { label: "share of data − model" },
    // A label stands over its line, and the upper line may lie at the edge.
    rules: [{ y: 0 }, { y: band }, { y: -band, label: "95% band, before fitting" }],
    series: [{
      x: some.map(({ level }) => level),
      y: some.map(({ level, share }) => share - level),
      ...DATA,
    }],
  };
}

/** `axis` names the waits, with their unit. */
export function fitChart(
  subtitle: string[],
  axis: string,
  panels: FitPanel[],
  levels?: Levels,
): Chart {
  const all: Panel[] = panels.map(({ title, curves }) => ({
    title: title || undefined,
    x: { label: axis, min: 0 },
    y: { label: curves.length > 1 ? "density (lower bound: down)" : "density" },
    rules: [{ y: 0 }],
    series: curves.flatMap(seriesOf),
  }));
  if (levels) all.push(levelPanel(levels));
  const columns = all.length > 4 ? 3 : all.length > 2 ? 2 : 1;
  const size = { width: columns > 1 ? 300 : 560, height: 190 };
  return { title: "The data beside the fit", subtitle, columns, size, panels: all };
}
