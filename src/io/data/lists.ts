/** Passage times, spike trains and intervals from their columns. */
import type { SpikeData, TimesData } from "../../check/data.ts";
import { InputError } from "../../model/errors.ts";
import { NEITHER, requireFlags } from "./flags.ts";
import { columnsFlag } from "./roles.ts";
import { roundingOf } from "./rounding.ts";
import type { Rows } from "./rows.ts";
import { largest } from "./shape.ts";

/** In ms. NEST's files do not state their step, but its offsets fill one. */
const NEST_STEP = 0.1;
const FEWEST_OFFSETS = 10;
/** The largest offset must reach this part of a step to bear that step out. */
const FILLED_STEP = 0.9;
/** Survivors stamped within this part of the run's length were stopped together. */
const SAME_STOP = 0.01;

/** The time of each row, and how far saving may have moved it. */
function stampsOf(rows: Rows, mayLack: boolean): { times: Float64Array; resolution: number } {
  const { clock, reading, run } = rows;
  const times = rows.times(clock, mayLack);
  if (reading.roles[clock.index] !== "step" && run.timeStep === undefined) {
    return { times, resolution: roundingOf(clock).of(largest(times)) };
  }
  const offsetColumn = rows.column("offset");
  const offsets = offsetColumn?.numbers();
  const most = offsets ? largest(reading.column("offset")!.values) : 0;
  const isDefault = reading.clock.length >= FEWEST_OFFSETS && most > FILLED_STEP * NEST_STEP &&
    most <= NEST_STEP;
  const step = run.timeStep ?? (isDefault ? NEST_STEP : undefined);
  if (step === undefined) {
    const example = reading.timeUnit ? "0.1ms" : "0.01, or 0.1ms with --tau";
    return clock.fail(
      0,
      `${clock.name} counts steps; give their length, as in --time-step ${example}`,
    );
  }
  if (most > step) clock.fail(0, `an offset of ${most} is longer than a step; correct --time-step`);
  if (run.timeStep === undefined) {
    rows.notes.push(`A step is ${step} ms, which the offsets fill; --time-step states another.`);
  }
  return {
    times: times.map((steps, i) => steps * step - (offsets?.[i] ?? 0)),
    resolution: most > 0 ? roundingOf(offsetColumn!).of(most) : 0,
  };
}

/**
 * The file of each row, where files hold separate trains. They do not if each begins after the last
 * has ended, as the parts of one recording do.
 */
function filesOf({ reading, picked }: Rows): ((row: number) => number) | undefined {
  const starts = reading.table.details.fileStarts;
  if (!starts) return undefined;
  const { values } = reading.clock;
  const spans = starts.map((start, i) => values.slice(start, starts[i + 1]).sort())
    .sort((a, b) => a[0] - b[0]);
  if (spans.every((span, i) => i === 0 || span[0] > spans[i - 1].at(-1)!)) return undefined;
  const files = new Uint32Array(values.length);
  starts.forEach((start, i) => files.fill(i, start));
  return (row) => files[picked ? picked[row] : row];
}

/** A number for each train. Several columns, such as a neuron and a trial, name a train together. */
function sendersOf(rows: Rows): Float64Array | undefined {
  const { table, roles } = rows.reading;
  const all = table.columns.filter(({ index }) => roles[index] === "sender");
  // Beside a true sender, a column in which nothing repeats only numbers the rows.
  const repeating = all.length > 1 ? all.filter((column) => column.repeats) : all;
  const isOnlyPopulation = repeating.every((column) =>
    rows.reading.heading(column).stem === "population"
  );
  const columns = (isOnlyPopulation ? all : repeating).map((column) => rows.cut(column));
  const fileOf = filesOf(rows);
  if (!fileOf && columns.length === 0) return undefined;
  if (!fileOf && columns.length === 1 && !columns[0].isText) return columns[0].numbers();
  const numbers = new Map<string, number>();
  return new Float64Array(rows.clock.length).map((_, row) => {
    let key = `${fileOf?.(row)}`;
    for (const column of columns) key += `\n${column.text(row)}`;
    if (!numbers.has(key)) numbers.set(key, numbers.size + 1);
    return numbers.get(key)!;
  });
}

