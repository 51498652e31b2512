/** Ever finer grids on the torus, refined along the angles that need it. */
import { UnsupportedError } from "../../model/errors.ts";
import type { PassageLaw } from "../../solvers/volterra/passage_law.ts";
import { massesOf, totalMass } from "../masses.ts";
import { frequenciesOf } from "../outlook.ts";
import { breaksOf } from "./cells.ts";
import type { Comparison } from "./comparison.ts";
import { missedRipple } from "./harmonics.ts";
import type { ExactPass } from "./passes.ts";
import { densityError, Readout } from "./readout.ts";
import { combination } from "./stationary.ts";
import { allowsAllPhases, runningParts, type Task } from "./task.ts";
import { type Axis, Torus } from "./torus.ts";
import { torusState } from "./torus_chain.ts";
import { TorusWaits } from "./torus_waits.ts";

/** A dense system of this size takes a few seconds. Aged paths double the unknowns of a grid. */
const MAX_UNKNOWNS = 2048;
const FIRST_SIZE = 4;
/** Harmonics converge like 1/√n at a jump, so the error is 1/(√2 − 1) times the last change. */
const ROUGH_SAFETY = 2.5;
/** One wait is solved again this much more accurately, to measure what all grids share. */
const PROBE_GAIN = 30;
/** The other waits may err this many times as much as that one. */
const PROBE_SAFETY = 3;

const countOf = (axes: readonly Axis[]): number =>
  axes.reduce((count, { size }) => count * size, 1);
const powerOfTwo = (least: number): number => 2 ** Math.ceil(Math.log2(least) - 1e-9);

function doubled(axes: readonly Axis[], which: (i: number) => boolean): Axis[] {
  return axes.map((axis, i) => which(i) ? { ...axis, size: 2 * axis.size } : axis);
}

/** The common period as the only angle, with every harmonic that these axes have. */
function lineOf(axes: readonly Axis[], period: number): Axis {
  const omega = 2 * Math.PI / period;
  return {
    omega,
    size: powerOfTwo(axes.reduce((sum, axis) => sum + axis.size * axis.omega / omega, 0)),
  };
}

/** These axes, or the common period if that takes fewer nodes; undefined if neither will do. */
function cheaper({ firing, period }: Task, axes: Axis[]): Axis[] | undefined {
  if (axes.length < 2) return axes;
  const line = period > 0 ? [lineOf(axes, period)] : undefined;
  if (countOf(axes) > MAX_UNKNOWNS || (line && countOf(line) <= countOf(axes))) return line;
  // With a harmonic that stands still, the drive keeps to a part of the torus, and the chain falls apart.
  const isMixing = axes.every((_, i) =>
    new Torus(doubled(axes, (k) => k === i)).harmonicsAt(0).length === 1
  );
  return isMixing && allowsAllPhases(firing) ? axes : line;
}

function firstAxes(task: Task, breaks: number): Axis[] {
  const axes = frequenciesOf(runningParts(task.firing)).map((omega) => ({
    omega,
    size: FIRST_SIZE,
  }));
  if (breaks > 0) {
    // Two grids that are both coarser than a table could alias it alike.
    const line = lineOf(axes, task.period);
    return [{ ...line, size: Math.max(line.size, powerOfTwo(Math.min(breaks, MAX_UNKNOWNS / 4))) }];
  }
  const chosen = cheaper(task, axes);
  if (chosen) return chosen;
  throw new UnsupportedError(
    `the drive has ${axes.length} frequencies without a common period, and they are too many or ` +
      "some are multiples of others; give frequencies with a common period, or simulate a train",
  );
}

/** The error of a wait's density, beside its peak, and the relative errors of its moments. */
function waitError(law: PassageLaw, finer: PassageLaw, start: number): number {
  const [masses, reference] = [law, finer].map(({ panels }) => massesOf(panels, 0, Infinity));
  const total = (some: typeof masses, f: (t: number) => number): number =>
    some.reduce((sum, { t, upper }) => sum + upper * f(t), 0);
  const mean = total(reference, (t) => t);
  const parts = [(t: number) => t, (t: number) => (t - mean) ** 2];
  const errors = parts.map((f) => Math.abs(total(masses, f) / total(reference, f) - 1) || 0);
  const densities = (from: number): number => {
    const times = masses.map(({ t }) => t).filter((t) => t > from);
    const [values, better] = [law, finer].map((each) =>
      Float64Array.from(times, (t) => each.density(t))
    );
    return densityError(values, better);
  };
  // The aged stretch stands for the whole tail, so it counts beside its own peak.
  return Math.max(...errors, densities(0), densities(start));
}

/** Each pass doubles one angle at a time, and adds up what the doublings change. */
export async function* torusPasses(
  task: Task,
  comparison: Comparison,
  accuracy: number,
  panels: number,
): AsyncGenerator<ExactPass> {
  const { firing, period, layout, densities } = task;
  const waits = new TorusWaits(task, accuracy, panels);
  const readouts = new Map<string, Readout>();
  async function readoutOf(axes: Axis[]): Promise<Readout> {
    const key = axes.map(({ size }) => size).join();
    const readout = readouts.get(key) ??
      new Readout(await torusState(task, new Torus(axes), waits), period, layout.phase);
    readouts.set(key, readout);
    return readout;
  }

  const breaks = period > 0 ? breaksOf(firing, period).length : 0;
  const isRough = runningParts(firing).some(({ parts }) => parts.tables.length > 0);
  let probeError: number | undefined;
  for (let next: Axis[] | undefined = firstAxes(task, breaks); next;) {
    const axes: Axis[] = next;
    if (2 * countOf(axes) * (waits.ageing ? 2 : 1) > MAX_UNKNOWNS) return;
    const base = await readoutOf(axes);
    const finer: Readout[] = [];
    for (const i of axes.keys()) finer.push(await readoutOf(doubled(axes, (k) => k === i)));
    probeError ??= await measureWaits(waits, new Torus(axes));

    const state = combination([base, ...finer].map(({ state }) => state), [
      1 - finer.length,
      ...finer.map(() => 1),
    ]);
    const ripple = breaks > 0 ? missedRipple(firing, period, axes[0].size - 1) : 0;
    const aliased = breaks > 0 && breaks > axes[0].size
      ? ripple * period / axes[0].size / state.meanInterval
      : 0;
    yield {
      readout: finer.length === 1 ? finer[0] : new Readout(state, period, layout.phase),
      pairs: finer.map((readout) => [base, readout]),
      safety: isRough ? ROUGH_SAFETY : 1,
      floor: accuracy + waits.defect + PROBE_SAFETY * probeError + aliased,
      ripple: densities ? ripple : 0,
    };

    if (axes.length === 0) return;
    const changes: number[] = [];
    for (const readout of finer) changes.push((await comparison.distance(base, readout)).all);
    const worst = Math.max(...changes);
    // An angle that is far better resolved than another waits for its turn.
    const limit = Math.min(worst, Math.max(comparison.goal, worst / 100));
    next = cheaper(task, doubled(axes, (i) => changes[i] >= limit));
  }
}

async function measureWaits(waits: TorusWaits, torus: Torus): Promise<number> {
  const laws = await waits.on(torus);
  const { start = Infinity } = waits.ageing ?? {};
  // A wait with few spikes, as in a trough of the drive, says little about those that count.
  const spikes = laws.map(({ panels }) =>
    totalMass(massesOf(panels, waits.ageing ? start : 0, Infinity))
  );
  const node = spikes.indexOf(Math.max(...spikes));
  return waitError(laws[node], waits.probe(torus, node, waits.accuracy / PROBE_GAIN), start);
}
