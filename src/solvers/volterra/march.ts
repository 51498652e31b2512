import type { ReducedProblem } from "../../numerics/reduce.ts";
import { Transition } from "../../numerics/transition.ts";
import type { Panel, PanelSink } from "../panel.ts";
import { LONGEST_GROWTH, type PriorBounds } from "./prior_bounds.ts";
import { type Resolution, STEP, stepFactor } from "./resolution.ts";
import type { RunEnd } from "./run/runner.ts";
import { Stepper } from "./stepper.ts";

/**
 * The longest panel, in times 1/|leak|. Longer ones would gain little, because their own quadrature
 * grows with them. Under a negative leak it has to follow the growth of the variance, too.
 */
const LONGEST_PANEL = { stable: 32, unstable: 4 };
/** Nine nodes to a cycle of the fastest tone, even where g is too small to show it. */
const MOST_PHASE_PER_NODE = 0.7;
/** A panel may be this much longer than planned, to reach a break. */
const STRETCH = 1.05;
/** The first plain panel over the rooted one before it, which keeps the break at a distance. */
const AFTER_ROOTED = 1.5;
/** A step of a given mesh is kept up to this many times the allowed error, which it seldom nears. */
const MESH_SLACK = 10;

/**
 * An error that has twice failed to shrink with the panel is noise in the history, such as the step
 * from one quadrature to another. It may be this many times too large; the passes' difference shows it.
 */
const PLATEAU = { stalls: 2, slack: 100 };

/**
 * After a rejection, the most by which the next panel may grow, and the factor on that for each later
 * one. An error that is hidden in noise would otherwise lead straight back to the rejected length.
 */
const WARY = { first: 1.1, easing: 1.3 };

/** What these last paths do is under the rounding of the curves. To lose them only leaves a tail unresolved. */
const SPENT_SURVIVAL = 1e-18;

/** The times at which the steps of a pass end. */
export interface Meshes {
  /** Those of a nearby problem, to be kept where they are good enough. */
  given?: readonly number[];
  /** Receives those of this pass. */
  taken?: number[];
}

/** Avoids a sliver before `stop`, which would waste a panel. */
function panelEnd(t: number, step: number, stop: number): number {
  if (stop - t <= STRETCH * step) return stop;
  return t + Math.min(step, (stop - t) / 2);
}

/** Under a negative leak, the paths that are left by now are too far away ever to return. */
function escaped({ t, population: { left, logScale } }: Stepper, end: number): Panel {
  const floors = { density: Infinity, lowerDensity: Infinity };
  return { start: t, end, rooted: false, logScale, density: [0], survival: [left], floors };
}

/**
 * Hands panels to `sink` until it has enough, `tMax` is reached or no path is left. `failure` is the
 * reason if it has to give up before that, and `hasRun` tells whether it took a run of short panels.
 */
export function march(
  problem: ReducedProblem,
  tMax: number,
  resolution: Resolution,
  bounds: PriorBounds,
  sink: PanelSink,
  meshes: Meshes = {},
): { failure?: string; hasRun: boolean } {
  const stepper = new Stepper(problem, resolution, bounds);
  const failure = drive(stepper, tMax, sink, meshes);
  const isSpent = stepper.population.logScale < Math.log(SPENT_SURVIVAL);
  return { failure: isSpent ? undefined : failure, hasRun: stepper.hasRun };
}

/** Chooses the steps. Returns the reason if it has to give up. */
function drive(
  stepper: Stepper,
  tMax: number,
  sink: PanelSink,
  { given = [], taken }: Meshes,
): string | undefined {
  const { problem, resolution: { order }, bounds, population } = stepper;
  const { leak, lower } = problem;
  const longest = Math.min(
    LONGEST_PANEL[leak < 0 ? "unstable" : "stable"] / Math.abs(leak),
    MOST_PHASE_PER_NODE * order / stepper.paceAt(0).omega,
  );
  // Panels that follow a break have their own best length, so it is remembered apart.
  const steps = { plain: stepper.firstStep, rooted: Infinity };
  let rooted = false;
  let wariness = Infinity;
  let [planned, refused, stalls, lastExcess] = [0, NaN, 0, Infinity];
  function take(panel: Panel): boolean {
    taken?.push(panel.end);
    return sink.add(panel);
  }
  while (stepper.work < bounds.mostWork) {
    const { t } = stepper;
    if (-leak * (lower ? population.history.age : t) > LONGEST_GROWTH) {
      sink.add(escaped(stepper, Math.min(tMax, lower?.meeting ?? tMax)));
      return;
    }
    const run: RunEnd | undefined = rooted ? stepper.run(tMax, take) : undefined;
    if (run?.isEnough || run?.t === tMax || (run && population.isExhausted)) return;
    if (run) continue;
    const transition = new Transition(problem, t);
    const stop = Math.min(transition.end, tMax);
    // The last nodes of a rooted panel are twice as far apart as those of a plain one.
    const step = rooted
      ? Math.min(steps.rooted, STEP.most * steps.plain, longest / 2)
      : Math.min(steps.plain, longest);
    for (; planned < given.length; planned++) {
      const before = planned === 0 ? 0 : given[planned - 1];
      if (given[planned] > t + (STRETCH - 1) * (t - before)) break;
    }
    const followsMesh = planned < given.length && given[planned] - t <= 2 * longest;
    const end: number = followsMesh
      ? (stop - t <= STRETCH * (given[planned] - t) ? stop : given[planned])
      : panelEnd(t, step, stop);
    if (!(end > t) || end === refused) {
      return `stopped at t = ${t}, where no step is short enough to resolve the density`;
    }
    const { excess, mostGrowth = Infinity, accept } = stepper.attempt(
      transition,
      end,
      rooted,
      followsMesh ? MESH_SLACK : stalls < PLATEAU.stalls ? 1 : PLATEAU.slack,
    );
    const isNoise = accept && stalls >= PLATEAU.stalls;
    stalls = accept ? 0 : stalls + (excess > lastExcess / 2 && excess < PLATEAU.slack ? 1 : 0);
    lastExcess = accept || excess === 0 ? Infinity : excess;
    if (!accept && !rooted && excess > 1 && excess < Infinity) wariness = WARY.first;
    const proposed = (end - t) * Math.min(
      mostGrowth,
      isNoise || rooted ? Infinity : wariness,
      stepFactor(isNoise ? 0 : excess, order, rooted),
    );
    if (accept) wariness *= WARY.easing;
    // A panel cut short by a break says nothing against the longer step that was planned.
    const next = accept && end === stop && proposed > end - t ? Math.max(step, proposed) : proposed;
    steps[rooted ? "rooted" : "plain"] = next;
    refused = accept || followsMesh ? NaN : end;
    if (!accept) {
      // The problem is not near enough, so the rest of the mesh is its own.
      if (followsMesh) planned = given.length;
      continue;
    }
    taken?.push(end);
    if (accept().some((panel) => sink.add(panel))) return;
    if (end === tMax || end === lower?.meeting || population.isExhausted) return;
    if (rooted) steps.plain = end === stop ? next : AFTER_ROOTED * (end - t);
    rooted = end === transition.end;
  }
  return `stopped at t = ${stepper.t}, at its work limit; ` +
    "the noise is too weak for a drive this strong";
}
