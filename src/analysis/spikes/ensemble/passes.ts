/**
 * The quick way, for a leaky neuron under tones or steps: one equation gives the density of spikes,
 * and one march the waits after all restarts.
 */
import { lastAtOrBefore } from "../../../model/table.ts";
import { scale } from "../../../numerics/vectors.ts";
import type { ExactPass } from "../passes.ts";
import { Readout } from "../readout.ts";
import type { Stationary } from "../stationary.ts";
import type { Task } from "../task.ts";
import { Effort } from "./effort.ts";
import { latticeMixtures } from "./lattice.ts";
import { OpenDensity } from "./open_density.ts";
import { Orbit } from "./orbit.ts";
import { needsSections, sectionTrains } from "./sections.ts";
import { type SpikeDensity, spikeDensity } from "./spike_density.ts";
import { stepMixtures } from "./steps.ts";
import type { Train } from "./waits.ts";

/** The Gaussians cancel to rounding, which leaves no finer goal within reach. */
const GOALS = { finest: 1e-8, coarsest: 1e-5 };
/** The accuracy of each pass, as a part of the goal. */
const ACCURACIES = [1, 1 / 5, 1 / 10, 1 / 20, 1 / 40, 1 / 80, 1 / 160];

/** Each call is one pass, of which this is the `first`. */
function trainsOf(first: Effort, goal: number): (effort: Effort) => Promise<Train> {
  if (needsSections(first)) return sectionTrains();
  const { orbit } = first;
  const hasJumps = orbit.jumps.length > 0;
  const mixtureOf = hasJumps ? stepMixtures() : latticeMixtures(goal);
  let marched: OpenDensity | undefined;
  let spikes: SpikeDensity | undefined;
  return async (effort) => {
    marched = new OpenDensity(effort, marched);
    spikes = (hasJumps ? undefined : await marched.overPeriod()) ??
      await spikeDensity(effort, spikes);
    return { spikes, mixture: await mixtureOf(effort, spikes) };
  };
}

/** The state in the problem's own time. */
function stateOf(
  { period, firing: { leak, refractory } }: Task,
  { spikes, mixture: { moments: [mass, first, second], densities } }: Train,
): Stationary {
  const mean = first / mass;
  const meanInterval = mean / leak + refractory;
  const intervalDensities = (intervals: Float64Array): Float64Array => {
    const values = new Float64Array(intervals.length);
    const silent = lastAtOrBefore(intervals, refractory) + 1;
    const lags = intervals.subarray(silent).map((interval) => leak * (interval - refractory));
    values.set(scale(densities(lags), leak), silent);
    return values;
  };
  return {
    meanInterval,
    cv: Math.sqrt(second / mass - mean * mean) / leak / meanInterval,
    resultant: spikes?.resultant ?? [0, 0],
    phaseDensity: (t) => spikes ? spikes.at(leak * t) / period : NaN,
    intervalDensity: (interval) => intervalDensities(Float64Array.of(interval))[0],
    intervalDensities,
  };
}

/** Each pass is finer than the last in every respect. There are none for other neurons. */
export async function* ensemblePasses(task: Task, goal: number): AsyncGenerator<ExactPass> {
  const orbit = goal >= GOALS.finest && Orbit.of(task);
  if (!orbit) return;
  const aim = Math.min(goal, GOALS.coarsest);
  let trainOf: ((effort: Effort) => Promise<Train>) | undefined;
  let effort: Effort | undefined;
  let coarse: Readout | undefined;
  for (const part of ACCURACIES) {
    effort = new Effort(orbit, part * aim, task.progress, effort);
    trainOf ??= trainsOf(effort, aim);
    const train = await trainOf(effort);
    const readout = new Readout(stateOf(task, train), task.period, task.layout.phase);
    const floor = effort.accuracy + train.mixture.defect;
    if (coarse) yield { readout, pairs: [[coarse, readout]], safety: 1, floor, ripple: 0 };
    coarse = readout;
  }
}
