import { legendreSum } from "../numerics/legendre.ts";
import type { Job } from "./define_solver.ts";
import {
  densitiesOf,
  endSurvival,
  type Panel,
  panelDensity,
  panelPosition,
  type PanelSink,
  seriesMass,
  timeSlack,
} from "./panel.ts";
import { type Cycle, cyclePoint, type PeriodicRegime, regimeOf } from "./periodic_regime.ts";

/** One pass of a deterministic solver on the output grid. The curves are scaled by e^logScale. */
export interface Trace {
  density: Float64Array;
  lowerDensity?: Float64Array;
  survival: Float64Array;
  logScale: Float64Array;
  /** ∫ g dt over the horizon, which keeps its digits where 1 − P has none. */
  escaped: number;
  /** An error that the pass may have even if, on a grid with few telling points, another agrees. */
  leastError?: number;
  /** Why the pass stopped early, if it did. Its curves are NaN from there on. */
  failure?: string;
}

/** Steps between two reports of progress. */
const PROGRESS_INTERVAL = 64;

/**
 * Fills the output grid from a solver's steps, which must follow each other without gaps. Before
 * the first step, g = 0 and P = 1. Once the rate repeats to `accuracy`, the rest of the grid is
 * continued from the last cycle.
 */
export class Recorder implements PanelSink {
  private readonly trace: Trace;
  private readonly times: Float64Array;
  private readonly regime?: PeriodicRegime;
  private next = 1;
  private steps = 0;

  constructor(private readonly job: Pick<Job, "grid" | "reduced" | "progress">, accuracy: number) {
    this.times = job.grid.t;
    const [density, survival, logScale] = [0, 1, 2].map(() => new Float64Array(this.times.length));
    survival[0] = 1;
    this.trace = { density, survival, logScale, escaped: 0 };
    if (job.reduced.lower) this.trace.lowerDensity = new Float64Array(this.times.length);
    const regime = regimeOf(job.reduced, accuracy);
    if (regime && regime.earliest < job.grid.tMax) this.regime = regime;
  }

  /** Takes the next step. Returns true once the grid is full. */
  add(panel: Panel): boolean {
    const { times, trace } = this;
    while (this.steps === 0 && times[this.next] < panel.start) trace.survival[this.next++] = 1;
    const reach = panel.end + timeSlack(panel.end);
    while (this.next < times.length && times[this.next] <= reach) {
      this.write(panel, panelPosition(panel, times[this.next]), panel.logScale);
    }
    for (const density of densitiesOf(panel)) {
      trace.escaped += seriesMass(density, panel.end - panel.start, panel.rooted) *
        Math.exp(panel.logScale);
    }
    if (++this.steps % PROGRESS_INTERVAL === 0) this.job.progress(panel.end / this.job.grid.tMax);
    const cycle = this.next < times.length ? this.regime?.add(panel) : undefined;
    if (cycle) this.continueFrom(cycle);
    return this.next === times.length;
  }

  /**
   * Ends the pass. With a `failure`, the rest of the grid is NaN. Without one, the solver vouches
   * that no path is left, and the rest is 0.
   */
  finish(failure?: string): Trace {
    if (failure === undefined) return this.trace;
    this.trace.density.fill(NaN, this.next);
    this.trace.lowerDensity?.fill(NaN, this.next);
    this.trace.survival.fill(NaN, this.next);
    return { ...this.trace, failure };
  }

  private write(panel: Panel, x: number, logScale: number): void {
    const { trace, next } = this;
    trace.density[next] = panelDensity(panel, x);
    if (trace.lowerDensity) trace.lowerDensity[next] = panelDensity(panel, x, "lowerDensity");
    trace.survival[next] = legendreSum(panel.survival, x);
    trace.logScale[next] = logScale;
    this.next++;
  }

  private continueFrom(cycle: Cycle): void {
    while (this.next < this.times.length) {
      const { panel, x, logScale } = cyclePoint(cycle, this.times[this.next]);
      this.write(panel, x, logScale);
    }
    const last = cycle.panels[cycle.panels.length - 1];
    const wholeCycles = Math.floor((this.job.grid.tMax - last.end) / cycle.length);
    this.trace.escaped -= endSurvival(last) * Math.expm1(wholeCycles * cycle.logDecay);
  }
}
