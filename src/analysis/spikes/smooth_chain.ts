/**
 * The chain for a smooth drive: trigonometric interpolation between waits at equal lags. It converges
 * exponentially, and its nodes need to resolve only the drive's effect, however short the waits. The
 * weight of a node is the stationary mean of the function that is 1 there and 0 at the others.
 */
import { addHarmonics, sumHarmonics } from "./harmonics.ts";
import { type Chain, fixedPoint, intervalMoments, type Stationary } from "./stationary.ts";
import type { Wait } from "./wait.ts";

/** The highest harmonic turns by at most this many cycles in one Gauss rule. */
const CYCLES_PER_RULE = 3;
/** Integrates that many cycles to rounding. */
const POINTS_PER_RULE = 18;

/** 2·harmonics + 1 evenly spaced spikes. A constant drive has the period 0 and no harmonics. */
export function smoothChain(period: number, refractory: number, harmonics: number): Chain {
  const count = 2 * harmonics + 1;
  const angles = Array.from({ length: count }, (_, j) => 2 * Math.PI * j / count);
  const [omega, longest, delay] = period === 0
    ? [0, Infinity, 0]
    : [2 * Math.PI / period, CYCLES_PER_RULE * period / harmonics, refractory % period];
  const stateOf = (waits: readonly Wait[], weights: Float64Array): Stationary => {
    const series = new Float64Array(count + 1);
    angles.forEach((angle, j) => addHarmonics(series, angle, weights[j]));
    const average = (values: number[]): number =>
      values.reduce((sum, value, j) => sum + weights[j] * value, 0);
    return {
      ...intervalMoments(waits, average, refractory),
      resultant: [series[2] ?? 0, series[3] ?? 0],
      phaseDensity: (t) => sumHarmonics(series, omega * t) / period,
      intervalDensity: (interval) =>
        average(waits.map((wait) => wait.density(wait.restart + (interval - refractory)))),
    };
  };
  return {
    restarts: angles.map((_, j) => period * j / count + delay),
    async solve(waits, progress): Promise<Stationary> {
      const kernel = new Float64Array(count * count);
      for (const [j, wait] of waits.entries()) {
        const series = new Float64Array(count + 1);
        wait.integrate(
          longest,
          POINTS_PER_RULE,
          (t, mass) => addHarmonics(series, omega * t, mass),
        );
        angles.forEach((angle, i) => kernel[i * count + j] = sumHarmonics(series, angle) / count);
        await progress(j / count);
      }
      return stateOf(waits, fixedPoint(kernel, new Float64Array(count).fill(1)));
    },
  };
}
