/** An account of how data came about, and the problem that it sets for each wait. */
import { InputError } from "../model/errors.ts";
import { type FullProblem, levelAt, SIGNAL_KEYS } from "../model/problem.ts";
import type { FullSignal } from "../model/signal.ts";
import { lastAtOrBefore } from "../model/table.ts";
import { retime } from "../model/transform.ts";
import { combineSignals } from "../numerics/combine_signals.ts";
import { Forcing } from "../numerics/forcing.ts";
import { jointRepetition } from "../numerics/long_run.ts";

/** Trials that end at random, whatever the model says. */
interface Lapse {
  /** Their share of all trials. */
  share: number;
  /** They are uniform from 0 to this time, and over the bounds. */
  tMax: number;
}

/** All that the likelihood depends on. Times outside `problem` are in the unit of the data. */
export interface Account {
  /** For spike trains, its `start` is the reset. */
  problem: FullProblem;
  /** The problem's unit of time. Defaults to 1. */
  tau?: number;
  /** How much later than its passage each time or spike is recorded. */
  delay?: number;
  /** How long a neuron stays at the reset. */
  refractory?: number;
  lapse?: Lapse;
}

/** Each signal of a problem, less the decays of the threshold, which restart with the neuron. */
export function runningSignals(problem: FullProblem): FullSignal[] {
  return SIGNAL_KEYS.flatMap((key) => {
    const level = problem[key];
    if (typeof level !== "object") return [];
    return key === "threshold" ? { ...level, decays: undefined } : level;
  });
}

/** The period of all that runs on through a spike: 0 if constant, undefined if it never repeats. */
export function periodOf(problem: FullProblem): number | undefined {
  if (typeof problem.drive === "function") return undefined;
  // Each signal by itself, since a threshold that moves with the drive still moves against the reset.
  const repetition = jointRepetition(
    runningSignals(problem).map((signal) =>
      new Forcing(combineSignals(0, [{ signal, weight: 1 }]))
    ),
  );
  return repetition?.from === 0 ? repetition.period : undefined;
}

/** The signal with only the part of a long recording that lies between two times. */
function excerpt(signal: FullSignal, from: number, to: number): FullSignal {
  const { table } = signal;
  if (!table || table.period !== undefined) return signal;
  const first = Math.max(0, lastAtOrBefore(table.t, from));
  const end = lastAtOrBefore(table.t, to) + 2;
  return {
    ...signal,
    table: { t: table.t.slice(first, end), value: table.value.slice(first, end) },
  };
}

/** The problem as it is from `from` to `to`, without the rest of its recordings. */
export function problemBetween(problem: FullProblem, from: number, to: number): FullProblem {
  const cut = { ...problem };
  for (const key of SIGNAL_KEYS) {
    const level = problem[key];
    if (typeof level === "object") cut[key] = excerpt(level, from, to);
  }
  return cut;
}

/** The problem of a path that restarts at `origin`, on its own clock and good for `length`. */
export function restartedAt(problem: FullProblem, origin: number, length: number): FullProblem {
  const restarted = retime(problemBetween(problem, origin, origin + length), origin);
  if (typeof problem.threshold === "object" && problem.threshold.decays) {
    restarted.threshold = {
      ...restarted.threshold as FullSignal,
      decays: problem.threshold.decays,
    };
  }
  const threshold = levelAt(restarted.threshold, 0);
  if (problem.start + (problem.startWidth ?? 0) / 2 < threshold) return restarted;
  throw new InputError(
    `reset is ${problem.start} and the threshold is ${threshold} at t = ${origin}; ` +
      "give a reset below the threshold",
  );
}

const functionNumbers = new WeakMap<object, number>();
let functionCount = 0;

/** Equal for problems that can share a solve. */
export function keyOf(problem: FullProblem): string {
  const { drive } = problem;
  if (typeof drive !== "function") return JSON.stringify(problem);
  if (!functionNumbers.has(drive)) functionNumbers.set(drive, functionCount++);
  return JSON.stringify({ ...problem, drive: functionNumbers.get(drive) });
}
