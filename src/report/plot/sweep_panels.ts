/** The panels of a sweep's chart. None lets a point that failed pass for a good one. */
import { spread } from "../../numerics/spread.ts";
import type { PointResult } from "../../sweep/measure.ts";
import type { Axis, Panel, Series } from "./chart.ts";
import { completeStyle, type Style } from "./style.ts";

/** A value of the results, at a row of their curves if they have any. */
export interface Quantity {
  label: string;
  mayBeLog?: boolean;
  read(result: PointResult, row?: number): number;
}

/** An axis with the values along it. `order` lists the indices of the distinct ones, rising. */
export interface Ruler {
  axis: Axis;
  values: number[];
  order: number[];
}

const FAILURES = {
  unconverged: { label: "tolerance not reached", symbol: "triangle" },
  refused: { label: "refused", symbol: "times" },
} as const;
const FAILED: Style = { mark: "points", color: "vermilion", width: 1.8, symbolSize: 10 };
/** Values that span more than this factor get a log scale. */
const WIDEST_LINEAR = 300;
/** A log scale of colours ends this far from the median. */
const COLOR_REACH = 1e4;
/** Of a heat map along one side; about three pixels each. */
const MOST_CELLS = 120;
/** Up to this many points of a line are marked. */
const MOST_MARKED = 40;

/** The scale is the one on which the values are spread more evenly. */
export function rulerOf(label: string, values: number[]): Ruler {
  const order = [...values.keys()].sort((a, b) => values[a] - values[b])
    .filter((index, k, sorted) => values[index] !== values[sorted[k - 1]]);
  const [low, middle, high] = [0, order.length >> 1, order.length - 1].map((k) => values[order[k]]);
  const share = (order.length >> 1) / (order.length - 1);
  const miss = (scale: (x: number) => number): number =>
    Math.abs((scale(middle) - scale(low)) / (scale(high) - scale(low)) - share);
  const log = low > 0 && high >= 10 * low && miss(Math.log) < miss(Number) / 2;
  return { axis: { label, log }, values, order };
}

function rangeOf(values: number[]): [number, number] {
  const finite = values.filter(Number.isFinite);
  if (finite.length === 0) return [0, 1];
  return [finite.reduce((a, b) => Math.min(a, b)), finite.reduce((a, b) => Math.max(a, b))];
}

function valueAxis({ label, mayBeLog }: Quantity, values: number[]): Axis {
  const [low, high] = rangeOf(values);
  return { label, log: mayBeLog && low > 0 && high > WIDEST_LINEAR * low };
}

/** A few astronomical values would leave all the others in one colour. */
function colorAxis(quantity: Quantity, values: number[]): Axis {
  const axis = valueAxis(quantity, values);
  const sorted = Float64Array.from(values.filter(Number.isFinite)).sort();
  const median = sorted[sorted.length >> 1];
  const [min, max] = [median / COLOR_REACH, median * COLOR_REACH];
  const cuts = { ...sorted[0] < min && { min }, ...sorted.at(-1)! > max && { max } };
  const isCut = axis.log && Object.keys(cuts).length > 0;
  return isCut ? { ...axis, ...cuts, label: `${axis.label}, scale cut` } : axis;
}

/** A statistic along one axis. The line joins only the points that can be trusted. */
export function linePanel(
  quantity: Quantity,
  ruler: Ruler,
  results: readonly PointResult[],
): Panel {
  const x = ruler.order.map((i) => ruler.values[i]);
  const y = ruler.order.map((i) => quantity.read(results[i]));
  const statuses = ruler.order.map((i) => results[i].status);
  const only = (status: string): number[] =>
    y.map((value, k) => statuses[k] === status ? value : NaN);
  const mark = x.length <= MOST_MARKED ? "line-points" : "line";
  const series: Series[] = [{ x, y: only("ok"), mark, symbolSize: 5 }];
  if (statuses.includes("unconverged")) {
    series.push({ x, y: only("unconverged"), ...FAILED, ...FAILURES.unconverged });
  }
  // A point without a value has no height, so it gets a line across the panel.
  const rules = x.flatMap((x, k) =>
    statuses[k] !== "ok" && !Number.isFinite(y[k]) ? { x, isAlarm: true } : []
  );
  if (rules.length > 0) {
    series.push({ label: "failed, no value", x: [], y: [], color: "vermilion", dash: "dashed" });
  }
  return { x: ruler.axis, y: valueAxis(quantity, y), series, rules };
}

/** One curve for each point. The legend says which failed. */
export function curvesPanel(
  quantity: Quantity,
  { axis, values: x }: Ruler,
  labels: string[],
  results: readonly PointResult[],
): Panel {
  const series = results.map((result, i): Series => ({
    label: result.status === "ok" ? labels[i] : `${labels[i]} (${FAILURES[result.status].label})`,
    x,
    y: x.map((_, row) => quantity.read(result, row)),
    color: completeStyle({}, i).color,
    dash: result.status === "ok" ? "solid" : "dotted",
  }));
  return {
    x: { ...axis, min: 0, max: x.at(-1) },
    y: { label: quantity.label },
    rules: [{ y: 0 }],
    series,
  };
}

/** At most {@link MOST_CELLS} of the indices, evenly spread and with both ends. */
function thinned(order: number[]): number[] {
  return spread(order.length, MOST_CELLS).map((k) => order[k]);
}

/** A heat map. Every failed point is marked, also where the cells are thinned. */
export function mapPanel(
  quantity: Quantity,
  x: Ruler,
  y: Ruler,
  resultAt: (i: number, j: number) => PointResult,
  rowAt?: (i: number) => number,
): Panel {
  const [across, up] = [thinned(x.order), thinned(y.order)];
  const values = across.map((i) => up.map((j) => quantity.read(resultAt(i, j), rowAt?.(i))));
  // A curve fails as a whole, and one mark in its middle says so.
  const marked = rowAt ? [x.order[x.order.length >> 1]] : x.order;
  const series = Object.entries(FAILURES).map(([status, style]): Series => {
    const places = marked.flatMap((i) =>
      y.order.filter((j) => resultAt(i, j).status === status).map((j) => [x.values[i], y.values[j]])
    );
    return { x: places.map(([x]) => x), y: places.map(([, y]) => y), ...FAILED, ...style };
  });
  const color = colorAxis(quantity, values.flat());
  if (!values.flat().every(Number.isFinite)) color.label += " (grey: no finite value)";
  return {
    x: x.axis,
    y: y.axis,
    heatMap: {
      x: across.map((i) => x.values[i]),
      y: up.map((j) => y.values[j]),
      values,
      color,
    },
    series: series.filter(({ x }) => x.length > 0),
  };
}
