/** Holds data of any kind against the stated problem. */
import { refuseLowerBound } from "../analysis/spikes/restart.ts";
import { type FullProblem, levelAt, parseProblem, type Problem } from "../model/problem.ts";
import { SIGNAL_RANGE } from "../model/signal.ts";
import { requireChoice, requireNumber, requireRecord } from "../model/validate.ts";
import { curveEvidence } from "./curve_evidence.ts";
import type { CheckData, CheckOptions } from "./data.ts";
import { brief, type Evidence, type Settings } from "./evidence.ts";
import { sampleEvidence } from "./sample_evidence.ts";
import { spikeEvidence } from "./spike_evidence.ts";

/** The probability that a correct sample fails, unless the user gives one. */
const DEFAULT_ALPHA = 1e-4;

const DATA_KEYS: Record<CheckData["kind"], string[]> = {
  curve: ["t", "density", "survival", "lowerDensity", "rounding"],
  times: ["times", "lowerTimes", "paths", "tMax", "resolution"],
  histogram: ["edges", "counts", "lowerCounts", "paths", "rounding"],
  spikes: ["times", "senders", "reset", "refractory", "tMax", "resolution"],
};
export const DATA_KINDS = Object.keys(DATA_KEYS) as CheckData["kind"][];

/** Data with their worst deviation from the stated problem. */
export interface Examination extends Evidence {
  /** For spike trains, its `start` is the reset. */
  problem: FullProblem;
  settings: Settings;
}

function settingsOf(options: CheckOptions): Settings {
  requireRecord("the options", options, ["tol", "alpha", "tau", "unit", "millivolts"]);
  const { tol, alpha = DEFAULT_ALPHA, tau = 1, unit, millivolts } = options;
  return {
    tol: tol === undefined ? tol : requireNumber("tol", tol, { above: 0, below: 1 }),
    alpha: requireNumber("alpha", alpha, { min: 1e-30, below: 1 }),
    tau: requireNumber("tau", tau, { min: 1e-12, max: 1e12 }),
    time: (t, digits = 4) => unit ? `${brief(t, digits)} ${unit}` : brief(t, digits),
    unit,
    millivolts: millivolts === undefined
      ? millivolts
      : requireNumber("millivolts", millivolts, { above: 0 }),
  };
}

/** The problem started at the reset. Its own start plays no part, so it need not be valid. */
function fromReset(input: Problem, reset: number): FullProblem {
  refuseLowerBound(input?.lower !== undefined);
  const problem = parseProblem({ ...input, start: SIGNAL_RANGE.min });
  const below = levelAt(problem.threshold, 0) - (problem.startWidth ?? 0) / 2;
  return { ...problem, start: requireNumber("reset", reset, { min: SIGNAL_RANGE.min, below }) };
}

/** Checks the input and judges the data. */
export function examine(input: Problem, data: CheckData, options: CheckOptions): Examination {
  const settings = settingsOf(options);
  const kind = requireChoice("the kind of data", data?.kind, DATA_KINDS);
  requireRecord("the data", data, ["kind", ...DATA_KEYS[kind]]);
  const problem = data.kind === "spikes" ? fromReset(input, data.reset) : parseProblem(input);
  const evidence = data.kind === "curve"
    ? curveEvidence(data, problem, settings)
    : data.kind === "spikes"
    ? spikeEvidence(data, problem, settings)
    : sampleEvidence(data, problem, settings);
  return { ...evidence, problem, settings };
}
