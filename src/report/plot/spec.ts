/** A chart as a Vega specification. Users' text enters it only as values, never as expressions. */
import type { vega } from "../../deps/vega.ts";
import type { Chart, Series, Size } from "./chart.ts";
import { type Entries, FONT_SIZE, legendParts } from "./legend.ts";
import { panelGroup } from "./panel.ts";
import { completeStyle, type Style } from "./style.ts";
import { printable } from "./text.ts";

const FONT = "Helvetica, Arial, sans-serif";
const DEFAULT_SIZE: Size = { width: 560, height: 220 };

const CONFIG: vega.Config = {
  axis: {
    domain: false,
    grid: true,
    gridColor: "#ececec",
    tickColor: "#444",
    labelFont: FONT,
    labelFontSize: FONT_SIZE,
    titleFont: FONT,
    titleFontSize: FONT_SIZE + 1,
    titleFontWeight: "normal",
    titlePadding: 7,
  },
  legend: { labelFont: FONT },
  text: { font: FONT, fontSize: FONT_SIZE - 1 },
  title: {
    font: FONT,
    subtitleFont: FONT,
    subtitleFontSize: FONT_SIZE,
    anchor: "start",
    offset: 8,
  },
};

export function chartSpec(chart: Chart): vega.Spec {
  const { panels, columns = 1, size = DEFAULT_SIZE, key = [], title, subtitle = [] } = chart;
  const allSeries = panels.flatMap((panel) => panel.series);
  const uneven = allSeries.find(({ x, y }) => x.length !== y.length);
  if (uneven) throw new RangeError(`a series has ${uneven.x.length} x and ${uneven.y.length} y`);
  const labels = [...new Set([...allSeries, ...key].flatMap(({ label }) => label ?? []))];
  const styleOf = (item: Style & Pick<Series, "label">): Required<Style> =>
    completeStyle(item, item.label === undefined ? 0 : labels.indexOf(item.label));
  const entries = (items: (Style & Pick<Series, "label">)[]): Entries =>
    new Map(items.flatMap((item) => item.label === undefined ? [] : [[item.label, styleOf(item)]]));
  const isShared = chart.legend !== "panels";
  return {
    background: "white",
    padding: 12,
    config: CONFIG,
    title: title === undefined ? undefined : {
      text: printable(title),
      subtitle: [subtitle].flat().map(printable),
      fontSize: FONT_SIZE + 3,
      subtitlePadding: 6,
      offset: 14,
    },
    layout: { columns, padding: { row: 18, column: 26 }, bounds: "full", align: "each" },
    marks: panels.map((panel) =>
      panelGroup(panel, panel.series.map(styleOf), size, entries(isShared ? [] : panel.series))
    ),
    ...legendParts(entries(isShared ? [...allSeries, ...key] : key), columns * size.width),
  };
}
