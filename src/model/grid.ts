import { InputError } from "./errors.ts";
import { requireNumber, show } from "./validate.ts";

/** Four curves of this length take 320 MB. */
const MAX_GRID_STEPS = 10_000_000;
export const HORIZON_RANGE = { min: 1e-12, max: 1e9 };

/** The output times, which rise from 0: the multiples of a step, or times that the user named. */
export interface Grid {
  t: Float64Array;
  /** The first time after 0, and the spacing if the grid is even. */
  step: number;
  /** The last entry of `t`. */
  tMax: number;
}

/** Forgives the rounding in a quotient such as 0.3 / 0.1. */
const STEP_COUNT_SLACK = 1e-9;

/** The grid up to the last multiple of `step` that does not pass `tMax`. */
export function makeGrid(tMax: number, step: number): Grid {
  requireNumber("tMax", tMax, HORIZON_RANGE);
  requireNumber("step", step, { above: 0 });
  const steps = Math.floor(tMax / step * (1 + STEP_COUNT_SLACK));
  if (steps < 1) {
    throw new InputError(`step is ${show(step)}; give a step of at most tMax, ${show(tMax)}`);
  }
  if (steps > MAX_GRID_STEPS) {
    throw new InputError(
      `tMax ${show(tMax)} with step ${show(step)} makes a grid of ${steps.toExponential(1)} ` +
        `points; the limit is ${show(MAX_GRID_STEPS)}, so give a step of at least ` +
        show(tMax / MAX_GRID_STEPS),
    );
  }
  // Whole numbers over a power of ten give 0.3 where 3 × 0.1 gives 0.30000000000000004.
  const scale = [1, 1e3, 1e6, 1e9].find((power) => Math.round(step * power) / power === step);
  const units = scale === undefined ? step : Math.round(step * scale);
  const divisor = scale ?? 1;
  const t = new Float64Array(steps + 1);
  for (let i = 1; i <= steps; i++) t[i] = i * units / divisor;
  return { t, step, tMax: t[steps] };
}

/** Checks a list of times that the user knows as `name`, and copies it. */
export function parseTimes(name: string, input: unknown): Float64Array {
  const isList = Array.isArray(input) || (ArrayBuffer.isView(input) && "length" in input);
  if (!isList) throw new InputError(`${name} is ${show(input)}; give a list of times`);
  const times = input as ArrayLike<unknown>;
  requireNumber(`the number of times in ${name}`, times.length, { min: 1, max: MAX_GRID_STEPS });
  const range = { min: 0, max: HORIZON_RANGE.max };
  return Float64Array.from(times, (t, i) => requireNumber(`${name}[${i}]`, t, range));
}

/** The grid of 0 and these times, each once. It reaches at least the shortest horizon. */
export function gridThrough(times: Float64Array): Grid {
  const all = new Float64Array(times.length + 2);
  all.set(times, 2);
  all[1] = times.reduce((last, t) => Math.max(last, t), HORIZON_RANGE.min);
  const t = all.sort().filter((time, i) => i === 0 || time > all[i - 1]);
  return { t, step: t[1], tMax: t[t.length - 1] };
}

/** A smaller peak is so near underflow that doubles cannot hold a part of it as small as a tolerance. */
const LEAST_PEAK = 1e-302;

/**
 * What errors in the density are measured against: its largest value on the grid, or its mean over
 * the horizon if that is larger. `escaped` is 1 − P(tMax).
 */
export function densityPeak(density: ArrayLike<number>, escaped: number, tMax: number): number {
  let peak = escaped / tMax;
  for (let i = 0; i < density.length; i++) peak = Math.max(peak, density[i]);
  return peak > 0 ? Math.max(peak, LEAST_PEAK) : peak;
}

/** A density and a survival curve on one grid. */
export interface Curves {
  density: ArrayLike<number>;
  survival: ArrayLike<number>;
  lowerDensity?: ArrayLike<number>;
}

/** The two errors that a tolerance bounds. Either is NaN if a curve holds NaN. */
export interface CurveErrors {
  /** The largest error of g at either bound, as a fraction of the reference's higher peak. */
  density: number;
  /** The largest absolute error of P. */
  survival: number;
}

/** How far `curves` lie from `reference`, on a grid that ends at `tMax`. */
export function curveErrors(curves: Curves, reference: Curves, tMax: number): CurveErrors {
  const count = reference.density.length;
  let density = 0;
  let survival = 0;
  let lowerPeak = 0;
  for (let i = 0; i < count; i++) {
    density = Math.max(density, Math.abs(curves.density[i] - reference.density[i]));
    survival = Math.max(survival, Math.abs(curves.survival[i] - reference.survival[i]));
    if (!reference.lowerDensity) continue;
    const lower = reference.lowerDensity[i];
    density = Math.max(density, Math.abs((curves.lowerDensity?.[i] ?? NaN) - lower));
    lowerPeak = Math.max(lowerPeak, lower);
  }
  const peak = densityPeak(reference.density, 1 - reference.survival[count - 1], tMax);
  return { density: density === 0 ? 0 : density / Math.max(peak, lowerPeak), survival };
}
