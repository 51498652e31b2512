/** A stationary state on the output grids, and the distance between two of them. */
import { InputError } from "../../model/errors.ts";
import { type Grid, HORIZON_RANGE, makeGrid } from "../../model/grid.ts";
import { show } from "../../model/validate.ts";
import { defaultStep } from "../../numerics/default_grid.ts";
import type { Stationary } from "./stationary.ts";
import type { Progress } from "./progress.ts";
import type { Firing } from "./restart.ts";

/** The default grid ends this many deviations past the mean interval, or after this many periods. */
const SHOWN = { deviations: 6, periods: 60 };
const ROUND_NUMBERS = [1, 1.5, 2, 3, 4, 5, 6, 8, 10];
/** Every point of either grid is a sum over all phases. */
export const MAX_POINTS = 100_000;
const POINTS_PER_REPORT = 16;

/** What the user asks of the grids, already checked. */
export interface OutputLayout {
  intervalMax?: number;
  step?: number;
  /** In radians; empty for a constant drive. */
  phase: Float64Array;
}

export function requireFewPoints(intervalMax: number, step: number): void {
  if (intervalMax / step <= MAX_POINTS * (1 + 1e-9)) return;
  throw new InputError(
    `step ${show(step)} up to the interval ${show(intervalMax)} makes more than ${MAX_POINTS} ` +
      `points; give a step of at least ${show(intervalMax / MAX_POINTS)}`,
  );
}

/** A heuristic for a grid that shows the interval density. Accuracy does not rest on it. */
export function intervalGrid(firing: Firing, state: Stationary, layout: OutputLayout): Grid {
  const { period } = firing.headroom.repetition!;
  const wanted = Math.min(
    state.meanInterval * (1 + SHOWN.deviations * (state.cv || 0)),
    period === 0 ? Infinity : firing.refractory + Math.max(SHOWN.periods * period, 20),
  );
  const exponent = Math.floor(Math.log10(wanted));
  const round = ROUND_NUMBERS.map((digit) => Number(`${digit}e${exponent}`))
    .find((x) => x >= wanted) ?? 1;
  const horizon = layout.intervalMax ??
    Math.min(HORIZON_RANGE.max, Math.max(round, layout.step ?? 0, HORIZON_RANGE.min));
  if (layout.step !== undefined) requireFewPoints(horizon, layout.step);
  return makeGrid(horizon, layout.step ?? defaultStep(firing.problem, horizon));
}

/** Evaluates the densities of one state, each once and only when it is needed. */
export class Readout {
  private phaseValues?: Float64Array;
  private intervalValues?: { grid: Grid; values: Float64Array };

  constructor(
    readonly state: Stationary,
    private readonly period: number,
    private readonly phase: Float64Array,
  ) {}

  /** Per radian. */
  get phaseDensity(): Float64Array {
    const perRadian = this.period / (2 * Math.PI);
    return this.phaseValues ??= this.phase.map((angle) =>
      this.state.phaseDensity(angle * perRadian) * perRadian
    );
  }

  async intervalDensity(grid: Grid, progress: Progress): Promise<Float64Array> {
    if (this.intervalValues?.grid === grid) return this.intervalValues.values;
    const values = new Float64Array(grid.t.length);
    for (let i = 0; i < values.length; i++) {
      values[i] = this.state.intervalDensity(grid.t[i]);
      if (i % POINTS_PER_REPORT === 0) await progress(i / values.length);
    }
    this.intervalValues = { grid, values };
    return values;
  }
}

/** The largest difference, as a fraction of the reference's peak or of `leastPeak`. */
export function densityError(values: Float64Array, reference: Float64Array, leastPeak = 0): number {
  let [error, peak] = [0, leastPeak];
  reference.forEach((value, i) => {
    error = Math.max(error, Math.abs(values[i] - value));
    peak = Math.max(peak, value);
  });
  return error === 0 ? 0 : error / peak;
}

/** The distance in everything but the interval density, which is dear; Infinity in place of NaN. */
export function summaryError(readout: Readout, reference: Readout): number {
  const [a, b] = [readout.state, reference.state];
  const error = Math.max(
    Math.abs(a.meanInterval / b.meanInterval - 1),
    Math.abs(a.cv / b.cv - 1),
    Math.hypot(a.resultant[0] - b.resultant[0], a.resultant[1] - b.resultant[1]),
    densityError(readout.phaseDensity, reference.phaseDensity, 1 / (2 * Math.PI)),
  );
  return error >= 0 ? error : Infinity;
}

/** The distance in the interval density. On a grid that misses every peak, its mean stands in. */
export async function intervalError(
  readout: Readout,
  reference: Readout,
  grid: Grid,
  progress: Progress,
): Promise<number> {
  const { meanInterval, cv } = reference.state;
  const error = densityError(
    await readout.intervalDensity(grid, progress),
    await reference.intervalDensity(grid, progress),
    1 / Math.max(grid.tMax, meanInterval * (1 + SHOWN.deviations * cv)),
  );
  return error >= 0 ? error : Infinity;
}
