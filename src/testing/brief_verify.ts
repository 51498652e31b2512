import type { Solver } from "../solvers/solver.ts";
import type { SolverFunction } from "../suite/protocol.ts";
import type { Report } from "../verify/report.ts";
import { type RunOverrides, verifyForeign } from "../verify/verification.ts";
import type { VerifyOptions } from "../verify/verify.ts";

/** `verifySolver` without the tails, the further problems for a median and the search for a cause. */
export async function verifySolver(
  solver: Solver | SolverFunction,
  options: VerifyOptions = {},
  overrides: RunOverrides = {},
): Promise<Report> {
  const brief = { briefGrade: true, patient: true, seeksCause: false };
  return await verifyForeign(solver, options, { ...brief, ...overrides });
}
