import type { Chart, Size } from "../plot/chart.ts";

/** Two such panels side by side fit a page. */
export const PANEL_SIZE: Size = { width: 400, height: 210 };

export interface Figure {
  chart: Chart & { title: string };
  caption: string;
  /** The numbers behind the chart, as the rows of its CSV file. */
  rows: Record<string, string | number>[];
}

export function percent(fraction: number): number {
  return 100 * fraction;
}
