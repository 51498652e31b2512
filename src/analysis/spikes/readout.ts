/** A stationary state on the output grids, and the distance between two of them. */
import { InputError } from "../../model/errors.ts";
import { type Grid, HORIZON_RANGE, makeGrid } from "../../model/grid.ts";
import { show } from "../../model/validate.ts";
import { defaultStep } from "../../numerics/default_grid.ts";
import { slowestPeriod } from "../outlook.ts";
import type { Stationary } from "./stationary.ts";
import type { Progress } from "./progress.ts";
import type { Task } from "./task.ts";

/** The default grid ends this many deviations past the mean interval, or after this many periods and times 1/leak. */
const SHOWN = { deviations: 6, periods: 60, relaxations: 20 };
const ROUND_NUMBERS = [1, 1.5, 2, 3, 4, 5, 6, 8, 10];
/** Every point of either grid is a sum over all phases. */
export const MAX_POINTS = 100_000;
/** The intervals that are read between two reports of progress. Late ones are cheaper in larger batches. */
const BATCH = { oneByOne: 16, together: 1024 };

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
export function intervalGrid({ firing, layout, ...task }: Task, state: Stationary): Grid {
  const period = task.period || slowestPeriod(firing);
  const wanted = Math.min(
    state.meanInterval * (1 + SHOWN.deviations * (state.cv || 0)),
    period === 0
      ? Infinity
      : firing.refractory + Math.max(SHOWN.periods * period, SHOWN.relaxations / firing.leak),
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
  private intervalValues?: { times: Float64Array; values: Float64Array };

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

  async intervalDensity(times: Float64Array, progress: Progress): Promise<Float64Array> {
    if (this.intervalValues?.times === times) return this.intervalValues.values;
    const { state, intervalValues: known } = this;
    const values = new Float64Array(times.length);
    for (let first = 0, k = 0, batch = 0; first < times.length; first += batch) {
      batch = state.intervalDensities ? BATCH.together + first : BATCH.oneByOne;
      const missing: number[] = [];
      for (let i = first; i < Math.min(times.length, first + batch); i++) {
        // The probes of a comparison are among the points of the grid.
        if (known?.times[k] === times[i]) values[i] = known.values[k++];
        else missing.push(i);
      }
      const some = Float64Array.from(missing, (i) => times[i]);
      const found = state.intervalDensities?.(some) ?? some.map((t) => state.intervalDensity(t));
      missing.forEach((i, n) => values[i] = found[n]);
      await progress(first / times.length);
    }
    this.intervalValues = { times, values };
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

/** The least that the peak of the interval density can be, which stands in on a grid that misses it. */
export function leastPeak({ meanInterval, cv }: Stationary, { tMax }: Grid): number {
  return 1 / Math.max(tMax, meanInterval * (1 + SHOWN.deviations * cv));
}
