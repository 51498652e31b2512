/** The range and the ticks of a linear axis. */
import { roundToDigits } from "../../model/digits.ts";
import type { Axis } from "../../report/plot/chart.ts";

export interface Scale {
  min: number;
  max: number;
  ticks: { value: number; text: string }[];
}

/** Plain decimals between these sizes, and powers of ten outside. */
const PLAIN = { least: 1e-3, most: 1e5 };
/** Under this, the steps between ticks would underflow. */
const LEAST_SPAN = 1e-300;

export function numberText(value: number, digits: number): string {
  const [rounded, size] = [roundToDigits(value, digits), Math.abs(value)];
  const isPlain = value === 0 || (size >= PLAIN.least && size < PLAIN.most);
  return (isPlain ? String(rounded) : rounded.toExponential().replace("+", "")).replace(/^-/, "−");
}

/** `margin` is the share of the span that is left free at an end that follows the data. */
export function scaleOf(axis: Axis, lists: ArrayLike<number>[], ticks: number, margin = 0): Scale {
  let [low, high] = [Infinity, -Infinity];
  for (const list of lists) {
    for (let i = 0; i < list.length; i++) {
      if (!Number.isFinite(list[i])) continue;
      low = Math.min(low, list[i]);
      high = Math.max(high, list[i]);
    }
  }
  if (low > high) [low, high] = [0, 0];
  const free = margin * (high - low);
  const min = axis.min ?? (low === 0 ? 0 : low - free);
  const wanted = axis.max ?? high + free;
  const max = wanted - min > LEAST_SPAN ? wanted : min + (Math.abs(min) || 1);
  const rough = (max - min) / ticks;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10);
  const first = Math.ceil(min / step);
  const values = Array.from({ length: ticks + 1 }, (_, i) => roundToDigits((first + i) * step, 12));
  const inside = values.filter((value) => value <= max);
  return { min, max, ticks: inside.map((value) => ({ value, text: numberText(value, 12) })) };
}
