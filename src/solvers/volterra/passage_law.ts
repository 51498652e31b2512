import { UnsupportedError } from "../../model/errors.ts";
import type { FullProblem } from "../../model/problem.ts";
import { legendreSum } from "../../numerics/legendre.ts";
import { reduce, type ReducedProblem } from "../../numerics/reduce.ts";
import {
  endSurvival,
  type Panel,
  panelDensity,
  type PanelPoint,
  pointAt,
  timeSlack,
} from "../panel.ts";
import { type Cycle, cyclePoint, regimeOf } from "../periodic_regime.ts";
import { march, priorBounds, regimeAccuracy, resolutionFor } from "./march.ts";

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
}

/** A law with less than this left at its horizon does not grow, and counts as 0 from there on. */
const NEGLIGIBLE_SURVIVAL = 1e-15;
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
  /** Infinite once the law is known for all time. */
  private horizon = 0;

  /** A drive function is fitted anew as the law grows, so give such a problem unreduced. */
  constructor(
    private readonly problem: FullProblem | ReducedProblem,
    private readonly options: LawOptions,
  ) {
    this.solve(options.horizon);
  }

  /** Times from 0 to `end` between which g and P are resolved polynomials. */
  get knots(): number[] {
    return [0, ...this.panels.map(({ end }) => end)];
  }

  /** g(t). A time within `slack` after a jump counts as on it. */
  density(t: number, slack: number = timeSlack(t)): number {
    const point = t <= 0 ? undefined : this.locate(t, slack);
    if (!point) return 0;
    const value = panelDensity(point.panel, point.x);
    // Spike statistics read this in their inner loop, and few panels are scaled.
    return point.logScale === 0 ? value : value * Math.exp(point.logScale);
  }

  /** P(t). */
  survival(t: number): number {
    if (t <= 0) return 1;
    const point = this.locate(t, timeSlack(t));
    return point ? legendreSum(point.panel.survival, point.x) * Math.exp(point.logScale) : 0;
  }

  /** Undefined where no path is left. */
  private locate(t: number, slack: number): PanelPoint | undefined {
    while (t - slack > this.horizon) this.solve(GROWTH * this.horizon);
    if (t <= this.end + slack) return pointAt(this.panels, t, slack);
    return this.cycle && cyclePoint(this.cycle, t);
  }

  private solve(horizon: number): void {
    const { accuracy = 1e-9, until, extrapolate = true } = this.options;
    const problem = "headroom" in this.problem ? this.problem : reduce(this.problem, horizon);
    const resolution = resolutionFor(Math.min(1e-5, Math.max(accuracy, 1e-15)));
    const regime = extrapolate ? regimeOf(problem, regimeAccuracy(accuracy)) : undefined;
    const panels: Panel[] = [];
    let cycle: Cycle | undefined;
    let isCut = false;
    const failure = march(problem, horizon, resolution, priorBounds(problem, horizon), {
      add(panel: Panel): boolean {
        panels.push(panel);
        isCut = until?.(panel.end, endSurvival(panel)) ?? false;
        return isCut || (cycle = regime?.add(panel)) !== undefined;
      },
    });
    if (failure !== undefined) throw new UnsupportedError(`volterra ${failure}`);
    const last = panels[panels.length - 1];
    const isComplete = isCut || last.end < horizon || endSurvival(last) < NEGLIGIBLE_SURVIVAL;
    [this.panels, this.cycle, this.end] = [panels, cycle, last.end];
    this.horizon = isComplete ? Infinity : horizon;
  }
}
