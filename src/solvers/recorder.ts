import { hasEnded } from "./agreement.ts";
import type { Job } from "./job.ts";
import {
  densitiesOf,
  endSurvival,
  type Panel,
  type PanelPoint,
  type PanelSink,
  seriesMass,
  timeSlack,
} from "./panel.ts";
import {
  type Cycle,
  cyclePoint,
  type PeriodicRegime,
  regimeOf,
  repeatsBy,
} from "./periodic_regime.ts";
import { byCurve, Column, type Trace, UNTOUCHED } from "./trace.ts";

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
  private next = 0;
  private count = 0;

  constructor(private readonly job: Job, accuracy: number) {
    this.times = job.grid.t;
    const columns = byCurve(job.reduced.lower !== undefined, () => new Column(this.times.length));
    this.trace = { columns, escaped: 0, ...job.continuous && { steps: { panels: [] } } };
    this.write(UNTOUCHED, this.times[0]);
    const regime = regimeOf(job.reduced, accuracy, job.log);
    if (regime && regime.earliest < job.grid.tMax) this.regime = regime;
  }

  /** Takes the next step. Returns true once the rest of the grid needs no more. */
  add(panel: Panel): boolean {
    const { times, trace } = this;
    trace.steps?.panels.push(panel);
    while (this.count === 0 && times[this.next] < panel.start) {
      this.write(UNTOUCHED, times[this.next]);
    }
    this.write({ panel, logScale: panel.logScale }, panel.end + timeSlack(panel.end));
    for (const density of densitiesOf(panel)) {
      trace.escaped += seriesMass(density, panel.end - panel.start, panel.rooted) *
        Math.exp(panel.logScale);
    }
    if (++this.count % PROGRESS_INTERVAL === 0) this.job.progress(panel.end / this.job.grid.tMax);
    const cycle = this.next < times.length ? this.regime?.add(panel) : undefined;
    if (cycle) this.continueFrom(cycle);
    return this.next === times.length ||
      (!this.job.continuous && hasEnded(this.job, times[this.next]));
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

  /** Writes the next times up to `reach`, from a panel that stands for the times `shift` later. */
  private write(
    { panel, logScale, scaleRounding }: Omit<PanelPoint, "x">,
    reach: number,
    shift = 0,
  ): void {
    const { times, next: from, trace: { columns } } = this;
    while (this.next < times.length && times[this.next] <= reach) this.next++;
    if (this.next === from) return;
    const rows = { times, from, to: this.next, shift, panel, logScale, scaleRounding };
    columns.density.read(rows, "density");
    columns.survival.read(rows, "survival");
    columns.lowerDensity?.read(rows, "lowerDensity");
  }

  private continueFrom(cycle: Cycle): void {
    if (this.trace.steps) this.trace.steps.cycle = cycle;
    while (this.next < this.times.length) {
      const t = this.times[this.next];
      const point = cyclePoint(cycle, t);
      const shift = cycle.length * repeatsBy(cycle, t);
      this.write(point, Math.max(t, point.panel.end + shift), shift);
    }
    const last = cycle.panels[cycle.panels.length - 1];
    const wholeCycles = Math.floor((this.job.grid.tMax - last.end) / cycle.length);
    this.trace.escaped -= endSurvival(last) * Math.expm1(wholeCycles * cycle.logDecay);
  }
}
