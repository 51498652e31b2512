/** The phases of successive spikes form a Markov chain, whose kernel is the wait after a restart. */
import { solveDense } from "../dense_system.ts";
import type { Progress } from "./progress.ts";
import type { Wait } from "./wait.ts";

/** The stationary state of a firing neuron. */
export interface Stationary {
  meanInterval: number;
  cv: number;
  /** The means of the cosine and sine of the firing phase. */
  resultant: [number, number];
  /** Whether the grid lacks that harmonic, so that only the phase density can show it to be small. */
  lacksResultant?: boolean;
  /** The density of spikes over one period, per unit of time. */
  phaseDensity(t: number): number;
  intervalDensity(interval: number): number;
  /** The same at many rising intervals, where that is quicker than one by one. */
  intervalDensities?(intervals: Float64Array): Float64Array;
}

/** A finite form of the chain, which interpolates between the waits after a few restarts. */
export interface Chain {
  restarts: number[];
  solve(waits: readonly Wait[], progress: Progress): Promise<Stationary>;
}

/**
 * Solves x = Kx with total·x = 1, for a row-major `kernel`. The second equation is added to every
 * row of the first, which makes the system regular and singles out no row.
 */
export function fixedPoint(kernel: Float64Array, total: Float64Array): Float64Array {
  const n = total.length;
  const uniform = 1 / total.reduce((sum, weight) => sum + weight);
  return solveDense(
    (i, j) => (i === j ? 1 : 0) - kernel[i * n + j] + uniform * total[j],
    new Float64Array(n).fill(uniform),
  );
}

/** The sum of the states times these factors. */
export function combination(states: readonly Stationary[], factors: readonly number[]): Stationary {
  const sum = (f: (state: Stationary) => number): number =>
    states.reduce((total, state, i) => total + factors[i] * f(state), 0);
  return {
    meanInterval: sum(({ meanInterval }) => meanInterval),
    cv: sum(({ cv }) => cv),
    resultant: [sum(({ resultant }) => resultant[0]), sum(({ resultant }) => resultant[1])],
    phaseDensity: (t) => sum((state) => state.phaseDensity(t)),
    intervalDensity: (interval) => sum((state) => state.intervalDensity(interval)),
  };
}

/** The moments of the intervals, given the stationary mean of values that belong to the waits. */
export function intervalMoments(
  waits: readonly Wait[],
  average: (values: number[]) => number,
  refractory: number,
): Pick<Stationary, "meanInterval" | "cv"> {
  const meanWait = average(waits.map((wait) => wait.moment(1)));
  const variance = average(waits.map((wait) => wait.moment(2, meanWait)));
  const meanInterval = meanWait + refractory;
  return { meanInterval, cv: Math.sqrt(variance) / meanInterval };
}
