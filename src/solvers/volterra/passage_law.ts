import { UnsupportedError } from "../../model/errors.ts";
import type { FullProblem } from "../../model/problem.ts";
import { reduce, type ReducedProblem } from "../../numerics/reduce.ts";
import {
  type CurveName,
  endSurvival,
  type Panel,
  panelLog,
  type PanelPoint,
  panelValue,
  pointAt,
  timeSlack,
} from "../panel.ts";
import { type Cycle, cyclePoint, regimeOf } from "../periodic_regime.ts";
import { march } from "./march.ts";
import { priorBounds } from "./prior_bounds.ts";
import { regimeAccuracy, resolutionFor } from "./resolution.ts";

/** How far and how finely a law is solved. */
export interface LawOptions {
  /** How far to solve at first. */
  horizon: number;
  /** What the pass aims at, by default 1e-9. It usually does a hundred times better. */
  accuracy?: number;
  /** Sees the time and P after each panel. Once it returns true, g and P count as 0 from there on. */
  until?(t: number, survival: number): boolean;
  /** False goes on solving where the rate repeats, instead of continuing the last cycle. */
  extrapolate?: boolean;
  /** Whether the logarithms are to be right in the tails too, to about 100 times `accuracy`. */
  log?: boolean;
  /**
   * Without `log`, whether it is integrals of g that will be read. With one bound and a positive leak,
   * P then keeps its digits for as long as `until` lets it fall, and the troughs of g cost little.
   */
  masses?: boolean;
  /** The earliest time that will be read. The rise of g before it is not resolved, which saves work. */
  earliest?: number;
  /**
   * The `mesh` of a law for a nearby problem. Both then take the same steps, so that their difference
   * is smooth in the parameters. A mesh that is not good enough is given up.
   */
  mesh?: readonly number[];
}

/** A law with less than this left at its horizon does not grow, and counts as 0 from there on. */
const NEGLIGIBLE_SURVIVAL = 1e-15;
/** Runs of short panels come nearer to their accuracy than ordinary panels do, by about this factor. */
const RUN_MARGIN = 10;
/** Laws for masses are long, so their history costs most, and fewer panels of this many more terms pay. */
const MASS_TERMS = 2;
/** A law grows by being solved again. At this factor, the shorter solves add half to the cost. */
const GROWTH = 3;

/**
 * g and P as continuous functions of time, from one pass of `volterra`. Reading past the horizon
 * moves it, until the rate repeats or no path is left. Unlike in `volterra.solve`, no second pass
 * measures the error. Throws an `UnsupportedError` if the pass gives up.
 */
export class PassageLaw {
  /** Consecutive panels from t = 0. */
  panels: readonly Panel[] = [];
  /** The last cycle, if the panels end because it repeats. */
  cycle?: Cycle;
  /** Where the panels end. */
  end = 0;
  /** The times at which the steps ended. */
  mesh: readonly number[] = [];
  /** When the bounds meet. */
  private meeting = Infinity;
  /** Infinite once the law is known for all time. */
  private horizon = 0;

  /** A drive function is fitted anew as the law grows, so give such a problem unreduced. */
  constructor(
    private readonly problem: FullProblem | ReducedProblem,
    readonly options: LawOptions,
  ) {
    this.solve(options.horizon);
  }

  /** Times from 0 to `end` between which g and P are resolved polynomials. */
  get knots(): number[] {
    return [0, ...this.panels.map(({ end }) => end)];
  }

  /** g(t). A time within `slack` after a jump counts as on it. */
  density(t: number, slack: number = timeSlack(t)): number {
    return t <= 0 ? 0 : this.read("density", t, slack);
  }

  /** The same at the lower bound; 0 without one. */
  lowerDensity(t: number, slack: number = timeSlack(t)): number {
    return t <= 0 ? 0 : this.read("lowerDensity", t, slack);
  }

  /** P(t). */
  survival(t: number): number {
    return t <= 0 ? 1 : this.read("survival", t, timeSlack(t));
  }

  /** ln g(t): −Infinity where g is truly 0, and NaN where it is not resolved. */
  logDensity(t: number): number {
    return t <= 0 ? -Infinity : this.readLog("density", t);
  }

  /** The same at the lower bound. */
  logLowerDensity(t: number): number {
    return t <= 0 || this.problem.lower === undefined ? -Infinity : this.readLog("lowerDensity", t);
  }

  /** The same for P. */
  logSurvival(t: number): number {
    return t <= 0 ? 0 : this.readLog("survival", t);
  }

  private read(curve: CurveName, t: number, slack: number): number {
    const point = this.locate(t, slack);
    if (!point) return 0;
    const value = panelValue(point.panel, point.x, curve);
    // Spike statistics read this in their inner loop, and few panels are scaled.
    return point.logScale === 0 ? value : value * Math.exp(point.logScale);
  }

  private readLog(curve: CurveName, t: number): number {
    const point = this.locate(t, timeSlack(t));
    if (t >= this.meeting) return -Infinity;
    return point ? panelLog(point.panel, point.x, curve) + point.logScale : NaN;
  }

  /** Undefined where no path is left. */
  private locate(t: number, slack: number): PanelPoint | undefined {
    while (t - slack > this.horizon) this.solve(GROWTH * this.horizon);
    if (t <= this.end + slack) return pointAt(this.panels, t, slack);
    return this.cycle && cyclePoint(this.cycle, t);
  }

  private solve(horizon: number): void {
    const { accuracy = 1e-9, until, extrapolate = true, log = false, earliest } = this.options;
    const problem = "headroom" in this.problem ? this.problem : reduce(this.problem, horizon);
    const aim = Math.min(1e-5, Math.max(accuracy, 1e-15));
    const isMasses = this.options.masses && !problem.lower && problem.leak > 0;
    const demand = log ? "log" : isMasses ? "masses" : "curves";
    const resolution = resolutionFor(aim, aim / RUN_MARGIN);
    if (demand === "masses") resolution.order += MASS_TERMS;
    const regime = extrapolate ? regimeOf(problem, regimeAccuracy(accuracy), log) : undefined;
    const panels: Panel[] = [];
    let cycle: Cycle | undefined;
    let isCut = false;
    const bounds = priorBounds(problem, horizon, earliest, demand);
    const taken: number[] = [];
    const { failure } = march(problem, horizon, resolution, bounds, {
      add(panel: Panel): boolean {
        panels.push(panel);
        isCut = until?.(panel.end, endSurvival(panel)) ?? false;
        return isCut || (cycle = regime?.add(panel)) !== undefined;
      },
    }, { given: this.options.mesh, taken });
    if (failure !== undefined) throw new UnsupportedError(`volterra ${failure}`);
    const last = panels[panels.length - 1];
    const isComplete = isCut || last.end < horizon ||
      (!log && endSurvival(last) < NEGLIGIBLE_SURVIVAL);
    [this.panels, this.cycle, this.end] = [panels, cycle, last.end];
    [this.mesh, this.meeting] = [taken, problem.lower?.meeting ?? Infinity];
    this.horizon = isComplete ? Infinity : horizon;
  }
}
