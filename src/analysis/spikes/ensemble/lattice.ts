/**
 * The mean over restarts under tones, by the trapezoid rule over the common period. Its points wind
 * around the phases of the tones, so a well chosen number of them covers those evenly, though it may
 * be far less than the number of cycles.
 */
import { OutOfWork } from "../torus_waits.ts";
import type { Effort } from "./effort.ts";
import { march } from "./march.ts";
import type { SpikeDensity } from "./spike_density.ts";
import type { Mixture } from "./waits.ts";

const POINTS = { least: 4, most: 40_000, growth: 1.2 };
/** Of larger numbers of points, only some are tried: about this many to a factor of e. */
const TRIALS = 100;
/** The power of the spike density that stands in for the integrand, in each pass. */
const POWERS = [3, 4, 10, 25, 60, 150, 400];
const GOLDEN = (Math.sqrt(5) - 1) / 2;
const SHIFTS = 4;
/** Restarts that are rarer than this part of the accuracy, beside the mean, are left out. */
const NEGLIGIBLE = 1e-2;

function areCoprime(a: number, b: number): boolean {
  return b === 0 ? a === 1 : areCoprime(b, a % b);
}

/** Whether the rule gives the same mean of a power of the spike density, wherever it begins. */
function integrates(spikes: SpikeDensity, points: number, power: number, error: number): boolean {
  const peak = spikes.peak;
  const sumFrom = (shift: number): number => {
    let sum = 0;
    for (let j = 0; j < points; j++) {
      sum += Math.abs(spikes.at(spikes.period * (j + shift * GOLDEN) / points) / peak) ** power;
    }
    return sum;
  };
  const first = sumFrom(0);
  for (let shift = 1; shift < SHIFTS; shift++) {
    if (!(Math.abs(sumFrom(shift) / first - 1) <= error)) return false;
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
    const { accuracy, orbit: { period, refractory } } = effort;
    const power = powers.shift();
    if (!power) throw new OutOfWork();
    const error = Math.max(goal, power * accuracy);
    let points = Math.max(POINTS.least, Math.ceil(POINTS.growth * last));
    while (!areCoprime(points, last) || !integrates(spikes, points, power, error)) {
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
    return {
      parts: restarts.map(({ share }, j) => ({ share, moments: waits.moments[j] })),
      density(lag: number): number {
        let sum = 0;
        for (let j = 0; j < restarts.length; j++) {
          waits.seek(restarts[j].time + lag);
          sum += restarts[j].share * waits.density(j);
        }
        return sum;
      },
    };
  };
}
