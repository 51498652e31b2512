/** The law of the wait from one restart to the next spike, over its whole tail. */
import { UnsupportedError } from "../../model/errors.ts";
import { gaussRule, legendreSum } from "../../numerics/legendre.ts";
import { type Panel, panelPosition, timeSlack } from "../../solvers/panel.ts";
import { resolutionFor } from "../../solvers/volterra/resolution.ts";
import { PassageLaw } from "../../solvers/volterra/passage_law.ts";
import { type Firing, problemAfterRestart } from "./restart.ts";

/** A wait ends once P is this part of the accuracy, or at the rounding that 1 − ∫g is left with. */
const NEGLIGIBLE_SURVIVAL = { part: 1e-2, least: 1e-13 };
/** Every wait has become periodic long before this time and this many periods. */
const SETTLED_BY = { time: 400, periods: 8 };
/** A slower decay would overflow the variance. */
const SLOWEST_DECAY = 1e-140;

/** All times are on the clock of the drive. */
export class Wait {
  private readonly law: PassageLaw;
  /** Lags from here to the end of the panels recur in every later cycle. */
  private readonly cycleStart: number = Infinity;
  private readonly order: number;
  /** The mean number of times that a path which reaches the last cycle goes through all of it. */
  private readonly repeats: number = 0;

  constructor(firing: Firing, readonly restart: number, accuracy: number) {
    const negligible = Math.max(NEGLIGIBLE_SURVIVAL.part * accuracy, NEGLIGIBLE_SURVIVAL.least);
    const horizon = SETTLED_BY.time + SETTLED_BY.periods * firing.headroom.repetition!.period;
    this.law = new PassageLaw(problemAfterRestart(firing, restart), {
      horizon,
      accuracy,
      until: (t, survival) => survival < negligible || t === horizon,
    });
    this.order = resolutionFor(accuracy).order;
    const { cycle, end } = this.law;
    if (!cycle) return;
    if (!(-cycle.logDecay > SLOWEST_DECAY * cycle.length)) {
      throw new UnsupportedError(
        `the neuron fires less than once in ${1 / SLOWEST_DECAY} membrane times; ` +
          "give more noise or more drive",
      );
    }
    this.cycleStart = end - cycle.length;
    this.repeats = 1 / Math.expm1(-cycle.logDecay);
  }

  /** In the time since the restart. */
  get panels(): readonly Panel[] {
    return this.law.panels;
  }

  /** The density of the next spike. */
  density(t: number): number {
    return this.law.density(t - this.restart, timeSlack(t));
  }

  /** The density summed over `t` and all whole periods later. */
  recurring(t: number, period: number): number {
    const lagAt = (periods: number): number => t + periods * period - this.restart;
    const { cycle, end } = this.law;
    const slack = timeSlack(t + end);
    let [periods, sum] = [0, 0];
    while (lagAt(periods) <= Math.min(this.cycleStart, end)) {
      sum += this.law.density(lagAt(periods++), slack);
    }
    for (let i = 0; cycle && i < Math.round(cycle.length / period); i++) {
      sum += (1 + this.repeats) * this.law.density(lagAt(periods + i), slack);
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
    const length = this.law.cycle?.length ?? 0;
    const spread = power === 2 ? length * length * repeats * (1 + repeats) : 0;
    let sum = 0;
    this.integrate(Infinity, 2, (t, mass, recurs) => {
      const excess = t - restart - centre;
      sum += mass * (recurs ? (excess + repeats * length) ** power + spread : excess ** power);
    });
    return sum;
  }
}
