/** An axis as a Vega scale and guide. Vega chooses the ticks; we say what must be in view. */
import { vega } from "../../deps/vega.ts";
import type { Axis } from "./chart.ts";
import { decimal, printable, scientific } from "./text.ts";

/** Data that vary by less than this fraction are constant: their rounding is not worth an axis. */
const NARROWEST_SPAN = 1e-6;
/** Vega's arithmetic fails nearer to the ends of the floating-point range. */
const [SMALLEST, LARGEST] = [1e-300, 1e300];
/** Leaves room between the data and a free end of the axis. */
const ZOOM = 1.08;
/** Along x, and along each type of y axis. */
const PIXELS_PER_TICK = { x: 80, linear: 42, log: 30 };

// Ten digits are enough for any tick over the narrowest span, and few enough to hide rounding.
vega.expressionFunction("decimal", (tick: number) => decimal(tick, 10));
vega.expressionFunction("scientific", (tick: number) => scientific(tick, 10));

export interface AxisParts {
  scale: vega.Scale;
  guide: vega.Axis;
  /** NaN for a value that cannot be drawn. */
  pixel(value: number): number;
}

function isDrawable(value: number | undefined, { log }: Axis): value is number {
  return Math.abs(value!) <= LARGEST && (!log || value! >= SMALLEST);
}

/** Vega's own domain would be a single point for constant data, and undefined for none. */
function domainOf(axis: Axis, columns: ArrayLike<number>[]): number[] {
  const [min, max] = [axis.min, axis.max].map((end) => isDrawable(end, axis) ? end : undefined);
  const values = [...columns, [min, max]].flatMap((column) =>
    vega.extent(Array.from(column).filter((value) => isDrawable(value, axis))) ?? []
  ).filter(Number.isFinite) as number[];
  const [least = 1, most = 1] = vega.extent(values) as number[];
  const [low, high] = [min ?? least, max ?? most];
  const size = Math.max(Math.abs(low), Math.abs(high));
  if (high - low <= NARROWEST_SPAN * size || size < SMALLEST) {
    const half = size < SMALLEST ? 1 : size / 2;
    return [min ?? low - half, Math.max(low, high) + half];
  }
  const [from, to] = (axis.log ? vega.zoomLog : vega.zoomLinear)([low, high], null, ZOOM);
  return [min ?? (isDrawable(from, axis) ? from : low), max ?? Math.min(to, LARGEST)];
}

/** The axis `name`, `length` pixels long, that shows `columns`. */
export function axisParts(
  name: "x" | "y",
  axis: Axis,
  columns: ArrayLike<number>[],
  length: number,
): AxisParts {
  const type = axis.log ? "log" : "linear";
  const domain = domainOf(axis, columns);
  const range = name === "x" ? [0, length] : [length, 0];
  const [low, high] = domain.map(Math.abs);
  const size = Math.max(low, high);
  const isPlain = size < 1e5 && (axis.log ? low : size) >= 1e-3;
  const label = `${isPlain ? "decimal" : "scientific"}(datum.value)`;
  // Vega leaves the minor ticks of a log axis without a label, even where there are no others.
  const signal = axis.log && high > 10 * low ? `datum.label && ${label}` : label;
  const spacing = name === "x" ? PIXELS_PER_TICK.x : PIXELS_PER_TICK[type];
  const toPixel = vega.scale(type)().domain(domain).range(range);
  return {
    scale: { name, type, domain, range, zero: false },
    guide: {
      scale: name,
      orient: name === "x" ? "bottom" : "left",
      title: printable(axis.label),
      tickCount: Math.max(4, Math.round(length / spacing)),
      ...axis.whole && { tickMinStep: 1 },
      encode: { labels: { update: { text: { signal } } } },
    },
    pixel: (value) => isDrawable(value, axis) ? toPixel(value) : NaN,
  };
}
