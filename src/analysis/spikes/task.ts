/** A request for stationary statistics, checked. */
import { InputError, UnsupportedError } from "../../model/errors.ts";
import { HORIZON_RANGE } from "../../model/grid.ts";
import type { Problem } from "../../model/problem.ts";
import { requireNumber, show } from "../../model/validate.ts";
import { commonPeriod } from "../../numerics/common_period.ts";
import { lastingRange } from "../../numerics/first_zero.ts";
import type { Forcing } from "../../numerics/forcing.ts";
import { forcingsOf } from "../../numerics/reduce.ts";
import {
  frequenciesOf,
  isRecurrent,
  lateMean,
  lateNoise,
  settlingTime,
  trendOf,
} from "../outlook.ts";
import { type Progress, progressOf } from "./progress.ts";
import { MAX_POINTS, type OutputLayout, requireFewPoints } from "./readout.ts";
import { type Firing, parseFiring, requireGap } from "./restart.ts";
import type { SpikeStatisticsOptions } from "./statistics.ts";

export interface Task {
  firing: Firing;
  /** 0 if nothing changes, or if the parts have no common period. */
  period: number;
  leastGap: number;
  /** Whether the densities are wanted, and so have to converge. */
  densities: boolean;
  layout: OutputLayout;
  progress: Progress;
}

export const DEFAULT_PHASES = 360;
/** In units of 1/leak. Beyond these, even one wait passes the limit on work. */
const PERIOD_RANGE = { min: 2e-3, max: 1e6 };
const MAX_TABLE_POINTS = 5000;
/** In deviations. Nearer still, the few paths that get away, and make the mean, are lost in rounding. */
const NEAREST_RESTART = 1e-6;
/** From this mean barrier ΔU/D on, the late rate may be lost beside the first spikes. */
export const RARE_BARRIER = 12;
/** Generous multiples of the times in which a wait relaxes, repeats, or drifts across the gap. */
const SETTLED_BY = { times: 400, periods: 8, crossings: 4 };

/** The functions of absolute time. */
export function runningParts(firing: Firing): Forcing[] {
  return [...forcingsOf(firing), firing.gap];
}

/** Whether the waits need the relative accuracy of logarithms. */
export function isRare(firing: Firing): boolean {
  const height = Math.max(0, lateMean(firing.headroom));
  return height ** 2 > 2 * RARE_BARRIER * lateNoise(firing) * firing.leak;
}

/** A time by which a wait has usually ended or become periodic. */
export function longestWait(firing: Firing, period: number): number {
  const { leak, headroom, gap, relaxing } = firing;
  const speed = Math.abs(lateMean(headroom));
  // Without leak, P falls at the rate speed²/(4D) once the drift has covered the gap.
  const ended = SETTLED_BY.crossings * lateMean(gap) / speed +
    SETTLED_BY.times * lateNoise(firing) / speed ** 2;
  const time = leak > 0 ? SETTLED_BY.times / leak : ended;
  const relaxed = relaxing ? settlingTime([relaxing]) : 0;
  return Math.min(HORIZON_RANGE.max, relaxed + time + SETTLED_BY.periods * period);
}

/** Whether the noise and the gap are positive at every combination of the phases of their parts. */
export function allowsAllPhases({ gap, noiseScale }: Firing): boolean {
  return [gap, noiseScale].every((forcing) => !forcing || lastingRange(forcing.parts)[0] > 0);
}

