/** The study of `--free`. */
import { type Account, periodOf } from "../../fit/account.ts";
import { observe } from "../../fit/observations.ts";
import { prepare, type Study } from "../../fit/study.ts";
import { InputError } from "../../model/errors.ts";
import { levelAt, type Problem } from "../../model/problem.ts";
import { parseQuantity } from "../../model/quantity.ts";
import { parseSignal } from "../../model/signal.ts";
import type { Arguments } from "../command.ts";
import { readDataSet, requireSettled } from "../data_flags.ts";
import { readFlagModel } from "./flag_account.ts";
import { type FreeFlag, readFreeFlags, withValues } from "./free_flags.ts";
import { startsOf } from "./free_starts.ts";
import { sampleOf, type Subject } from "./subject.ts";

/** The flags on which the default start, I(0)/leak, depends. */
const MOVES_START = ["offset", "amplitude", "phase", "gain", "leak"];

/** A free flag that is left out starts from the value in a file or a preset. */
function startedFrom(base: Problem, each: FreeFlag): FreeFlag {
  const { offset, tones: [tone] } = parseSignal("drive", base.drive ?? 0);
  const level = (bound: Problem["lower"]): unknown =>
    typeof bound === "object" ? bound.offset : bound;
  const { noise, leak, start, startWidth, threshold, lower } = base;
  const values = { ...tone, offset, noise, leak, start, "start-width": startWidth };
  const value = Object({ ...values, threshold: level(threshold), lower: level(lower) })[each.flag];
  return each.given === undefined && typeof value === "number" && value !== 0
    ? { ...each, given: value, standIn: value }
    : each;
}

/** A positive amplitude, if the phase can make up for it, and phases within half a turn of 0. */
function normalised(free: readonly FreeFlag[], values: readonly number[]): number[] {
  const indexOf = (name: string): number => free.findIndex(({ flag }) => flag === name);
  const flips = indexOf("phase") >= 0 && values[indexOf("amplitude")] < 0;
  return values.map((value, i) => {
    const { flag, unit } = free[i];
    if (flag === "amplitude" && flips) return -value;
    if (!flag.endsWith("phase")) return value;
    const turn = unit === "deg" ? 360 : 2 * Math.PI;
    const phase = flag === "phase" && flips ? value + turn / 2 : value;
    return phase - turn * Math.round(phase / turn);
  });
}

export async function readFreeSubject(args: Arguments, by: string[]): Promise<Subject> {
  const typed = readFreeFlags(args);
  const standInsOf = (flags: FreeFlag[]): number[] => flags.map(({ standIn }) => standIn);
  const standing = withValues(args, typed, standInsOf(typed));
  const { base, account } = await readFlagModel(args, standing, typed);
  const hasOwnValues = ["problem", "preset", "barrier"].some((flag) => args.has(flag));
  const free = base && hasOwnValues ? typed.map((each) => startedFrom(base, each)) : typed;
  const set = await readDataSet(standing, { explained: by });
  const isTrain = sampleOf(set).kind === "spikes";
  const idle = free.find(({ flag }) => flag === (isTrain ? "start" : "refractory"));
  if (idle) {
    const remedy = isTrain ? "free reset instead" : "free delay instead";
    throw new InputError(`${idle.name} has no bearing on data of the kind ${set.kind}; ${remedy}`);
  }
  const accountAt = (values: readonly number[]): Account =>
    account(withValues(args, free, values), isTrain, set.clock.unit);
  const { problem } = accountAt(standInsOf(free));
  requireSettled(set, problem);
  if (isTrain && periodOf(problem) === 0 && free.some(({ flag }) => flag === "delay")) {
    throw new InputError(
      "delay has no bearing on spike trains under a constant drive; free refractory instead",
    );
  }
  if (
    base && !isTrain && base.start === undefined && !standing.has("start") &&
    (problem.leak ?? 1) > 0
  ) {
    const moves = free.some(({ flag }) => MOVES_START.includes(flag));
    set.notes.push(
      `The paths start at I(0)/leak${moves ? ", which moves with the fit" : ""}; ` +
        "if they started elsewhere, give --start.",
    );
  }
  if (!base && free.some(({ name, flag }) => name === "noise" && !args.has(flag))) {
    set.notes.push(
      "The noise is that of --noise-sigma; free another --noise-… flag for its convention.",
    );
  }
  const voltage = (flag: string): number =>
    parseQuantity(`--${flag}`, standing.text(flag), "voltage");
  const span = (levelAt(problem.threshold, 0) - problem.start) *
    (base ? 1 : voltage("threshold") - voltage("reset"));

  function studyOf(rows?: number[]): Study {
    const { observations: [observations], notes } = prepare(
      [observe(sampleOf(set, rows))],
      free.length,
    );
    return {
      ...startsOf(free, accountAt, observations, span),
      conditions: [{ label: "", observations, account: accountAt }],
      normalised: (values) => normalised(free, values),
      notes,
    };
  }
  const units = free.filter(({ unit }) => unit !== "").map(({ name, unit }) => [name, unit]);
  return { set, names: free.map(({ name }) => name), units: Object.fromEntries(units), studyOf };
}
