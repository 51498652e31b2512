import { InputError } from "../model/errors.ts";
import { HORIZON_RANGE } from "../model/grid.ts";
import type { Problem } from "../model/problem.ts";
import { requireNumber, requireRecord, show } from "../model/validate.ts";
import { parseSettings } from "../solvers/langevin/plan.ts";
import { breakCount, fastestRates, requireStep } from "../solvers/langevin/time_scale.ts";
import { problemRepetition } from "../numerics/long_run.ts";
import { randomStream } from "../numerics/random.ts";
import { LONGEST_STEP, Path } from "./path.ts";
import { progressOf } from "../analysis/spikes/progress.ts";
import { type Firing, parseFiring, requireGap, type Restart } from "../analysis/spikes/restart.ts";

/** What to simulate. */
export interface SpikeTrainOptions extends Restart {
  /** How long each train runs. */
  tMax: number;
  /** The number of independent neurons under the same drive. Defaults to 1. */
  trains?: number;
  /** A whole number, which alone decides the result. Defaults to 1. */
  seed?: number;
  /** A fixed time step, at most 1/|leak|. By default steps adapt, and leave no measurable bias. */
  dt?: number;
  /** Cancels the run, which then rejects with the signal's reason. */
  signal?: AbortSignal;
  /** Called now and then with the fraction that is done. */
  onProgress?: (fraction: number) => void;
}

/** Simulated spikes, train after train, each in order of time. */
export interface SpikeTrains {
  /** The time of each spike, on the clock of the drive. */
  times: Float64Array;
  /** The train of each spike, counted from 1. */
  senders: Float64Array;
  /** The number of trains, silent ones included. */
  trains: number;
  /** How long each train ran. */
  tMax: number;
  /** The seed used. */
  seed: number;
  /** Everything that the user should know before trusting the trains. */
  warnings: string[];
}

const OPTION_KEYS: readonly (keyof SpikeTrainOptions)[] = [
  "reset",
  "refractory",
  "tMax",
  "trains",
  "seed",
  "dt",
  "signal",
  "onProgress",
];

const MAX_TRAINS = 1_000_000;
/** Their times and senders take 160 MB, and as much again while they are collected. */
const MAX_SPIKES = 10_000_000;
/** About ten minutes, if no path comes near the threshold. */
const MAX_STEPS = 2e9;
const STEPS_PER_REPORT = 2 ** 15;
/** After this many spikes, periods and times of the leak, the count of a whole run is known within a factor of two. */
const FORECAST_AFTER = { spikes: 20_000, periods: 4, time: 100 };

/** How far past `tMax` the last step can reach. */
function overshoot(problem: Problem, tMax: number): number {
  const leak = typeof problem?.leak === "number" ? problem.leak : 1;
  return leak === 1 ? LONGEST_STEP : Math.min(LONGEST_STEP / Math.abs(leak), tMax);
}

function requireAffordable(firing: Firing, tMax: number, trains: number, dt?: number): void {
  const longest = dt ?? LONGEST_STEP / Math.abs(firing.leak);
  const perTime = Math.max(1 / longest, fastestRates(firing).omega / Math.PI);
  const steps = trains * (tMax * perTime + breakCount(firing, tMax));
  if (steps <= MAX_STEPS) return;
  throw new InputError(
    `tMax ${show(tMax)} for ${show(trains)} train(s) takes at least ${steps.toExponential(1)} ` +
      `steps; the limit is ${show(MAX_STEPS)}, so give a shorter tMax or fewer trains`,
  );
}

/** The spikes that a run will have, if its rate so far can be trusted to last; else those it has. */
function forecast(firing: Firing, spikes: number, time: number, done: number): number {
  const { gap, leak } = firing;
  const { from = Infinity, period = 0 } = (gap.repetition && problemRepetition(firing)) ?? {};
  // Without a leak that holds it, a path may wander off and fall silent.
  if (leak <= 0) return spikes;
  const settled = FORECAST_AFTER.time / leak + FORECAST_AFTER.periods * (from + period);
  return spikes >= FORECAST_AFTER.spikes && time >= settled ? spikes / done / 2 : spikes;
}

/**
 * Simulates spike trains for any problem with one bound. The drive and the noise run on through the
 * spikes, and the `decays` of the threshold begin again at each restart. A train begins at the
 * problem's `start`, or without one as if it had just restarted; `startWidth` spreads that first
 * start only.
 *
 * Steps are exact transitions with a bridge for crossings between them, so spike times lie on no
 * grid. A longer run or more trains leave the earlier spikes of a seed as they were, unless the
 * drive is a function.
 *
 * @example A perfect integrator fires at its drive over the distance from reset to threshold
 * ```ts
 * import assert from "node:assert/strict";
 * import { simulateSpikes } from "../../mod.ts";
 *
 * const problem = { leak: 0, noise: 0.05, drive: 2 };
 * const { times } = await simulateSpikes(problem, { reset: 0, tMax: 500, seed: 7 });
 * assert.ok(Math.abs(times.length / 500 - 2) < 0.05);
 * ```
 *
 * @throws {InputError} for a restart at or past the threshold, or a run of more than 1e7 spikes,
 * 1e6 trains or 2e9 steps.
 */
export async function simulateSpikes(
  problem: Problem,
  options: SpikeTrainOptions,
): Promise<SpikeTrains> {
  requireRecord("the options", options, OPTION_KEYS);
  const tMax = requireNumber("tMax", options.tMax, HORIZON_RANGE);
  const trains = requireNumber("trains", options.trains ?? 1, {
    min: 1,
    max: MAX_TRAINS,
    integer: true,
  });
  const { seed, dt } = parseSettings({ seed: options.seed, dt: options.dt });
  const horizon = tMax + (dt ?? overshoot(problem, tMax));
  const firing = parseFiring(problem, options, horizon);
  requireAffordable(firing, tMax, trains, dt);
  requireGap(firing, tMax);
  requireStep(dt, firing.leak);

  const progress = progressOf(options);
  const [times, senders]: number[][] = [[], []];
  let [steps, runaways] = [0, 0];
  for (let sender = 1; sender <= trains; sender++) {
    const path = new Path(firing, randomStream(seed, "spikes", sender), { tMax, horizon, dt });
    while (path.time < tMax && !path.hasRunAway) {
      const spike = path.step();
      if (spike !== undefined && spike <= tMax) {
        times.push(spike);
        senders.push(sender);
      }
      if (++steps % STEPS_PER_REPORT !== 0) continue;
      const done = (sender - 1 + Math.min(1, path.time / tMax)) / trains;
      if (forecast(firing, times.length, sender > 1 ? tMax : path.time, done) > MAX_SPIKES) {
        throw new InputError(
          `tMax ${show(tMax)} for ${show(trains)} train(s) gives more than ${show(MAX_SPIKES)} ` +
            "spikes, which is the limit; give a shorter tMax or fewer trains",
        );
      }
      await progress(done);
    }
    if (path.hasRunAway) runaways++;
  }
  await progress(1);
  const warnings = dt === undefined ? [] : [
    `the bias of the fixed step ${dt} is not controlled; leave out dt for steps that adapt`,
  ];
  if (runaways > 0) {
    warnings.push(
      `in ${runaways} of ${trains} train(s) the negative leak carried x away from the threshold ` +
        "for good, so the neuron fell silent",
    );
  }
  return {
    times: Float64Array.from(times),
    senders: Float64Array.from(senders),
    trains,
    tMax,
    seed,
    warnings,
  };
}
