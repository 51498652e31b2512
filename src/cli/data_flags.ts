/** The flags that say what a data file holds, for every command that reads one. */
import type { CheckData } from "../check/data.ts";
import { BIN_LABELS, type BinLabel } from "../io/data/bins.ts";
import { dataOf } from "../io/data/data.ts";
import type { Interpretation } from "../io/data/doubts.ts";
import { boundDoubts } from "../io/data/clock_doubts.ts";
import { interpret } from "../io/data/interpret.ts";
import { readTable } from "../io/data/read_table.ts";
import { type ColumnUse, Reading } from "../io/data/reading.ts";
import type { Run } from "../io/data/rows.ts";
import { largest } from "../io/data/shape.ts";
import { FILE_KINDS, type FileKind, type Table } from "../io/data/table.ts";
import { isStdin, readSources } from "../io/text_file.ts";
import { dropUnitRounding } from "../model/digits.ts";
import { InputError } from "../model/errors.ts";
import { HORIZON_RANGE } from "../model/grid.ts";
import type { Problem } from "../model/problem.ts";
import { TIME_UNITS } from "../model/quantity.ts";
import type { Signal } from "../model/signal.ts";
import type { Arguments, Flags } from "./command.ts";
import {
  type Clock,
  readClock,
  readNeuron,
  readReset,
  refuseIdleReset,
  UNIT_FLAGS,
} from "./unit_flags.ts";

export const DATA_FLAGS: Flags = {
  "t-max": { value: "T", help: "when the simulation or recording stopped" },
  paths: {
    value: "N",
    help: "the number of paths started, survivors included; it also marks a curve as counted " +
      "from paths",
  },
  kind: { value: "K", help: `${FILE_KINDS.join(", ")}; by default what the columns show` },
  columns: {
    value: "A,B,…",
    help: "what each column holds, as in t,density, with - to leave one out; or by name, as in " +
      "t=rt,upper=correct",
  },
  bins: { value: "B", help: `${BIN_LABELS.join(", ")}: the point of its bin that a time is` },
  "time-step": { value: "T", help: "the length of a step, for times that are counted in steps" },
  sheet: { value: "NAME", help: "the sheet to read, if several of a workbook hold numbers" },
};

/** {@link UNIT_FLAGS} for a command whose times come from a file. */
export const FILE_UNIT_FLAGS: Flags = {
  ...UNIT_FLAGS,
  "time-unit": {
    value: "U",
    help: `${TIME_UNITS.join(", ")}: of the file, unless it says so itself`,
  },
};

/** What a command knows of the file from elsewhere than the flags. */
export interface DataOptions {
  /** The column for each role, as in `{ t: "rt" }`. `--columns` overrides it. */
  named?: Record<string, string>;
  /** Columns that the command has its own use for. */
  explained?: string[];
  /** Sees the table before its columns get their roles, and may refuse it. */
  inspect?(table: Table): void;
  /** They stand in for flags that are not given. The refractory time is in the file's unit. */
  reset?: number;
  refractory?: number;
  /** Stands in for --tau if the times have a unit. */
  tau?: string;
}

/** The files that the operands name, read. */
export interface DataSet {
  table: Table;
  kind: FileKind;
  clock: Clock;
  columns: ColumnUse[];
  /** Which column is what, and what was assumed or had no effect. */
  notes: string[];
  /** All rows, with the other ways to read them. */
  whole: Interpretation;
  /** The data of all rows or of some, in the file's unit of time. */
  data(rows?: ArrayLike<number>): CheckData;
}

/** The clock of the file. With a membrane time, the file's unit has to be stated somewhere. */
function fileClock(args: Arguments, reading: Reading): Clock {
  const stated = args.choice("time-unit", TIME_UNITS);
  const { timeUnit, clock, roles } = reading;
  if (stated && timeUnit && stated !== timeUnit) {
    throw new InputError(`--time-unit is ${stated} but the file says ${timeUnit}; correct one`);
  }
  if (args.has("tau") && reading.heading(clock).otherUnit === "tau") {
    throw new InputError(
      `${clock.name} is in membrane times but --tau is given; give the problem without units, or ` +
        "save the times in ms, s or us",
    );
  }
  const isInSteps = roles[clock.index] === "step" || args.has("time-step");
  if (args.has("tau") && !stated && !timeUnit && !isInSteps) {
    throw new InputError("the file does not name its unit of time; give --time-unit ms, s or us");
  }
  return readClock(args, stated ?? timeUnit);
}

const IDLE_FLAGS: Record<FileKind, string[]> = {
  curve: ["t-max", "paths", "bins", "alpha", "refractory"],
  histogram: ["t-max", "refractory"],
  times: ["bins", "refractory"],
  spikes: ["paths", "bins", "start"],
  intervals: ["t-max", "paths", "bins", "start"],
};

