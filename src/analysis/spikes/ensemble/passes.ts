/**
 * The quick way, for a leaky neuron under tones or steps: one equation gives the density of spikes,
 * and one march the waits after all restarts.
 */
import type { ExactPass } from "../passes.ts";
import { Readout } from "../readout.ts";
import type { Stationary } from "../stationary.ts";
import type { Task } from "../task.ts";
import { Effort } from "./effort.ts";
import { latticeMixtures } from "./lattice.ts";
import { Orbit } from "./orbit.ts";
import { type SpikeDensity, spikeDensity } from "./spike_density.ts";
import { stepMixtures } from "./steps.ts";
import type { Mixture } from "./waits.ts";

/** The Gaussians cancel to rounding, which leaves no finer goal within reach. */
const GOALS = { finest: 1e-8, coarsest: 1e-5 };
/** The accuracy of each pass, as a part of the goal. */
const ACCURACIES = [1, 1 / 5, 1 / 10, 1 / 20, 1 / 40, 1 / 80, 1 / 160];

/** The state in the problem's own time, and the error that the paths lost or made up could cause. */
function stateOf(
  { period, firing: { leak, refractory } }: Task,
  spikes: SpikeDensity,
  { parts, density }: Mixture,
): { state: Stationary; defect: number } {
  const average = (f: (moments: readonly number[]) => number): number =>
    parts.reduce((sum, { share, moments }) => sum + share * f(moments), 0);
  const mass = average(([m0]) => m0);
  const mean = average(([, m1]) => m1) / mass;
  const variance = average(([m0, m1, m2]) => m2 - 2 * mean * m1 + mean * mean * m0) / mass;
  const meanInterval = mean / leak + refractory;
  const state: Stationary = {
    meanInterval,
    cv: Math.sqrt(variance) / leak / meanInterval,
    resultant: [spikes.mean(Math.cos), spikes.mean(Math.sin)],
    phaseDensity: (t) => spikes.at(leak * t) / period,
    intervalDensity: (interval) =>
      interval > refractory ? leak * density(leak * (interval - refractory)) : 0,
  };
  return { state, defect: Math.abs(mass - 1) + Math.abs(average(([m0]) => Math.abs(m0 - 1))) };
}

/** Each pass is finer than the last in every respect. There are none for other neurons. */
export async function* ensemblePasses(task: Task, goal: number): AsyncGenerator<ExactPass> {
  const orbit = goal >= GOALS.finest && Orbit.of(task);
  if (!orbit) return;
  const aim = Math.min(goal, GOALS.coarsest);
  const mixtureOf = orbit.jumps.length > 0 ? stepMixtures() : latticeMixtures(aim);
  let effort: Effort | undefined;
  let spikes: SpikeDensity | undefined;
  let coarse: Readout | undefined;
  for (const part of ACCURACIES) {
    effort = new Effort(orbit, part * aim, task.progress, effort);
    spikes = await spikeDensity(effort, spikes);
    const mixture = await mixtureOf(effort, spikes);
    const { state, defect } = stateOf(task, spikes, mixture);
    const readout = new Readout(state, task.period, task.layout.phase);
    const floor = effort.accuracy + defect;
    if (coarse) yield { readout, pairs: [[coarse, readout]], safety: 1, floor, ripple: 0 };
    coarse = readout;
  }
}
