/** Solvers with known mistakes. They prove that the suite can fail. */
import { parseReply } from "../../src/suite/protocol.ts";
import type { Report } from "../../src/verify/report.ts";
import { makeDomain, USUAL_REACH } from "../../src/suite/domain.ts";
import { foreignEntrant } from "../../src/verify/entrants.ts";
import type { Subject } from "../../src/suite/subject.ts";
import { verifyEntrants } from "../../src/verify/verification.ts";
import type { VerifyOptions } from "../../src/verify/verify.ts";
import { CURVE_FAULTS } from "./curve_faults.ts";
import { CLAIMED_TOLERANCE, type Fault, type FaultyRequest } from "./fault.ts";
import { SAMPLER_FAULTS } from "./sampler_faults.ts";

export const FAULTS: readonly Fault[] = [...CURVE_FAULTS, ...SAMPLER_FAULTS];

/** Puts a fault to the properties of every role that it claims, with the default ranges. */
export function verifyFault(fault: Fault, options: VerifyOptions = {}): Promise<Report> {
  const domain = makeDomain(USUAL_REACH, {}, fault.features ?? []);
  const entrant = foreignEntrant(fault.solve, CLAIMED_TOLERANCE, domain);
  const subjects: Subject[] = [{
    ...entrant.subject,
    role: fault.isFormula ? "formula" : "solver",
  }];
  if (fault.stepping) {
    // The protocol has no time step, so this role asks past it.
    const ask: Subject["ask"] = async (question) =>
      parseReply(await fault.solve(question as FaultyRequest), question);
    subjects.push({ ...entrant.subject, role: "scheme", stepping: fault.stepping, ask });
  }
  const entrants = subjects.map((subject) => ({ ...entrant, subject }));
  return verifyEntrants(entrants, options, { investigate: false });
}
