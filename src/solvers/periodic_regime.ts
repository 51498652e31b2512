import type { Repetition } from "../numerics/forcing.ts";
import { legendreSum } from "../numerics/legendre.ts";
import { problemRepetition, spectralGap } from "../numerics/long_run.ts";
import type { ReducedProblem } from "../numerics/reduce.ts";
import {
  cumulativeSeries,
  densitiesOf,
  type DensityName,
  type Panel,
  panelDensity,
  panelIndex,
  panelLog,
  type PanelPoint,
  panelPosition,
  panelRounding,
  panelValue,
  pointAt,
  timeSlack,
} from "./panel.ts";

/** The last cycle of a solution that has become periodic up to a constant factor. */
export interface Cycle {
  /** Consecutive panels that cover at least the `length` before the end of the last one. */
  panels: Panel[];
  length: number;
  /** The logarithm of the factor by which g and P fall from one cycle to the next. */
  logDecay: number;
}

/** Transients fade at least as e^(−gap·t), so over this many times 1/gap their change shows their size. */
const SHORTEST_CYCLE = 2;
/** A longer cycle is compared with the one before only over its last this many. */
const LONGEST_WINDOW = 8;
/** Even the farthest start that the model allows is forgotten after this many. */
const LONGEST_TRANSIENT = 120;
/** Rates below this fraction of the cycle's largest need to repeat only in absolute terms. */
const RELATIVE_RATE_FLOOR = 1e-3;
/** A mismatch that has stopped shrinking is the solver's own error; this many times `accuracy` may be. */
const PLATEAU_ALLOWANCE = 1e3;
const STEEP_FALL = 1;
const PROBES = [0.21, 0.58, 0.93];

function rateAt(panel: Panel, x: number, curve: DensityName): number {
  return panelDensity(panel, x, curve) / panelValue(panel, x, "survival");
}

/**
 * Undefined if the problem is not known to repeat, or never forgets its start. With `log`,
 * even the smallest rates must repeat to their own size.
 */
export function regimeOf(
  problem: ReducedProblem,
  accuracy: number,
  log = false,
): PeriodicRegime | undefined {
  const [repetition, gap] = [problemRepetition(problem), spectralGap(problem)];
  const floor = log ? 0 : RELATIVE_RATE_FLOOR;
  return repetition && gap > 0 ? new PeriodicRegime(repetition, gap, accuracy, floor) : undefined;
}

/** Whether P falls so far within a panel that its plain series may have no digits at the end. */
function isSteep(panel: Panel): boolean {
  return panelLog(panel, 0, "survival") - panelLog(panel, 1, "survival") > STEEP_FALL;
}

/** Watches a solver's steps for the Floquet regime, in which the rate repeats with the drive. */
export class PeriodicRegime {
  private panels: Panel[] = [];
  private readonly length: number;
  /** The time over which the rate must be what it was a cycle earlier. */
  private readonly window: number;
  private nextCheck: number;
  private mismatches: { t: number; size: number }[] = [];

  constructor(
    private readonly repetition: Repetition,
    private readonly gap: number,
    private readonly accuracy: number,
    private readonly rateFloor: number,
  ) {
    const { period } = repetition;
    const shortest = SHORTEST_CYCLE / gap;
    this.length = period === 0 ? shortest : period * Math.ceil(shortest / period);
    this.window = Math.min(this.length, LONGEST_WINDOW / gap);
    this.nextCheck = this.earliest;
  }

  /** The earliest time at which the regime can be recognised. */
  get earliest(): number {
    return this.repetition.from + this.length + this.window;
  }

  /** Takes the next step. Returns the last cycle once the start is forgotten in it. */
  add(panel: Panel): Cycle | undefined {
    if (panel.end < this.repetition.from) return;
    this.panels.push(panel);
    const t = panel.end;
    if (t < this.nextCheck) return;
    this.nextCheck = t + this.window / 8;
    this.panels = this.panelsSince(t - this.length - this.window);
    if (!this.hasSettled(t)) return;
    const panels = this.panelsSince(t - this.length);
    const logDecay = this.logDecay(panels, t - this.length);
    return logDecay <= 0 ? { panels, length: this.length, logDecay } : undefined;
  }

