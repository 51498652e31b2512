/** Stand-ins for what is averaged over the restarts, on which a rule for that mean is tried. */
import { decayOver, riseOver } from "../../../numerics/fast_math.ts";
import { relativeDifference } from "../../tolerance.ts";
import type { Orbit } from "./orbit.ts";
import { valueOf } from "./wave.ts";

/** The power of the spike density that stands in for the integrand, in each pass. */
export const POWERS = [3, 4, 10, 25, 60, 150, 400];
/** With a mean drift over this many deviations, waits are narrow beside how much the drive shifts them. */
const REGULAR_SPEED = 1;
/** Strong tones can leave no wait of the usual length, and the mean of mere noise never settles. */
const LEAST_ARRIVING = 0.05;

/** The means of the probes under one rule. */
export type Trial = number[];

/** By squaring, which is several times quicker than `**`. */
function wholePower(base: number, power: number): number {
  let result = 1;
  for (let left = power; left > 0; left >>= 1, base *= base) result *= left & 1 ? base : 1;
  return result;
}

export class Probes {
  /** The wait without noise and tones, if the neuron is regular. */
  private readonly usualWait?: number;
  private sums = [0, 0];

  /** `density` is that of the spikes, as a part of its peak. */
  constructor(
    private readonly orbit: Orbit,
    private readonly density: (t: number) => number,
    private readonly power: number,
  ) {
    const [{ headroom, gap }] = orbit.courses;
    const speed = -headroom.level;
    if (speed > REGULAR_SPEED) this.usualWait = Math.log1p(gap.level / speed);
  }

  /** Adds the probes at the time of a restart. */
  add(t: number): void {
    const { sums, usualWait, power } = this;
    const density = this.density(t - this.orbit.refractory);
    sums[0] += wholePower(Math.abs(density), power);
    if (usualWait === undefined) return;
    const arriving = decayOver(power / POWERS[0] * this.miss(t, usualWait));
    sums[1] += density * (arriving + LEAST_ARRIVING);
  }

  /** What has been added since the last time. */
  take(): Trial {
    const { sums } = this;
    this.sums = [0, 0];
    return sums;
  }

  /** The exponent of the free Gaussian at the threshold, this long after the restart. */
  private miss(restart: number, wait: number): number {
    const { settled, gap } = this.orbit.courses[0], decay = decayOver(wait);
    const place = valueOf(settled, restart) - valueOf(gap, restart);
    const mean = valueOf(settled, restart + wait) - place * decay;
    return mean * mean / (2 * riseOver(2 * wait));
  }
}

/** How far two rules may differ in a probe. A power magnifies the errors of the density itself. */
export function allowedError(goal: number, power: number, accuracy: number): number {
  return Math.max(goal / 3, power * accuracy / 10);
}

/** The largest relative difference. */
export function disagreement(a: Trial, b: Trial): number {
  return Math.max(...a.map((mean, i) => relativeDifference(mean, b[i])));
}
