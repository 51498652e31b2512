import type { vega } from "../../deps/vega.ts";
import { COLORS, DASHES, type Style, SYMBOLS } from "./style.ts";
import { printable, textWidth } from "./text.ts";

export const FONT_SIZE = 12;
const STROKE_LENGTH = 26;
const COLUMN_GAP = 16;

/** The styles by label, in the order of the legend. */
export type Entries = ReadonlyMap<string, Required<Style>>;

function sample(style: Required<Style>): Record<string, unknown> {
  const { mark, color, dash, symbol, symbolSize, width } = style;
  const isSymbol = mark === "points" || mark === "line-points";
  return {
    stroke: COLORS[color],
    strokeWidth: width,
    strokeDash: DASHES[isSymbol ? "solid" : dash],
    shape: isSymbol ? SYMBOLS[symbol] : `M${-STROKE_LENGTH / 2},0h${STROKE_LENGTH}`,
    // Vega scales a path by half the root of this.
    size: isSymbol ? symbolSize ** 2 : 4,
  };
}

/** The parts of a Vega group that put a legend under it, in as many columns as fit in `width`. */
export function legendParts(
  entries: Entries,
  width: number,
): { scales: vega.Scale[]; legends: vega.Legend[] } {
  if (entries.size === 0) return { scales: [], legends: [] };
  const labels = [...entries.keys()].map(printable);
  const samples = [...entries.values()].map(sample);
  const channels = Object.keys(samples[0]);
  const domain = labels.map((_, index) => index);
  const lookUp = (channel: string, range: unknown[]): vega.Scale =>
    ({ name: `legend_${channel}`, type: "ordinal", domain, range }) as vega.Scale;
  const widest = FONT_SIZE * Math.max(...labels.map(textWidth)) + STROKE_LENGTH + COLUMN_GAP;
  const rows = Math.ceil(labels.length / Math.max(1, Math.floor(width / widest)));
  return {
    scales: [
      lookUp("text", labels),
      ...channels.map((channel) => lookUp(channel, samples.map((entry) => entry[channel]))),
    ],
    legends: [{
      ...Object.fromEntries(channels.map((channel) => [channel, `legend_${channel}`])),
      orient: "bottom",
      direction: "horizontal",
      columns: Math.ceil(labels.length / rows),
      columnPadding: COLUMN_GAP,
      offset: 10,
      labelFontSize: FONT_SIZE,
      labelLimit: width,
      labelOffset: 0,
      encode: {
        symbols: {
          update: {
            x: { value: STROKE_LENGTH / 2 },
            strokeCap: { value: "round" },
          },
        },
        labels: {
          update: {
            text: { scale: "legend_text", field: "value" },
            x: { value: STROKE_LENGTH + 6 },
          },
        },
      },
    }],
  };
}
