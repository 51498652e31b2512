/** The stationary density of spikes by marching, where a period is long or there is none. */
import { dot, scale } from "../../../numerics/vectors.ts";
import { OutOfWork } from "../torus_waits.ts";
import type { Effort } from "./effort.ts";
import { SpikeDensity } from "./spike_density.ts";
import { DISSENT, Stretch } from "./stretch.ts";

/** The lead-in is at first this many times the forgetting of one wait. */
const FIRST_LEAD_IN = 1.3;
/** From one pass to the next, and the least and most after it has proved too short. */
const LEAD_IN_GROWTH = { pass: 1.15, least: 1.4, most: 5 };
/** A march goes on rather than begin again, if it will have settled within this many lead-ins. */
const PATIENCE = 2.5;
/** A longer lead-in costs more than the balance over the period, or than any pass may. */
const LONGEST_LEAD_IN = { periods: 1.5, time: 1e4 };

/** In spikes per unit of time, where it has been asked for. */
export class OpenDensity {
  /** Any stretch of time serves as well as another, so this moves on while the first march settles. */
  origin = 0;
  private readonly stretches: Stretch[] = [];
  private lastRead?: Stretch;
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
    if (!this.lastRead?.holds(t)) this.lastRead = this.stretches.find((each) => each.holds(t));
    return this.lastRead!.at(t);
  }

  /** Undefined if the train forgets its start too slowly for this to be worth the while. */
  async overPeriod(): Promise<SpikeDensity | undefined> {
    const { effort, effort: { orbit: { period } } } = this;
    let stretch: Stretch | undefined;
    while (this.leadIn <= LONGEST_LEAD_IN.periods * period) {
      stretch ??= new Stretch(effort, 0, this.leadIn);
      const end = stretch.from + period;
      if (!await stretch.marchTo(end, end)) {
        if (!this.waitsFor(stretch)) stretch = undefined;
        continue;
      }
      const { spans, values } = stretch.solution;
      const weights = Float64Array.from(spans.flatMap(({ weights }) => weights));
      effort.spanRate = spans.length / period;
      return new SpikeDensity(period, spans, scale(values, period / dot(weights, values)));
    }
  }

  /** The time that it takes to march through stretches of this length, from these rising starts. */
  workFor(starts: readonly number[], length: number): number {
    return starts.reduce(
      (sum, start, i) => sum + Math.min(this.leadIn + length, start - (starts[i - 1] ?? -Infinity)),
      0,
    );
  }

  /**
   * Marches through stretches of this length, from these rising times past the origin. That moves only
   * by whole lengths. A march is carried on, unless it is less work to begin another.
   */
  async cover(starts: readonly number[], length: number): Promise<void> {
    const { stretches, effort } = this;
    for (let i = 0; i < starts.length;) {
      const from = this.origin + starts[i];
      let stretch = stretches.findLast((one) => one.from <= from && from <= one.end + this.leadIn);
      if (!stretch) stretches.push(stretch = new Stretch(effort, from, this.leadIn));
      const hasSettled = await stretch.marchTo(from + length, Infinity);
      effort.spanRate = stretch.spanRate;
      i = hasSettled ? i + 1 : 0;
      if (hasSettled) continue;
      if (this.waitsFor(stretch, stretches.length === 1)) {
        this.origin = length * Math.ceil((stretch.from - starts[0]) / length);
      } else stretches.splice(stretches.indexOf(stretch), 1);
      this.lastRead = undefined;
      if (this.leadIn > LONGEST_LEAD_IN.time) throw new OutOfWork();
    }
  }

  /**
   * Lengthens the lead-in after the populations of a march have differed. If they will soon agree and it
   * `mayWait`, all that it has done becomes its lead-in. Otherwise a new march needs a wider pulse.
   */
  private waitsFor(stretch: Stretch, mayWait: boolean = true): boolean {
    const { least, most } = LEAD_IN_GROWTH;
    // Their difference fades exponentially.
    const lacking = Math.log(DISSENT * this.effort.accuracy) /
      Math.log(Math.min(stretch.difference, 1 / 2));
    if (mayWait && lacking * stretch.duration <= PATIENCE * stretch.leadIn) {
      [stretch.from, this.leadIn] = [stretch.end, stretch.duration];
      return true;
    }
    this.leadIn *= Math.min(most, Math.max(least, lacking));
    return false;
  }
}
