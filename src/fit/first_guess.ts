/** Starting values from simple statistics of the data, in the units of the problem. */
import { levelAt } from "../model/problem.ts";
import { type Table, tableLine } from "../model/table.ts";
import { spread } from "../numerics/spread.ts";
import type { Account } from "./account.ts";
import { meanAndVariation } from "./censored_moments.ts";
import { endedWaits, type Observations } from "./observations.ts";

/** The sizes that the data and the fixed part of the problem suggest. */
export interface Sizes {
  /** From the start to the threshold. */
  distance: number;
  /** The mean wait. */
  time: number;
  noise: number;
  /** The mean of the drive. */
  input: number;
  /** A change of the drive that changes the waits a good deal. */
  inputStep: number;
}

/** A leak shortens the spread of the waits by up to about this factor, for a given noise. */
const MOST_LEAK_GAIN = 3;
const SPIKES_SCANNED = 2000;
/** Frequencies are scanned up to this many times the rate of firing, or this far around a given one. */
const SCAN = { rates: 8, around: 0.25, most: 100_000, peaks: 3 };
const LATENCIES = 100;

/** Matches the inverse Gaussian's mean and variance, and corrects for the leak as without noise. */
export function sizesOf(observations: Observations, account: Account): Sizes {
  const { problem, tau = 1, delay = 0, refractory = 0 } = account;
  const { leak = 1, start, lower } = problem;
  const dead = observations.kind === "spikes" ? refractory : delay;
  const moments = meanAndVariation(observations, dead);
  const time = moments.mean / tau;
  const threshold = levelAt(problem.threshold, 0);
  const distance = threshold - start;
  const pace = Math.max(Math.abs(leak), 1 / time);
  const sizes = { distance, time, inputStep: pace * distance / 2 };
  if (lower !== undefined) {
    return {
      ...sizes,
      noise: distance * (start - levelAt(lower, 0)) / (2 * time),
      input: leak * start,
    };
  }
  const variation = Math.min(1.5, moments.variation);
  const relaxations = Math.min(MOST_LEAK_GAIN, Math.max(0, leak * time));
  const noise = (variation * distance) ** 2 / 2 * pace / (1 + relaxations);
  const drift = leak === 0 ? distance / time : leak * distance / Math.expm1(leak * time);
  // Noise carries a path across from about one deviation below, and from further if waits are long.
  const help = leak > 0 ? Math.sqrt(noise * leak * 2 * Math.log1p(leak * time / 4)) : 0;
  return { ...sizes, noise, input: leak * threshold + drift - help };
}

/** The times of the passages or spikes, on the clock of the drive. */
export function arrivalsOf(observations: Observations, { tau = 1, delay = 0 }: Account): number[] {
  return endedWaits(observations).map(({ origin, length }) => (origin + length - delay) / tau);
}

/** How strongly, from 0 to 1, the arrivals lock to a frequency, and at which phase of it. */
export function lockingOf(
  arrivals: readonly number[],
  omega: number,
  weights?: readonly number[],
): Record<"strength" | "phase", number> {
  const cosine = arrivals.reduce((sum, t, i) => sum + (weights?.[i] ?? 1) * Math.cos(omega * t), 0);
  const sine = arrivals.reduce((sum, t, i) => sum + (weights?.[i] ?? 1) * Math.sin(omega * t), 0);
  return { strength: Math.hypot(cosine, sine) / arrivals.length, phase: Math.atan2(sine, cosine) };
}

/**
 * The frequencies to which spikes lock most, near a given one or anywhere. With `weights`, those at
 * which the weight of a spike swings most.
 */
export function lockedOmegas(
  arrivals: readonly number[],
  meanWait: number,
  near?: number,
  weights?: readonly number[],
): number[] {
  const order = [...arrivals.keys()].sort((i, j) => arrivals[i] - arrivals[j]);
  const sorted = order.map((i) => arrivals[i]);
  const sizes = order.map((i) => weights?.[i] ?? 1);
  const early = sorted.slice(0, SPIKES_SCANNED);
  const span = early[early.length - 1] - early[0];
  const [low, high] = near
    ? [(1 - SCAN.around) * near, (1 + SCAN.around) * near]
    : [4 * Math.PI / span, 2 * Math.PI * SCAN.rates / meanWait];
  const step = Math.max(Math.min(1.5 / span, (high - low) / 20), (high - low) / SCAN.most);
  const length = Math.max(1, Math.ceil((high - low) / step));
  const [real, imaginary] = [new Float64Array(length), new Float64Array(length)];
  for (const [i, t] of early.entries()) {
    // One rotation a frequency costs far less than a sine and a cosine.
    const [turnX, turnY] = [Math.cos(step * t), Math.sin(step * t)];
    for (let k = 0, x = Math.cos(low * t), y = Math.sin(low * t); k < length; k++) {
      real[k] += sizes[i] * x;
      imaginary[k] += sizes[i] * y;
      const next = x * turnX - y * turnY;
      y = x * turnY + y * turnX;
      x = next;
    }
  }
  const power = real.map((x, k) => x * x + imaginary[k] ** 2);
  return [...power.keys()].filter((k) => !(power[k - 1] > power[k] || power[k + 1] > power[k]))
    .sort((a, b) => power[b] - power[a]).slice(0, SCAN.peaks)
    .map((k) => sharpened(sorted, sizes, low + k * step, step));
}

/** The best frequency near a rough one, as ever more of the arrivals tell it. */
function sharpened(sorted: number[], weights: number[], rough: number, roughStep: number): number {
  let omega = rough;
  for (let [count, step] = [SPIKES_SCANNED, roughStep / 4];; count *= 2, step /= 2) {
    const some = sorted.slice(0, count);
    omega = [-3, -2, -1, 0, 1, 2, 3].map((k) => omega + k * step)
      .map((omega) => ({ omega, ...lockingOf(some, omega, weights) }))
      .reduce((best, next) => next.strength > best.strength ? next : best).omega;
    if (count >= sorted.length) return omega;
  }
}

/** The mean and deviation of a stimulus, and the lag up to `longest` at which arrivals follow it most. */
export function responseOf(
  table: Table,
  arrivals: readonly number[],
  longest: number,
): Record<"mean" | "deviation" | "lag" | "sign", number> {
  const mean = table.value.reduce((sum, x) => sum + x, 0) / table.value.length;
  const squares = table.value.reduce((sum, x) => sum + (x - mean) ** 2, 0);
  const some = spread(arrivals.length, SPIKES_SCANNED).map((i) => arrivals[i]);
  const { lag, excess } = Array.from({ length: LATENCIES }, (_, k) => {
    const lag = longest * k / LATENCIES;
    return {
      lag,
      excess: some.reduce((sum, t) => sum + tableLine(table, t - lag).value - mean, 0),
    };
  }).reduce((best, next) => Math.abs(next.excess) > Math.abs(best.excess) ? next : best);
  return {
    mean,
    deviation: Math.sqrt(squares / table.value.length),
    lag,
    sign: Math.sign(excess) || 1,
  };
}
