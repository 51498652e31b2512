import { InputError } from "./errors.ts";
import { type NumberRange, requireNumber, requireRecord, show } from "./validate.ts";

/**
 * A piecewise linear function through the points (t[i], value[i]). A repeated time is a jump.
 * Without a period it keeps its first and last value outside the times given. With one, it runs
 * straight from the last point to the first point of the next period.
 */
export interface Table {
  /** Times, in order. */
  t: readonly number[];
  /** One value for each time. */
  value: readonly number[];
  /** The time after which the table repeats. */
  period?: number;
}

/** The straight stretch of a table that goes on from a given time. */
interface Line {
  /** The value at that time. */
  value: number;
  slope: number;
  /** The next table point, strictly later; Infinity after the last. */
  end: number;
}

const MAX_TABLE_POINTS = 1_000_000;

/** Lets 0.1 + 0.2 count as one period of 0.3. */
function periodSlack({ t, period = 0 }: Table): number {
  return 8 * Number.EPSILON * (Math.abs(t[0]) + period);
}

function parseColumn(name: string, input: unknown, range: NumberRange): number[] {
  const isList = Array.isArray(input) || input instanceof Float64Array ||
    input instanceof Float32Array;
  if (!isList) throw new InputError(`${name} is ${show(input)}; give a list of numbers`);
  if (input.length === 0 || input.length > MAX_TABLE_POINTS) {
    throw new InputError(`${name} has ${input.length} entries; give 1 to ${MAX_TABLE_POINTS}`);
  }
  return Array.from(
    input as ArrayLike<unknown>,
    (x, i) => requireNumber(`${name}[${i}]`, x, range),
  );
}

/** Checks a table that the user knows as `name`. */
export function parseTable(name: string, input: unknown, range: NumberRange): Table {
  const fields = requireRecord(name, input, ["t", "value", "period"]);
  const t = parseColumn(`${name}.t`, fields.t, range);
  const value = parseColumn(`${name}.value`, fields.value, range);
  if (t.length !== value.length) {
    throw new InputError(
      `${name} has ${t.length} times and ${value.length} values; give one value for each time`,
    );
  }
  for (let i = 1; i < t.length; i++) {
    if (t[i] < t[i - 1]) {
      throw new InputError(`${name}.t[${i}] is ${t[i]}, after ${t[i - 1]}; sort the table by time`);
    }
    if (t[i] === t[i - 2]) {
      throw new InputError(`${name}.t has ${t[i]} three times; a jump takes two points`);
    }
    if (t[i] > t[i - 1] && !(Math.abs(value[i] - value[i - 1]) / (t[i] - t[i - 1]) < 1e100)) {
      throw new InputError(`${name} is too steep at t = ${t[i]}; repeat the time to make a jump`);
    }
  }
  if (fields.period === undefined) return { t, value };
  const period = requireNumber(`${name}.period`, fields.period, { min: 1e-9, max: range.max });
  const table = { t, value, period };
  const span = t[t.length - 1] - t[0];
  if (span > period + periodSlack(table)) {
    throw new InputError(
      `${name}.period is ${period} but its times span ${span}; give at most one period of points`,
    );
  }
  return table;
}

/** Whether the last point lies one period after the first, so that no stretch joins them. */
function fillsPeriod(table: Table): boolean {
  const { t, period = Infinity } = table;
  return t[t.length - 1] - t[0] >= period - periodSlack(table);
}

/** The time of the table's first jump, if it has one. */
export function firstJump(table: Table): number | undefined {
  const { t, value } = table;
  const last = t.length - 1;
  const inside = t.findIndex((time, i) => time === t[i + 1] && value[i] !== value[i + 1]);
  if (inside >= 0) return t[inside];
  // A sampled periodic function closes only to rounding: sin(2π) is not 0.
  const size = value.reduce((largest, x) => Math.max(largest, Math.abs(x)), 0);
  const closes = Math.abs(value[last] - value[0]) <= 16 * Number.EPSILON * size;
  return table.period !== undefined && fillsPeriod(table) && !closes ? t[last] : undefined;
}

/** The last index i below `count` with shift + times[i] ≤ t, or −1. */
export function lastAtOrBefore(
  times: ArrayLike<number>,
  t: number,
  count: number = times.length,
  shift = 0,
): number {
  let low = -1;
  let high = count;
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (shift + times[middle] <= t) low = middle;
    else high = middle;
  }
  return low;
}

/**
 * The stretch of the table that goes on from `time`. Calling it again with the returned `end` gives
 * the next stretch, because both calls round the position of a point in the same way.
 */
export function tableLine(table: Table, time: number): Line {
  const { t, value, period } = table;
  const last = t.length - 1;
  if (period === undefined) {
    const i = lastAtOrBefore(t, time);
    if (i < 0) return { value: value[0], slope: 0, end: t[0] };
    if (i === last) return { value: value[last], slope: 0, end: Infinity };
    const slope = (value[i + 1] - value[i]) / (t[i + 1] - t[i]);
    return { value: value[i] + slope * (time - t[i]), slope, end: t[i + 1] };
  }
  let cycle = Math.floor((time - t[0]) / period);
  if (cycle * period + t[0] > time) cycle--;
  else if ((cycle + 1) * period + t[0] <= time) cycle++;
  const shift = cycle * period;
  const starts = fillsPeriod(table) ? t.findLastIndex((x) => x < t[last]) + 1 : t.length;
  const i = Math.max(0, lastAtOrBefore(t, time, starts, shift));
  const slope = i === last
    ? (value[0] - value[i]) / (t[0] + period - t[i])
    : (value[i + 1] - value[i]) / (t[i + 1] - t[i]);
  const cycleEnd = (cycle + 1) * period + t[0];
  const end = i + 1 < starts ? Math.min(shift + t[i + 1], cycleEnd) : cycleEnd;
  return { value: value[i] + slope * (time - (shift + t[i])), slope, end };
}
