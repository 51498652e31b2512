/** One panel as a Vega group. */
import type { vega } from "../../deps/vega.ts";
import type { Axis, Panel, Rule, Series, Size } from "./chart.ts";
import { type Entries, FONT_SIZE, legendParts } from "./legend.ts";
import { makeScale, type Scale } from "./scale.ts";
import { COLORS, DASHES, type Style, SYMBOLS } from "./style.ts";
import { printable } from "./text.ts";
import { GAP, thinLine, thinPoints } from "./thin.ts";

const PIXELS_PER_TICK = { x: 80, y: 42 };
/** Viewers draw nothing at huge coordinates, so a point is kept within this many frames. */
const FARTHEST = 1000;

interface Frame extends Size {
  x: Scale;
  y: Scale;
}

function constants(properties: Record<string, unknown>): vega.EncodeEntry {
  return Object.fromEntries(Object.entries(properties).map(([key, value]) => [key, { value }]));
}

function pixel(frame: Frame, axis: "x" | "y", value: number): number {
  const position = Math.max(-FARTHEST, Math.min(FARTHEST, frame[axis].position(value)));
  return axis === "x" ? position * frame.width : (1 - position) * frame.height;
}

/** The points that are worth drawing, to a tenth of a pixel. */
function rows(frame: Frame, series: Series, thin: typeof thinLine): object[] {
  const x = (i: number): number => pixel(frame, "x", series.x[i]);
  const y = (i: number): number => pixel(frame, "y", series.y[i]);
  const round = (value: number): number => Math.round(10 * value) / 10;
  return thin(series.x.length, x, y).map((i) =>
    i === GAP ? { x: 0, y: 0, defined: false } : { x: round(x(i)), y: round(y(i)), defined: true }
  );
}

function layers(frame: Frame, series: Series, style: Required<Style>, name: string): vega.Mark[] {
  const layer = (type: "line" | "symbol", values: object[], look: vega.EncodeEntry): vega.Mark => ({
    type: "group",
    data: [{ name: `${name}_${type}`, values }],
    marks: [{
      type,
      from: { data: `${name}_${type}` },
      aria: false,
      encode: {
        enter: {
          x: { field: "x" },
          y: { field: "y" },
          ...constants({ stroke: COLORS[style.color], strokeWidth: style.width }),
          ...look,
        },
      },
    }],
  });
  const line = (): vega.Mark =>
    layer("line", rows(frame, series, thinLine), {
      defined: { field: "defined" },
      ...constants({
        interpolate: style.mark === "step" ? "step" : "linear",
        strokeDash: style.dash === "solid" ? null : DASHES[style.dash],
        // A round cap shows a lone point between two gaps.
        strokeCap: "round",
        strokeJoin: "round",
      }),
    });
  const points = (): vega.Mark =>
    layer(
      "symbol",
      rows(frame, series, thinPoints),
      constants({ shape: SYMBOLS[style.symbol], size: style.symbolSize ** 2, fill: null }),
    );
  if (style.mark === "line-points") return [line(), points()];
  return [style.mark === "points" ? points() : line()];
}

function ruleMarks(frame: Frame, rule: Rule): vega.Mark[] {
  const at = "x" in rule ? pixel(frame, "x", rule.x) : pixel(frame, "y", rule.y);
  if (Number.isNaN(at)) return [];
  const [ends, corner] = "x" in rule
    ? [{ x: at, y: 0, y2: frame.height }, { x: at + 4, y: FONT_SIZE + 2 }]
    : [{ x: 0, x2: frame.width, y: at }, { x: frame.width - 4, y: at - 4, align: "right" }];
  const line = constants({ ...ends, stroke: "#666", strokeWidth: 0.7 });
  const marks: vega.Mark[] = [{ type: "rule", encode: { enter: line } }];
  if (rule.label === undefined) return marks;
  const text = constants({ ...corner, text: printable(rule.label), fill: "#444" });
  return [...marks, { type: "text", encode: { enter: text } }];
}

/** Vega's own title gives way to the top tick, so that neighbouring titles would not line up. */
function titleMarks(title: string | undefined): vega.Mark[] {
  if (title === undefined) return [];
  const look = { text: printable(title), y: -9, fontSize: FONT_SIZE + 1, fontWeight: "bold" };
  return [{ type: "text", encode: { enter: constants({ ...look, fill: "black" }) } }];
}

function axisParts(name: "x" | "y", axis: Axis, frame: Frame): [vega.Scale[], vega.Axis] {
  const { log, domain, ticks, labels } = frame[name];
  const range = name === "x" ? [0, frame.width] : [frame.height, 0];
  return [[
    { name, type: log ? "log" : "linear", domain, range, zero: false },
    { name: `${name}_label`, type: "ordinal", domain: ticks, range: labels },
  ], {
    scale: name,
    orient: name === "x" ? "bottom" : "left",
    title: printable(axis.label),
    values: ticks,
    encode: { labels: { update: { text: { scale: `${name}_label`, field: "value" } } } },
  }];
}

function makeFrame(panel: Panel, size: Size): Frame {
  const scale = (axis: "x" | "y", length: number): Scale => {
    const ruled = (panel.rules ?? []).map((rule) => ({ x: NaN, y: NaN, ...rule })[axis]);
    const columns = [...panel.series.map((series) => series[axis]), ruled];
    return makeScale(panel[axis], columns, Math.max(3, length / PIXELS_PER_TICK[axis]));
  };
  return { ...size, x: scale("x", size.width), y: scale("y", size.height) };
}

/** `styles` has one entry for each series. */
export function panelGroup(
  panel: Panel,
  styles: readonly Required<Style>[],
  size: Size,
  entries: Entries,
): vega.Mark {
  const frame = makeFrame(panel, size);
  const [[xScales, xAxis], [yScales, yAxis]] = (["x", "y"] as const).map((name) =>
    axisParts(name, panel[name], frame)
  );
  const { scales, legends } = legendParts(entries, size.width + 40);
  return {
    type: "group",
    signals: [{ name: "width", value: size.width }, { name: "height", value: size.height }],
    encode: { enter: constants({ ...size, stroke: "#444", strokeForeground: true }) },
    scales: [...xScales, ...yScales, ...scales],
    axes: [xAxis, yAxis],
    legends,
    marks: [...titleMarks(panel.title), {
      type: "group",
      encode: { enter: constants({ ...size, clip: true }) },
      marks: [
        ...(panel.rules ?? []).flatMap((rule) => ruleMarks(frame, rule)),
        ...panel.series.flatMap((series, i) => layers(frame, series, styles[i], `series${i}`)),
      ],
    }],
  };
}
