/** The other ways to read a list of times. */
import type { TimesData } from "../../check/data.ts";
import { dataOf } from "./data.ts";
import type { Doubt, Interpretation } from "./doubts.ts";
import { flagsOf, UNREADABLE } from "./flags.ts";
import { parseHeading } from "./heading.ts";
import { Reading } from "./reading.ts";
import { columnsFlag, recast } from "./roles.ts";
import type { Run } from "./rows.ts";
import { curveShape, FEWEST_TELLING, isGrid, isWhole, largest, neverFalls } from "./shape.ts";
import type { FileKind } from "./table.ts";

/** A run that stops at a step may stamp its survivors this part of its length early. */
const LAST_STEP = 0.01;
/** A repeated time is a code if it is past all others by this factor. */
const CODE_GAP = 1.5;

/** So many times, each within this part of the range from its place in an even row, are like a train. */
const FEWEST_SPIKES = 30;
const EVEN_SPREAD = 0.15;

/** Columns beside a list that may sort its rows into kinds. */
export function* groupDoubts({ open, roles, table, clock, kind }: Reading): Generator<Doubt> {
  for (const column of open) {
    if (column.length !== clock.length || !column.repeats) continue;
    if (!column.isText && !isWhole(column.values) && column.variety() > column.length / 2) continue;
    const named = parseHeading(column.label).role;
    const isFlag = kind === "times" && (!flagsOf(column, "upper").includes(UNREADABLE) ||
      named === "upper" || named === "event" || named === "censored");
    const [role, meaning] = !isFlag
      ? ["sender", "tells spike trains apart"] as const
      : named === "upper"
      ? ["upper", "is, or is recoded as, 1 for the threshold and 0 for the lower bound"] as const
      : ["event", "is 1 for a passage and 0 for a survivor (upper if for the two bounds)"] as const;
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

/** Whether rising times fill their range as the spikes of a train do. Sorted passage times have tails. */
function isEvenlySpread(times: Float64Array): boolean {
  const last = times[times.length - 1];
  return times.length >= FEWEST_SPIKES &&
    times.every((t, i) => Math.abs(t / last - (i + 1) / times.length) < EVEN_SPREAD);
}

/** A plain list may be of another kind than passage times. */
export function* kindDoubts(reading: Reading, run: Run, { times }: TimesData): Generator<Doubt> {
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
  const train = other("spikes", "the spikes of one neuron");
  if (areInOrder && run.tMax === undefined && isEvenlySpread(values.subarray(0, starts[1]))) {
    yield { ...train, data: undefined, isEvident: true };
  } else if (areInOrder && run.reset !== undefined) yield train;
  if (run.reset !== undefined) yield other("intervals", "intervals between spikes");
  const shape = values.length >= FEWEST_TELLING &&
    (isGrid(values) ? "grid" : curveShape(values));
  if (!shape || shape === "rising") return;
  yield {
    refusal: `${table.name}: ${clock.name} runs as smoothly as a ${shape}; save a curve with its ` +
      "times and name both with --columns, or give --kind times if these are passage times",
    undoes: shape === "grid" ? "either" : "fail",
    isEvident: true,
  };
}

/** Survivors that a program wrote as the last time of the run, as a code like 999, or as the 0 of a fresh array. */
export function* survivorDoubts({ table, timeUnit }: Reading, data: TimesData): Generator<Doubt> {
  const times = data.times as Float64Array;
  const countOf = (time: number): number => {
    let count = 0;
    for (let at = -1; (at = times.indexOf(time, at + 1)) >= 0;) count++;
    return count;
  };
  const last = largest(times);
  const next = largest(times.filter((t) => t < last));
  const { tMax = last } = data;
  const stands = (time: number, next: number): boolean => countOf(time) > 2 * countOf(next) + 1;

  if (data.tMax === undefined && next > 0 && last > CODE_GAP * next && stands(last, next)) {
    yield {
      refusal: `${table.name}: ${countOf(last)} times are ${last}, far past the others, as if ` +
        "they were survivors; give --t-max with the end of the run",
      undoes: "fail",
      data: () => ({ ...data, tMax: next }),
      isEvident: true,
    };
  } else if (
    data.tMax !== last && last <= tMax && tMax - last <= LAST_STEP * tMax && countOf(last) > 1
  ) {
    yield {
      refusal: `${table.name}: ${countOf(last)} times are ${last}, the largest; give ` +
        `--t-max ${last}${timeUnit ?? ""} if they are survivors, or else a --t-max well past it`,
      undoes: "fail",
      data: () => ({ ...data, tMax: last }),
      isEvident: stands(last, next),
    };
  }
  if (
    times.includes(0) &&
    stands(0, times.reduce((least, t) => t > 0 && t < least ? t : least, Infinity))
  ) {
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

/** Blank lines in a list are survivors if the run had an end and they lie as entries do. */
export function withBlanks({ table, roles }: Reading, data: TimesData): Interpretation {
  const { blanks } = table.details;
  if (!blanks || data.paths !== undefined) return { data, notes: [], doubts: [] };
  const { count, areScattered } = blanks;
  const rows = data.times.length;
  const paths = rows + count;
  // A survivor with a number or a flag of its own would not leave its row blank.
  if (areScattered && roles.filter(Boolean).length === 1 && data.tMax !== undefined) {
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
