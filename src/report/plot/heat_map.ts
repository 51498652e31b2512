/** A panel's heat map as Vega marks, with its colour scale and key. */
import { vega } from "../../deps/vega.ts";
import { type AxisParts, axisParts } from "./axis.ts";
import type { HeatMap } from "./chart.ts";
import { printable } from "./text.ts";

/** A grey that the colour scale lacks, so that a missing value cannot pass for one. */
const NO_VALUE = "#e4e4e4";

/** The borders of the cells around rising centres: halfway, on the scale of the axis. */
export function cellEdges(centres: ArrayLike<number>, isLog: boolean = false): number[] {
  const at = Array.from(centres, (centre) => isLog ? Math.log(centre) : centre);
  const first = at.length > 1 ? 2 * at[0] - at[1] : at[0] - 1;
  const last = at.length > 1 ? 2 * at[at.length - 1] - at[at.length - 2] : at[0] + 1;
  const edges = [...at, last].map((centre, i) => ((at[i - 1] ?? first) + centre) / 2);
  return isLog ? edges.map(Math.exp) : edges;
}

interface HeatMapParts {
  mark: vega.Mark;
  scale: vega.Scale;
  legends: vega.Legend[];
}

/** `edges` are those of {@link cellEdges}, and `height` is that of the panel. */
export function heatMapParts(
  { values, color }: HeatMap,
  edges: Record<"x" | "y", number[]>,
  axes: Record<"x" | "y", AxisParts>,
  height: number,
): HeatMapParts {
  const [min, max] = vega.extent(values.flat().filter(Number.isFinite)) ?? [];
  // The key is an axis in all but its looks, so it gets the same range and tick labels.
  const key = axisParts("y", { min, max, ...color }, values, height);
  // Whole pixels leave no seams between the cells.
  const [x, y] = (["x", "y"] as const).map((name) =>
    edges[name].map((edge) => Math.round(axes[name].pixel(edge)))
  );
  const cells = values.flatMap((column, i) =>
    column.map((value, j) => ({
      x: x[i],
      x2: x[i + 1],
      y: y[j + 1],
      y2: y[j],
      value: Number.isNaN(key.pixel(value)) ? null : value,
    }))
  );
  const corners = Object.fromEntries(["x", "x2", "y", "y2"].map((field) => [field, { field }]));
  const fill = { signal: `datum.value === null ? '${NO_VALUE}' : scale('color', datum.value)` };
  const legend: vega.Legend = {
    fill: "color",
    type: "gradient",
    orient: "right",
    gradientLength: height,
    tickCount: key.guide.tickCount,
    title: printable(color.label),
    titleOrient: "right",
    encode: { labels: key.guide.encode!.labels },
  };
  return {
    mark: {
      type: "group",
      data: [{ name: "cells", values: cells }],
      marks: [{
        type: "rect",
        from: { data: "cells" },
        aria: false,
        encode: { enter: { ...corners, fill } },
      }],
    },
    scale: { ...key.scale, name: "color", range: { scheme: "viridis" }, clamp: true } as vega.Scale,
    legends: cells.some(({ value }) => value !== null) ? [legend] : [],
  };
}
