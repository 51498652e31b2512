/** A verdict on someone's saved output. */
import type { Problem } from "../model/problem.ts";
import type { CheckData, CheckOptions } from "./data.ts";
import { causesOf } from "./diagnose.ts";
import { brief } from "./evidence.ts";
import { type Examination, examine } from "./examine.ts";
import type { Verdict } from "./verdict.ts";

/** A pass that could hide an error of this size comes with a warning. */
const WEAK_SENSITIVITY = 0.1;

const percent = (fraction: number): string => `${brief(100 * fraction)}%`;

function summaryOf({ finding, settings: { time } }: Examination): string {
  const { quantity, deviation, allowed, from, to } = finding;
  const [size, limit] = [Math.abs(deviation), `(allowed: ${brief(allowed)})`];
  const way = deviation > 0 ? "high" : "low";
  const relative = `${percent(size)} too ${way}`;
  switch (quantity) {
    case "density":
      return `The density at t = ${time(to)} is too ${way} by ${brief(size)} of its peak ${limit}.`;
    case "survival":
      return `The survival at t = ${time(to)} is too ${way} by ${brief(size)} ${limit}.`;
    case "passages":
      return `The fraction of paths that cross from t = ${time(from)} to ${
        time(to)
      } is too ${way} ` +
        `by ${brief(size)} ${limit}.`;
    case "rate":
      return `The firing rate from about ${time(from)} to ${time(to)} after the reset is ` +
        `${relative} (allowed: ${percent(allowed)}).`;
    case "phase":
      return `The part of the drive's cycle that should hold its spikes from ${percent(from)} to ` +
        `${percent(to)} has ${percent(size)} too ${deviation > 0 ? "many" : "few"} ` +
        `(allowed: ${percent(allowed)}).`;
    case "interval":
      return `The spikes at t = ${time(from, 10)} and ${time(to, 10)} are closer than the ` +
        `refractory time by ${time(size)}.`;
  }
}

function sensitivityOf({ kind, evidence: { count }, finding, settings }: Examination): string {
  const { quantity, detectable } = finding;
  if (kind === "curve") {
    const measure = quantity === "density" ? "of the peak" : "in the survival";
    return `At any of these ${count} times, an error above ${
      brief(detectable, 2)
    } ${measure} would fail.`;
  }
  const size = kind === "spikes"
    ? `${count} intervals can show an error of about ${
      brief(100 * detectable, 2)
    }% in the firing rate`
    : `${count} paths can show an error of about ${brief(detectable, 2)} in the survival`;
  return `${size}; correct data fail with probability at most ${brief(settings.alpha)}.`;
}

/**
 * Checks a curve, passage times, a histogram or spike trains against the problem that they are meant
 * to solve, and looks for the cause of a failure. The reference is `volterra`.
 *
 * @throws {InputError} for a bad problem, data or option.
 */
export function check(problem: Problem, data: CheckData, options: CheckOptions = {}): Verdict {
  const examination = examine(problem, data, options);
  const { kind, evidence, stated, finding } = examination;
  const isWeak = finding.passed && finding.detectable > WEAK_SENSITIVITY;
  return {
    kind,
    count: evidence.count,
    ...finding,
    summary: summaryOf(examination),
    sensitivity: sensitivityOf(examination),
    causes: causesOf(examination),
    notes: [...evidence.notes, ...isWeak ? ["This pass rules out only gross errors."] : []],
    curves: evidence.curves(stated, finding),
  };
}
