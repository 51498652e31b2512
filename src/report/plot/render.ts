import type { Chart } from "./chart.ts";

/** The chart as a standalone SVG document on white. Vega loads on the first call. */
export async function renderSvg(chart: Chart): Promise<string> {
  return (await import("./draw.ts")).draw(chart);
}