  /** Keeps the panel that ends at `t` too, for times that round to just after it. */
  private panelsSince(t: number): Panel[] {
    return this.panels.slice(Math.max(0, panelIndex(this.panels, t) - 1));
  }

  private hasSettled(t: number): boolean {
    const curves: DensityName[] = ["density", "lowerDensity"];
    const mismatches = curves.flatMap((curve) => this.mismatch(t, curve) ?? []);
    // No escape proves nothing while the mean may still be on its way.
    if (mismatches.length === 0) return t > this.earliest + LONGEST_TRANSIENT / this.gap;
    const size = Math.max(...mismatches);
    const before = this.mismatches.findLast((check) => check.t <= t - this.window);
    this.mismatches = [...this.mismatches.slice(-16), { t, size }];
    // The mismatch is the transient in the earlier window. The cycle begins a window later, with less.
    if (size <= this.accuracy * Math.exp(this.gap * this.window / 2)) return true;
    return size <= PLATEAU_ALLOWANCE * this.accuracy && size > (before?.size ?? Infinity) / 2;
  }

  /** The largest relative difference between the rates in the window and a cycle earlier, if any is known. */
  private mismatch(t: number, curve: DensityName): number | undefined {
    const pairs: [number, number][] = [];
    let largest = 0;
    for (const panel of this.panels) {
      const from = Math.max(panel.start, t - this.window);
      if (from >= panel.end) continue;
      for (const probe of PROBES) {
        const time = from + probe * (panel.end - from);
        const earlier = pointAt(this.panels, time - this.length, timeSlack(time));
        const rate = rateAt(panel, panelPosition(panel, time), curve);
        pairs.push([rate, rateAt(earlier.panel, earlier.x, curve)]);
        largest = Math.max(largest, Math.abs(rate));
      }
    }
    if (largest === 0) return;
    const floor = this.rateFloor * largest;
    // A rate that a pass does not resolve is 0, and has no size to be held to.
    const telling = pairs.filter(([now, before]) => floor > 0 || (now > 0 && before > 0));
    if (telling.length === 0) return;
    return telling.reduce(
      (worst, [now, before]) => Math.max(worst, Math.abs(now - before) / Math.max(now, floor)),
      0,
    );
  }

  private logDecay(panels: readonly Panel[], from: number): number {
    const firstIndex = panelIndex(panels, from);
    const first = panels[firstIndex];
    const last = panels[panels.length - 1];
    const logBefore = panelLog(first, panelPosition(first, from), "survival");
    const fall = panelLog(last, 1, "survival") - logBefore + last.logScale - first.logScale;
    // A large loss has its digits in P, and so has one within a steep panel. A small one has them in g.
    if (!(fall > -Math.LN2) || isSteep(first)) return fall;
    let lost = 0;
    for (const panel of panels.slice(firstIndex)) {
      for (const density of densitiesOf(panel)) {
        const cumulative = cumulativeSeries(density, panel.end - panel.start, panel.rooted);
        const skipped = panel === first ? legendreSum(cumulative, panelPosition(panel, from)) : 0;
        lost += (legendreSum(cumulative, 1) - skipped) * Math.exp(panel.logScale - first.logScale);
      }
    }
    return Math.log1p(-lost / Math.exp(logBefore));
  }
}

/** By how many whole cycles the time `t`, at or after the end of `cycle`, lies beyond it. */
export function repeatsBy({ panels, length }: Cycle, t: number): number {
  return Math.ceil((t - panels[panels.length - 1].end) / length);
}

/** Where in `cycle` such a time is found. */
export function cyclePoint(cycle: Cycle, t: number): PanelPoint {
  const { panels, length, logDecay } = cycle;
  const repeats = repeatsBy(cycle, t);
  const point = pointAt(panels, t - repeats * length, timeSlack(t));
  point.logScale += repeats * logDecay;
  const rounding = panelRounding(panels[panels.length - 1], 1, "survival");
  // A small decay has its digits in g, and so the rounding of P only as a part of it.
  point.scaleRounding = repeats * rounding * Math.min(1, -logDecay);
  return point;
}
