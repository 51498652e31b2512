import type { Problem } from "../model/problem.ts";
import { requireChoice, requireRecord } from "../model/validate.ts";
import { OPTION_KEYS } from "./define_solver.ts";
import type { Solution, SolveOptions, Solver } from "./solver.ts";

/**
 * A method's kind, and the module that exports a `Solver` of its name.
 * @internal
 */
export type Entry = readonly [kind: Solver["kind"], load: () => Promise<object>];

/**
 * The one list of methods. The suite, the commands and the plots all read it. `compare` holds the
 * others to the first. JSR infers no types, so each line states its own.
 * @internal
 */
export const REGISTRY = {
  "volterra": ["deterministic", () => import("./volterra/volterra.ts")] as Entry,
  "fokker-planck": ["deterministic", () => import("./fokker_planck/fokker_planck.ts")] as Entry,
  "langevin": ["sampling", () => import("./langevin/langevin.ts")] as Entry,
  "erf-rate": ["approximation", () => import("./approximations.ts")] as Entry,
  "frozen-rate": ["approximation", () => import("./approximations.ts")] as Entry,
  "corrected-rate": ["approximation", () => import("./approximations.ts")] as Entry,
};

/**
 * The built-in methods: the numerical solvers `volterra`, `fokker-planck` and `langevin`, and the
 * approximations `erf-rate`, `frozen-rate` and `corrected-rate`.
 */
export type Method = keyof typeof REGISTRY;

export const METHOD_NAMES = Object.keys(REGISTRY) as Method[];

/** A method loads on first use, so that no run waits for the packages of another. */
export function lazySolver(name: string, [kind, load]: Entry): Solver {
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

/** Every built-in method, by name. */
export const solvers: Readonly<Record<Method, Solver>> = Object.fromEntries(
  METHOD_NAMES.map((name) => [name, lazySolver(name, REGISTRY[name])]),
) as Record<Method, Solver>;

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
