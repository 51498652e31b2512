/** The parameter grids behind the paper's last two figures, and the measurement at one point. */
import { UnsupportedError } from "../model/errors.ts";
import { type BarrierRange, fromBarrierRange } from "../model/presets.ts";
import { solve } from "../solvers/methods.ts";
import { approximateRate } from "./floquet/approximate_rate.ts";
import type { PeriodicRate } from "./floquet/periodic_rate.ts";
import { type RateErrors, rateErrors } from "./floquet/rate_errors.ts";

/** A problem of the paper: ΔU/D swings from `low` to `low + width`, and the start is I(0). */
export interface GridPoint {
  low: number;
  width: number;
  omega: number;
  phase: number;
}

/** From the captions. */
export const GRID_WIDTHS: readonly number[] = [0.1, 1, 2, 3, 5];
export const GRID_PHASES: readonly number[] = [0, Math.PI / 2, Math.PI];

function grid(omegas: number[], lows: number[]): GridPoint[] {
  return omegas.flatMap((omega) =>
    lows.flatMap((low) =>
      GRID_WIDTHS.flatMap((width) => GRID_PHASES.map((phase) => ({ low, width, omega, phase })))
    )
  );
}

/** Figure 4. The text does not give the range of the barrier. */
export const BARRIER_GRID: readonly GridPoint[] = grid([0.05, 0.5], [3, 4, 5, 6, 7, 8, 9, 10]);

/** Figure 5. The text does not give the range of the frequency. */
export const FREQUENCY_GRID: readonly GridPoint[] = grid(
  [0.01, 0.02, 0.04, 0.07, 0.1, 0.2, 0.3, 0.5, 0.7, 1],
  [5],
);

/** The start is forgotten at least as e^(−t), so to 1e-11 by this time. */
const TRANSIENT = 26;
/** On both grids the harmonics of ln κ beyond half this number are below the solvers' error. */
const SAMPLES_PER_PERIOD = 32;

export function gridRange({ low, width, omega, phase }: GridPoint): BarrierRange {
  return { low, high: low + width, omega, phase };
}

/** The output grid of a point. Its last period, without the first time of it, is measured. */
export function gridTimes({ omega }: GridPoint): { tMax: number; step: number } {
  const step = 2 * Math.PI / omega / SAMPLES_PER_PERIOD;
  return { tMax: (Math.ceil(TRANSIENT / step) + SAMPLES_PER_PERIOD) * step, step };
}

/** The trigonometric polynomial through values at even steps over one period. */
function interpolate(t: Float64Array, values: Float64Array, omega: number): (t: number) => number {
  const count = values.length;
  const harmonics = Array.from({ length: count / 2 + 1 }, (_, k) => {
    const weight = (k === 0 || 2 * k === count ? 1 : 2) / count;
    return [Math.cos, Math.sin].map((wave) =>
      weight * values.reduce((sum, value, i) => sum + value * wave(k * omega * t[i]), 0)
    );
  });
  return (time) =>
    harmonics.reduce(
      (sum, [a, b], k) => sum + a * Math.cos(k * omega * time) + b * Math.sin(k * omega * time),
      0,
    );
}

/** The errors of the erf rate at one point. */
export interface GridResult extends GridPoint, RateErrors {
  /** The mean of the true rate over a period. */
  decayRate: number;
}

/**
 * Solves the point's own problem from t = 0 until its rate repeats, as the paper does, so that any
 * dependence on the phase would show. Then it measures the erf rate against the last period.
 *
 * @throws {UnsupportedError} if the solver misses its tolerance or loses the rate.
 */
export async function measureGridPoint(
  point: GridPoint,
  options: { method?: "volterra" | "fokker-planck"; tol?: number } = {},
): Promise<GridResult> {
  const problem = fromBarrierRange(gridRange(point));
  const { converged, errorEstimate, ...curves } = await solve(problem, {
    ...options,
    ...gridTimes(point),
  });
  const [t, rate] = [curves.t, curves.rate].map((values) => values.slice(-SAMPLES_PER_PERIOD));
  if (!converged || !rate.every((value) => value > 0)) {
    throw new UnsupportedError(
      `${curves.method} gave no reliable rate at ${JSON.stringify(point)}; give a larger tol`,
    );
  }
  const period = 2 * Math.PI / point.omega;
  const logRate = interpolate(t, rate.map(Math.log), point.omega);
  const truth: PeriodicRate = {
    period,
    decayRate: rate.reduce((sum, value) => sum + value) / rate.length,
    rate: (time) => Math.exp(logRate(time)),
    knots: [t[0], t[0] + period],
    errorEstimate,
    rateError: errorEstimate,
    converged,
  };
  const errors = rateErrors(truth, approximateRate(problem, "erf-rate"));
  return { ...point, ...errors, decayRate: truth.decayRate };
}
