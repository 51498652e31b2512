/** The library's door to the property suite. The suite, and fast-check with it, loads on first use. */
import type { Solver } from "../solvers/solver.ts";
import type { SolverFunction } from "../suite/protocol.ts";
import { describeDiagnosis, describeFailure, describeVerdict, type Report } from "./report.ts";
import { describeLimit } from "./scope.ts";
import { registerTest, type Steps } from "./test_runner.ts";
import { describeExpectation } from "./expected_failures.ts";
import type { Feature, Ranges } from "../suite/domain.ts";
import type { Family } from "../suite/families.ts";

/** What a solver claims, and how hard to try it. */
export interface VerifyOptions {
  /**
   * The accuracy claimed: of g as a fraction of its peak, and of P absolutely. A sampler gets it on
   * top of its sampling error. Defaults to 1e-8.
   */
  tol?: number;
  /** Decides all cases. Defaults to 1. */
  seed?: number;
  /**
   * The number of rounds. Each poses one common problem, which may repeat an earlier one, and in some
   * the properties add their own. With it, a run does not depend on the solver's speed. Without it,
   * `budget` decides.
   */
  cases?: number;
  /** The seconds spent on new problems, of which a run that passes has at least 30. Defaults to 16. */
  budget?: number;
  /** The paths that a sampler is asked for; a few requests ask for fewer, or ten times more. Defaults to 1e4. */
  paths?: number;
  /** No case is begun after this many seconds. */
  timeLimit?: number;
  /** Bounds on the problems. */
  ranges?: Ranges;
  /** What problems may hold beyond an offset, one tone, leak 1 and threshold 1. */
  features?: readonly Feature[];
  /** Sets features and ranges in one word. `features` adds to them, and `ranges` overrides them. */
  family?: Family;
  /** Runs only the properties of these names. */
  properties?: readonly string[];
  /**
   * Properties that may fail without failing the run: their names, or a reason for each name. One
   * that passes all the same is reported in `notes`.
   */
  expectedFailures?: readonly string[] | Readonly<Record<string, string>>;
  /**
   * Values for the key `resolution` of a request, from coarse to fine, such as time steps or numbers
   * of cells. The solver is judged at the last, and its order of convergence is measured on all.
   */
  resolutions?: readonly number[];
  /** Makes the solver forget all that it was asked. It lets a failure be tried without its history. */
  restart?: () => void | Promise<void>;
  /** The token of a failure, to run that case alone. */
  replay?: string;
  /** Called with the rough fraction of the run that is done. */
  onProgress?: (fraction: number) => void;
}

/**
 * Puts a solver to the property suite. A wrong solver does not make this throw: look at `passed`.
 *
 * @example A solver whose densities are all 5% too high
 * ```ts
 * import assert from "node:assert/strict";
 * import { solve, type SolverRequest, verifySolver } from "../../mod.ts";
 *
 * async function tooHigh({ problem, tMax, step }: SolverRequest) {
 *   const { density } = await solve(problem, { tMax, step });
 *   return { density: density.map((g) => 1.05 * g) };
 * }
 * const report = await verifySolver(tooHigh, { tol: 1e-3, cases: 2, properties: ["agreement"] });
 * assert.equal(report.passed, false);
 * assert.ok(Math.abs(report.accuracy!.worst - 0.05) < 1e-3);
 * ```
 *
 * @throws {InputError} for a bad option.
 */
export async function verifySolver(
  solver: Solver | SolverFunction,
  options: VerifyOptions = {},
): Promise<Report> {
  const { verifyForeign } = await import("./verification.ts");
  return await verifyForeign(solver, options);
}

/** Turns a report into the steps of a test. */
export async function reportAsSteps(report: Report, context: Steps): Promise<void> {
  let diagnoses = report.diagnoses.map(describeDiagnosis);
  for (const result of report.results) {
    const isExcused = result.status === "failed" && result.expectedFailure !== undefined;
    await context.step({
      name: describeExpectation(result) ??
        (result.reason ? `${result.property} (${result.reason})` : result.property),
      ignore: result.reason !== undefined || isExcused,
      fn(): void {
        if (result.status !== "failed") return;
        const message = [describeFailure(result), ...diagnoses].join("\n");
        diagnoses = [];
        throw new Error(message);
      },
    });
  }
  const limit = describeLimit(report);
  if (limit) await context.step({ name: `coverage (${limit})`, ignore: true, fn(): void {} });
  const isShown = report.results.some((x) => x.failure && x.expectedFailure === undefined);
  if (!report.passed && !isShown) throw new Error(describeVerdict(report));
}

/**
 * Registers {@link verifySolver} as a test of Deno or `node:test`, with one step for each property.
 *
 * @example In a test file; the test fails if a property does
 * ```ts ignore
 * import { solve, testSolver } from "../../mod.ts";
 *
 * // Put a call to your own solver in the place of `solve`.
 * testSolver(
 *   async ({ problem, tMax, step }) => {
 *     const { density } = await solve(problem, { tMax, step, method: "fokker-planck" });
 *     return { density };
 *   },
 *   { tol: 1e-6, cases: 2, properties: ["positivity"] },
 * );
 * ```
 */
export function testSolver(solver: Solver | SolverFunction, options: VerifyOptions = {}): void {
  registerTest(`first-passage properties of ${solver?.name || "the solver"}`, async (context) => {
    await reportAsSteps(await verifySolver(solver, options), context);
  });
}
