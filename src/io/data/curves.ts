/** Curves and histograms from their columns. */
import type { CurveData, HistogramData } from "../../check/data.ts";
import { InputError } from "../../model/errors.ts";
import { MILLISECONDS } from "../../model/quantity.ts";
import { evenEdges, givenEdges, survivalToHistogram, timeOrder, toHistogram } from "./bins.ts";
import type { Column } from "./column.ts";
import type { Role } from "./heading.ts";
import { columnsFlag, recast } from "./roles.ts";
import { printedRounding, roundingOf } from "./rounding.ts";
import type { Rows } from "./rows.ts";
import { indices, largest } from "./shape.ts";

/** Times printed with fewer digits were more likely chosen so than rounded. */
const FEWEST_ROUNDED_DIGITS = 4;
/** Chosen times change their step a few times at most; rounded ones do so all along. */
const MOST_CHOSEN_STEPS = 10;
const EVEN_SPACING = 1e-9;
/** "1.0" throughout may be exact, but "1.000" shows a format. */
const FEWEST_FORMAT_PLACES = 2;

interface Curve {
  values: Float64Array;
  rounding: Float64Array;
}

/** The factor that makes a density or rate one per unit of the times, and a percentage a fraction. */
export function scaleOf({ reading }: Rows, column: Column): number {
  const { unit: per, otherUnit } = reading.heading(column);
  if (otherUnit === "%") return 0.01;
  const name = column === reading.rate ? "rate" : "density";
  if (!per || !(name === "rate" || /density/i.test(reading.roles[column.index]!))) return 1;
  if (reading.timeUnit) return MILLISECONDS[reading.timeUnit] / MILLISECONDS[per];
  return column.fail(
    0,
    `the ${name} is per ${per} but the times have no unit; name it, as in t_${per}`,
  );
}

export function valueRounding(column: Column): Float64Array {
  const { values } = column;
  const showsFormat = values.some((value) => value !== values[0]) ||
    column.findPrint(({ places }) => places >= FEWEST_FORMAT_PLACES) >= 0;
  return showsFormat ? values.map(roundingOf(column).of) : new Float64Array(values.length);
}

/** A quantity from its own column, or else from that of its natural logarithm. */
function curveIn(rows: Rows, role: Role, logRole?: Role): Curve | undefined {
  const plain = rows.column(role);
  const column = plain ?? (logRole && rows.column(logRole));
  if (!column) return undefined;
  const scale = scaleOf(rows, column);
  const rounding = valueRounding(column);
  if (plain) {
    return {
      values: plain.numbers().map((x) => x * scale),
      rounding: rounding.map((x) => x * scale),
    };
  }
  rows.notes.push(
    `The tolerance holds for the exponential of ${column.name}, so its far tail is not tested.`,
  );
  const logs = column.numbers((word) => /^-inf(inity)?$/i.test(word));
  const values = logs.map((log) => Number.isNaN(log) ? 0 : scale * Math.exp(log));
  return { values, rounding: values.map((x, i) => x && x * Math.expm1(rounding[i])) };
}

function survivalOf(rows: Rows): Curve | undefined {
  const cdf = rows.column("survival") ? undefined : curveIn(rows, "cdf");
  return cdf
    ? { ...cdf, values: cdf.values.map((p) => 1 - p) }
    : curveIn(rows, "survival", "logSurvival");
}

/**
 * The rounding of a curve's times; undefined for those that are exact, being evenly spaced or a few
 * short ones. Many short ones at uneven steps may be either, and are doubtful.
 */
