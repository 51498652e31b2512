/** The passages that happen before the start is forgotten, from the integral equation. */
import { UnsupportedError } from "../../model/errors.ts";
import { gaussRule, legendreSum } from "../../numerics/legendre.ts";
import type { ReducedProblem } from "../../numerics/reduce.ts";
import { freeVariance } from "../../numerics/transition.ts";
import type { Panel } from "../../solvers/panel.ts";
import { PassageLaw } from "../../solvers/volterra/passage_law.ts";
import type { Moments } from "./moments.ts";

/** The density up to a time, and what is left then. */
export interface Transient {
  end: number;
  /** P(end). */
  survival: number;
  /** How much of that may be rounding, or may not yet follow the periodic rate. */
  doubt: number;
  /** For each panel: its start, and ∫(t − start)^k·g dt for k = 0, 1, 2. */
  panels: [number, number, number, number][];
}

/** P is 1 − ∫g, so it has this absolute error at best. */
const SURVIVAL_ROUNDING = 1e-15;
/** Below this, P may be mostly error, so it is taken as 0 and counted as doubt. */
const SPENT_SURVIVAL = 3e-14;
/** Above this P, the bound from the free path is not worth computing. */
const SMALL_SURVIVAL = 1e-8;
/** A law ends by itself only when it has shown that P is under this. */
const EXHAUSTED_SURVIVAL = 2e-33;

function panelMoments({ start, end, rooted, logScale, density }: Panel): Transient["panels"][0] {
  const { nodes, weights } = gaussRule(density.length + 3);
  const moments: Transient["panels"][0] = [start, 0, 0, 0];
  nodes.forEach((x, i) => {
    const elapsed = (end - start) * (rooted ? x * x : x);
    const mass = weights[i] * (end - start) * (rooted ? 2 * x : 1) * legendreSum(density, x);
    for (let k = 0; k < 3; k++) moments[k + 1] += mass * Math.exp(logScale) * elapsed ** k;
  });
  return moments;
}

/** An upper bound on P: the survivors are among the free paths that are below the threshold. */
function survivalBound({ noise, distance, headroom }: ReducedProblem, t: number): number {
  const depth = Math.min(0, headroom.evolve(distance, 0, t));
  return Math.exp(-depth * depth / (2 * freeVariance(noise, t)));
}

/** One pass up to `tMax`, or until next to no path is left after the time `from`; or why it failed. */
export function solveTransient(
  problem: ReducedProblem,
  { from, tMax }: { from: number; tMax: number },
  accuracy: number,
): Transient | string {
  let [end, survival, ceiling, hasStalled] = [0, 1, 1, false];
  const until = (t: number, left: number): boolean => {
    [end, survival] = [t, left];
    if (end < from || survival > SMALL_SURVIVAL) return false;
    const before = ceiling;
    ceiling = Math.min(Math.abs(survival) + SURVIVAL_ROUNDING, survivalBound(problem, end));
    // Once P is unresolved and the most that it can be stops falling, marching on adds only noise.
    return hasStalled = ceiling > before / 2 && survival <= 0;
  };
  // The Floquet rate takes over at `tMax`, so the panels must reach that far.
  const options = { horizon: tMax, accuracy, until, extrapolate: false };
  let panels: Transient["panels"];
  try {
    panels = new PassageLaw(problem, options).panels.map(panelMoments);
  } catch (error) {
    if (error instanceof UnsupportedError) return error.message;
    throw error;
  }
  if (!hasStalled && end < tMax) {
    return { end: Math.max(end, from), survival: 0, doubt: EXHAUSTED_SURVIVAL, panels };
  }
  return Math.min(survival, ceiling) < SPENT_SURVIVAL
    ? { end, survival: 0, doubt: ceiling, panels }
    : { end, survival, doubt: SURVIVAL_ROUNDING, panels };
}

/** The moments of the whole distribution, with the relative error that no pass can remove. */
export function joinMoments(transient: Transient, tail: Moments): Moments & { error: number } {
  const { end, survival, doubt, panels } = transient;
  let mean = survival * (end + tail.mean);
  for (const [start, mass, first] of panels) mean += start * mass + first;
  // Squares are taken in this unit, so that they stay finite.
  const unit = Math.max(1, tail.mean);
  const tailSquare = ((end + tail.mean - mean) / unit) ** 2 + (tail.deviation / unit) ** 2;
  let square = survival * tailSquare;
  for (const [start, mass, first, second] of panels) {
    const offset = (start - mean) / unit;
    square += mass * offset * offset + (2 * first * offset + second / unit) / unit;
  }
  const error = doubt * Math.max((end + tail.mean) / Math.abs(mean), tailSquare / Math.abs(square));
  const deviation = unit * Math.sqrt(square);
  // Times are rounded too, which tells on a narrow distribution.
  return { mean, deviation, error: error + 16 * Number.EPSILON * (16 + mean / deviation) };
}
