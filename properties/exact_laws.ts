/** Closed forms of the general model, as logarithms. They share nothing with the solvers. */
import { erfcx } from "../src/numerics/erfcx.ts";
import type { JsonProblem } from "../src/model/presets.ts";
import { levelAt } from "../src/model/problem.ts";
import { toSignal } from "../src/model/signal.ts";

type Curve = (t: number) => number;

/** For t > 0. Without `survival`, P is what the densities leave. */
export interface ExactLaw {
  logDensity: Curve;
  logLowerDensity?: Curve;
  survival?: Curve;
}

const gapOf = ({ threshold, start }: JsonProblem): number => levelAt(threshold, 0) - start;

/** ln of the density with which a free Wiener process first goes `gap`, per unit of its variance. */
function logLevy(gap: number, variance: number): number {
  return Math.log(gap / Math.sqrt(2 * Math.PI)) - 1.5 * Math.log(variance) -
    gap * gap / (2 * variance);
}

/** Girsanov's factor: how a drift towards a bound at `gap` weighs a passage there at t. */
function logTilt(drift: number, gap: number, noise: number, t: number): number {
  return drift * (2 * gap - drift * t) / (4 * noise);
}

/** No leak, constant drive and one constant bound. */
export function inverseGaussian(problem: JsonProblem): ExactLaw {
  const { noise, drive: { offset } } = problem;
  const gap = gapOf(problem);
  return {
    logDensity: (t) =>
      Math.log(2 * noise) + logLevy(gap, 2 * noise * t) + logTilt(offset, gap, noise, t),
  };
}

/** On its side of the switch, either series is then within e^(−40) of its sum. */
const SERIES = { terms: 6, switchAt: 0.3 };

/** The same as `logLevy`, with a second bound `width` from the first: by images early, and by modes late. */
function logBetween(gap: number, width: number, variance: number): number {
  const [place, clock] = [gap / width, variance / width ** 2];
  let sum = 0;
  if (clock < SERIES.switchAt) {
    for (let k = -SERIES.terms; k <= SERIES.terms; k++) {
      sum += (1 + 2 * k / place) * Math.exp(-2 * k * (k + place) / clock);
    }
    return logLevy(gap, variance) + Math.log(sum);
  }
  const rate = Math.PI ** 2 / 2;
  for (let k = 1; k <= SERIES.terms; k++) {
    sum += k * Math.sin(k * Math.PI * place) * Math.exp(-(k * k - 1) * rate * clock);
  }
  return Math.log(Math.PI * sum / width ** 2) - rate * clock;
}

/** No leak, constant drive and two constant bounds. */
export function imageSeries(problem: JsonProblem): ExactLaw {
  const { noise, start, lower, drive: { offset } } = problem;
  const [above, below] = [gapOf(problem), start - levelAt(lower!, 0)];
  const towards = (gap: number, drift: number): Curve => (t) =>
    Math.log(2 * noise) + logBetween(gap, above + below, 2 * noise * t) +
    logTilt(drift, gap, noise, t);
  return { logDensity: towards(above, offset), logLowerDensity: towards(below, -offset) };
}

/**
 * Any leak λ, noise with tones, and a drive that holds a path still at the threshold. Then e^(λt)
 * times the distance to it is a free Wiener process on the clock ∫2D(s)·e^(2λs) ds.
 */
export function onChangedClock(problem: JsonProblem): ExactLaw {
  const { noise, leak = 1, noiseScale = 1 } = problem;
  const [gap, growth, scale] = [gapOf(problem), 2 * leak, toSignal(noiseScale)];
  const clock: Curve = (t) => {
    let sum = scale.offset * (growth === 0 ? t : Math.expm1(growth * t) / growth);
    for (const { amplitude, omega, phase } of scale.tones) {
      const lag = Math.atan2(omega, growth);
      const swing = Math.exp(growth * t) * Math.cos(omega * t + phase - lag) -
        Math.cos(phase - lag);
      sum += amplitude * swing / Math.hypot(growth, omega);
    }
    return 2 * noise * sum;
  };
  return {
    logDensity: (t) =>
      logLevy(gap, clock(t)) + Math.log(2 * noise * levelAt(scale, t)) + growth * t,
    survival(t): number {
      const z = gap / Math.sqrt(2 * clock(t));
      return 1 - Math.exp(-z * z) * erfcx(z);
    },
  };
}

/**
 * Daniels's boundary ½ + t·ln u, with u = 4/(1 + √(1 + 8e^(−1/t))), for a standard Wiener process.
 * On it the free density equals the mean of two images, at 1 and at 2.
 */
export function daniels(t: number): { slope: number; logDensity: number } {
  if (t <= 0) return { slope: Math.LN2, logDensity: -Infinity };
  const far = Math.exp(-1 / t);
  const root = Math.sqrt(1 + 8 * far);
  const u = 4 / (1 + root);
  const boundary = 0.5 + t * Math.log(u);
  return {
    slope: Math.log(u) - 4 * far / (t * root * (1 + root)),
    logDensity: logLevy(boundary, t) + Math.log((1 - u / 4) / boundary),
  };
}
