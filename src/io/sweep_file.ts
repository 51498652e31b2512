import { coordinates } from "../sweep/axes.ts";
import { columnUnit, valueColumns } from "../sweep/columns.ts";
import type { PointResult } from "../sweep/measure.ts";
import type { Sweep } from "../sweep/sweep.ts";
import { RESULT_FORMAT_VERSION } from "./formats.ts";

/** A name with its unit, in letters that R and pandas keep: `mean_ms`, `noiseDw_mV_per_sqrt_ms`. */
function heading(name: string, unit?: string): string {
  if (!unit || name.endsWith(unit)) return name;
  const plain = unit.replace(/^1/, "").replace("/", "_per_").replace(/[\^)]/g, "");
  return `${name}_${plain}`.replace(/[_(*]+/g, "_");
}

/** A result holds Infinity as the largest double, which would pass for a value. */
function restored(value: number | null | undefined): number {
  return value === Number.MAX_VALUE ? Infinity : value ?? NaN;
}

/** One row for each point, or for each time of each point. It holds no text of the user's. */
function* csv(sweep: Sweep, results: readonly PointResult[]): Generator<string> {
  const names = valueColumns(sweep);
  const headings = [
    ...sweep.axes.map(({ name, unit }) => heading(name, unit)),
    ...names.map((name) => heading(name, columnUnit(sweep, name))),
  ];
  yield `${[...headings, "errorEstimate", "status"].join(",")}\n`;
  for (const { index, columns, errorEstimate, status } of results) {
    const point = Object.values(coordinates(sweep, index));
    let rows = "";
    for (let row = 0; row < (columns[0]?.length ?? 1); row++) {
      const values = names.map((_, k) => restored(columns[k]?.[row]));
      rows += `${[...point, ...values, errorEstimate ?? NaN, status].join(",")}\n`;
    }
    yield rows;
  }
}

function* json(sweep: Sweep, results: readonly PointResult[]): Generator<string> {
  yield `{\n  "formatVersion": ${RESULT_FORMAT_VERSION},\n  "sweep": ${JSON.stringify(sweep)},\n`;
  if (sweep.clock) yield `  "timeUnit": "${sweep.clock.unit}",\n`;
  yield `  "points": [`;
  for (const { index, columns, ...facts } of results) {
    const values = valueColumns(sweep).map((name, k) => [
      name,
      sweep.curves ? columns[k] ?? null : restored(columns[k]?.[0]),
    ]);
    const point = { ...coordinates(sweep, index), ...Object.fromEntries(values), ...facts };
    yield `${index === 0 ? "" : ","}\n    ${JSON.stringify(point)}`;
  }
  yield "\n  ]\n}\n";
}

/** All results of a sweep, in order. Nothing in it depends on how the work was split or timed. */
export const SWEEP_WRITERS = { csv, json };
