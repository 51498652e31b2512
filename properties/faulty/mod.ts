/** Solvers with known mistakes. They prove that the suite can fail. */
import { parseReply } from "../../src/suite/protocol.ts";
import type { Report } from "../../src/verify/report.ts";
import { makeDomain, USUAL_BOUNDS } from "../../src/suite/domain.ts";
import { foreignFixture } from "../../src/verify/fixtures.ts";
import type { Subject } from "../../src/suite/subject.ts";
import { verifyFixtures } from "../../src/verify/verification.ts";
import type { VerifyOptions } from "../../src/verify/verify.ts";
import { CURVE_FAULTS } from "./curve_faults.ts";
import { CLAIMED_TOLERANCE, type Fault, type FaultyRequest } from "./fault.ts";
import { FORMULA_FAULTS } from "./formula_faults.ts";
import { MODEL_FAULTS } from "./model_faults.ts";
import { SAMPLER_FAULTS } from "./sampler_faults.ts";
import { STREAM_FAULTS } from "./stream_faults.ts";

export const FAULTS: readonly Fault[] = [
  ...CURVE_FAULTS,
  ...MODEL_FAULTS,
  ...FORMULA_FAULTS,
  ...SAMPLER_FAULTS,
  ...STREAM_FAULTS,
];

/** Far fewer than a default run gives a fast solver. */
const CASES = 100;

/**
 * Puts a fault to the properties of every role that it claims, with the default ranges. The run ends
 * once the property `stopWhen` has failed.
 */
export function verifyFault(
  fault: Fault,
  options: VerifyOptions = {},
  stopWhen?: string,
): Promise<Report> {
  const domain = makeDomain(USUAL_BOUNDS, {}, fault.features ?? []);
  const fixture = foreignFixture(fault.solve, CLAIMED_TOLERANCE, domain);
  // The protocol has no time step and no function, so this asks past it.
  const ask: Subject["ask"] = async (question) =>
    parseReply(await fault.solve(question as FaultyRequest), question);
  const subjects: Subject[] = [{
    ...fixture.subject,
    ...domain.features.includes("function") && { ask },
    ...fault.formula && { role: "formula", name: fault.formula },
  }];
  if (fault.stepping) {
    subjects.push({ ...fixture.subject, role: "scheme", stepping: fault.stepping, ask });
  }
  const fixtures = subjects.map((subject) => ({ ...fixture, subject }));
  return verifyFixtures(fixtures, { cases: CASES, ...options }, { investigate: false, stopWhen });
}
