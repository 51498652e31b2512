import type { ReducedProblem } from "../../../numerics/reduce.ts";
import { type Panel, survivalSeries } from "../../panel.ts";
import { moved } from "../free_path.ts";
import type { Outflow } from "../outflow.ts";
import type { Pace } from "../pace.ts";
import { LEAST_LEFT, type Population } from "../population.ts";
import type { Resolution } from "../resolution.ts";
import { stepsOf } from "./to_history.ts";
import { Orders } from "./orders.ts";
import { Run } from "./run.ts";
import { motionBetween, type ShortPanel, shortPanels } from "./short_panel.ts";

/** The panels of a run. Fewer do not repay its start, and more lose digits in differences of y. */
const PANELS = { least: 8, first: 64, most: 256 };
/** A pass this coarse has digits to spare for longer runs. */
const COARSE = { accuracy: 1e-7, mostPanels: 512 };
/** After each run in a row that came to little, twice as many breaks pass before the next, up to this. */
const LONGEST_PAUSE = 32;
/** Rounding in the frame of a run is too large for finer passes. */
const FINEST_ACCURACY = 1e-12;
/** A run has no scales, so g must be far from underflow. */
const LEAST_DENSITY = 1e-200;

/** How a run ended. */
export interface RunEnd {
  t: number;
  panels: number;
  /** Whether the taker of the panels has had enough. */
  isEnough: boolean;
}

/** Decides when a run is worth trying, and keeps the population and the outflow up with it. */
export class Runner {
  private readonly orders: Orders;
  private count = PANELS.first;
  private pause = 0;
  private skipped = 0;

  constructor(
    private readonly problem: ReducedProblem,
    private readonly resolution: Resolution,
    private readonly population: Population,
    private readonly outflow: Outflow,
  ) {
    this.orders = new Orders(resolution);
  }

  /** Hands the panels of a run from the break at `t` to `take`. Undefined if there is no run. */
  run(t: number, tMax: number, pace: Pace, take: (panel: Panel) => boolean): RunEnd | undefined {
    const { problem, population, outflow } = this;
    const isPossible = !problem.lower && this.resolution.runAccuracy >= FINEST_ACCURACY &&
      population.isSound && outflow.isSettled && outflow.density > LEAST_DENSITY;
    if (!isPossible || this.skipped++ < this.pause) return;
    const panels = shortPanels(problem, t, tMax, this.count, pace);
    const end = panels.length < PANELS.least ? undefined : this.solve(panels, take);
    const solved = end?.panels ?? 0;
    const most = this.resolution.runAccuracy >= COARSE.accuracy ? COARSE.mostPanels : PANELS.most;
    this.count = Math.min(most, Math.max(2 * PANELS.least, 2 * solved));
    this.pause = solved < PANELS.least ? Math.min(LONGEST_PAUSE, 2 * this.pause + 1) : 0;
    this.skipped = 0;
    return end;
  }

  private solve(panels: ShortPanel[], take: (panel: Panel) => boolean): RunEnd | undefined {
    const { population, outflow, orders, resolution } = this;
    const { logScale } = population;
    let { left } = population;
    let isEnough = false;
    const run: Run = new Run(
      panels,
      population.history,
      orders,
      outflow.density,
      ({ start, end, series }, mass) => {
        left -= mass;
        const survival = survivalSeries([series!], end - start, true, left);
        isEnough = take({ start, end, rooted: true, logScale, density: series!, survival });
        return isEnough || left < LEAST_LEFT || run.density < LEAST_DENSITY;
      },
    );
    run.solve();
    if (run.solved === 0) return;

    const [first, last] = [panels[0], panels[run.solved - 1]];
    const end = { t: last.end, panels: run.solved, isEnough };
    if (isEnough) return end;
    const motion = motionBetween(first.before, last);
    const present = { ...last.span.sample(1), ...motion, elapsed: last.end - first.start };
    const density = last.series!.reduce((sum, term) => sum + term);
    outflow.acceptRun(density, Math.log(run.peak) - population.logLeft, first.start);
    outflow.front = moved(outflow.front, 0, motion);
    population.advance(present, stepsOf(run, orders, resolution.order), population.left - left);
    return end;
  }
}
