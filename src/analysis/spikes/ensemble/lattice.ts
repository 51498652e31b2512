/**
 * The mean over restarts under tones, by the trapezoid rule over the common period. Its points wind
 * around the phases of the tones, so a well chosen number of them covers those evenly, though it may
 * be far less than the number of cycles.
 */
import { OutOfWork } from "../torus_waits.ts";
import type { Effort } from "./effort.ts";
import { folded } from "./interpolated.ts";
import { march } from "./march.ts";
import { GOLDEN } from "./orbit.ts";
import { allowedError, disagreement, POWERS, Probes, type Trial } from "./probes.ts";
import type { SpikeDensity } from "./spike_density.ts";
import { mixed, type Mixture } from "./waits.ts";

const POINTS = { least: 4, most: 200_000, growth: 1.2 };
/** Of larger numbers of points, only some are tried: about this many to a factor of e. */
const TRIALS = 50;
const SHIFTS = 4;
/** Restarts that are rarer than this part of the accuracy, beside the mean, are left out. */
export const NEGLIGIBLE = 1e-2;

function areCoprime(a: number, b: number): boolean {
  return b === 0 ? a === 1 : areCoprime(b, a % b);
}

/** Whether the rule gives the same means of the probes, wherever it begins. */
function integrates(probes: Probes, period: number, points: number, error: number): boolean {
  const trial = (shift: number): Trial => {
    for (let j = 0; j < points; j++) probes.add(period * (j + shift * GOLDEN % 1) / points);
    return probes.take();
  };
  const first = trial(0);
  for (let shift = 1; shift < SHIFTS; shift++) {
    if (disagreement(first, trial(shift)) > error) return false;
  }
  return true;
}

/** Each call gives a finer rule than the last, with no harmonic that both mistake for the mean. */
export function latticeMixtures(
  goal: number,
): (effort: Effort, spikes: SpikeDensity) => Promise<Mixture> {
  const powers = [...POWERS];
  let last = 1;
  return async (effort, spikes) => {
    const { accuracy, orbit, orbit: { period, refractory } } = effort;
    const power = powers.shift();
    if (!power) throw new OutOfWork();
    const error = allowedError(goal, power, accuracy);
    const probes = new Probes(orbit, (t) => spikes.at(t) / spikes.peak, power);
    let points = Math.max(POINTS.least, Math.ceil(POINTS.growth * last));
    while (!areCoprime(points, last) || !integrates(probes, period, points, error)) {
      points += Math.ceil(points / TRIALS);
      if (points > POINTS.most) throw new OutOfWork();
    }
    last = points;

    const shift = points * GOLDEN % 1;
    const restarts = Array.from({ length: points }, (_, j) => {
      const time = period * (j + shift) / points;
      const density = spikes.at(time - refractory);
      return { time, share: density / points, importance: Math.min(1, Math.abs(density)) };
    }).filter(({ importance }) => importance > NEGLIGIBLE * accuracy);
    const waits = await march(effort, restarts);
    const moments = waits.momentsOf(waits.cohorts);
    return {
      ...mixed(restarts.map(({ share }, j) => ({ share, moments: moments[j] }))),
      densities: folded(effort, [waits], (lags) => {
        const sums = new Float64Array(lags.length);
        restarts.forEach(({ share }, j) => waits.addDensities(waits.cohorts[j], share, lags, sums));
        return sums;
      }),
    };
  };
}
