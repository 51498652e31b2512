/** Ever finer solutions of the exact problem. */
import { InputError, UnsupportedError } from "../../model/errors.ts";
import { brokenChain } from "./broken_chain.ts";
import { brokenMesh } from "./broken_mesh.ts";
import { breaksOf } from "./cells.ts";
import { missedRipple } from "./harmonics.ts";
import type { Progress } from "./progress.ts";
import { type OutputLayout, Readout } from "./readout.ts";
import type { Firing } from "./restart.ts";
import { smoothChain } from "./smooth_chain.ts";
import type { Chain } from "./stationary.ts";
import { Wait } from "./wait.ts";

/** A checked request. */
export interface Task {
  firing: Firing;
  /** 0 for a constant drive. */
  period: number;
  leastGap: number;
  layout: OutputLayout;
  progress: Progress;
}

/** One solution, with what its difference from the last one cannot show. */
export interface ExactPass {
  readout: Readout;
  /** The accuracy of its waits, and any part of the drive that it cannot hold. */
  floor: number;
  /** Its error is at most this many times that difference. */
  safety: number;
}

/** A dense system of this size takes a few seconds. */
const MAX_NODES = 1600;
/** Projecting on harmonics costs the cube of their number too, with a larger factor. */
const MAX_HARMONICS = 500;
/** The panels of all passes together: about a minute, and 200 MB. */
const MAX_PANELS = 300_000;
/** With more breaks in a period, each is usually slight, and cells around each cost too much. */
const MAX_RESOLVED_BREAKS = 16;
const FIRST_HARMONICS = 6;
const HARMONICS_GROWTH = 1.5;
/** Harmonics converge like 1/√n at a jump, so the error is 1/(√1.5 − 1) times the last change. */
const ROUGH_SAFETY = 4.5;
const COARSEST_ACCURACY = 1e-6;
const FINEST_ACCURACY = 1e-14;
const ACCURACY_GAIN = 3;
/** A constant drive has one wait, so only its accuracy can be refined. */
const CONSTANT_PASSES = 4;
/** The share of a pass that its waits take, for the report of progress. */
const WAITS_SHARE = 0.8;

function* smoothChains({ headroom, refractory }: Firing, period: number): Generator<Chain> {
  const cycles = Math.round(headroom.fastestOmega * period / (2 * Math.PI));
  const mostCycles = Math.floor(MAX_HARMONICS / HARMONICS_GROWTH / FIRST_HARMONICS);
  if (cycles > mostCycles) {
    throw new UnsupportedError(
      `the drive repeats only after ${cycles} cycles of its fastest tone; give a common period ` +
        `of at most ${mostCycles} such cycles, or simulate a train`,
    );
  }
  for (
    let harmonics = FIRST_HARMONICS * Math.max(1, cycles);
    harmonics <= MAX_HARMONICS;
    harmonics = Math.ceil(harmonics * HARMONICS_GROWTH)
  ) yield smoothChain(period, refractory, harmonics);
}

function brokenChains(firing: Firing, leastGap: number): Chain[] {
  const chains: Chain[] = [];
  for (;;) {
    const mesh = brokenMesh(firing, leastGap, chains.length);
    if (Math.max(mesh.restarts.nodes.length, mesh.spikes.nodes.length) > MAX_NODES) return chains;
    chains.push(brokenChain(mesh, firing.refractory));
  }
}

/** The chains, and whether they have to treat a drive with breaks as a smooth one. */
function chooseChains(firing: Firing, leastGap: number): [Iterable<Chain>, isRough: boolean] {
  const { headroom, refractory } = firing;
  const { period } = headroom.repetition!;
  if (period === 0) return [Array(CONSTANT_PASSES).fill(smoothChain(0, refractory, 0)), false];
  const breaks = breaksOf(headroom, period).length;
  if (breaks === 0) return [smoothChains(firing, period), false];
  const chains = breaks <= MAX_RESOLVED_BREAKS ? brokenChains(firing, leastGap) : [];
  return chains.length >= 2 ? [chains, false] : [smoothChains(firing, period), true];
}

/** The waits after these restarts, or undefined as soon as it shows that they exceed `budget` panels. */
async function solveWaits(
  firing: Firing,
  restarts: readonly number[],
  { accuracy, budget }: { accuracy: number; budget: number },
  progress: Progress,
): Promise<Wait[] | undefined> {
  const waits: Wait[] = [];
  let panels = 0;
  for (const restart of restarts) {
    const wait = new Wait(firing, restart, accuracy);
    const done = waits.push(wait) / restarts.length;
    panels += wait.panels.length;
    if (panels / done > budget) return undefined;
    await progress(WAITS_SHARE * done);
  }
  return waits;
}

/** Each pass is finer than the last in every respect. They end at the limit on nodes or on work. */
export async function* exactPasses(task: Task, tol: number): AsyncGenerator<ExactPass> {
  const { firing, period, leastGap, layout, progress } = task;
  const [chains, isRough] = chooseChains(firing, leastGap);
  const safety = isRough ? ROUGH_SAFETY : 1;
  let accuracy = Math.min(COARSEST_ACCURACY, Math.max(tol / 10, 10 * FINEST_ACCURACY));
  let budget = MAX_PANELS;
  for (const chain of chains) {
    const waits = await solveWaits(firing, chain.restarts, { accuracy, budget }, progress)
      .catch((error) => {
        // The solver may give up on a finer pass; the earlier ones still stand, with their error.
        if (budget === MAX_PANELS || !(error instanceof InputError)) throw error;
      });
    if (!waits) return;
    budget -= waits.reduce((sum, { panels }) => sum + panels.length, 0);
    const state = await chain.solve(waits, (x) => progress(WAITS_SHARE + (1 - WAITS_SHARE) * x));
    const defect = Math.max(...waits.map((wait) => Math.abs(wait.moment(0) - 1)));
    const ripple = isRough ? missedRipple(firing, (waits.length - 1) / 2) : 0;
    const readout = new Readout(state, period, layout.phase);
    yield { readout, floor: ACCURACY_GAIN * accuracy + defect + ripple, safety };
    accuracy = Math.max(accuracy / ACCURACY_GAIN, FINEST_ACCURACY);
  }
}