function refuseRepeatedSender(rows: Rows): void {
  const { roles } = rows.reading;
  const senders = roles.includes("sender") ? sendersOf(rows) : undefined;
  const seen = new Set<number>();
  const repeat = senders?.findIndex((sender) => seen.size === seen.add(sender).size) ?? -1;
  if (repeat < 0 || roles.includes("interval")) return;
  rows.clock.fail(
    repeat,
    `sender ${rows.column("sender")!.text(repeat)} fires again, so these are spike trains; give ` +
      `--kind spikes, or ${
        columnsFlag(roles.map((role) => role === "sender" ? undefined : role))
      } ` +
      "if each row is a path of its own",
  );
}

/** The end of the run, given the times at which the survivors were last seen. */
function stopOf(rows: Rows, seen: Float64Array): number | undefined {
  const { tMax } = rows.run;
  if (seen.length === 0) return tMax;
  const [first, last] = [seen.reduce((a, b) => Math.min(a, b)), largest(seen)];
  if (tMax !== undefined && tMax <= first) return tMax;
  if ((tMax ?? last) - first <= SAME_STOP * first && first > 0) return first;
  const span = first === last ? `at ${first}` : `at times from ${first} to ${last}`;
  const unit = rows.reading.timeUnit ?? "";
  const remedy = first > 0
    ? `give --t-max ${first}${unit} to use the data up to then`
    : "write their time as nan";
  throw new InputError(`${rows.reading.table.name}: the survivors were stopped ${span}; ${remedy}`);
}

export function timesOf(rows: Rows): TimesData {
  const { reading, run: { paths }, clock } = rows;
  const { times: stamps, resolution } = stampsOf(rows, true);
  refuseRepeatedSender(rows);
  const [event, censored, upper] = (["event", "censored", "upper"] as const).map((role) => {
    const column = rows.column(role);
    return column && requireFlags(column, role);
  });
  const survives = (row: number): boolean =>
    event?.[row] === 0 || censored?.[row] === 1 || upper?.[row] === NEITHER;
  const lost = event ? stamps.findIndex((t, row) => Number.isNaN(t) && !survives(row)) : -1;
  if (lost >= 0) clock.fail(lost, "this path crossed but has no time; give it, or remove the row");
  const isFlagged = event ?? censored ?? upper;
  const tMax = isFlagged
    ? stopOf(rows, stamps.filter((t, row) => survives(row) && t >= 0))
    : rows.run.tMax;
  const times = isFlagged ? stamps.map((t, row) => survives(row) ? NaN : t) : stamps;
  const data: TimesData = { kind: "times", times, resolution, paths, tMax };
  const listed = reading.column("lowerTimes");
  if (listed) return { ...data, lowerTimes: rows.times(listed) };
  if (!upper) return data;
  const isLower = (t: number, row: number): boolean => upper[row] === 0 && t < (tMax ?? Infinity);
  return {
    ...data,
    times: times.filter((t, row) => !isLower(t, row)),
    lowerTimes: times.filter(isLower),
  };
}

function restartOf(
  { run: { reset, refractory } }: Rows,
  found: string,
): Pick<SpikeData, "reset" | "refractory"> {
  if (reset !== undefined) return { reset, refractory };
  throw new InputError(`the file holds ${found}; give --reset, or --kind times if it does not`);
}

export function spikesOf(rows: Rows): SpikeData {
  const untimed = rows.clock.numbersOrMissing().findIndex((t) => !Number.isFinite(t));
  if (untimed >= 0) {
    rows.clock.fail(
      untimed,
      "a spike has no time; remove the row. If these are passage times with survivors, give " +
        "--kind times, and --start in place of a --reset that has no unit",
    );
  }
  const stamps = stampsOf(rows, false);
  const restart = restartOf(rows, "spike trains");
  return { kind: "spikes", ...stamps, senders: sendersOf(rows), ...restart, tMax: rows.run.tMax };
}

/** Intervals laid end to end, which loses nothing under a constant drive. */
export function intervalsOf(rows: Rows): SpikeData {
  const { times: entries, resolution } = stampsOf(rows, true);
  const endless = rows.clock.forms.findIndex((form) =>
    typeof form === "string" && /inf|∞/i.test(form)
  );
  if (endless >= 0) {
    rows.clock.fail(endless, "an interval has no end; give the spike times instead");
  }
  const intervals = entries.filter(Number.isFinite);
  const missing = entries.length - intervals.length;
  if (missing > 0) {
    rows.notes.push(`Entries without an interval are left out; there are ${missing}.`);
  }
  const times = new Float64Array(intervals.length + 1);
  intervals.forEach((interval, i) => times[i + 1] = times[i] + interval);
  rows.notes.push("The intervals are laid end to end, as those of one long recording.");
  return { kind: "spikes", times, resolution, ...restartOf(rows, "intervals between spikes") };
}
