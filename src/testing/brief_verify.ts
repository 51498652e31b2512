/** Runs of the property suite that are cheap enough for tests. */
import { solve } from "../solvers/methods.ts";
import type { Solution, Solver } from "../solvers/solver.ts";
import type { Ranges } from "../suite/domain.ts";
import type { SolverFunction, SolverRequest } from "../suite/protocol.ts";
import type { Report } from "../verify/report.ts";
import { type RunOverrides, verifyForeign } from "../verify/verification.ts";
import type { VerifyOptions } from "../verify/verify.ts";

/** A solve takes time in proportion to its horizon. */
export const SHORT: Ranges = { tMax: [2, 4] };

const solved = new Map<string, Promise<Solution>>();

/** The true curves, solved once for all tests. They must not be edited. */
export function trueCurves(
  { problem, tMax, step }: Pick<SolverRequest, "problem" | "tMax" | "step">,
): Promise<Solution> {
  const key = JSON.stringify([problem, tMax, step]);
  if (!solved.has(key)) solved.set(key, solve(problem, { tMax, step }));
  return solved.get(key)!;
}

/** `verifySolver` without the tails, the further problems for a median and the search for a cause. */
export async function verifySolver(
  solver: Solver | SolverFunction,
  options: VerifyOptions = {},
  overrides: RunOverrides = {},
): Promise<Report> {
  const brief = { briefGrade: true, patient: true, seeksCause: false };
  return await verifyForeign(solver, options, { ...brief, ...overrides });
}
