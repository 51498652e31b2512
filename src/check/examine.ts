/** Holds data of any kind against the stated problem. */
import { InputError } from "../model/errors.ts";
import { type FullProblem, levelAt, parseProblem, type Problem } from "../model/problem.ts";
import { SIGNAL_RANGE } from "../model/signal.ts";
import { requireChoice, requireNumber, requireRecord } from "../model/validate.ts";
import { requirePaperModel } from "../numerics/paper_model.ts";
import { reduce } from "../numerics/reduce.ts";
import { curveEvidence } from "./curve_evidence.ts";
import type { CheckData, CheckOptions } from "./data.ts";
import { brief, type Evidence, type Settings } from "./evidence.ts";
import type { Hypothesis } from "./oracle.ts";
import { histogramEvidence, timesEvidence } from "./sample_evidence.ts";
import { spikeEvidence } from "./spike_evidence.ts";
import type { Finding } from "./verdict.ts";

/** The probability that a correct sample fails, unless the user gives one. */
const DEFAULT_ALPHA = 1e-4;

const DATA_KEYS: Record<CheckData["kind"], string[]> = {
  curve: ["t", "density", "survival", "rounding"],
  times: ["times", "paths", "tMax", "resolution"],
  histogram: ["edges", "counts", "paths", "rounding"],
  spikes: ["times", "senders", "reset", "refractory", "tMax", "resolution"],
};
export const DATA_KINDS = Object.keys(DATA_KEYS) as CheckData["kind"][];

/** Data with their worst deviation from the stated problem. */
export interface Examination {
  kind: CheckData["kind"];
  evidence: Evidence;
  settings: Settings;
  /** The account that the data were held against. */
  stated: Hypothesis;
  finding: Finding;
}

function settingsOf(options: CheckOptions): Settings {
  requireRecord("the options", options, ["tol", "alpha", "tau", "unit"]);
  const { tol, alpha = DEFAULT_ALPHA, tau = 1, unit } = options;
  return {
    tol: tol === undefined ? tol : requireNumber("tol", tol, { above: 0, below: 1 }),
    alpha: requireNumber("alpha", alpha, { min: 1e-30, below: 1 }),
    tau: requireNumber("tau", tau, { min: 1e-12, max: 1e12 }),
    time: (t, digits = 4) => unit ? `${brief(t, digits)} ${unit}` : brief(t, digits),
  };
}

/** The problem started at the reset. Its own start plays no part, so it need not be valid. */
function fromReset(input: Problem, reset: number): FullProblem {
  const problem = parseProblem({ ...input, start: SIGNAL_RANGE.min });
  const below = levelAt(problem.threshold, 0);
  return { ...problem, start: requireNumber("reset", reset, { min: SIGNAL_RANGE.min, below }) };
}

/** Checks the input and judges the data. Of two curves it returns the worse. */
export function examine(input: Problem, data: CheckData, options: CheckOptions): Examination {
  const settings = settingsOf(options);
  const kind = requireChoice("the kind of data", data?.kind, DATA_KINDS);
  const lower = ["lowerTimes", "lowerDensity", "lowerCounts"].find((key) => key in data);
  if (lower) {
    throw new InputError(
      `the data tell two bounds apart (${lower}), and check takes one; give data without a lower bound`,
    );
  }
  requireRecord("the data", data, ["kind", ...DATA_KEYS[kind]]);
  const problem = data.kind === "spikes" ? fromReset(input, data.reset) : parseProblem(input);
  requirePaperModel("check", reduce(problem, 0));
  const all = data.kind === "curve" ? curveEvidence(data, settings) : [
    data.kind === "times"
      ? timesEvidence(data, settings)
      : data.kind === "histogram"
      ? histogramEvidence(data, settings)
      : spikeEvidence(data, problem, settings),
  ];
  const stated = { problem, tau: settings.tau };
  const excess = ({ finding }: Examination): number =>
    Math.abs(finding.deviation) / finding.allowed;
  return all
    .map((evidence) => ({
      kind,
      evidence,
      settings,
      stated,
      finding: evidence.judge(stated, settings.alpha),
    }))
    .reduce((worst, next) => excess(next) > excess(worst) ? next : worst);
}
