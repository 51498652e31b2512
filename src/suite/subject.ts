/** The one adapter through which every solver, ours too, meets the suite. */
import { UnsupportedError } from "../model/errors.ts";
import type { FullProblem } from "../model/problem.ts";
import type { Step, StepDefinition } from "../solvers/langevin/schemes.ts";
import { solvers } from "../solvers/methods.ts";
import type { Solution, SolveOptions, Solver } from "../solvers/solver.ts";
import {
  CannotStart,
  parseReply,
  SolverFault,
  type SolverFunction,
  type SolverReply,
  type SolverRequest,
} from "./protocol.ts";

/** A request that may go beyond the protocol, with a function drive or a set time step. */
export interface Question extends Omit<SolverRequest, "problem"> {
  problem: FullProblem;
  dt?: number;
}

/** A checked reply, with what a `Solver` tells beyond the protocol. */
export type Answer = SolverReply & { rate?: Float64Array; errorEstimate?: number };

/** NaN stands where a logarithm is not resolved. */
export type Logs = Pick<
  Solution,
  "logDensity" | "logLowerDensity" | "logSurvival" | "errorEstimate"
>;

/** How a sampler steps, and the signed order of the bias that this should give. */
export interface Stepping {
  definition: StepDefinition;
  crossingProbability(step: Step, before: number, after: number): number;
  order: number;
  /** The sign of the bias in P under a slow, subthreshold drive. */
  sign: 1 | -1;
}

/**
 * Decides which properties apply. A `solver` claims the true curves, a `formula` an escape rate
 * and a `scheme` a known bias; `theory` stands for our functions that are no solvers.
 */
export type Role = "solver" | "formula" | "scheme" | "theory";

/** Something under test. */
export interface Subject {
  name: string;
  role: Role;
  /** The accuracy that it claims. */
  tol: number;
  /** Asks afresh. Throws a `SolverFault` if the solver crashes or breaks the protocol. */
  ask(question: Question): Promise<Answer>;
  /** Only our deterministic solvers can be asked for logarithms, to an absolute error of `tol`. */
  logs?(problem: FullProblem, at: ArrayLike<number>, tol: number): Promise<Logs>;
  /** Makes it forget all that it was asked. */
  restart?(): void | Promise<void>;
  stepping?: Stepping;
}

async function askSolver(
  solver: Solver,
  question: Question,
  options: SolveOptions,
): Promise<Answer> {
  const { problem, seed, paths, dt, tMax, step } = question;
  const own = solver.kind === "sampling" ? { seed, paths, dt } : {};
  const { sample, rate, errorEstimate, ...curves } = await solver.solve(problem, {
    tMax,
    step,
    ...own,
    ...options,
  });
  if (sample?.times) return parseReply(sample, question);
  return { ...parseReply(curves, question), rate, errorEstimate };
}

async function askFunction(solver: SolverFunction, question: Question): Promise<Answer> {
  const { problem: { drive, ...rest }, dt: _, ...settings } = question;
  if (typeof drive === "function") return { unsupported: "a function drive is not JSON" };
  // A copy, so that a solver which edits its input cannot change what it is judged against.
  const request = structuredClone({ problem: { ...rest, drive }, ...settings });
  return parseReply(await solver(request), question);
}

/** Wraps a solver that claims the accuracy `tol`. `options` go to every call of a `Solver`. */
export function subjectOf(
  solver: Solver | SolverFunction,
  tol: number,
  options: SolveOptions = {},
): Subject {
  const own = Object.values(solvers).find((x) => x === solver && x.kind === "deterministic");
  return {
    name: solver.name || "solver",
    role: "solver",
    tol,
    logs: own && ((problem, at, tol) => own.solve(problem, { at, tol, log: true })),
    async ask(question: Question): Promise<Answer> {
      try {
        if (typeof solver === "function") return await askFunction(solver, question);
        const claim = solver.kind === "deterministic" ? { tol } : {};
        return await askSolver(solver, question, { ...claim, ...options });
      } catch (error) {
        if (error instanceof UnsupportedError) return { unsupported: error.message };
        if (error instanceof SolverFault || error instanceof CannotStart) throw error;
        throw new SolverFault(`the solver threw ${String(error)}`);
      }
    },
  };
}
