/** A verdict on a file, given only if no other reading of it would change the verdict. */
import { verdictOn } from "../../check/check.ts";
import type { CheckData, CheckOptions } from "../../check/data.ts";
import { brief } from "../../check/evidence.ts";
import { examine } from "../../check/examine.ts";
import type { Verdict } from "../../check/verdict.ts";
import { InputError } from "../../model/errors.ts";
import type { Problem } from "../../model/problem.ts";
import type { Interpretation } from "./doubts.ts";

/** A curve so coarsely rounded that it could hide an error of this size is not passed. */
const COARSEST_CURVE = 0.1;

/** @throws {InputError} with the flag to add, if the verdict would rest on a guess. */
export function judge(problem: Problem, file: Interpretation, options: CheckOptions): Verdict {
  const passes = (data: () => CheckData): boolean | undefined => {
    try {
      return examine(problem, data(), options).finding.passed;
    } catch (error) {
      // A reading that gives no valid data is no rival.
      if (!(error instanceof InputError)) throw error;
    }
  };
  const examination = examine(problem, file.data, options);
  const { passed, detectable } = examination.finding;
  for (const { undoes, data, refusal } of file.doubts) {
    if (undoes === (passed ? "fail" : "pass")) continue;
    if (!data || passes(data) === !passed) throw new InputError(refusal);
  }
  for (const audit of passed ? file.audits ?? [] : []) {
    const refusal = audit(problem, options);
    if (refusal) throw new InputError(refusal);
  }
  const isCoarse = detectable > Math.max(COARSEST_CURVE, 2 * (options.tol ?? 0));
  if (passed && file.data.kind === "curve" && isCoarse) {
    const accept = detectable < 0.5
      ? `, or accept that with --tol ${brief(1.1 * detectable, 2)}`
      : "";
    throw new InputError(
      `the curve has so few digits that an error of ${
        brief(detectable, 2)
      } would pass; save it with more${accept}`,
    );
  }
  const verdict = verdictOn(file.data, examination);
  return { ...verdict, notes: [...file.notes, ...verdict.notes] };
}
