import type { Solver } from "../solvers/solver.ts";
import type { SolverFunction } from "../suite/protocol.ts";
import type { Report } from "../verify/report.ts";
import { verifyForeign } from "../verify/verification.ts";
import type { VerifyOptions } from "../verify/verify.ts";

/** `verifySolver` without the tails and the further problems for a median, which have tests of their own. */
export async function verifySolver(
  solver: Solver | SolverFunction,
  options: VerifyOptions = {},
): Promise<Report> {
  return await verifyForeign(solver, options, { briefGrade: true, patient: true });
}
