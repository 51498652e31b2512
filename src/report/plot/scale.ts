/** The range and the ticks of an axis. */
import { vega } from "../../deps/vega.ts";
import type { Axis } from "./chart.ts";
import { decimal, scientific } from "./text.ts";

/** Data that vary by less than this fraction are constant: their rounding is not worth an axis. */
const NARROWEST_SPAN = 1e-6;
/** Vega's arithmetic fails nearer to the ends of the floating-point range. */
const SMALLEST = 1e-300;
const LARGEST = 1e300;
/** Enough for any tick over the narrowest span, and few enough to hide rounding. */
const TICK_DIGITS = 10;
/** The room left between the data and a free end of an axis, as a fraction of the span. */
const MARGIN = 0.04;

export interface Scale {
  log: boolean;
  domain: [number, number];
  ticks: number[];
  labels: string[];
  /** Where a value lies, from 0 to 1 within the domain; NaN if it cannot be drawn. */
  position(value: number): number;
}

function isDrawable(value: number, log: boolean): boolean {
  return Math.abs(value) <= LARGEST && (!log || value >= SMALLEST);
}

function extent(columns: readonly ArrayLike<number>[], log: boolean): [number, number] {
  let [low, high] = [Infinity, -Infinity];
  for (const column of columns) {
    for (let i = 0; i < column.length; i++) {
      if (!isDrawable(column[i], log)) continue;
      low = Math.min(low, column[i]);
      high = Math.max(high, column[i]);
    }
  }
  return low <= high ? [low, high] : log ? [1, 10] : [0, 1];
}

function chooseDomain(axis: Axis, columns: readonly ArrayLike<number>[]): [number, number] {
  const log = axis.log ?? false;
  const [to, from] = log ? [Math.log10, (power: number) => 10 ** power] : [Number, Number];
  const [min, max] = [axis.min, axis.max].map((end) =>
    end !== undefined && isDrawable(end, log) ? end : undefined
  );
  const [least, most] = extent(columns, log);
  const low = to(min ?? Math.min(least, max ?? least));
  const high = to(max ?? Math.max(most, min ?? most));
  const size = log ? 1 : Math.max(Math.abs(low), Math.abs(high));
  if (high - low > NARROWEST_SPAN * size && size >= SMALLEST) {
    const margin = MARGIN * (high - low);
    return [min ?? from(low - margin), max ?? from(Math.min(high + margin, to(LARGEST)))];
  }
  const half = size < SMALLEST ? 1 : size / 2;
  return [min ?? from(low - half), from(Math.max(low, high) + half)];
}

function linearTicks(domain: [number, number], count: number): number[] {
  return vega.scale("linear")().domain(domain).ticks(count);
}

/** Powers of ten; on a short axis also 2 and 5 times them, and on a very short one even steps. */
function logTicks([low, high]: [number, number], count: number): number[] {
  const decades = Math.log10(high / low);
  if (decades < 1) return linearTicks([low, high], count);
  const [first, last] = [Math.floor(Math.log10(low)), Math.ceil(Math.log10(high))];
  const stride = Math.ceil((last - first) / (2 * count));
  const mantissas = decades < 2.5 ? [1, 2, 5] : [1];
  const ticks: number[] = [];
  for (let power = stride * Math.ceil(first / stride); power <= last; power += stride) {
    ticks.push(...mantissas.map((mantissa) => Number(`${mantissa}e${power}`)));
  }
  return ticks.filter((tick) => tick >= low && tick <= high);
}

function tickLabels(ticks: number[], log: boolean): string[] {
  const sizes = ticks.map(Math.abs);
  const largest = Math.max(...sizes);
  const isPlain = largest < 1e5 && (log ? Math.min(...sizes) : largest) >= 1e-3;
  return ticks.map((tick) => (isPlain ? decimal : scientific)(tick, TICK_DIGITS));
}

/** The scale of an axis that shows `columns`, with about `count` ticks. */
export function makeScale(axis: Axis, columns: readonly ArrayLike<number>[], count: number): Scale {
  const log = axis.log ?? false;
  const domain = chooseDomain(axis, columns);
  const ticks = (log ? logTicks : linearTicks)(domain, count);
  const [low, high] = log ? domain.map(Math.log) : domain;
  const position = (value: number): number =>
    isDrawable(value, log) ? ((log ? Math.log(value) : value) - low) / (high - low) : NaN;
  return { log, domain, ticks, labels: tickLabels(ticks, log), position };
}
