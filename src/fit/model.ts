/** A model as the library takes it, and the study that it makes with data. */
import { InputError } from "../model/errors.ts";
import { requireColumn, requireList } from "../model/lists.ts";
import { parseProblem, type Problem } from "../model/problem.ts";
import { requireChoice, requireNumber, requireRecord, show } from "../model/validate.ts";
import { refuseLowerBound } from "../analysis/spikes/restart.ts";
import type { Account } from "./account.ts";
import type { HistogramData, SampleData, SpikeData, TimesData } from "./data.ts";
import { observe } from "./observations.ts";
import { namedEntries, parseParameters } from "./ranges.ts";
import { prepare, type Study } from "./study.ts";

/** Where a parameter may lie. Without `start`, the range is searched. */
export interface ParameterRange {
  /** Its least value. */
  min?: number;
  /** Its greatest value. */
  max?: number;
  /** A value to try first. */
  start?: number;
}

/** A number, or a function of the parameters and of the row of the data. */
export type FitValue =
  | number
  | ((parameters: Record<string, number>, row: Record<string, number>) => number);

/** A family of problems. Times outside the problem are in the unit of the data. */
export interface FitModel {
  /** A range for each free parameter, and a number for each fixed one. */
  parameters: Record<string, ParameterRange | number>;
  /** The problem of a row. Values for which it is not valid are avoided. */
  problem(parameters: Record<string, number>, row: Record<string, number>): Problem;
  /** Added to every passage time. In a spike train, how much later than its crossing a spike is seen. */
  delay?: FitValue;
  /** A share of trials that are uniform from 0 to `tMax`, and over the bounds. */
  lapse?: { share: FitValue; tMax: FitValue };
  /** For spike trains, in place of the data's. */
  reset?: FitValue;
  /** The same. */
  refractory?: FitValue;
  /** The problem's unit of time. Defaults to 1. */
  tau?: FitValue;
}

/** Trials as the columns of a table. */
export interface TrialsData {
  /** Tells the kinds of data apart. */
  kind: "trials";
  /** NaN, or a time at or past `tMax`, for a trial that had not ended by then. */
  times: ArrayLike<number>;
  /** 1 for a trial that ended at the threshold, and 0 at the lower bound. By default all are 1. */
  upper?: ArrayLike<number>;
  /** What each trial's row holds. */
  columns?: Record<string, ArrayLike<number>>;
  /** When a trial was given up. */
  tMax?: number;
}

/** One sample, a table of trials, or several samples that each have their row. */
export type FitData =
  | TimesData
  | HistogramData
  | SpikeData
  | TrialsData
  | { row: Record<string, number>; data: TimesData | HistogramData | SpikeData }[];

export interface Group {
  row: Record<string, number>;
  data: SampleData;
}

const MODEL_KEYS = ["parameters", "problem", "delay", "lapse", "reset", "refractory", "tau"];
const DATA_KEYS = {
  times: ["times", "lowerTimes", "paths", "tMax", "resolution"],
  histogram: ["edges", "counts", "lowerCounts", "paths", "rounding"],
  spikes: ["times", "senders", "reset", "refractory", "tMax", "resolution"],
  trials: ["times", "upper", "columns", "tMax"],
};

function requireKind(data: unknown, kinds: (keyof typeof DATA_KEYS)[]): void {
  const kind = requireChoice("the kind of data", Object(data).kind, kinds);
  requireRecord("the data", data, ["kind", ...DATA_KEYS[kind]]);
}

/** The trials for each combination of values in the columns. */
function trialGroups({ times, upper, columns = {}, tMax }: TrialsData): Group[] {
  const { length } = requireList("times", times);
  if (upper) requireList("upper", upper, length);
  const lists = namedEntries("columns", columns).map(([name, list]) =>
    [name, requireColumn(`columns.${name}`, list, {}, length)] as const
  );
  const groups = new Map<string, Group & { data: Record<"times" | "lowerTimes", number[]> }>();
  for (let i = 0; i < length; i++) {
    const key = lists.map(([, list]) => list[i]).join();
    if (!groups.has(key)) {
      const row = Object.fromEntries(lists.map(([name, list]) => [name, list[i]]));
      groups.set(key, { row, data: { kind: "times", times: [], lowerTimes: [], tMax } });
    }
    const hasEnded = times[i] < (tMax ?? Infinity);
    if (hasEnded) requireNumber(`times[${i}]`, times[i], { min: 0 });
    const side = upper && hasEnded
      ? requireNumber(`upper[${i}]`, upper[i], { min: 0, max: 1, integer: true })
      : 1;
    groups.get(key)!.data[side === 1 ? "times" : "lowerTimes"].push(times[i]);
  }
  return [...groups.values()];
}

export function groupsOf(data: FitData): Group[] {
  if (!Array.isArray(data)) {
    requireKind(data, ["times", "histogram", "spikes", "trials"]);
    return data.kind === "trials" ? trialGroups(data) : [{ row: {}, data }];
  }
  for (const [i, group] of data.entries()) {
    requireRecord(`data[${i}]`, group, ["row", "data"]);
    namedEntries(`data[${i}].row`, group.row);
    requireKind(group.data, ["times", "histogram", "spikes"]);
  }
  return data;
}

function accountOf(model: FitModel, named: Record<string, number>, { row, data }: Group): Account {
  const read = (name: string, value: FitValue | undefined, range: object = {}): number =>
    requireNumber(name, typeof value === "function" ? value(named, row) : value, range);
  const { delay = 0, tau = 1, lapse } = model;
  const problem = model.problem(named, row);
  const timing = {
    tau: read("tau", tau, { above: 0 }),
    delay: read("delay", delay),
    ...lapse && {
      lapse: {
        share: read("lapse.share", lapse.share, { min: 0, below: 1 }),
        tMax: read("lapse.tMax", lapse.tMax, { above: 0 }),
      },
    },
  };
  if (data.kind !== "spikes") return { problem: parseProblem(problem), ...timing };
  refuseLowerBound(problem?.lower !== undefined);
  return {
    problem: parseProblem({ ...problem, start: read("reset", model.reset ?? data.reset) }),
    refractory: read("refractory", model.refractory ?? data.refractory ?? 0, { min: 0 }),
    ...timing,
  };
}

export function studyOf(model: FitModel, groups: readonly Group[]): Study {
  requireRecord("the model", model, MODEL_KEYS);
  if (typeof model.problem !== "function") {
    throw new InputError(`problem is ${show(model.problem)}; give a function of the parameters`);
  }
  if (model.lapse !== undefined) requireRecord("lapse", model.lapse, ["share", "tMax"]);
  const idle = (["reset", "refractory"] as const).find((key) => model[key] !== undefined);
  if (idle && groups.some(({ data }) => data.kind !== "spikes")) {
    throw new InputError(`${idle} is for spike trains, and the data are not; leave it out`);
  }
  const { parameters, fixed } = parseParameters(model.parameters);
  const { observations, notes } = prepare(
    groups.map(({ data }) => observe(data)),
    parameters.length,
  );
  const namedOf = (values: readonly number[]): Record<string, number> =>
    Object.fromEntries([...fixed, ...parameters.map(({ name }, i) => [name, values[i]])]);
  const conditions = groups.map((group, i) => ({
    label: Object.entries(group.row).map((entry) => entry.join(" ")).join(", "),
    observations: observations[i],
    account: (values: readonly number[]) => accountOf(model, namedOf(values), group),
  }));
  return { parameters, conditions, notes };
}
