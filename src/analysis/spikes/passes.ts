/** Ever finer solutions of the exact problem. */
import { bySiegert, isSiegerts } from "../moments/whole_tail.ts";
import { brokenChain } from "./broken_chain.ts";
import { brokenMesh } from "./broken_mesh.ts";
import { breaksOf } from "./cells.ts";
import type { Comparison } from "./comparison.ts";
import { ensemblePasses } from "./ensemble/passes.ts";
import { Readout } from "./readout.ts";
import { problemAfterRestart } from "./restart.ts";
import type { Chain, Stationary } from "./stationary.ts";
import type { Task } from "./task.ts";
import { torusPasses } from "./torus_passes.ts";
import { OutOfWork } from "./torus_waits.ts";
import { Wait } from "./wait.ts";

/** One solution, with what is needed to estimate its error. */
export interface ExactPass {
  readout: Readout;
  /** Coarser and finer solutions, whose differences add up to the error. */
  pairs: [coarse: Readout, fine: Readout][];
  /** The error is at most this many times that sum. */
  safety: number;
  /** The error of the waits, which the differences need not show. */
  floor: number;
  /** What the densities lack of a table that the pass cannot hold. */
  ripple: number;
}

/** A dense system of this size takes a few seconds. */
const MAX_NODES = 1600;
/** The panels of all passes together: about a minute, and 200 MB. */
const MAX_PANELS = 300_000;
/** With more breaks in a period, each is usually slight, and cells around each cost too much. */
const MAX_RESOLVED_BREAKS = 16;
const COARSEST_ACCURACY = 1e-6;
const FINEST_ACCURACY = 1e-14;
const ACCURACY_GAIN = 3;
/** The share of a pass that its waits take, for the report of progress. */
const WAITS_SHARE = 0.8;

/** The scalars of a leaky neuron under a constant drive, with their error. It has no densities. */
export function siegertState(
  { firing, period }: Task,
): { state: Stationary; error: number } | undefined {
  const problem = problemAfterRestart(firing, 0);
  if (period > 0 || !firing.gap.repetition || !isSiegerts(problem)) return;
  const { mean, deviation, error } = bySiegert(problem).estimate;
  const meanInterval = mean + firing.refractory;
  const [cv, missing] = [deviation / meanInterval, (): number => NaN];
  return {
    state: { meanInterval, cv, resultant: [0, 0], phaseDensity: missing, intervalDensity: missing },
    error,
  };
}

function brokenChains(task: Task): Chain[] {
  const breaks = task.period > 0 ? breaksOf(task.firing, task.period).length : 0;
  const chains: Chain[] = [];
  while (breaks > 0 && breaks <= MAX_RESOLVED_BREAKS) {
    const mesh = brokenMesh(task, chains.length);
    if (Math.max(mesh.restarts.nodes.length, mesh.spikes.nodes.length) > MAX_NODES) break;
    chains.push(brokenChain(mesh, task.firing.refractory));
  }
  return chains;
}

/** Each pass is finer than the last in every respect. */
async function* brokenPasses(
  task: Task,
  chains: Chain[],
  accuracy: number,
): AsyncGenerator<ExactPass> {
  const { period, layout, progress } = task;
  let budget = MAX_PANELS;
  let coarse: Readout | undefined;
  for (const { restarts, solve } of chains) {
    const waits: Wait[] = [];
    let panels = 0;
    for (const restart of restarts) {
      const done = waits.push(new Wait(task, restart, accuracy)) / restarts.length;
      panels += waits[waits.length - 1].panels.length;
      if (panels / done > budget) throw new OutOfWork();
      await progress(WAITS_SHARE * done);
    }
    budget -= panels;
    const state = await solve(waits, (x) => progress(WAITS_SHARE + (1 - WAITS_SHARE) * x));
    const defect = Math.max(...waits.map((wait) => Math.abs(wait.moment(0) - 1)));
    const readout = new Readout(state, period, layout.phase);
    const floor = ACCURACY_GAIN * accuracy + defect;
    yield coarse
      ? { readout, pairs: [[coarse, readout]], safety: 1, floor, ripple: 0 }
      : { readout, pairs: [], safety: 1, floor: Infinity, ripple: 0 };
    [coarse, accuracy] = [readout, Math.max(accuracy / ACCURACY_GAIN, FINEST_ACCURACY)];
  }
}

/** One solve by `volterra` for each restart, which takes any neuron. */
function separatePasses(task: Task, comparison: Comparison): AsyncGenerator<ExactPass> {
  const accuracy = Math.min(
    COARSEST_ACCURACY,
    Math.max(comparison.goal / 10, 10 * FINEST_ACCURACY),
  );
  const chains = brokenChains(task);
  return chains.length >= 2
    ? brokenPasses(task, chains, accuracy)
    : torusPasses(task, comparison, accuracy, MAX_PANELS);
}

/**
 * The passes of the quick way, and those of the general one. The quick way needs all restarts to share
 * one kernel and one set of modes; `Orbit.of` says when they do.
 */
export function exactWays(task: Task, comparison: Comparison): (() => AsyncGenerator<ExactPass>)[] {
  return [() => ensemblePasses(task, comparison.goal), () => separatePasses(task, comparison)];
}
