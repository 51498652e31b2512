/** A chart as a Vega specification. Users' text enters it only as values, never as expressions. */
import type { vega } from "../../deps/vega.ts";
import type { Chart, Series, Size } from "./chart.ts";
import { panelGroup } from "./panel.ts";
import { COLORS, completeStyle, DASHES, type Style, SYMBOLS } from "./style.ts";
import { printable, textWidth, wrapWords } from "./text.ts";

const FONT = "Helvetica, Arial, sans-serif";
const FONT_SIZE = 12;
/** In pixels: the sample of a line in a legend, and the gap between columns. */
const [SAMPLE, COLUMN_GAP] = [26, 16];
const DEFAULT_SIZE: Size = { width: 560, height: 220 };

const CONFIG: vega.Config = {
  axis: {
    domain: false,
    grid: true,
    gridColor: "#ececec",
    tickColor: "#444",
    labelOverlap: "greedy",
    labelSeparation: 3,
    labelFont: FONT,
    labelFontSize: FONT_SIZE,
    titleFont: FONT,
    titleFontSize: FONT_SIZE + 1,
    titleFontWeight: "normal",
    titlePadding: 7,
  },
  legend: {
    orient: "bottom",
    offset: 10,
    columnPadding: COLUMN_GAP,
    labelFont: FONT,
    labelFontSize: FONT_SIZE,
    labelLimit: 0,
    titleFont: FONT,
    titleFontSize: FONT_SIZE + 1,
    titleFontWeight: "normal",
    titleLimit: 0,
  },
  text: { font: FONT, fontSize: FONT_SIZE - 1 },
  title: {
    font: FONT,
    subtitleFont: FONT,
    subtitleFontSize: FONT_SIZE,
    anchor: "start",
    offset: 8,
  },
};

/** A legend of the styles by label, in as many columns as fit in `width`. */
function legendParts(
  entries: Map<string, Required<Style>>,
  width: number,
): { scales: vega.Scale[]; legends: vega.Legend[] } {
  if (entries.size === 0) return { scales: [], legends: [] };
  const domain = [...entries.keys()];
  const samples = [...entries.values()].map((style): Record<string, unknown> => ({
    stroke: COLORS[style.color],
    strokeWidth: style.width,
    // Vega scales a path by half the root of its size.
    ...style.mark.endsWith("points")
      ? { strokeDash: DASHES.solid, shape: SYMBOLS[style.symbol], size: style.symbolSize ** 2 }
      : { strokeDash: DASHES[style.dash], shape: `M${-SAMPLE / 2},0h${SAMPLE}`, size: 4 },
  }));
  const channels = Object.keys(samples[0]);
  const widest = FONT_SIZE * Math.max(...domain.map(textWidth)) + SAMPLE + COLUMN_GAP;
  const rows = Math.ceil(domain.length / Math.max(1, Math.floor(width / widest)));
  return {
    scales: channels.map((name) =>
      ({ name, type: "ordinal", domain, range: samples.map((one) => one[name]) }) as vega.Scale
    ),
    legends: [{
      ...Object.fromEntries(channels.map((name) => [name, name])),
      direction: "horizontal",
      columns: Math.ceil(domain.length / rows),
      encode: {
        symbols: { update: { x: { value: SAMPLE / 2 }, strokeCap: { value: "round" } } },
        labels: { update: { x: { value: SAMPLE + 6 } } },
      },
    }],
  };
}

/** Lines break between facts, and inside one only if it is too long for a line. */
function problemLines(facts: string[], width: number): string[] {
  const ems = width / FONT_SIZE;
  const parts = facts.map((fact, i) => i < facts.length - 1 ? `${fact};` : fact);
  return wrapWords(parts.flatMap((part) => wrapWords(part.split(" "), ems)), ems);
}

export function chartSpec(chart: Chart): vega.Spec {
  const { panels, columns = 1, size = DEFAULT_SIZE, key = [], title, subtitle = [] } = chart;
  const allSeries = panels.flatMap((panel) => panel.series);
  const uneven = allSeries.find(({ x, y }) => x.length !== y.length);
  if (uneven) throw new RangeError(`a series has ${uneven.x.length} x and ${uneven.y.length} y`);
  const labels = [...new Set([...allSeries, ...key].flatMap(({ label }) => label ?? []))];
  const styleOf = (item: Style & Pick<Series, "label">): Required<Style> =>
    completeStyle(item, item.label === undefined ? 0 : labels.indexOf(item.label));
  const labelled = [...allSeries, ...key].filter(({ label }) => label !== undefined);
  const entries = new Map(labelled.map((item) => [printable(item.label!), styleOf(item)]));
  const lines = [subtitle, problemLines(chart.problem ?? [], columns * size.width)].flat();
  return {
    background: "white",
    padding: 12,
    config: CONFIG,
    title: title === undefined && lines.length === 0 ? undefined : {
      text: printable(title ?? ""),
      subtitle: lines.map(printable),
      fontSize: FONT_SIZE + 3,
      subtitlePadding: 6,
      offset: 14,
    },
    layout: { columns, padding: { row: 18, column: 26 }, bounds: "full", align: "each" },
    marks: panels.map((panel) => panelGroup(panel, panel.series.map(styleOf), size)),
    ...legendParts(entries, columns * size.width),
  };
}
