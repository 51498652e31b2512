/** One panel as a Vega group. */
import type { vega } from "../../deps/vega.ts";
import { type AxisParts, axisParts } from "./axis.ts";
import type { Panel, Rule, Series, Size } from "./chart.ts";
import { cellEdges, heatMapParts } from "./heat_map.ts";
import { COLORS, DASHES, type Style, SYMBOLS } from "./style.ts";
import { printable } from "./text.ts";
import { GAP, thinLine, thinPoints } from "./thin.ts";

type Axes = Record<"x" | "y", AxisParts>;

/** A tenth of a pixel keeps files small, and viewers draw nothing at huge coordinates. */
const POSITION = Object.fromEntries(["x", "y"].map((name) => [name, {
  signal: `round(10 * clamp(scale('${name}', datum.${name}), -2e5, 2e5)) / 10`,
}]));

const RULE = { stroke: "#666", strokeWidth: 0.7 };
const ALARM = { stroke: COLORS.vermilion, strokeWidth: 1.6, strokeDash: DASHES.dashed };

function constants(properties: Record<string, unknown>): vega.EncodeEntry {
  return Object.fromEntries(Object.entries(properties).map(([key, value]) => [key, { value }]));
}

/** A line of steps would begin and end in the middle of its outer bins. */
function withOuterHalves(series: Series): Series {
  const { mark, x, y } = series;
  if (mark !== "step" || x.length < 2) return series;
  const edges = cellEdges(x);
  return {
    ...series,
    x: [edges[0], ...Array.from(x), edges[x.length]],
    y: [y[0], ...Array.from(y), y[y.length - 1]],
  };
}

function seriesMarks(axes: Axes, { x, y }: Series, style: Required<Style>): vega.Mark[] {
  const layer = (type: "line" | "symbol", look: Record<string, unknown>): vega.Mark => {
    const thin = type === "line" ? thinLine : thinPoints;
    const values = thin(x.length, (i) => axes.x.pixel(x[i]), (i) => axes.y.pixel(y[i]))
      .map((i) => ({ x: x[i], y: y[i], defined: i !== GAP }));
    const stroke = { stroke: COLORS[style.color], strokeWidth: style.width, ...look };
    const enter = { ...POSITION, defined: { field: "defined" }, ...constants(stroke) };
    return {
      type: "group",
      data: [{ name: "points", values }],
      marks: [{ type, from: { data: "points" }, aria: false, encode: { enter } }],
    };
  };
  const line = {
    interpolate: style.mark === "step" ? "step" : "linear",
    strokeDash: style.dash === "solid" ? null : DASHES[style.dash],
    // A round cap shows a lone point between two gaps.
    strokeCap: "round",
    strokeJoin: "round",
  };
  const symbol = { shape: SYMBOLS[style.symbol], size: style.symbolSize ** 2, fill: null };
  return [
    ...style.mark === "points" ? [] : [layer("line", line)],
    ...style.mark.endsWith("points") ? [layer("symbol", symbol)] : [],
  ];
}

function textMarks(text: string | undefined, look: Record<string, unknown>): vega.Mark[] {
  if (text === undefined) return [];
  return [{ type: "text", encode: { enter: constants({ ...look, text: printable(text) }) } }];
}

function ruleMarks(axes: Axes, { width, height }: Size, rule: Rule): vega.Mark[] {
  const at = "x" in rule ? axes.x.pixel(rule.x) : axes.y.pixel(rule.y);
  if (Number.isNaN(at)) return [];
  const [ends, corner] = "x" in rule
    ? [{ x: at, y: 0, y2: height }, { x: at + 4, y: 14 }]
    : [{ x: 0, x2: width, y: at }, { x: width - 4, y: at - 4, align: "right" }];
  return [
    { type: "rule", encode: { enter: constants({ ...ends, ...rule.isAlarm ? ALARM : RULE }) } },
    ...textMarks(rule.label, { ...corner, fill: "#444" }),
  ];
}

/** `styles` has one entry for each series. */
export function panelGroup(panel: Panel, styles: Required<Style>[], size: Size): vega.GroupMark {
  const { rules = [], heatMap } = panel;
  const series = panel.series.map(withOuterHalves);
  const edges = heatMap &&
    { x: cellEdges(heatMap.x, panel.x.log), y: cellEdges(heatMap.y, panel.y.log) };
  const [x, y] = (["x", "y"] as const).map((name) => {
    const ruled = rules.map((rule) => ({ x: NaN, y: NaN, ...rule })[name]);
    const columns = [...series.map((one) => one[name]), ruled];
    const axis = { ...edges && { min: edges[name][0], max: edges[name].at(-1) }, ...panel[name] };
    return axisParts(name, axis, columns, name === "x" ? size.width : size.height);
  });
  const colors = heatMap && edges ? [heatMapParts(heatMap, edges, { x, y }, size.height)] : [];
  return {
    type: "group",
    signals: [{ name: "width", value: size.width }, { name: "height", value: size.height }],
    encode: { enter: constants({ ...size, stroke: "#444", strokeForeground: true }) },
    scales: [x.scale, y.scale, ...colors.map(({ scale }) => scale)],
    legends: colors.flatMap(({ legends }) => legends),
    axes: [x.guide, y.guide],
    marks: [
      // Vega's own title gives way to the top tick, so that neighbouring titles would not line up.
      ...textMarks(panel.title, { y: -9, fontSize: 13, fontWeight: "bold", fill: "black" }),
      {
        type: "group",
        encode: { enter: constants({ ...size, clip: true }) },
        marks: [
          ...colors.map(({ mark }) => mark),
          ...rules.flatMap((rule) => ruleMarks({ x, y }, size, rule)),
          ...series.flatMap((one, i) => seriesMarks({ x, y }, one, styles[i])),
        ],
      },
    ],
  };
}
