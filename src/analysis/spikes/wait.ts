/** The law of the wait from one restart to the next spike, over its whole tail. */
import { UnsupportedError } from "../../model/errors.ts";
import type { Table } from "../../model/table.ts";
import { Headroom } from "../../numerics/headroom.ts";
import { gaussRule, legendreSum } from "../../numerics/legendre.ts";
import {
  type Panel,
  panelDensity,
  panelIndex,
  panelPosition,
  timeSlack,
} from "../../solvers/panel.ts";
import { type Cycle, cyclePoint, PeriodicRegime } from "../../solvers/periodic_regime.ts";
import { march, resolutionFor, surveyProblem } from "../../solvers/volterra/march.ts";
import type { Firing } from "./restart.ts";

/** A wait ends once P is this part of the accuracy, or at the rounding that 1 − ∫g is left with. */
const NEGLIGIBLE_SURVIVAL = { part: 1e-2, least: 1e-13 };
/** Every wait has become periodic long before this time and this many periods. */
const SETTLED_BY = { time: 400, periods: 8 };
/** A slower decay would overflow the variance. */
const SLOWEST_DECAY = 1e-140;

/** The headroom as a path sees it that starts at `origin`. */
function seenFrom({ parts }: Headroom, origin: number): Headroom {
  const shift = (table?: Table): Table | undefined =>
    table && { ...table, t: table.t.map((t) => t - origin) };
  return new Headroom({
    ...parts,
    tones: parts.tones.map((tone) => ({ ...tone, phase: tone.phase + tone.omega * origin })),
    driveTable: shift(parts.driveTable),
    thresholdTable: shift(parts.thresholdTable),
  });
}

/** All times are on the clock of the drive. */
export class Wait {
  readonly panels: Panel[] = [];
  private cycle?: Cycle;
  /** Lags from here to the end of the panels recur in every later cycle. */
  private readonly cycleStart: number = Infinity;
  private readonly end: number;
  private readonly order: number;
  /** The mean number of times that a path which reaches the last cycle goes through all of it. */
  private readonly repeats: number = 0;

  constructor(firing: Firing, readonly restart: number, accuracy: number) {
    const headroom = seenFrom(firing.headroom, restart);
    const problem = { noise: firing.noise, distance: firing.gap.at(restart), headroom };
    const repetition = firing.headroom.repetition!;
    const horizon = SETTLED_BY.time + SETTLED_BY.periods * repetition.period;
    const regime = new PeriodicRegime(repetition, Math.max(accuracy / 10, 2e-14));
    const resolution = resolutionFor(accuracy);
    const negligible = Math.max(NEGLIGIBLE_SURVIVAL.part * accuracy, NEGLIGIBLE_SURVIVAL.least);
    const failure = march(problem, horizon, resolution, surveyProblem(problem, horizon), {
      add: (panel: Panel): boolean => {
        this.panels.push(panel);
        const left = legendreSum(panel.survival, 1) * Math.exp(panel.logScale);
        return left < negligible || (this.cycle = regime.add(panel)) !== undefined;
      },
    });
    if (failure !== undefined) throw new UnsupportedError(`volterra ${failure}`);
    this.end = this.panels[this.panels.length - 1].end;
    this.order = resolution.order;
    if (!this.cycle) return;
    if (!(-this.cycle.logDecay > SLOWEST_DECAY * this.cycle.length)) {
      throw new UnsupportedError(
        `the neuron fires less than once in ${1 / SLOWEST_DECAY} membrane times; ` +
          "give more noise or more drive",
      );
    }
    this.cycleStart = this.end - this.cycle.length;
    this.repeats = 1 / Math.expm1(-this.cycle.logDecay);
  }

  /** The density of the next spike. */
  density(t: number): number {
    return this.densityAfter(t - this.restart, timeSlack(t));
  }

  /** The density summed over `t` and all whole periods later. */
  recurring(t: number, period: number): number {
    const lagAt = (periods: number): number => t + periods * period - this.restart;
    const slack = timeSlack(t + this.end);
    let [periods, sum] = [0, 0];
    while (lagAt(periods) <= Math.min(this.cycleStart, this.end)) {
      sum += this.densityAfter(lagAt(periods++), slack);
    }
    for (let i = 0; this.cycle && i < Math.round(this.cycle.length / period); i++) {
      sum += (1 + this.repeats) * this.densityAfter(lagAt(periods + i), slack);
    }
    return sum;
  }

  /**
   * Visits times with masses that integrate a periodic function over the whole tail, if a Gauss rule
   * of `extraPoints` integrates that function alone over any time of `longest`.
   */
  integrate(
    longest: number,
    extraPoints: number,
    visit: (t: number, mass: number, recurs: boolean) => void,
  ): void {
    const { restart, cycleStart } = this;
    for (const panel of this.panels) {
      const { start, end, rooted, density, logScale } = panel;
      if (density.length === 1 && density[0] === 0) continue;
      const points = Math.ceil(this.order / 2) + extraPoints * (rooted ? 2 : 1);
      const { nodes, weights } = gaussRule(points);
      for (let from = start; from < end;) {
        const recurs = from >= cycleStart;
        const to = Math.min(end, from + longest, recurs ? end : cycleStart);
        const [low, high] = [panelPosition(panel, from), panelPosition(panel, to)];
        const scale = Math.exp(logScale) * (end - start) * (high - low) *
          (recurs ? 1 + this.repeats : 1);
        for (let i = 0; i < points; i++) {
          const x = low + nodes[i] * (high - low);
          const mass = scale * weights[i] * (rooted ? 2 * x : 1) * legendreSum(density, x);
          visit(restart + start + (end - start) * (rooted ? x * x : x), mass, recurs);
        }
        from = to;
      }
    }
  }

  /** The mean of (wait − `centre`)^`power`. The number of further cycles is geometric. */
  moment(power: 0 | 1 | 2, centre: number = 0): number {
    const { repeats, restart } = this;
    const length = this.cycle?.length ?? 0;
    const spread = power === 2 ? length * length * repeats * (1 + repeats) : 0;
    let sum = 0;
    this.integrate(Infinity, 2, (t, mass, recurs) => {
      const excess = t - restart - centre;
      sum += mass * (recurs ? (excess + repeats * length) ** power + spread : excess ** power);
    });
    return sum;
  }

  private densityAfter(lag: number, slack: number): number {
    if (lag <= 0) return 0;
    if (lag <= this.end + slack) {
      const panel = this.panels[panelIndex(this.panels, lag - slack)];
      const value = panelDensity(panel, panelPosition(panel, lag));
      return panel.logScale === 0 ? value : value * Math.exp(panel.logScale);
    }
    if (!this.cycle) return 0;
    const { panel, x, logScale } = cyclePoint(this.cycle, lag);
    return panelDensity(panel, x) * Math.exp(logScale);
  }
}
