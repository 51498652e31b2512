/** The stationary density of spikes by marching, where a period is long or there is none. */
import { dot, scale } from "../../../numerics/vectors.ts";
import { OutOfWork } from "../torus_waits.ts";
import type { Effort } from "./effort.ts";
import { SpikeDensity } from "./spike_density.ts";
import { Stretch } from "./stretch.ts";

/** The lead-in is at first this many times the forgetting of one wait. */
const FIRST_LEAD_IN = 1.3;
/** From one pass to the next, and the least and most after it has proved too short. */
const LEAD_IN_GROWTH = { pass: 1.15, least: 1.4, most: 5 };
/** A longer lead-in costs more than the balance over the period, or than any pass may. */
const LONGEST_LEAD_IN = { periods: 1.5, time: 1e4 };
/**
 * The populations may differ by this many times the accuracy: less where the density is itself a result
 * than where it is only averaged over. What is left shows between the passes.
 */
const DISSENT = { read: 0.5, averaged: 10 };

/** In spikes per unit of time, where it has been asked for. */
export class OpenDensity {
  private readonly stretches: Stretch[] = [];
  private leadIn: number;

  /** The lead-in is longer than that of an `earlier` solution. */
  constructor(private readonly effort: Effort, earlier?: OpenDensity) {
    const { orbit, accuracy } = effort;
    const first = FIRST_LEAD_IN * orbit.forgetting(accuracy) + orbit.refractory;
    this.leadIn = Math.max(first, (earlier?.leadIn ?? 0) * LEAD_IN_GROWTH.pass);
  }

  get peak(): number {
    return this.stretches.reduce((most, { peak }) => Math.max(most, peak), 0);
  }

  /** The time must have been covered. */
  at(t: number): number {
    return this.stretches.find(({ from, end }) => from <= t && t <= end)!.at(t);
  }

  /** Undefined if the train forgets its start too slowly for this to be worth the while. */
  async overPeriod(): Promise<SpikeDensity | undefined> {
    const { effort, effort: { orbit: { period } } } = this;
    while (this.leadIn <= LONGEST_LEAD_IN.periods * period) {
      const stretch = new Stretch(effort, 0, this.leadIn);
      if (!await stretch.marchTo(period, period, DISSENT.read)) {
        this.lengthenAfter(stretch);
        continue;
      }
      const { spans, values } = stretch.solution;
      const weights = Float64Array.from(spans.flatMap(({ weights }) => weights));
      effort.spanRate = spans.length / period;
      return new SpikeDensity(period, spans, scale(values, period / dot(weights, values)));
    }
  }

  /** Carries a march on to these times, or begins another if that is less work. */
  async cover(from: number, to: number): Promise<void> {
    const { stretches, effort } = this;
    let stretch = stretches.findLast((each) => each.from <= from && from <= each.end + this.leadIn);
    if (!stretch) stretches.push(stretch = new Stretch(effort, from, this.leadIn));
    const index = stretches.indexOf(stretch);
    while (!await stretch.marchTo(to, Infinity, DISSENT.averaged)) {
      this.lengthenAfter(stretch);
      if (this.leadIn > LONGEST_LEAD_IN.time) throw new OutOfWork();
      stretch = stretches[index] = new Stretch(effort, stretch.from, this.leadIn);
    }
    effort.spanRate = stretch.spanRate;
  }

  /** The difference of the populations fades exponentially with the lead-in. */
  private lengthenAfter({ difference }: Stretch): void {
    const { least, most } = LEAD_IN_GROWTH;
    const lacking = Math.log(this.effort.accuracy) / Math.log(Math.min(difference, 1 / 2));
    this.leadIn *= Math.min(most, least * Math.max(1, lacking));
  }
}