function requireStationary(firing: Firing): void {
  const { leak, headroom, relaxing } = firing;
  const changes = runningParts(firing).some(({ parts: { slope, decays, tables, fit } }) =>
    slope !== 0 || decays.length > 0 || fit ||
    tables.some(({ table }) => table.period === undefined)
  );
  if (changes || !isRecurrent(firing) || (relaxing && trendOf(relaxing) !== 0)) {
    throw new UnsupportedError(
      "the drive, threshold or noise does not repeat, so there are no stationary statistics; give " +
        "constants, tones or tables with a period, or simulate a train",
    );
  }
  if (leak > 0 || (leak === 0 && lateMean(headroom) < 0)) return;
  const reason = leak < 0
    ? "a negative leak can carry x away for good, so every train falls silent"
    : "without leak and without a mean drift to the threshold, the mean interval is infinite";
  throw new UnsupportedError(
    `${reason} and there are no stationary statistics; give ${
      leak < 0 ? "a leak of 0 or more" : "more drive"
    }, or simulate a train`,
  );
}

function periodOf(firing: Firing): number {
  const forcings = runningParts(firing);
  const periods = frequenciesOf(forcings).map((omega) => 2 * Math.PI / omega);
  const points = Math.max(...forcings.map((forcing) => forcing.breakCount(0)));
  const { min, max } = PERIOD_RANGE;
  // Without leak, the time that the drift takes to the threshold sets the scale.
  const scale = firing.leak || -lateMean(firing.headroom) / Math.abs(lateMean(firing.gap));
  const odd = periods.find((period) => period * scale < min || period * scale > max);
  if (odd !== undefined || points > MAX_TABLE_POINTS) {
    throw new UnsupportedError(
      `the drive has the period ${
        show(odd ?? periods[0])
      } and ${points} table points; stationary ` +
        `statistics take a period from ${show(min / scale)} to ${show(max / scale)} and ` +
        `${MAX_TABLE_POINTS} points, so simulate a train`,
    );
  }
  const each = forcings.map(({ repetition }) => repetition?.period ?? NaN);
  return each.some(Number.isNaN) ? 0 : commonPeriod(each.filter((period) => period > 0)) ?? 0;
}

function leastGapOf(firing: Firing, period: number): number {
  const { gap, noise, leak } = firing;
  const hasPeriod = period > 0 || frequenciesOf(runningParts(firing)).length === 0;
  const sampled = requireGap(firing, period || (gap.repetition?.period ?? 0));
  if (!hasPeriod && !allowsAllPhases(firing)) {
    throw new UnsupportedError(
      "when the crests of their tones coincide, the restart reaches the threshold or the noise " +
        "falls to 0; give a lower reset or smaller amplitudes",
    );
  }
  const least = hasPeriod ? sampled : lastingRange(gap.parts)[0];
  if (least >= NEAREST_RESTART * Math.sqrt(noise / (leak || 1))) return least;
  throw new UnsupportedError(
    `the restart comes within ${least.toPrecision(2)} of the threshold; stationary statistics ` +
      `need ${NEAREST_RESTART.toExponential()} standard deviations of x, so give a lower reset`,
  );
}

export function prepare(problem: Problem, options: SpikeStatisticsOptions): Task {
  const { intervalMax, step, phases = DEFAULT_PHASES, densities = true } = options;
  if (typeof densities !== "boolean") {
    throw new InputError(`densities is ${show(densities)}; give true or false`);
  }
  if (intervalMax !== undefined) requireNumber("intervalMax", intervalMax, HORIZON_RANGE);
  if (step !== undefined) requireNumber("step", step, { above: 0, max: intervalMax ?? 1e9 });
  if (intervalMax !== undefined && step !== undefined) requireFewPoints(intervalMax, step);
  requireNumber("phases", phases, { min: 1, max: MAX_POINTS, integer: true });
  const first = parseFiring(problem, options, 1);
  requireStationary(first);
  const period = periodOf(first);
  // The noise is checked to stay positive up to the horizon.
  const firing = parseFiring(problem, options, period);
  const phase = Float64Array.from({ length: period && phases }, (_, i) => 2 * Math.PI * i / phases);
  const [layout, progress] = [{ intervalMax, step, phase }, progressOf(options)];
  return { firing, period, leastGap: leastGapOf(firing, period), densities, layout, progress };
}
