import { asciichart } from "../deps/asciichart.ts";

const COLUMNS = 72;
const ROWS = 11;
const LABEL_WIDTH = 8;

/** A column shows its largest value, so that no peak is lost. */
function columnHeights(values: ArrayLike<number>, columns: number): number[] {
  const heights = new Array<number>(columns).fill(0);
  for (let i = 0; i < values.length; i++) {
    const column = Math.round(i * (columns - 1) / (values.length - 1));
    if (values[i] > heights[column]) heights[column] = values[i];
  }
  return heights;
}

/** A curve over [0, tMax] in box characters, and another drawn downwards on the same scale. */
export function terminalPlot(
  values: ArrayLike<number>,
  tMax: number,
  mirrored?: ArrayLike<number>,
): string {
  const columns = Math.min(COLUMNS, values.length);
  const upper = columnHeights(values, columns);
  const lower = columnHeights(mirrored ?? [], columns);
  const peak = Math.max(...upper, ...lower);
  if (!(peak > 0 && peak < Infinity)) return "(nothing to draw on this grid)";
  const rows = (heights: number[]): number[] =>
    heights.map((height) => Math.round(height / peak * ROWS));
  const [above, below] = [rows(upper), rows(lower)];
  const [top, bottom] = [above, below].map((heights) => Math.max(...heights));
  const chart = asciichart.plot(mirrored ? [below.map((row) => -row), above] : above, {
    min: -bottom,
    max: top,
    height: top + bottom,
    format: (row) => (Math.abs(row) * peak / ROWS).toExponential(1).padStart(LABEL_WIDTH),
  });
  const axis = `${" ".repeat(LABEL_WIDTH + 1)}0${
    `t = ${tMax}`.padStart(Math.max(columns - 1, 12))
  }`;
  return `${chart.replace(/ +$/gm, "")}\n${axis}`;
}
