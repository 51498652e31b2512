/** Mistakes in the frozen and the corrected rate. */
import { type Method, solve } from "../../src/solvers/methods.ts";
import type { Solution } from "../../src/solvers/solver.ts";
import type { Fault, FaultyRequest } from "./fault.ts";

function by(method: Method, { problem, tMax, step }: FaultyRequest): Promise<Solution> {
  return solve(problem, { method, tMax, step });
}

export const FORMULA_FAULTS: Fault[] = [
  {
    name: "erf-for-frozen",
    mistake: "the erf rate given as the frozen rate",
    exposedBy: "static-rate",
    formula: "frozen-rate",
    solve: (request) => by("erf-rate", request),
  },
  {
    name: "lagging-frozen",
    mistake: "a frozen rate that lags behind the drive",
    exposedBy: "frozen-instantaneous",
    formula: "frozen-rate",
    solve: (request) => by("corrected-rate", request),
  },
  {
    name: "unintegrated-rate",
    mistake: "exp(−κt) for exp(−∫κ)",
    exposedBy: "formula-normalisation",
    formula: "frozen-rate",
    async solve(request) {
      const { t, rate } = await by("frozen-rate", request);
      const survival = rate.map((value, i) => Math.exp(-value * t[i]));
      return { density: survival.map((p, i) => p * rate[i]), survival };
    },
  },
  {
    name: "opposed-correction",
    mistake: "the non-adiabatic term with the wrong sign",
    exposedBy: "corrected-second-order",
    formula: "corrected-rate",
    async solve(request) {
      const frozen = await by("frozen-rate", request);
      const { rate, survival } = await by("corrected-rate", request);
      return { density: survival.map((p, i) => p * frozen.rate[i] ** 2 / rate[i]), survival };
    },
  },
];
