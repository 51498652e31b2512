/** Writes a step as panels. One whose densities are steep needs several for its plain series and its P. */
import { decayOver } from "../../numerics/fast_math.ts";
import { gaussRule, legendreSeries, legendreSum } from "../../numerics/legendre.ts";
import { largestTailTerm } from "../../numerics/series_tail.ts";
import { type DensityName, type Panel, survivalSeries } from "../panel.ts";
import type { Resolution } from "./resolution.ts";
import type { Curve } from "./span.ts";

/** One bound's part in a step. Levels are logarithms, in the step's units. */
export interface StepDensity {
  /** Missing if nothing crosses. */
  curve?: Curve;
  /** Smaller values are unresolved. */
  floor: number;
  /** The largest rate so far. */
  peak: number;
}

export interface Step {
  start: number;
  end: number;
  rooted: boolean;
  logScale: number;
  /** By side. */
  densities: StepDensity[];
  /** ln P at the end. P is summed back from there, so that nothing cancels. */
  logSurvival: number;
  survivalFloor?: number;
}

const NAMES: DensityName[] = ["density", "lowerDensity"];
/** A panel has this many more terms than the step, to hold the exponential of its series. */
const EXTRA_TERMS = 6;
/** A margin: a panel's plain series are good to this part of the step's accuracy. */
const SHARE = 0.1;
/** P falls by at most this factor on a panel, so that its series keeps its digits at the end. */
const MOST_FALL = 1e3;
/** A plain series on a smaller scale is near underflow. */
const LEAST_PLAIN_SCALE = -600;
/** More halvings would follow rounding. */
const MOST_SPLITS = 9;

function needsLog(curve: Curve | undefined): boolean {
  return curve !== undefined && (curve.isLog || curve.logScale < LEAST_PLAIN_SCALE);
}

/** A panel with these plain series, in units of e^shift times the step's. */
function assemble(
  step: Step,
  { start, end, rooted }: Pick<Panel, "start" | "end" | "rooted">,
  shift: number,
  densities: number[][],
  endSurvival: number,
): Panel {
  const survival = survivalSeries(densities, end - start, rooted, endSurvival);
  const floors: Panel["floors"] = {};
  step.densities.forEach(({ floor }, side) => floors[NAMES[side]] = floor - shift);
  if (step.survivalFloor !== undefined) floors.survival = step.survivalFloor - shift;
  const [density, lowerDensity] = densities;
  const logScale = step.logScale + shift;
  return { start, end, rooted, logScale, density, lowerDensity, survival, logs: undefined, floors };
}

/** The panel for x from `from` to `to`, where ln P is `logSurvival`, and whether it is good. */
function partOf(
  step: Step,
  [from, to]: [number, number],
  logSurvival: number,
  { order, accuracy }: Resolution,
): { panel: Panel; isGood: boolean } {
  const timeAt = (x: number): number =>
    x === 1 ? step.end : step.start + (step.end - step.start) * (step.rooted ? x * x : x);
  const extent = { start: timeAt(from), end: timeAt(to), rooted: step.rooted && from === 0 };
  const isAffine = extent.rooted === step.rooted;
  const places: number[] = [];
  for (const y of gaussRule(order + EXTRA_TERMS).nodes) {
    places.push(
      isAffine ? from + (to - from) * y : Math.sqrt(from * from + (to * to - from * from) * y),
    );
  }
  const shift = logSurvival < -Math.log(MOST_FALL) ? Math.round(logSurvival) : 0;
  const survival = Math.exp(logSurvival - shift);
  const logs: Panel["logs"] = {};
  const unresolved: DensityName[] = [];
  let isGood = true;

  const densities = step.densities.map(({ curve, floor, peak }, side) => {
    if (!curve) return [0];
    const sums = places.map((x) => legendreSum(curve.series, x));
    const level = curve.logScale - shift;
    const values = sums.map((s) => curve.isLog ? decayOver(-s - level) : s * decayOver(-level));
    const series = legendreSeries(values);
    const usual = survival * Math.min(Math.exp(peak), 1 / (extent.end - extent.start));
    const rounding = 16 * Number.EPSILON * (1 + (curve.isLog ? Math.abs(sums[0]) : 0));
    isGood &&= largestTailTerm(series) <= SHARE * accuracy * usual + rounding * Math.abs(series[0]);
    if (!needsLog(curve)) return series;

    const lns = sums.map((s) => level + (curve.isLog ? s : Math.log(s)));
    if (lns.every(Number.isFinite)) {
      const logSeries = legendreSeries(lns);
      isGood &&= largestTailTerm(logSeries) <= accuracy + 16 * Number.EPSILON * Math.abs(lns[0]);
      logs[NAMES[side]] = curve.isLog && isAffine ? logSeries.slice(0, order) : logSeries;
    } else {
      isGood &&= !lns.some((ln) => ln > floor - shift);
      unresolved.push(NAMES[side]);
    }
    return series;
  });
  const panel = assemble(step, extent, shift, densities, survival);
  panel.logs = logs;
  for (const name of unresolved) panel.floors![name] = Infinity;
  return { panel, isGood: isGood && legendreSum(panel.survival, 0) <= MOST_FALL * survival };
}

export function toPanels(step: Step, resolution: Resolution): Panel[] {
  if (!step.densities.some(({ curve }) => needsLog(curve))) {
    const densities = step.densities.map(({ curve }) => {
      if (!curve) return [0];
      const unit = decayOver(-curve.logScale);
      return curve.series.map((c) => c * unit);
    });
    return [assemble(step, step, 0, densities, Math.exp(step.logSurvival))];
  }

  const panels: Panel[] = [];
  let { logSurvival } = step;
  function cover(from: number, to: number, splits: number): void {
    const { panel, isGood } = partOf(step, [from, to], logSurvival, resolution);
    if (isGood || splits === MOST_SPLITS) {
      if (panel.end > panel.start) panels.push(panel);
      logSurvival = Math.log(legendreSum(panel.survival, 0)) + panel.logScale - step.logScale;
    } else {
      cover((from + to) / 2, to, splits + 1);
      cover(from, (from + to) / 2, splits + 1);
    }
  }
  cover(0, 1, 0);
  return panels.reverse();
}
