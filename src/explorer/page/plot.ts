/** Draws one panel of a chart on a canvas, under a legend in HTML. */
import type { Panel, Series } from "../../report/plot/chart.ts";
import { COLORS, DASHES } from "../../report/plot/style.ts";
import { element } from "./dom.ts";
import { type Scale, scaleOf } from "./scale.ts";

const FONT = "14px system-ui, sans-serif";
const [INK, GRID] = ["#39424e", "#e6e9ee"];
/** In CSS pixels. */
const MARGIN = { top: 10, right: 16, bottom: 44, label: 30 };
const TICK_SPACING = { x: 60, y: 32 };
const LINE_WIDTH = 2.5;
const DOT_RADIUS = 4.5;
const HEADROOM = 0.06;

type Pen = CanvasRenderingContext2D;
type Place = (value: number) => number;

function placer({ min, max }: Scale, from: number, to: number): Place {
  // A canvas drops a line to a point that is very far outside it.
  const share = (value: number): number => Math.max(-50, Math.min(50, (value - min) / (max - min)));
  return (value) => from + (to - from) * share(value);
}

function drawSeries(pen: Pen, series: Series, atX: Place, atY: Place): void {
  const { x, y, mark, color = "blue", dash = "solid", width = LINE_WIDTH } = series;
  pen.strokeStyle = pen.fillStyle = COLORS[color];
  pen.lineWidth = width;
  pen.setLineDash(dash === "solid" ? [] : DASHES[dash].map((length) => length * width / 2));
  pen.beginPath();
  for (let i = 0, isDown = false; i < x.length; i++) {
    const wasDown = isDown;
    isDown = Number.isFinite(x[i] + y[i]);
    if (!isDown) continue;
    const [left, top] = [atX(x[i]), atY(y[i])];
    if (wasDown && mark !== "points") pen.lineTo(left, top);
    else pen.moveTo(left, top);
    if (mark === "points") pen.arc(left, top, DOT_RADIUS, 0, 2 * Math.PI);
  }
  if (mark === "points") pen.fill();
  else pen.stroke();
}

function drawPanel(pen: Pen, panel: Panel, width: number, height: number): void {
  const { series, rules = [] } = panel;
  const [top, right, bottom] = [MARGIN.top, width - MARGIN.right, height - MARGIN.bottom];
  const levels = rules.flatMap((rule) => "y" in rule ? [rule.y] : []);
  const count = (length: number, spacing: number): number =>
    Math.max(3, Math.floor(length / spacing));
  const heights = [levels, ...series.map(({ y }) => y)];
  const y = scaleOf(panel.y, heights, count(bottom - top, TICK_SPACING.y), HEADROOM);
  pen.font = FONT;
  const left = MARGIN.label +
    Math.max(36, ...y.ticks.map(({ text }) => pen.measureText(text).width));
  const x = scaleOf(panel.x, series.map(({ x }) => x), count(right - left, TICK_SPACING.x));
  const [atX, atY] = [placer(x, left, right), placer(y, bottom, top)];

  pen.fillStyle = GRID;
  for (const { value } of y.ticks) pen.fillRect(left, Math.round(atY(value)), right - left, 1);
  pen.fillStyle = COLORS.grey;
  pen.fillRect(left, bottom, right - left, 1);
  for (const { value } of x.ticks) pen.fillRect(Math.round(atX(value)), bottom, 1, 5);
  for (const rule of rules) {
    if ("y" in rule) pen.fillRect(left, Math.round(atY(rule.y)), right - left, 1);
    else pen.fillRect(Math.round(atX(rule.x)), top, 1, bottom - top);
  }

  pen.fillStyle = INK;
  pen.textBaseline = "middle";
  pen.textAlign = "right";
  for (const { value, text } of y.ticks) pen.fillText(text, left - 7, atY(value));
  for (const rule of rules) {
    if ("y" in rule && rule.label) pen.fillText(rule.label, right, atY(rule.y) - 9);
  }
  pen.textAlign = "center";
  for (const { value, text } of x.ticks) pen.fillText(text, atX(value), bottom + 15);
  pen.fillText(panel.x.label, (left + right) / 2, bottom + 35);
  pen.save();
  pen.rotate(-Math.PI / 2);
  pen.fillText(panel.y.label, -(top + bottom) / 2, 10, bottom + top);
  pen.restore();

  pen.beginPath();
  pen.rect(left - 2, top - 2, right - left + 2 + DOT_RADIUS, bottom - top + 4);
  pen.clip();
  pen.lineJoin = "bevel";
  for (const each of series) drawSeries(pen, each, atX, atY);
}

function legendEntry({ label, mark, color = "blue", dash = "solid" }: Series): HTMLElement {
  const shape = mark === "points" ? "dot" : dash;
  const swatch = element("i", { class: shape, style: `color: ${COLORS[color]}` });
  return element("span", {}, swatch, label!);
}

export class Plot {
  readonly figure: HTMLElement;
  private readonly canvas = element("canvas", { role: "img" });
  private readonly caption = element("figcaption");
  private panel?: Panel;
  private captionKey = "";
  private size = { width: 0, height: 0 };

  constructor() {
    this.figure = element("figure", {}, this.caption, this.canvas);
    new ResizeObserver(([{ contentRect }]) => {
      this.size = contentRect;
      this.draw();
    }).observe(this.canvas);
  }

  show(panel: Panel): void {
    this.panel = panel;
    this.draw();
    const { title = "", x, y, series } = panel;
    const named = new Map(series.filter(({ label }) => label).map((each) => [each.label, each]));
    const key = `${title || y.label}: ${[...named.keys()].join(", ")}, against ${x.label}`;
    if (key === this.captionKey) return;
    this.captionKey = key;
    this.canvas.setAttribute("aria-label", key);
    this.caption.replaceChildren(element("b", {}, title), ...[...named.values()].map(legendEntry));
  }

  private draw(): void {
    const { canvas, panel, size: { width, height } } = this;
    if (!panel || width === 0) return;
    const [across, down] = [width, height].map((length) => Math.round(length * devicePixelRatio));
    // Setting a size costs a fresh buffer and a layout, even if it is the same.
    if (canvas.width !== across) canvas.width = across;
    if (canvas.height !== down) canvas.height = down;
    const pen = canvas.getContext("2d")!;
    pen.clearRect(0, 0, across, down);
    pen.save();
    pen.scale(devicePixelRatio, devicePixelRatio);
    drawPanel(pen, panel, width, height);
    pen.restore();
  }
}
