import { dropUnitRounding } from "../model/digits.ts";
import type { TimeUnit } from "../model/quantity.ts";
import { type ScaledNeuron, tauIn } from "../model/units.ts";
import type { Solution } from "./solver.ts";

/** The solution in a unit of time in which the membrane time is `tau`. */
export function stretchSolution(solution: Solution, tau: number): Solution {
  if (tau === 1) return solution;
  const tidy = (t: number): number => dropUnitRounding(t * tau);
  const perUnit = (values: Float64Array): Float64Array => values.map((value) => value / tau);
  const logPerUnit = (logs: Float64Array): Float64Array => logs.map((log) => log - Math.log(tau));
  const { sample, lowerDensity, logDensity, logLowerDensity, driveSpacing } = solution;
  return {
    ...solution,
    t: solution.t.map(tidy),
    density: perUnit(solution.density),
    ...(lowerDensity && { lowerDensity: perUnit(lowerDensity) }),
    ...(logDensity && { logDensity: logPerUnit(logDensity) }),
    ...(logLowerDensity && { logLowerDensity: logPerUnit(logLowerDensity) }),
    ...(driveSpacing && { driveSpacing: driveSpacing * tau }),
    rate: perUnit(solution.rate),
    warnings: solution.warnings.map((warning) =>
      /\b(t =|tMax|dt) /.test(warning) ? `${warning} (times here are in membrane times)` : warning
    ),
    ...(sample && {
      sample: {
        ...sample,
        ...(sample.times && { times: sample.times.map((t) => t * tau) }),
        ...(sample.lowerTimes && { lowerTimes: sample.lowerTimes.map((t) => t * tau) }),
        ...(sample.lowerDensityError && { lowerDensityError: perUnit(sample.lowerDensityError) }),
        densityError: perUnit(sample.densityError),
        dt: tidy(sample.dt),
      },
    }),
  };
}

/**
 * The solution with its times in `unit`, and its density and rate per `unit`: in Hz for "s".
 *
 * @example A rate in Hz against the time in seconds
 * ```ts
 * import assert from "node:assert/strict";
 * import { fromNeuron, solve, toPhysicalTime } from "../../mod.ts";
 *
 * const voltages = { rest: "-55mV", threshold: "-50mV", reset: "-70mV" } as const;
 * const neuron = fromNeuron({ tau: "10ms", ...voltages, noise: { sigma: "5mV" } });
 * const solution = await solve(neuron.problem, { tMax: 10, step: 0.1 });
 * const { t, rate } = toPhysicalTime(solution, neuron, "s");
 * assert.ok(Math.abs(t[100] - 0.1) < 1e-15);
 * assert.ok(Math.abs(rate[100] - 100 * solution.rate[100]) < 1e-12);
 * ```
 */
export function toPhysicalTime(solution: Solution, neuron: ScaledNeuron, unit: TimeUnit): Solution {
  return stretchSolution(solution, tauIn(neuron, unit));
}
