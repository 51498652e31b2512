/** The density to within a factor of a few, in any unit of time. It serves only to choose a grid. */
import { type FullProblem, levelAt } from "../model/problem.ts";
import { reduce, type ReducedProblem } from "./reduce.ts";
import { exactStepResponse } from "./segment.ts";

/** Nothing is left to show once the rough survival has fallen to e^(−8). */
export const DECAYS_SHOWN = 8;
/** Nor where the density is under this part of its peak, as in a heavy tail. */
const FAINTEST_SHOWN = 1e-3;
/**
 * The scan starts at this part of the time that the first drift or diffusion would take to the
 * nearer bound. A drive that sets in later can be much faster.
 */
const FIRST_SHARE = 1e-6;
/** A spread start has rough density from t = 0 on. A peak before this part of that time is no peak. */
const EARLIEST_PEAK = 0.02;
/** It lengthens the time by this part in each step. */
const GROWTH = 0.02;
const MOST_STEPS = 50_000;
/** Two bounds confine the paths once they are fewer deviations apart than this. */
const CONFINING_WIDTH = 4;

/** The escape rate to within a factor of about two, with the mean `z` deviations below threshold. */
export function roughRate(z: number): number {
  if (z > 1) return z * Math.exp(-z * z / 2) / Math.sqrt(2 * Math.PI);
  return z > 0 ? 1 - 0.76 * z : 1 - 0.8 * z + z * z / 4;
}

/** A Gaussian's height at `z` over its mass below `z`, by a bound on Mills' ratio that is good to 6%. */
function heightOverMass(z: number): number {
  const inTail = (Math.abs(z) + Math.sqrt(z * z + 8 / Math.PI)) / 2;
  const height = Math.exp(-z * z / 2) / Math.sqrt(2 * Math.PI);
  return z < 0 ? inTail : height / (1 - height / inTail);
}

/** Only the bounds are reduced: point samples of the drive do here, however dense its breaks. */
export function withoutDrive(problem: FullProblem): ReducedProblem {
  return reduce({ ...problem, drive: { offset: 0, slope: 0, tones: [] } }, 0);
}

/** What the rough density shows. */
export interface DensityShape {
  /** The last time at which it is worth showing; 0 if it underflows throughout. */
  end: number;
  /** The time over which it changes much, near its peak. */
  peakWidth: number;
}

/** Scans up to `longest`, in steps of at most `longestStep`. */
export function roughShape(
  problem: FullProblem,
  longest: number,
  longestStep: number,
): DensityShape {
  const { leak, noise, noiseScale, startWidth, lower, ...upper } = withoutDrive(problem);
  const bounds = [{ ...upper, side: 1 }, ...lower ? [{ ...lower, side: -1 }] : []];
  const drift = ({ headroom, side }: typeof bounds[0], t: number): number =>
    headroom.at(t) - side * levelAt(problem.drive, t);
  const arrival = Math.min(...bounds.map((bound) => {
    const speed = Math.abs(drift(bound, 0) - leak * bound.distance);
    return Math.min(bound.distance ** 2 / (2 * noise), bound.distance / speed, 1 / Math.abs(leak));
  }));
  const means = bounds.map(({ distance }) => distance);
  const shape = { end: 0, peakWidth: Infinity };
  let [t, variance, decays, peak] = [0, startWidth ** 2 / 12, 0, 0];
  for (let i = 0; i < MOST_STEPS && t < longest && decays < DECAYS_SHOWN; i++) {
    const length = Math.min(GROWTH * t || FIRST_SHARE * arrival, longestStep, longest - t);
    const middle = t + length / 2;
    const diffusion = noise * (noiseScale?.at(middle) ?? 1);
    const width = lower?.width.at(t + length) ?? Infinity;
    variance += 2 * (diffusion - leak * variance) * exactStepResponse(2 * leak, length);
    if (!(width > 0 && diffusion > 0 && variance < Infinity)) break;
    t += length;
    const deviation = Math.sqrt(variance);
    let [rate, sweep] = [0, Infinity];
    bounds.forEach((bound, k) => {
      const push = drift(bound, middle);
      means[k] += (push - leak * means[k]) * exactStepResponse(leak, length);
      const depth = means[k] / deviation;
      // The first term of the integral equation, which is the whole density if there is no leak.
      const flux = (2 * diffusion * means[k] / variance - push) / deviation * heightOverMass(depth);
      rate += Math.max(0, flux, leak * roughRate(depth));
      sweep = Math.min(sweep, deviation / Math.abs(push - leak * means[k]));
    });
    if (width < CONFINING_WIDTH * deviation) {
      rate = Math.max(rate, Math.PI ** 2 * diffusion / width ** 2, -leak);
    }
    const density = rate * Math.exp(-decays);
    const rise = (startWidth > 0 ? Math.max(t, EARLIEST_PEAK * arrival) : t) / 2;
    if (density > peak) [peak, shape.peakWidth] = [density, Math.min(sweep, rise)];
    if (density > FAINTEST_SHOWN * peak) shape.end = t;
    decays += length * rate;
  }
  return shape;
}