export async function readDataSet(args: Arguments, options: DataOptions = {}): Promise<DataSet> {
  const rival = ["problem", "drive", "model"].find((flag) => isStdin(args.text(flag)));
  if (rival && args.operands.some(isStdin)) {
    throw new InputError(`the data and the ${rival} are both on stdin; put one in a file`);
  }
  // A neuron always has a reset, so only a dimensionless one announces a spike train.
  const announcesSpikes = args.has("reset") && !readNeuron(args);
  const named = Object.entries(options.named ?? {}).map((entry) => entry.join("="));
  const bins = args.choice("bins", [...BIN_LABELS, "center"])?.replace("center", "centre");
  const paths = args.number("paths", { min: 1, max: Number.MAX_SAFE_INTEGER, integer: true });
  const hints = {
    kind: args.choice("kind", FILE_KINDS) ?? (announcesSpikes ? "spikes" : undefined),
    columns: args.text("columns")?.split(",") ?? (named.length > 0 ? named : undefined),
    sheet: args.text("sheet"),
    isCounted: (bins ?? paths) !== undefined,
    explained: options.explained,
  };
  const table = await readTable(await readSources(args.operands), hints);
  options.inspect?.(table);
  const reading = new Reading(table, hints);
  const { kind } = reading;
  const hasUnit = reading.timeUnit !== undefined || args.has("time-unit") || args.has("time-step");
  const lacksTau = options.tau !== undefined && hasUnit && !args.has("tau");
  const clock = fileClock(lacksTau ? args.with({ tau: options.tau! }) : args, reading);
  if (kind !== "spikes" && kind !== "intervals") refuseIdleReset(args);
  if (args.has("time-step") && (kind === "curve" || kind === "histogram")) {
    throw new InputError(`--time-step is for lists of times; save the ${kind} with its times`);
  }
  const run: Run = {
    paths,
    bins: bins as BinLabel | undefined,
    tMax: clock.time("t-max", HORIZON_RANGE),
    timeStep: clock.time("time-step", { above: 0 }),
    reset: readReset(args) ?? options.reset,
    refractory: clock.time("refractory", { min: 0 }) ?? options.refractory,
  };
  const whole = interpret(reading, run);
  const idle = IDLE_FLAGS[kind].filter((name) => args.has(name));
  whole.notes.push(...idle.map((name) => `--${name} has no bearing on data of the kind ${kind}.`));
  const data = (rows?: ArrayLike<number>): CheckData =>
    rows ? dataOf(reading, run, rows).data : whole.data;
  return { table, kind, clock, columns: reading.uses, notes: whole.notes, whole, data };
}

function isConstant(level: unknown): boolean {
  if (typeof level !== "object") return typeof level !== "function";
  const { slope, tones = [], decays = [], table } = level as Signal;
  return !slope && !table && [...tones, ...decays].every(({ amplitude }) => amplitude === 0);
}

/** A note if the data go on after a recorded stimulus has ended. */
function overrunNotes({ whole: { data }, clock }: DataSet, { drive }: Problem): string[] {
  const table = typeof drive === "object" ? drive.table : undefined;
  if (!table || table.period !== undefined) return [];
  const times = data.kind === "curve"
    ? data.t
    : data.kind === "histogram"
    ? data.edges
    : data.times;
  const end = dropUnitRounding(table.t[table.t.length - 1] * clock.tau);
  if (largest(Float64Array.from(times)) <= end) return [];
  return [
    `The drive's table ends at ${end}${
      clock.unit ?? ""
    }, before the data do; its last value is kept.`,
  ];
}

/**
 * Holds the data against what the problem does in time, and adds to their notes. Intervals do not
 * say when they began, which matters unless nothing changes.
 */
export function requireUsableUnder(set: DataSet, problem: Problem): void {
  set.notes.push(...overrunNotes(set, problem));
  const { drive, threshold, lower, noiseScale } = problem;
  if (lower !== undefined) set.whole.doubts.push(...boundDoubts(set.table, set.whole.data));
  if (set.kind !== "intervals" || [drive, threshold, lower, noiseScale].every(isConstant)) return;
  throw new InputError(
    "the law of an interval depends on when it begins, since the problem changes in time; give " +
      "the spike times, or --kind times if each is a first passage from t = 0",
  );
}

/** For a command that has no verdict to compare readings by: refuses what the file leaves open. */
export function requireSettled(set: DataSet, problem: Problem): void {
  requireUsableUnder(set, problem);
  const open = set.whole.doubts.find(({ isEvident }) => isEvident);
  if (open) throw new InputError(open.refusal);
}
