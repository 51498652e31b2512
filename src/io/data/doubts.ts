/** What a file leaves open. No verdict is given that another reading of it would overturn. */
import type { CheckData, TimesData } from "../../check/data.ts";
import type { Column } from "./column.ts";
import { dataOf } from "./data.ts";
import { flagsOf, UNREADABLE } from "./flags.ts";
import { parseHeading, type Role } from "./heading.ts";
import { Reading } from "./reading.ts";
import { columnsFlag, recast } from "./roles.ts";
import type { Run } from "./rows.ts";
import { curveShape, indices, isGrid, isWhole, largest, neverFalls } from "./shape.ts";
import type { FileKind } from "./table.ts";

/** Another way to read a file. */
export interface Doubt {
  /** The cause and the flag that settles it. */
  refusal: string;
  /**
   * The verdict that it puts in doubt. An unlikely reading cannot undo a pass, since data do not fit
   * a model by accident; and a column that was left out cannot undo the failure of another.
   */
  undoes: "pass" | "fail" | "either";
  /** The data if it is right. Without them, the verdict is in doubt whatever they would show. */
  data?: () => CheckData;
  /** Whether the file itself points to it, so that even an estimate must wait for the answer. */
  isEvident?: boolean;
}

/** A shorter list may look like a smooth curve by chance. */
const FEWEST_CURVE_POINTS = 16;
/** A run that stops at a step may stamp its survivors this part of its length early. */
const LAST_STEP = 0.01;

/** Quantities that a curve can hold twice. The first of a pair is the one checked. */
const SPARES: [Role, Role][] = [
  ["density", "logDensity"],
  ["lowerDensity", "logLowerDensity"],
  ["survival", "cdf"],
  ["survival", "logSurvival"],
  ["cdf", "logSurvival"],
];

