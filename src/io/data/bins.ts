/** Turns the rows of a histogram, or of a survival curve counted from paths, into bins. */
import type { HistogramData } from "../../check/data.ts";
import { InputError } from "../../model/errors.ts";
import type { Column } from "./column.ts";
import { roundingOf } from "./rounding.ts";
import { GRID_SLACK } from "./shape.ts";

/** Which point of its bin a row's time is. */
export type BinLabel = "left" | "centre" | "right";
export const BIN_LABELS: readonly BinLabel[] = ["left", "centre", "right"];

/** The rows in the order of their times, which must differ. */
export function timeOrder(clock: Column, t: Float64Array): number[] {
  const order = Array.from(t.keys()).sort((i, j) => t[i] - t[j]);
  const repeat = order.find((row, i) => t[row] === t[order[i - 1]]);
  if (repeat !== undefined) {
    clock.fail(repeat, `the time ${t[repeat]} comes twice; give each bin once`);
  }
  return order;
}

/** The edges of bins that are labelled by one time each, and so must be evenly spaced. */
export function evenEdges(
  clock: Column,
  t: Float64Array,
  order: number[],
  label?: BinLabel,
): number[] {
  if (label === undefined) {
    throw new InputError(
      "a histogram's times may be the left edges, centres or right edges of its bins; " +
        "give --bins left, centre or right",
    );
  }
  if (order.length < 2) clock.fail(0, "one time does not give a bin's width; give both edges");
  const first = t[order[0]];
  const width = (t[order[order.length - 1]] - first) / (order.length - 1);
  const stray = order.find((row, i) => Math.abs(t[row] - first - i * width) > GRID_SLACK * width);
  if (stray !== undefined) {
    clock.fail(stray, "the bins are uneven; give both edges, in columns named from and to");
  }
  const origin = first - width * BIN_LABELS.indexOf(label) / 2;
  return Array.from({ length: order.length + 1 }, (_, i) => origin + i * width);
}

/** The edges of bins that give both of theirs. */
export function givenEdges(
  clock: Column,
  from: Float64Array,
  to: Float64Array,
  order: number[],
): number[] {
  order.forEach((row, i) => {
    const next = from[order[i + 1]] ?? to[row];
    if (to[row] > from[row] && Math.abs(next - to[row]) <= GRID_SLACK * (to[row] - from[row])) {
      return;
    }
    clock.fail(row, "this bin does not end where the next begins; give empty bins too, as 0");
  });
  return [...order.map((row) => from[row]), to[order[order.length - 1]]];
}

/** Bins of counts, or of densities that `scale` times a bin's width turns into counts. */
export function toHistogram(
  column: Column,
  bins: { edges: number[]; order: number[] },
  scale?: number,
): HistogramData {
  const values = column.numbers();
  const roundingAt = roundingOf(column).of;
  let rounding = 0;
  const counts = bins.order.map((row, i) => {
    if (values[row] < 0 || (scale === undefined && !Number.isInteger(values[row]))) {
      column.fail(row, `${column.name} has ${values[row]}, which no count of passages gives`);
    }
    if (scale === undefined) return values[row];
    const factor = scale * (bins.edges[i + 1] - bins.edges[i]);
    rounding += factor * roundingAt(values[row]);
    return factor * values[row];
  });
  // Nothing happens before 0, so a bin that reaches back past it begins there.
  const early = bins.edges.findIndex((edge) => edge > GRID_SLACK * (bins.edges[1] - bins.edges[0]));
  const merged = Math.max(1, early);
  const edges = early === 0 ? bins.edges : [0, ...bins.edges.slice(merged)];
  const head = counts.slice(0, merged).reduce((sum, count) => sum + count);
  return { kind: "histogram", edges, counts: [head, ...counts.slice(merged)], rounding };
}

/** The passages between the times of a survival curve that was counted from `paths` paths. */
export function survivalToHistogram(
  clock: Column,
  t: Float64Array,
  survival: Float64Array,
  paths: number,
  rounding: number,
): HistogramData {
  const rows = timeOrder(clock, t).filter((row) => t[row] > 0);
  const counts = rows.map((row, i) => {
    const fall = (i === 0 ? 1 : survival[rows[i - 1]]) - survival[row];
    if (fall < 0 || survival[row] < 0) {
      clock.fail(
        row,
        `the survival goes to ${survival[row]}, which no count of paths does; drop --paths`,
      );
    }
    return fall * paths;
  });
  return {
    kind: "histogram",
    edges: [0, ...rows.map((row) => t[row])],
    counts,
    rounding: rounding * paths,
  };
}
