import { gaussRule, legendreSeries } from "../../numerics/legendre.ts";
import { seriesTail } from "../../numerics/series_tail.ts";
import type { Panel } from "../panel.ts";
import type { StepSolution } from "./step_solution.ts";
import { NODE_WORK, type WorkMeter } from "./work.ts";

/** A panel has this many more terms than q has in time, to hold the Gaussian factor of g and P. */
const EXTRA_TERMS = 8;
/** What rounding leaves in the last terms of a series, relative to its size, at depth 0. */
const SERIES_ROUNDING = 16 * Number.EPSILON;
/** Below this, denormal numbers have too few digits to judge a series by. */
const SMALLEST_VALUE = 1e-315;
/** No step needs more halvings than this, except where rounding passes for structure. */
const MOST_SPLITS = 7;

function isResolved(series: readonly number[], tolerance: number, floor: number): boolean {
  return seriesTail(series) <= tolerance * Math.max(Math.abs(series[0]), floor) + SMALLEST_VALUE;
}

/**
 * Writes a step as panels that match it to the relative `tolerance`. It may take several, because
 * the Gaussian can change much faster than q.
 */
export function toPanels(
  step: StepSolution,
  logScale: number,
  tolerance: number,
  work: WorkMeter,
): Panel[] {
  const { coordinates } = step;
  const { t, origin } = coordinates.start;
  const { nodes } = gaussRule(step.wallSlopes.length + EXTRA_TERMS);

  function cover(start: number, end: number, splits: number): Panel[] {
    work.spend(nodes.length * step.rule.nodes.length * NODE_WORK, start);
    const rooted = start === origin;
    const readings = Array.from(
      nodes,
      (x) => step.read(start - t + (end - start) * (rooted ? x * x : x)),
    );
    const density = legendreSeries(readings.map((reading) => reading.density));
    const survival = legendreSeries(readings.map((reading) => reading.survival));
    const { depth } = readings[nodes.length >> 1];
    const allowed = tolerance + SERIES_ROUNDING * (1 + depth * depth);
    const usualDensity = Math.abs(survival[0]) * Math.exp(-(Math.max(0, depth) ** 2) / 2) / 10;
    const middle = t +
      coordinates.elapsedAt((coordinates.thetaAt(start - t) + coordinates.thetaAt(end - t)) / 2);
    const isDone = isResolved(density, allowed, usualDensity) &&
      isResolved(survival, allowed, 0);
    return isDone || splits === MOST_SPLITS || !(start < middle && middle < end)
      ? [{ start, end, rooted, logScale, density, survival }]
      : [...cover(start, middle, splits + 1), ...cover(middle, end, splits + 1)];
  }

  return cover(t, coordinates.end, 0);
}
