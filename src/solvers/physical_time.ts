import type { TimeUnit } from "../model/quantity.ts";
import { type ScaledNeuron, tauIn } from "../model/units.ts";
import type { Solution } from "./solver.ts";

/** Dividing by τ and multiplying again spoils the last digit: 0.3 must not be 0.30000000000000004. */
const GRID_DIGITS = 15;

/** The solution with its times in `unit`, and its density and rate per `unit`: in Hz for "s". */
export function toPhysicalTime(solution: Solution, neuron: ScaledNeuron, unit: TimeUnit): Solution {
  const tau = tauIn(neuron, unit);
  const tidy = (t: number): number => Number((t * tau).toPrecision(GRID_DIGITS));
  const perUnit = (values: Float64Array): Float64Array => values.map((value) => value / tau);
  const { sample } = solution;
  return {
    ...solution,
    t: solution.t.map(tidy),
    density: perUnit(solution.density),
    rate: perUnit(solution.rate),
    ...(sample && {
      sample: {
        ...sample,
        ...(sample.times && { times: sample.times.map((t) => t * tau) }),
        densityError: perUnit(sample.densityError),
        dt: tidy(sample.dt),
      },
    }),
  };
}
