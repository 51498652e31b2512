/** The law of the wait from one restart to the next spike, over its whole tail, under a periodic table. */
import { UnsupportedError } from "../../model/errors.ts";
import { type Panel, timeSlack } from "../../solvers/panel.ts";
import { PassageLaw } from "../../solvers/volterra/passage_law.ts";
import { massesOf } from "../masses.ts";
import { problemAfterRestart } from "./restart.ts";
import { isRare, longestWait, type Task } from "./task.ts";

/** A wait ends once P is this part of the accuracy, or at the rounding that 1 − ∫g is left with. */
const NEGLIGIBLE_SURVIVAL = { part: 1e-2, least: 1e-13 };
/** A slower decay would overflow the variance. */
const SLOWEST_DECAY = 1e-140;

/** All times are on the clock of the drive. */
export class Wait {
  private readonly law: PassageLaw;
  /** Lags from here to the end of the panels recur in every later cycle. */
  private readonly cycleStart: number = Infinity;
  /** The mean number of times that a path which reaches the last cycle goes through all of it. */
  private readonly repeats: number = 0;

  constructor({ firing, period }: Task, readonly restart: number, accuracy: number) {
    const negligible = Math.max(NEGLIGIBLE_SURVIVAL.part * accuracy, NEGLIGIBLE_SURVIVAL.least);
    const horizon = longestWait(firing, period);
    // Behind a high barrier, even very few paths that are left can make the mean.
    const log = isRare(firing);
    this.law = new PassageLaw(problemAfterRestart(firing, restart), {
      horizon,
      accuracy,
      log,
      earliest: log ? horizon : undefined,
      until: (t, survival) => (survival < negligible && !log) || t === horizon,
    });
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

  /** The mean of (wait − `centre`)^`power`. The number of further cycles is geometric. */
  moment(power: 0 | 1 | 2, centre: number = 0): number {
    const { repeats, panels, cycleStart } = this;
    const length = this.law.cycle?.length ?? 0;
    const spread = power === 2 ? length * length * repeats * (1 + repeats) : 0;
    let sum = 0;
    for (const { t, upper } of massesOf(panels, 0, cycleStart)) {
      sum += upper * (t - centre) ** power;
    }
    for (const { t, upper } of massesOf(panels, cycleStart, Infinity)) {
      sum += upper * (1 + repeats) * ((t - centre + repeats * length) ** power + spread);
    }
    return sum;
  }
}
