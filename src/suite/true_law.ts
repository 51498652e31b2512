/** The truth that a sample is held to. */
import { UnsupportedError } from "../model/errors.ts";
import type { FullProblem } from "../model/problem.ts";
import { lastAtOrBefore } from "../model/table.ts";
import { integral } from "../numerics/quadrature.ts";
import { PassageLaw } from "../solvers/volterra/passage_law.ts";
import type { Side } from "./observation.ts";

type Curve = (t: number) => number;

export interface TrueLaw {
  survival: Curve;
  /** With two bounds, the share of paths that have ended at each by a time. */
  ended?: Record<Side, Curve>;
  /** The absolute error that these may have. */
  error: number;
}

/** What the reference curve aims at, and is allowed. */
const TOLERANCE = 1e-8;
const GAUSS_POINTS = 16;

/** The integral from the first edge to t, of a function that is smooth between the edges. */
export function runningIntegral(edges: number[], f: Curve): Curve {
  const sums = [0];
  for (let k = 1; k < edges.length; k++) {
    sums.push(sums[k - 1] + integral([edges[k - 1], edges[k]], GAUSS_POINTS, f));
  }
  return (t) => {
    const k = lastAtOrBefore(edges, t);
    return k < 0 ? 0 : sums[k] + integral([edges[k], t], GAUSS_POINTS, f);
  };
}

function solveLaw(problem: FullProblem, horizon: number): TrueLaw {
  const hasLower = problem.lower !== undefined;
  const law = new PassageLaw(problem, { horizon, accuracy: TOLERANCE, extrapolate: !hasLower });
  const survival: Curve = (t) => law.survival(t);
  if (!hasLower) return { survival, error: TOLERANCE };
  const { knots } = law;
  const upper = runningIntegral(knots, (t) => law.density(t));
  const lower = runningIntegral(knots, (t) => law.lowerDensity(t));
  // The quadrature is rough just after a kink, and the missing mass shows by how much.
  const missing = knots.filter((t) => t <= horizon)
    .reduce((most, t) => Math.max(most, Math.abs(upper(t) + lower(t) + survival(t) - 1)), 0);
  const ended = { "threshold": upper, "lower bound": lower };
  return { survival, ended, error: TOLERANCE + 2 * missing };
}

/** Undefined if `volterra` gives up. */
export function trueLaw(problem: FullProblem, horizon: number): TrueLaw | undefined {
  try {
    return solveLaw(problem, horizon);
  } catch (error) {
    if (!(error instanceof UnsupportedError)) throw error;
  }
}
