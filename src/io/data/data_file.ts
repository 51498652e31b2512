/** Turns a saved file into data for `check`. */
import type { CheckData, CurveData, HistogramData, SpikeData } from "../../check/data.ts";
import { InputError } from "../../model/errors.ts";
import { MILLISECONDS, type TimeUnit } from "../../model/quantity.ts";
import {
  type BinLabel,
  evenEdges,
  givenEdges,
  survivalToHistogram,
  timeOrder,
  toHistogram,
} from "./bins.ts";
import type { Column, Sheet } from "./column.ts";
import { type FileFacts, looksLikeJson, parseJsonSheet } from "./json_sheet.ts";
import { type Cast, castColumns } from "./roles.ts";
import { parseTextSheet } from "./text_sheet.ts";

/** What the user says about a file. */
export interface ReadingHints {
  kind?: CheckData["kind"];
  /** A name for each column, or "-". */
  columns?: string[];
  bins?: BinLabel;
  paths?: number;
}

/** The data in the file's own unit of time. Spikes still lack their reset. */
export interface DataFile extends FileFacts {
  data: Exclude<CheckData, SpikeData> | Omit<SpikeData, "reset">;
  /** How the file was read, where that took a decision. */
  notes: string[];
}

/** Times printed with fewer digits were more likely chosen so than rounded. */
const FEWEST_ROUNDED_DIGITS = 4;
const EVEN_SPACING = 1e-9;

/** The table with its columns' roles. */
interface Table {
  sheet: Sheet;
  cast: Cast;
  time: Column;
  /** The factor that makes the density one per unit of the times. */
  densityScale: number;
}

function timesOf({ sheet, time }: Table, mayLack = false): Float64Array {
  const t = sheet.numbers(time, mayLack);
  const negative = t.findIndex((value) => value < 0);
  if (negative < 0) return t;
  const remedy = mayLack ? "write a survivor as inf or nan" : "times start at 0";
  return sheet.fail(negative, `the time ${t[negative]} is negative; ${remedy}`);
}

/** The rounding of each value. A column of one value throughout shows nothing of its format. */
function roundingOf(column: Column): Float64Array {
  const { values } = column;
  const varies = values.some((value) => value !== values[0]);
  return values.map((value) => varies ? column.roundingOf(value) : 0);
}

const largest = (values: Float64Array): number => values.reduce((a, b) => b > a ? b : a, 0);

function survivalOf(
  { sheet, cast }: Table,
): { values: Float64Array; rounding: Float64Array } | undefined {
  const { column } = cast.survival ?? cast.cdf ?? {};
  if (!column) return undefined;
  const values = sheet.numbers(column);
  return {
    values: cast.survival ? values : values.map((p) => 1 - p),
    rounding: roundingOf(column),
  };
}

function curveOf(table: Table): CurveData {
  const { sheet, cast, time, densityScale } = table;
  const t = timesOf(table);
  const sorted = t.toSorted();
  const step = sorted[1] - sorted[0];
  const isEven = sorted.every((x, i) => Math.abs(x - sorted[0] - i * step) <= EVEN_SPACING * x);
  const [survival, density] = [survivalOf(table), cast.density?.column];
  const scaled = (values: Float64Array): Float64Array => values.map((g) => g * densityScale);
  return {
    kind: "curve",
    t,
    density: density && scaled(sheet.numbers(density)),
    survival: survival?.values,
    rounding: {
      t: isEven || time.digits < FEWEST_ROUNDED_DIGITS ? undefined : roundingOf(time),
      density: density && scaled(roundingOf(density)),
      survival: survival?.rounding,
    },
  };
}

function histogramOf(table: Table, { bins, paths }: ReadingHints): HistogramData {
  const { sheet, cast, time, densityScale } = table;
  const label = bins ??
    (cast.centre ? "centre" : cast.t ? undefined : cast.from ? "left" : "right");
  const survival = survivalOf(table);
  const binned = cast.count ?? (survival && !label ? undefined : cast.density);
  if (!binned && !survival) {
    sheet.fail(0, "a histogram needs a column of counts or densities; name it with --columns");
  }
  if (!cast.count && paths === undefined) {
    throw new InputError("a curve that was counted from paths needs their number; give --paths");
  }
  if (!binned) {
    if (cast.density) {
      sheet.notes.push("Only the survival is checked; give --bins to check the density instead.");
    }
    return survivalToHistogram(
      sheet,
      timesOf(table),
      survival!.values,
      paths!,
      largest(survival!.rounding),
    );
  }
  const t = sheet.numbers(cast.to && cast.from ? cast.from.column : time);
  const order = timeOrder(sheet, t);
  const edges = cast.to && cast.from
    ? givenEdges(sheet, t, sheet.numbers(cast.to.column), order)
    : evenEdges(sheet, t, order, label);
  return toHistogram(
    sheet,
    binned.column,
    { edges, order },
    cast.count ? undefined : paths! * densityScale,
  );
}

