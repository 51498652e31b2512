import { type PointResult, valueColumns } from "../sweep/measure.ts";
import { coordinates, type Sweep } from "../sweep/sweep.ts";
import { RESULT_FORMAT_VERSION } from "./formats.ts";

/** One row for each point, or for each time of each point. It holds no text of the user's. */
function* csv(sweep: Sweep, results: readonly PointResult[]): Generator<string> {
  const names = valueColumns(sweep);
  yield `${
    [...sweep.axes.map(({ name }) => name), ...names, "errorEstimate", "status"].join(",")
  }\n`;
  for (const { index, columns, errorEstimate, status } of results) {
    const point = Object.values(coordinates(sweep, index));
    let rows = "";
    for (let row = 0; row < (columns[0]?.length ?? 1); row++) {
      const values = names.map((_, k) => columns[k]?.[row] ?? NaN);
      rows += `${[...point, ...values, errorEstimate ?? NaN, status].join(",")}\n`;
    }
    yield rows;
  }
}

function* json(sweep: Sweep, results: readonly PointResult[]): Generator<string> {
  yield `{\n  "formatVersion": ${RESULT_FORMAT_VERSION},\n  "sweep": ${
    JSON.stringify(sweep)
  },\n  "points": [`;
  for (const { index, columns, ...facts } of results) {
    const values = valueColumns(sweep).map((name, k) => [
      name,
      (sweep.curves ? columns[k] : columns[k]?.[0]) ?? null,
    ]);
    const point = { ...coordinates(sweep, index), ...Object.fromEntries(values), ...facts };
    yield `${index === 0 ? "" : ","}\n    ${JSON.stringify(point)}`;
  }
  yield "\n  ]\n}\n";
}

/** All results of a sweep, in order. Nothing in it depends on how the work was split or timed. */
export const SWEEP_WRITERS = { csv, json };
