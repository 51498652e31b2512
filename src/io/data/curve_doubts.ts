/** The other ways to read a curve or a histogram. */
import type { CurveData, HistogramData } from "../../check/data.ts";
import type { Column } from "./column.ts";
import { timeRounding } from "./curves.ts";
import { dataOf } from "./data.ts";
import type { Doubt } from "./doubts.ts";
import type { Role } from "./heading.ts";
import type { Reading } from "./reading.ts";
import { columnsFlag, recast } from "./roles.ts";
import type { Run } from "./rows.ts";
import {
  curveShape,
  fallsEvenly,
  isGrid,
  isWhole,
  largest,
  looksCounted,
  neverFalls,
} from "./shape.ts";

/** Columns that are left out, or whose name has two meanings. */
export function* curveDoubts(reading: Reading, run: Run): Generator<Doubt> {
  const { roles, clock, table, hints } = reading;
  const taking = (column: Column, role: Role, without?: Column) => () =>
    dataOf((without ? reading.recast(without) : reading).recast(column, role), run).data;
  for (const column of reading.open) {
    if (column.isText || column.length !== clock.length || isWhole(column.values)) continue;
    const shape = curveShape(column.values, clock.values);
    const isCdf = shape === "rising" && largest(column.values) <= 1;
    const role = isCdf ? "cdf" : shape === "survival" ? shape : "density";
    if (role === "density" && shape !== role && roles.includes(role)) continue;
    yield {
      refusal: `${table.name}: ${column.name} would fail as the ${role}; give ` +
        `${columnsFlag(recast(roles, column, role))} to check it, or ${
          columnsFlag(roles)
        } to leave it out`,
      undoes: "pass",
      data: taking(column, role, role === "cdf" ? reading.column("survival") : undefined),
    };
  }
  const [used, spare] = [reading.column("survival"), reading.column("cdf")];
  if (used && spare) {
    yield {
      refusal: `${table.name}: ${used.name} passes but ${spare.name} does not; give ` +
        `${columnsFlag(recast(roles, used))} to see why, or ${columnsFlag(recast(roles, spare))}`,
      undoes: "pass",
      data: taking(spare, "cdf", used),
    };
  }
  const density = reading.column("density");
  if (
    density && !reading.heading(density).role &&
    curveShape(density.values, clock.values) === "rising" &&
    // A distribution function is judged as 1 − P, so values under rounding would pass whatever they are.
    density.values.some((value) => value > Number.EPSILON)
  ) {
    yield {
      refusal: `${table.name}: ${density.name} may be a density or a distribution function; give ` +
        `${columnsFlag(roles)} or ${columnsFlag(recast(roles, density, "cdf"))}`,
      undoes: "fail",
      data: taking(density, "cdf"),
    };
  }
  const survival = reading.column("survival");
  if (
    survival && !hints.columns && /^pt?$/.test(reading.heading(survival).stem) &&
    !roles.includes("density")
  ) {
    yield {
      refusal: `${table.name}: ${survival.name} may be a survival or a density; give ` +
        `${columnsFlag(roles)} or ${columnsFlag(recast(roles, survival, "density"))}`,
      undoes: "fail",
      data: taking(survival, "density"),
    };
  }
}

/** A column that no name makes a density may be the probability of each bin, undivided by its width. */
export function* massDoubts(reading: Reading, data: CurveData | HistogramData): Generator<Doubt> {
  const { table, hints, clock, roles } = reading;
  const column = reading.column("density");
  if (!column || hints.columns || roles.includes("count")) return;
  const { role, stem } = reading.heading(column);
  if ((role && !/^[pf]t?$/.test(stem)) || (data.kind === "curve" && !isGrid(clock.values))) return;
  const divided = (): CurveData | HistogramData => {
    if (data.kind === "histogram") {
      const { counts, edges } = data;
      return { ...data, counts: Array.from(counts, (n, i) => n / (edges[i + 1] - edges[i])) };
    }
    const step = clock.values[1] - clock.values[0];
    const [density, rounding] = [data.density, data.rounding!.density].map((values) =>
      (values as Float64Array).map((x) => x / step)
    );
    return { ...data, density, rounding: { ...data.rounding, density: rounding } };
  };
  yield {
    refusal: `${table.name}: ${column.name} fits only as the probability of each bin; divide it ` +
      `by the bins' width, or give ${columnsFlag(roles)} if it is meant as the density`,
    undoes: "fail",
    data: divided,
  };
}

/** Whether the curve was computed at exactly its times, unless `--kind curve` says so. */
export function* gridDoubts({ table, clock, hints }: Reading, data: CurveData): Generator<Doubt> {
  if (hints.kind) return;
  const { doubtful } = timeRounding(clock);
  if (doubtful) {
    yield {
      refusal:
        `${table.name}: the curve fits only if its times were rounded; save them with more ` +
        "digits, or give --kind curve if they are exact",
      undoes: "fail",
      data: () => ({ ...data, rounding: { ...data.rounding, t: doubtful } }),
    };
  }
  const quantity = data.density ? "density" : "survival";
  const values = data[quantity] as Float64Array | undefined;
  if (!values || !neverFalls(clock.values)) return;
  const perBin = data.density ? values : values.subarray(1).map((p, i) => values[i] - p);
  const rounding = largest(data.rounding![quantity] as Float64Array);
  const isEmpirical = !data.density && !isGrid(clock.values) && fallsEvenly(perBin, rounding);
  if (!isEmpirical && !looksCounted(perBin, rounding)) return;
  const sign = isEmpirical ? "falls in equal steps" : "jitters";
  yield {
    refusal: `${table.name}: the ${quantity} ${sign} as if it was counted from paths; give their ` +
      "number with --paths, or --kind curve if it was computed",
    undoes: "fail",
    isEvident: true,
  };
}