function* curveDoubts(reading: Reading, run: Run): Generator<Doubt> {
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
  for (const pair of SPARES) {
    const [used, spare] = pair.map((role) => reading.column(role));
    if (!used || !spare) continue;
    yield {
      refusal: `${table.name}: ${used.name} passes but ${spare.name} does not; give ` +
        `${columnsFlag(recast(roles, used))} to see why, or ${columnsFlag(recast(roles, spare))}`,
      undoes: "pass",
      data: taking(spare, pair[1], used),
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

/** Columns beside a list that may sort its rows into kinds. */
function* groupDoubts({ open, roles, table, clock, kind }: Reading): Generator<Doubt> {
  for (const column of open) {
    if (column.length !== clock.length || column.variety() === column.length) continue;
    if (!column.isText && !isWhole(column.values) && column.variety() > column.length / 2) continue;
    const named = parseHeading(column.label).role;
    const isFlag = kind === "times" && (!flagsOf(column, "upper").includes(UNREADABLE) ||
      named === "upper" || named === "event" || named === "censored");
    const [role, meaning] = isFlag
      ? ["event", "is 1 for a passage and 0 for a survivor (upper if for the two bounds)"] as const
      : ["sender", "tells spike trains apart"] as const;
    yield {
      refusal: `${table.name}: ${column.name} sorts the rows into groups; give ` +
        `${columnsFlag(recast(roles, column, role))} if it ${meaning}, or ${
          columnsFlag(roles)
        } to pool them`,
      undoes: isFlag ? "either" : "fail",
      isEvident: true,
    };
  }
}

/** A plain list may be of another kind than passage times. */
function* kindDoubts(reading: Reading, run: Run, { times }: TimesData): Generator<Doubt> {
  const { table, hints, clock, roles } = reading;
  if (hints.kind || run.paths !== undefined || roles.filter(Boolean).length > 1) return;
  const values = times as Float64Array;
  const other = (kind: FileKind, meaning: string): Doubt => ({
    refusal:
      `${table.name} may hold passage times or ${meaning}; give --kind times or --kind ${kind}` +
      (run.reset === undefined ? " with --reset" : ""),
    undoes: "fail",
    data: run.reset === undefined
      ? undefined
      : () => dataOf(new Reading(table, { ...hints, kind }), run).data,
  });
  const starts = table.details.fileStarts ?? [0];
  const areInOrder = starts.every((start, i) => neverFalls(values.subarray(start, starts[i + 1])));
  if (run.reset !== undefined && areInOrder) yield other("spikes", "the spikes of one neuron");
  if (run.reset !== undefined) yield other("intervals", "intervals between spikes");
  const shape = values.length >= FEWEST_CURVE_POINTS &&
    (isGrid(values) ? "grid" : curveShape(values));
  if (!shape || shape === "rising") return;
  yield {
    refusal: `${table.name}: ${clock.name} runs as smoothly as a ${shape}; save a curve with its ` +
      "times and name both with --columns, or give --kind times if these are passage times",
    undoes: "fail",
    isEvident: true,
  };
}

/** Survivors that a program wrote as the last time of the run, or as the 0 of a fresh array. */
function* survivorDoubts({ table, timeUnit }: Reading, data: TimesData): Generator<Doubt> {
  const times = data.times as Float64Array;
  const countOf = (time: number): number => times.reduce((sum, t) => sum + Number(t === time), 0);
  const last = largest(times);
  const { tMax = last } = data;
  const stands = (time: number, next: number): boolean => countOf(time) > 2 * countOf(next) + 1;
  const before = times.reduce((most, t) => t < last && t > most ? t : most, 0);
  if (data.tMax !== last && last <= tMax && tMax - last <= LAST_STEP * tMax && countOf(last) > 1) {
    yield {
      refusal: `${table.name}: ${countOf(last)} times are ${last}, the largest; give ` +
        `--t-max ${last}${timeUnit ?? ""} if they are survivors, or else a --t-max well past it`,
      undoes: "fail",
      data: () => ({ ...data, tMax: last }),
      isEvident: stands(last, before),
    };
  }
  if (stands(0, times.reduce((least, t) => t > 0 && t < least ? t : least, Infinity))) {
    yield {
      refusal: `${table.name}: ${
        countOf(0)
      } times are 0, as if they were survivors; write those as nan`,
      undoes: "fail",
      data: () => ({ ...data, tMax, times: times.map((t) => t || NaN) }),
      isEvident: true,
    };
  }
}

/** Data with what was assumed for them, and the other readings. */
export interface Interpretation {
  data: CheckData;
  notes: string[];
  doubts: Doubt[];
}

/** Blank lines in a list are survivors if the run had an end and they lie as entries do. */
function withBlanks({ table }: Reading, data: TimesData): Interpretation {
  const { blanks } = table.details;
  if (!blanks || data.paths !== undefined) return { data, notes: [], doubts: [] };
  const { count, areScattered } = blanks;
  const rows = data.times.length;
  const paths = rows + count;
  if (areScattered && data.tMax !== undefined) {
    const note =
      `Blank lines count as survivors; there are ${count}. If they are none, give --paths ${rows}.`;
    return { data: { ...data, paths }, notes: [note], doubts: [] };
  }
  const doubt: Doubt = {
    refusal: `${table.name} has ${count} blank lines; give --paths ${paths}` +
      `${
        data.tMax === undefined ? " and --t-max" : ""
      } if they are survivors, or else --paths ${rows}`,
    undoes: "either",
    data: () => ({ ...data, paths, tMax: data.tMax ?? largest(data.times as Float64Array) }),
    isEvident: true,
  };
  return { data, notes: [`Blank lines are skipped; there are ${count}.`], doubts: [doubt] };
}

/** The data of the whole table. */
export function interpret(reading: Reading, run: Run = {}): Interpretation {
  const { table, clock } = reading;
  const read = dataOf(reading, run);
  const { data, notes, doubts } = read.data.kind === "times"
    ? withBlanks(reading, read.data)
    : { data: read.data, notes: [], doubts: [] as Doubt[] };
  if (data.kind === "curve" || data.kind === "histogram") doubts.push(...curveDoubts(reading, run));
  else doubts.push(...groupDoubts(reading));
  if (data.kind === "times") {
    doubts.push(...survivorDoubts(reading, data), ...kindDoubts(reading, run, data));
  }
  for (const { row, cause } of table.details.suspects ?? []) {
    doubts.push({
      refusal: `${clock.place(row)}: ${cause}`,
      undoes: "fail",
      data: () => dataOf(reading, run, indices(clock.length).filter((i) => i !== row)).data,
    });
  }
  return { data, notes: [...reading.notes, ...read.notes, ...notes], doubts };
}
