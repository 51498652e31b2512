/** What to draw, as plain data. `renderSvg` in render.ts draws it. */
import type { Style } from "./style.ts";

/** One curve or set of points. A value that is not finite, or not positive on a log axis, is a gap. */
export interface Series extends Style {
  /** Its entry in the legend, if any. A label keeps its default style from panel to panel. */
  label?: string;
  x: ArrayLike<number>;
  y: ArrayLike<number>;
}

export interface Axis {
  label: string;
  log?: boolean;
  /** An end that is not given follows the data. What lies beyond a given end is cut off. */
  min?: number;
  max?: number;
  /** For things that are counted: ticks stand only at whole numbers. */
  whole?: boolean;
}

/** Values on a grid, as colours. One that is not finite, or not positive on a log scale, is grey. */
export interface HeatMap {
  /** The centres of the cells, in rising order. */
  x: number[];
  y: number[];
  /** `values[i][j]` is at `x[i]` and `y[j]`. */
  values: number[][];
  color: Axis;
}

/** A line across a panel: thin and grey, or as an alarm dashed and vermilion. */
export type Rule = ({ x: number } | { y: number }) & { label?: string; isAlarm?: boolean };

export interface Panel {
  title?: string;
  x: Axis;
  y: Axis;
  /** Later ones are drawn on top. */
  series: Series[];
  rules?: Rule[];
  /** Lies under the series, and fills the panel. */
  heatMap?: HeatMap;
}

export interface Chart {
  title?: string;
  /** One line or several. */
  subtitle?: string | string[];
  /** What was solved, as short facts that are set under the subtitle; see problem_text.ts. */
  problem?: string[];
  /** Row by row. */
  panels: Panel[];
  /** Panels to a row. Defaults to 1. */
  columns?: number;
  /** Of one panel's frame, in pixels. */
  size?: Size;
  /** Further entries of the legend, for a style that codes two things at once. */
  key?: (Style & { label: string })[];
}

export interface Size {
  width: number;
  height: number;
}
