import { asciichart } from "../deps/asciichart.ts";

const COLUMNS = 72;
const ROWS = 11;
const LABEL_WIDTH = 8;

/** A curve over [0, tMax] in box characters. A column shows its largest value, so no peak is lost. */
export function terminalPlot(values: ArrayLike<number>, tMax: number): string {
  const columns = Math.min(COLUMNS, values.length);
  const heights = new Array<number>(columns).fill(0);
  for (let i = 0; i < values.length; i++) {
    const column = Math.round(i * (columns - 1) / (values.length - 1));
    if (values[i] > heights[column]) heights[column] = values[i];
  }
  const peak = Math.max(...heights);
  if (!(peak > 0 && peak < Infinity)) return "(nothing to draw on this grid)";
  const chart = asciichart.plot(heights.map((height) => height / peak * ROWS), {
    min: 0,
    max: ROWS,
    height: ROWS,
    format: (row) => (row * peak / ROWS).toExponential(1).padStart(LABEL_WIDTH),
  });
  const axis = `${" ".repeat(LABEL_WIDTH + 1)}0${
    `t = ${tMax}`.padStart(Math.max(columns - 1, 12))
  }`;
  return `${chart.replace(/ +$/gm, "")}\n${axis}`;
}