export function timeRounding(clock: Column): { sure?: Float64Array; doubtful?: Float64Array } {
  const sorted = clock.values.toSorted();
  const shown = roundingOf(clock);
  const stepAt = (i: number): number => sorted[i] - sorted[i - 1];
  // A change of step is made of four times.
  const slack = EVEN_SPACING + 4 * shown.relative;
  const changes = sorted.filter((t, i) => Math.abs(stepAt(i) - stepAt(i - 1)) > slack * t).length;
  const exact = shown.relative > 0 ? clock.values.map((t) => t * shown.relative) : undefined;
  if (changes === 0) return { sure: exact };
  const isChosen = changes <= MOST_CHOSEN_STEPS;
  const { digits, of } = isChosen ? printedRounding(clock) : shown;
  if (digits >= FEWEST_ROUNDED_DIGITS) {
    return { sure: exact && isChosen ? exact : clock.values.map(of) };
  }
  return { sure: exact, doubtful: isChosen ? undefined : clock.values.map(of) };
}

export function curveOf(rows: Rows): CurveData {
  const t = rows.times();
  const density = curveIn(rows, "density", "logDensity");
  const lower = curveIn(rows, "lowerDensity", "logLowerDensity");
  const survival = survivalOf(rows);
  return {
    kind: "curve",
    t,
    density: density?.values,
    survival: survival?.values,
    ...lower && { lowerDensity: lower.values },
    rounding: {
      t: timeRounding(rows.clock).sure,
      density: density?.rounding,
      survival: survival?.rounding,
      ...lower && { lowerDensity: lower.rounding },
    },
  };
}

/** The edges of the bins, and the row of each bin. */
function binsOf(rows: Rows, binned: Column): { edges: number[]; order: number[] } {
  const { reading, clock, run } = rows;
  const all = reading.column("edges");
  const count = binned.values.findLastIndex(Number.isFinite) + 1;
  if (count > 0 && all?.length === count + 1) {
    const edges = all.numbers();
    const order = indices(count);
    return { edges: givenEdges(all, edges.subarray(0, -1), edges.subarray(1), order), order };
  }
  rows.cut(binned);
  const [from, to] = [rows.column("from"), rows.column("to")];
  const t = (from && to ? from : clock).numbers();
  const order = timeOrder(clock, t);
  if (from && to) return { edges: givenEdges(clock, t, to.numbers(), order), order };
  const role = reading.roles[clock.index];
  const label = role === "centre"
    ? role
    : role === "from"
    ? "left"
    : role === "to"
    ? "right"
    : undefined;
  return { edges: evenEdges(clock, t, order, run.bins ?? label), order };
}

export function histogramOf(rows: Rows): HistogramData {
  const { reading, clock, run: { paths, bins } } = rows;
  const counts = reading.column("count");
  const hasSurvival = reading.column("survival") ?? reading.column("cdf");
  const isPointwise = !bins && ["t", "spike"].includes(reading.roles[clock.index]!);
  const binned = counts ?? (hasSurvival && isPointwise ? undefined : reading.column("density"));
  if (!binned && !hasSurvival) {
    const spare = reading.table.columns.find(({ index }) => !reading.roles[index]);
    const remedy = spare
      ? `name it, as in ${columnsFlag(recast(reading.roles, spare, "count"))}`
      : "save one";
    clock.fail(0, `a histogram needs a column of counts or densities; ${remedy}`);
  }
  if (!counts && paths === undefined) {
    throw new InputError(
      "a curve that was counted from paths needs their number; give --paths, or --kind curve if " +
        "it was computed",
    );
  }
  if (!binned) {
    if (reading.column("density")) {
      rows.notes.push("Only the survival is checked; give --bins to check the density instead.");
    }
    const { values, rounding } = survivalOf(rows)!;
    return {
      ...survivalToHistogram(clock, rows.times(), values, paths!, largest(rounding)),
      paths,
    };
  }
  const layout = binsOf(rows, binned);
  const countsIn = (column: Column): HistogramData => {
    const filled = rows.picked ? rows.cut(column) : column.pick(indices(layout.order.length));
    return toHistogram(filled, layout, counts ? undefined : paths! * scaleOf(rows, column));
  };
  const lower = reading.column(counts ? "lowerCount" : "lowerDensity");
  return { ...countsIn(binned), ...lower && { lowerCounts: countsIn(lower).counts }, paths };
}
