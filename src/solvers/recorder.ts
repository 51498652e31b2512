import type { Job } from "./job.ts";
import {
  densitiesOf,
  endSurvival,
  type Panel,
  type PanelPoint,
  panelPosition,
  type PanelSink,
  seriesMass,
  timeSlack,
} from "./panel.ts";
import { type Cycle, cyclePoint, type PeriodicRegime, regimeOf } from "./periodic_regime.ts";
import { byCurve, Column, readPoint, type Scaled, type Trace, UNTOUCHED } from "./trace.ts";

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
  private readonly reading: Scaled = { value: NaN, logScale: NaN };
  private next = 0;
  private count = 0;

  constructor(private readonly job: Job, accuracy: number) {
    this.times = job.grid.t;
    const columns = byCurve(job.reduced.lower !== undefined, () => new Column(this.times.length));
    this.trace = { columns, escaped: 0, ...job.continuous && { steps: { panels: [] } } };
    this.write(UNTOUCHED);
    const regime = regimeOf(job.reduced, accuracy, job.log);
    if (regime && regime.earliest < job.grid.tMax) this.regime = regime;
  }

  /** Takes the next step. Returns true once the grid is full. */
  add(panel: Panel): boolean {
    const { times, trace } = this;
    trace.steps?.panels.push(panel);
    while (this.count === 0 && times[this.next] < panel.start) this.write(UNTOUCHED);
    const reach = panel.end + timeSlack(panel.end);
    while (this.next < times.length && times[this.next] <= reach) {
      this.write({ panel, x: panelPosition(panel, times[this.next]), logScale: panel.logScale });
    }
    for (const density of densitiesOf(panel)) {
      trace.escaped += seriesMass(density, panel.end - panel.start, panel.rooted) *
        Math.exp(panel.logScale);
    }
    if (++this.count % PROGRESS_INTERVAL === 0) this.job.progress(panel.end / this.job.grid.tMax);
    const cycle = this.next < times.length ? this.regime?.add(panel) : undefined;
    if (cycle) this.continueFrom(cycle);
    return this.next === times.length;
  }

  /**
   * Ends the pass. With a `failure`, the rest of the grid is NaN. Without one, the solver vouches
   * that too few paths are left to resolve, and the rest is 0.
   */
  finish(failure?: string): Trace {
    if (failure === undefined) return this.trace;
    for (const { values } of Object.values(this.trace.columns)) values.fill(NaN, this.next);
    return { ...this.trace, failure };
  }

  private write(point: PanelPoint): void {
    const { reading, trace: { columns: { density, survival, lowerDensity } } } = this;
    density.set(this.next, readPoint(point, "density", reading));
    survival.set(this.next, readPoint(point, "survival", reading));
    lowerDensity?.set(this.next, readPoint(point, "lowerDensity", reading));
    this.next++;
  }

  private continueFrom(cycle: Cycle): void {
    if (this.trace.steps) this.trace.steps.cycle = cycle;
    while (this.next < this.times.length) this.write(cyclePoint(cycle, this.times[this.next]));
    const last = cycle.panels[cycle.panels.length - 1];
    const wholeCycles = Math.floor((this.job.grid.tMax - last.end) / cycle.length);
    this.trace.escaped -= endSurvival(last) * Math.expm1(wholeCycles * cycle.logDecay);
  }
}
