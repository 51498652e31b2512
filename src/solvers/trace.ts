/** What one pass of a deterministic solver leaves, and how it is read. */
import { decayOver } from "../numerics/fast_math.ts";
import { legendreSum } from "../numerics/legendre.ts";
import {
  type CurveName,
  ofCurve,
  type Panel,
  panelLog,
  type PanelPoint,
  panelPosition,
  panelRounding,
  panelValue,
  pointAt,
  timeSlack,
} from "./panel.ts";
import { type Cycle, cyclePoint } from "./periodic_regime.ts";

/** value·e^logScale, so that deep tails do not underflow. The value 0 stands for "not resolved". */
export interface Scaled {
  value: number;
  logScale: number;
  /** What rounding may have left in it, as a part of it, if its pass has followed that. */
  relativeRounding?: number;
}

/** value·e^logScale. `Math.exp` is slow where it underflows, which on a long grid is nearly everywhere. */
export function timesExp(value: number, logScale: number): number {
  return logScale === 0 || value === 0 ? value : value * decayOver(-logScale);
}

/** One curve at a place in a panel. */
export function readPoint(
  { panel, x, logScale, scaleRounding = 0 }: PanelPoint,
  curve: CurveName,
): Scaled {
  const relativeRounding = panelRounding(panel, x, curve) + scaleRounding;
  if (!ofCurve(panel.logs, curve)) {
    return { value: panelValue(panel, x, curve), logScale, relativeRounding };
  }
  const log = panelLog(panel, x, curve);
  if (Number.isNaN(log)) return { value: 0, logScale, relativeRounding };
  return { value: 1, logScale: logScale + log, relativeRounding };
}

/** Consecutive times that one panel covers, once they are taken back by `shift`. */
export interface Rows extends Omit<PanelPoint, "x"> {
  times: Float64Array;
  from: number;
  to: number;
  shift: number;
}

/** One curve of a pass at a list of times. */
export class Column {
  readonly values: Float64Array;
  readonly logScales: Float64Array;
  /** Made when a value first has one. */
  relativeRoundings?: Float64Array;

  constructor(length: number) {
    const both = new Float64Array(2 * length);
    [this.values, this.logScales] = [both.subarray(0, length), both.subarray(length)];
  }

  /** The plain number. */
  at(index: number): number {
    return timesExp(this.values[index], this.logScales[index]);
  }

  set(index: number, { value, logScale, relativeRounding = 0 }: Scaled): void {
    this.values[index] = value;
    this.logScales[index] = logScale;
    if (relativeRounding === 0) return;
    (this.relativeRoundings ??= new Float64Array(this.values.length))[index] = relativeRounding;
  }

  /** Sets each row to its {@link readPoint}. A plain series is looked up once for all, which halves the time. */
  read({ times, from, to, shift, panel, logScale, scaleRounding }: Rows, curve: CurveName): void {
    const series = ofCurve(panel.logs, curve) || panel.roundings
      ? undefined
      : ofCurve(panel, curve);
    const floor = decayOver(-(ofCurve(panel.floors, curve) ?? -Infinity));
    for (let i = from; i < to; i++) {
      const x = panelPosition(panel, times[i] - shift);
      if (!series) {
        this.set(i, readPoint({ panel, x, logScale, scaleRounding }, curve));
        continue;
      }
      const value = legendreSum(series, x);
      this.values[i] = Math.abs(value) < floor ? 0 : value;
      this.logScales[i] = logScale;
    }
  }
}

/** Something for each curve that a problem has. */
export type ByCurve<T> = { density: T; survival: T; lowerDensity?: T };

export function byCurve<T>(hasLower: boolean, make: (curve: CurveName) => T): ByCurve<T> {
  const curves = { density: make("density"), survival: make("survival") };
  return hasLower ? { ...curves, lowerDensity: make("lowerDensity") } : curves;
}

export function curvesOf(curves: ByCurve<unknown>): CurveName[] {
  return Object.keys(curves) as CurveName[];
}

/** The steps of a pass: consecutive panels, and then perhaps a cycle that repeats for ever. */
export interface Steps {
  panels: Panel[];
  cycle?: Cycle;
}

/** One pass of a deterministic solver. */
export interface Trace {
  /** The curves on the output grid. */
  columns: ByCurve<Column>;
  /** Kept only for a continuous law: a long pass has too many to hold. */
  steps?: Steps;
  /** ∫ g dt over the horizon, which keeps its digits where 1 − P has none. */
  escaped: number;
  /** An error that the pass may have even if, on a grid with few telling points, another agrees. */
  leastError?: number;
  /** Whether the pass is so coarse that it may lose a late tail which a finer one keeps. */
  isRough?: boolean;
  /** Why the pass stopped early, if it did. Its curves are NaN from there on. */
  failure?: string;
}

/** Any time before the first step of a pass: nothing has crossed. */
export const UNTOUCHED: PanelPoint = {
  panel: { start: 0, end: Infinity, rooted: false, logScale: 0, density: [0], survival: [1] },
  x: 0,
  logScale: 0,
};

/** A curve at any time, from a pass that has kept its steps. */
export function readSteps({ steps, failure }: Trace, curve: CurveName, t: number): Scaled {
  const { panels, cycle } = steps!;
  if (t <= 0 || t < panels[0]?.start) return readPoint(UNTOUCHED, curve);
  const slack = timeSlack(t);
  if (t - slack <= panels[panels.length - 1]?.end) {
    return readPoint(pointAt(panels, t, slack), curve);
  }
  if (cycle) return readPoint(cyclePoint(cycle, t), curve);
  return { value: failure === undefined ? 0 : NaN, logScale: 0 };
}
