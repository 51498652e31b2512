import type { Problem } from "../model/problem.ts";
import { requireChoice, requireRecord } from "../model/validate.ts";
import { OPTION_KEYS } from "./job.ts";
import type { Solution, SolveOptions, Solver } from "./solver.ts";

/** Loads on first use, so that no run waits for the packages of another method. */
export function lazy(name: string, kind: Solver["kind"], load: () => Promise<object>): Solver {
  return {
    name,
    kind,
    async solve(problem, options): Promise<Solution> {
      const solver = Object.values(await load()).find((x) => x?.name === name && x.kind === kind);
      if (!solver) throw new Error(`the module of ${name} exports no ${kind} solver of that name`);
      return await solver.solve(problem, options);
    },
  };
}

const formulas = (): Promise<object> => import("./approximations.ts");

// The registry, which the suite, the commands and the plots all read. The first entry is their
// reference. JSR infers no type from a call, so each entry states its own.
/**
 * Every built-in method, by name.
 *
 * @example Simulated passage times agree with the computed survival
 * ```ts
 * import assert from "node:assert/strict";
 * import { solvers } from "../../mod.ts";
 *
 * const problem = { noise: 0.1, drive: 0.8, start: 0 };
 * const { survival } = await solvers.volterra.solve(problem, { tMax: 4 });
 * const { sample } = await solvers.langevin.solve(problem, { tMax: 4, paths: 10_000, seed: 1 });
 * assert.ok(Math.abs(sample!.survivors / 10_000 - survival.at(-1)!) < 0.02);
 * ```
 */
export const solvers = {
  "volterra": lazy("volterra", "deterministic", () => import("./volterra/volterra.ts")) as Solver,
  "fokker-planck": lazy(
    "fokker-planck",
    "deterministic",
    () => import("./fokker_planck/fokker_planck.ts"),
  ) as Solver,
  "langevin": lazy("langevin", "sampling", () => import("./langevin/langevin.ts")) as Solver,
  "erf-rate": lazy("erf-rate", "approximation", formulas) as Solver,
  "frozen-rate": lazy("frozen-rate", "approximation", formulas) as Solver,
  "corrected-rate": lazy("corrected-rate", "approximation", formulas) as Solver,
} as const;

/** The names of the built-in methods: the numerical solvers and the rate approximations. */
export type Method = keyof typeof solvers;

export const METHOD_NAMES = Object.keys(solvers) as Method[];

/** The methods of one kind, in the order of the registry. */
export function methodsOfKind(kind: Solver["kind"]): Method[] {
  return METHOD_NAMES.filter((name) => solvers[name].kind === kind);
}

/** The solvers that check each other: the reference, a second deterministic one and a sampler. */
export const CROSS_CHECKED: readonly Method[] = [
  ...methodsOfKind("deterministic").slice(0, 2),
  methodsOfKind("sampling")[0],
];

/**
 * The density, survival and escape rate of a problem, by `volterra` unless `method` says otherwise.
 * Look at `converged` and `warnings`: a missed tolerance is reported there, not thrown.
 *
 * @example Without a leak, the density is the inverse Gaussian
 * ```ts
 * import assert from "node:assert/strict";
 * import { solve } from "../../mod.ts";
 *
 * const problem = { leak: 0, noise: 0.5, drive: 1, start: 0, threshold: 1 };
 * const { t, density, converged } = await solve(problem, { tMax: 5, step: 0.1 });
 * assert.ok(converged);
 * assert.equal(t[10], 1);
 * assert.ok(Math.abs(density[10] - 1 / Math.sqrt(2 * Math.PI)) < 1e-8);
 * ```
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