function listOf(table: Table, kind: "times" | "spikes"): DataFile["data"] {
  const { sheet, cast, time } = table;
  const times = timesOf(table, kind === "times");
  const startsWithBareZero = times.lastIndexOf(0) === 0 && time.marks["."]?.row === 1;
  if (startsWithBareZero && !time.label && sheet.columns.length === 1) {
    sheet.fail(0, '"0" may be a time or the name that pandas gives a column; write 0.0 or "time"');
  }
  const resolution = time.roundingOf(largest(times));
  const senders = cast.sender && sheet.numbers(cast.sender.column);
  if (kind === "spikes") return { kind, times, senders, resolution };
  const seen = new Set<number>();
  const repeat = senders?.findIndex((sender) => seen.size === seen.add(sender).size) ?? -1;
  if (repeat >= 0) {
    sheet.fail(
      repeat,
      `sender ${senders![repeat]} fires again, so these are spike trains; give --kind spikes`,
    );
  }
  return { kind, times, resolution };
}

function kindOf({ sheet, cast }: Table, { kind, bins, paths }: ReadingHints): CheckData["kind"] {
  const hasCurve = Boolean(cast.density ?? cast.survival ?? cast.cdf);
  const isBinned = Boolean(cast.count ?? cast.from ?? cast.to ?? cast.centre ?? bins ?? paths);
  const senders = cast.sender?.column.values;
  const isTrain = (cast.spike && paths === undefined) ||
    (senders && new Set(senders).size < senders.length);
  const fitting: CheckData["kind"][] =
    cast.count || (!hasCurve && (cast.from ?? cast.to ?? cast.centre))
      ? ["histogram"]
      : hasCurve
      ? isBinned ? ["histogram", "curve"] : ["curve", "histogram"]
      : isTrain
      ? ["spikes", "times"]
      : ["times", "spikes"];
  if (kind === undefined || fitting.includes(kind)) return kind ?? fitting[0];
  return sheet.fail(
    0,
    `the columns fit the kind ${fitting[0]}, not ${kind}; name them with --columns`,
  );
}

/** Reads a table or JSON. `name` is for messages. */
export function parseDataFile(name: string, text: string, given: ReadingHints = {}): DataFile {
  const mayBeEmpty = given.paths !== undefined && (given.kind ?? "times") === "times";
  const { sheet, facts } = looksLikeJson(text) ? parseJsonSheet(name, text) : {
    sheet: parseTextSheet(name, text, { width: given.columns?.length, mayBeEmpty }),
    facts: {} as FileFacts,
  };
  const hints = { ...given, paths: given.paths ?? facts.paths };
  const cast = castColumns(sheet, given.columns);
  const clock = cast.t ?? cast.spike ?? cast.centre ?? cast.from ?? cast.to;
  if (!clock) throw new InputError(`${name} has no column of times; name it t, or give --columns`);
  const timeUnit: TimeUnit | undefined = clock.unit ?? facts.timeUnit;
  const per = cast.density?.unit;
  if (per && !timeUnit) {
    sheet.fail(0, `the density is per ${per} but the times have no unit; name it, as in t_${per}`);
  }
  const densityScale = per && timeUnit ? MILLISECONDS[timeUnit] / MILLISECONDS[per] : 1;
  const table = { sheet, cast, time: clock.column, densityScale };
  const kind = kindOf(table, hints);
  if (kind !== "times" && clock.column.values.length === 0) {
    throw new InputError(`${name} has no rows of numbers; give a table or a list of times`);
  }
  const data = kind === "curve"
    ? curveOf(table)
    : kind === "histogram"
    ? histogramOf(table, hints)
    : listOf(table, kind);
  return { ...facts, paths: hints.paths, timeUnit, data, notes: sheet.notes };
}
