/** Okabe and Ito's colours, which stay apart under the common kinds of colour blindness. */
export const COLORS = {
  blue: "#0072b2",
  vermilion: "#d55e00",
  green: "#009e73",
  purple: "#cc79a7",
  orange: "#e69f00",
  sky: "#56b4e9",
  black: "#000000",
  grey: "#8c8c8c",
} as const;

export const DASHES = {
  "solid": [1, 0],
  "dashed": [6, 4],
  "dotted": [1, 3.5],
  "dash-dot": [7, 4, 1, 4],
  "long": [11, 5],
} as const;

/** Outlines in the square from −1 to 1, so that symbols on top of each other all show. */
export const SYMBOLS = {
  circle: "circle",
  square: "square",
  triangle: "triangle-up",
  diamond: "diamond",
  times: "M-.8,-.8L.8,.8M-.8,.8L.8,-.8",
  plus: "M-1,0L1,0M0,-1L0,1",
} as const;

/** What is left out follows from the order of the labels, so that colour is never the only cue. */
export interface Style {
  /** `line` by default. `step` holds each value halfway to its neighbours, as a histogram does. */
  mark?: "line" | "step" | "points" | "line-points";
  color?: keyof typeof COLORS;
  dash?: keyof typeof DASHES;
  symbol?: keyof typeof SYMBOLS;
  /** Of the stroke, in pixels. */
  width?: number;
  /** The side of a symbol, in pixels. */
  symbolSize?: number;
}

function cycle<Name extends string>(table: Record<Name, unknown>, index: number): Name {
  const names = Object.keys(table) as Name[];
  return names[index % names.length];
}

/** Fills in the defaults of the `index`-th entry of a legend. */
export function completeStyle(style: Style, index: number): Required<Style> {
  const mark = style.mark ?? "line";
  return {
    mark,
    color: style.color ?? cycle(COLORS, index),
    dash: style.dash ?? (mark === "line" ? cycle(DASHES, index) : "solid"),
    symbol: style.symbol ?? cycle(SYMBOLS, index),
    width: style.width ?? (mark === "line" ? 1.6 : 1.2),
    symbolSize: style.symbolSize ?? 7.5,
  };
}
