/** A verdict on someone's saved output. */
import { percent } from "../model/percent.ts";
import type { Problem } from "../model/problem.ts";
import type { CheckData, CheckOptions } from "./data.ts";
import { curveCauses } from "./causes/curve_causes.ts";
import { sampleCauses } from "./causes/sample_causes.ts";
import { brief } from "./evidence.ts";
import { type Examination, examine } from "./examine.ts";
import { cutTailNotes, expectedFiring, observedFiring } from "./firing.ts";
import type { Cause, Verdict } from "./verdict.ts";

/** A pass that could hide an error of this size comes with a warning. */
const WEAK_SENSITIVITY = 0.1;
/** The causes that two others can add up to. */
const PARAMETERS = ["offset", "noise", "threshold", "start", "leak", "time-shift", "time-unit"];

function summaryOf({ finding, settings: { time } }: Examination): string {
  const { quantity, deviation, allowed, from, to } = finding;
  const [size, limit] = [Math.abs(deviation), `(allowed: ${brief(allowed)})`];
  const way = deviation > 0 ? "high" : "low";
  const bound = { threshold: " the threshold", lower: " the lower bound", either: "" }[
    finding.bound ?? "either"
  ];
  const relative = `${percent(size, 3)} too ${way}`;
  switch (quantity) {
    case "density":
      return `The density${bound && ` through${bound}`} at t = ${time(to)} is too ${way} by ` +
        `${brief(size)} of its peak ${limit}.`;
    case "survival":
      return `The survival at t = ${time(to)} is too ${way} by ${brief(size)} ${limit}.`;
    case "passages":
      return `The fraction of paths that cross${bound} from t = ${time(from)} to ${time(to)} ` +
        `is too ${way} by ${brief(size)} ${limit}.`;
    case "rate":
      return "The hazard (the rate of firing among neurons that have not fired again yet) " +
        `from about ${time(from, 3)} to ${time(to, 3)} after the reset is ${relative} (allowed: ${
          percent(allowed, 3)
        }).`;
    case "phase":
      return `The part of the drive's cycle that should hold its spikes from ${
        percent(from, 3)
      } to ` +
        `${percent(to, 3)} has ${percent(size, 3)} too ${deviation > 0 ? "many" : "few"} ` +
        `(allowed: ${percent(allowed, 3)}).`;
    case "interval":
      return `The spikes at t = ${time(from, 10)} and ${time(to, 10)} are closer than the ` +
        `refractory time by ${time(size)}.`;
  }
}

function sensitivityOf(kind: CheckData["kind"], { count, finding, settings }: Examination): string {
  const { quantity, detectable } = finding;
  if (kind === "curve") {
    const measure = quantity === "density" ? "of the peak" : "in the survival";
    return `At any of these ${count} times, an error above ${
      brief(detectable, 2)
    } ${measure} would fail.`;
  }
  const size = kind === "spikes"
    ? `${count} intervals can show an error of about ${percent(detectable)} in the hazard`
    : `${count} paths can show an error of about ${brief(detectable, 2)} in the survival`;
  return `${size}; correct data fail with probability at most ${brief(settings.alpha)}.`;
}

function causesOf(examination: Examination): Cause[] {
  const { finding, series, sample } = examination;
  if (finding.passed) return [];
  if (series) return curveCauses(series, examination);
  return sample ? sampleCauses(sample, examination) : [];
}

/** What the diagnosis of a sample leaves open. */
function limitsOf(causes: Cause[]): string[] {
  if (causes.length === 0) {
    return [
      "There may be several mistakes at once, or another model. The command fit estimates " +
      "several parameters together, and tests whether any values of them describe the data.",
    ];
  }
  return causes.some(({ name }) => PARAMETERS.includes(name))
    ? ["Each cause is fitted as the only mistake, and two mistakes together can pass for a third."]
    : [];
}

function firingOf({ sample, problem, settings }: Examination): Pick<Verdict, "firing"> {
  if (sample?.observations.kind !== "spikes") return {};
  const observed = observedFiring(sample.observations, settings.unit);
  const expected = expectedFiring(sample, problem, settings);
  return { firing: { observed, ...expected && { expected } } };
}

/**
 * Checks a curve, passage times, a histogram or spike trains against the problem that they are meant
 * to solve, and looks for the cause of a failure. The reference is `volterra`.
 *
 * @example A curve that was computed with half the noise
 * ```ts
 * import assert from "node:assert/strict";
 * import { check, solve } from "../../mod.ts";
 *
 * const problem = { noise: 0.2, drive: 0.8, start: 0 };
 * const { t, density } = await solve({ ...problem, noise: 0.1 }, { tMax: 10, step: 0.1 });
 * const { passed, causes } = check(problem, { kind: "curve", t, density });
 * assert.equal(passed, false);
 * assert.equal(causes[0].name, "noise");
 * ```
 *
 * @throws {InputError} for a bad problem, data or option.
 */
export function check(problem: Problem, data: CheckData, options: CheckOptions = {}): Verdict {
  return verdictOn(data, examine(problem, data, options));
}

/** The verdict in full, with the search for causes, which takes most of the time of a failure. */
export function verdictOn(data: CheckData, examination: Examination): Verdict {
  const { count, notes, finding, sample } = examination;
  const causes = causesOf(examination);
  const isWeak = finding.passed && finding.detectable > WEAK_SENSITIVITY;
  return {
    kind: data.kind,
    count,
    ...finding,
    summary: summaryOf(examination),
    sensitivity: sensitivityOf(data.kind, examination),
    ...firingOf(examination),
    causes,
    notes: [
      ...notes,
      ...sample ? cutTailNotes(sample.observations) : [],
      ...isWeak ? ["This pass rules out only gross errors."] : [],
      ...sample && !finding.passed ? limitsOf(causes) : [],
    ],
    curves: examination.curves(),
  };
}
