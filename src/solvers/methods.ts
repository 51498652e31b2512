import type { Problem } from "../model/problem.ts";
import { requireChoice, requireRecord } from "../model/validate.ts";
import { OPTION_KEYS } from "./define_solver.ts";
import type { Solution, SolveOptions, Solver } from "./solver.ts";

/** The built-in methods: three numerical solvers and three rate approximations. */
export type Method =
  | "volterra"
  | "fokker-planck"
  | "langevin"
  | "erf-rate"
  | "frozen-rate"
  | "corrected-rate";

/** A method loads on first use, so that no run waits for the packages of another. */
function lazy(name: Method, kind: Solver["kind"], load: () => Promise<Solver>): Solver {
  return { name, kind, solve: async (problem, options) => (await load()).solve(problem, options) };
}

const approximations = () => import("./approximations.ts");

/** Every built-in method, by name. */
export const solvers: Readonly<Record<Method, Solver>> = {
  "volterra": lazy(
    "volterra",
    "deterministic",
    async () => (await import("./volterra/volterra.ts")).volterra,
  ),
  "fokker-planck": lazy(
    "fokker-planck",
    "deterministic",
    async () => (await import("./fokker_planck/fokker_planck.ts")).fokkerPlanck,
  ),
  "langevin": lazy(
    "langevin",
    "sampling",
    async () => (await import("./langevin/langevin.ts")).langevin,
  ),
  "erf-rate": lazy("erf-rate", "approximation", async () => (await approximations()).erfRateSolver),
  "frozen-rate": lazy(
    "frozen-rate",
    "approximation",
    async () => (await approximations()).frozenRateSolver,
  ),
  "corrected-rate": lazy(
    "corrected-rate",
    "approximation",
    async () => (await approximations()).correctedRateSolver,
  ),
};

export const METHOD_NAMES = Object.keys(solvers) as Method[];

/**
 * The density, survival and escape rate of a problem, by `volterra` unless `method` says otherwise.
 * Look at `converged` and `warnings`: a missed tolerance is reported there, not thrown.
 *
 * @throws {InputError} for bad input, or its subclass `UnsupportedError` if the method does not apply.
 */
export async function solve(
  problem: Problem,
  options: SolveOptions & { method?: Method } = {},
): Promise<Solution> {
  requireRecord("the options", options, ["method", ...OPTION_KEYS]);
  const { method = "volterra", ...rest } = options;
  return await solvers[requireChoice("method", method, METHOD_NAMES)].solve(problem, rest);
}
