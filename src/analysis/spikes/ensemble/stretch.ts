/**
 * The equation of `balance.ts`, marched through time for two populations that set in differently.
 * Where they agree, they have forgotten that, and have the stationary density of spikes.
 */
import { lastAtOrBefore } from "../../../model/table.ts";
import { addScaled } from "../../../numerics/vectors.ts";
import { addProduct, clear, isFaint } from "./algebra.ts";
import { ownInverse } from "./balance_rows.ts";
import type { Effort } from "./effort.ts";
import { GAUSSIAN_PEAK } from "./gaussians.ts";
import { age, Modes } from "./modes.ts";
import { Pace } from "./pace.ts";
import { powerSum, writePowers } from "./power_series.ts";
import { NODES, restartsAfter, type Span, tailOf } from "./span.ts";
import { isSeen, longestForSpikes } from "./spike_density.ts";

/**
 * Each population restarts in a Gaussian pulse, whose width is this part of the lead-in, and whose
 * centre and end are that many widths into it. A wide pulse sets off no volleys, which would last long.
 * The second follows the fastest tone, so the two divide differently between states that seldom switch.
 */
const PULSE = { width: 1 / 32, centres: [6.5, 8], end: 15, modulations: [0, 0.5] };
/** The populations may differ by this part of the accuracy. What is left shows between the passes. */
export const DISSENT = 0.5;

/** The spans of the spikes or of their restarts, with the first that the modes have not taken over. */
interface Sources {
  spans: Span[];
  ripeAt: number[];
  oldest: number;
  sign: number;
}

interface Population {
  /** On each span: the density of its spikes, and that with the pulse. */
  values: [spikes: Float64Array[], restarts: Float64Array[]];
  amplitudes: Float64Array;
  centre: number;
  modulation: number;
}

/** One march, which can be read from the time `from` on and carried further. */
export class Stretch {
  end: number;
  peak = 0;
  /** How far the populations differed on the last span, beside the peak. */
  difference = 0;
  private readonly starts: number[] = [];
  /** Whether each span has neither spikes nor restarts. */
  private readonly isSilent: boolean[] = [];
  private readonly sources = [-1, 1].map((sign): Sources => (
    { spans: [], ripeAt: [], oldest: 0, sign }
  ));
  private readonly populations: Population[];
  private readonly width: number;
  private readonly pulsesEnd: number;
  private readonly modes: Modes;
  private readonly pace: Pace;
  private readonly block = new Float64Array(NODES ** 2);
  private readonly modal: Float64Array;
  private readonly decay: Float64Array;
  /** The density on the span that was last read. */
  private readonly powers = new Float64Array(NODES);
  private lastRead?: Span;

  constructor(
    private readonly effort: Effort,
    public from: number,
    readonly leadIn: number,
  ) {
    const { orbit, digits, spanRate } = effort;
    const { count } = this.modes = new Modes(digits, spanRate, PULSE.centres.length);
    [this.modal, this.decay] = [new Float64Array(count * NODES), new Float64Array(count)];
    [this.end, this.width] = [from - leadIn, PULSE.width * leadIn];
    this.pulsesEnd = this.end + PULSE.end * this.width;
    this.pace = new Pace(orbit, Math.min(longestForSpikes(orbit, effort.longest), 3 * this.width));
    this.populations = PULSE.centres.map((widths, k) => ({
      values: [[], []],
      amplitudes: new Float64Array(count),
      centre: this.end + widths * this.width,
      modulation: PULSE.modulations[k],
    }));
  }

  /** Of the whole march. */
  get duration(): number {
    return this.end - this.starts[0];
  }

  get spanRate(): number {
    return this.starts.length / this.duration;
  }

  holds(t: number): boolean {
    return this.from <= t && t <= this.end;
  }

  at(t: number): number {
    const { powers, starts, sources: [{ spans }] } = this;
    if (!(this.lastRead && this.lastRead.start <= t && t <= this.lastRead.end)) {
      const p = lastAtOrBefore(starts, t);
      writePowers(powers, 0, this.populations[0].values[0][p], 0, 1);
      this.lastRead = spans[p];
    }
    return powerSum(powers, 0, this.lastRead.position(t - this.lastRead.start));
  }

  /** The spans from the time `from` on, with the density at their nodes. */
  get solution(): { spans: Span[]; values: Float64Array } {
    const first = this.starts.indexOf(this.from);
    const spans = this.sources[0].spans.slice(first);
    const values = new Float64Array(spans.length * NODES);
    this.populations[0].values[0].slice(first).forEach((some, p) => values.set(some, p * NODES));
    return { spans, values };
  }

  /** Goes on past `t`, but not past `stop`. False if the populations differ, as the lead-in was too short. */
  async marchTo(t: number, stop: number): Promise<boolean> {
    const { effort, pace, effort: { orbit, accuracy } } = this;
    while (this.end < t) {
      const span = pace.next(this.end, this.end < this.from ? this.from : stop);
      if (!isSeen(span, accuracy)) {
        pace.accepts(span, Infinity);
        continue;
      }
      const restarts = restartsAfter(orbit, span);
      const [first, second] = this.solve(span, restarts);
      const highest = Math.max(...first);
      const size = Math.max(orbit.rate, this.peak, highest);
      // Paths that are lost in the lead-in stay lost, so it is as accurate as the rest.
      const missed = Math.max(tailOf(first, 0), tailOf(second, 0));
      const stands = pace.accepts(span, missed / (size * accuracy));
      await effort.spend(0, Math.max(0, (this.end - this.from) / (t - this.from)));
      if (!stands) continue;
      this.accept([span, restarts], [first, second]);
      if (span.end <= this.from) continue;
      this.peak = Math.max(this.peak, highest);
      this.difference = Math.max(...first.map((value, i) => Math.abs(value - second[i]))) / size;
      if (this.difference > DISSENT * accuracy) return false;
    }
    return true;
  }

  private pulseOn({ start, offsets }: Span, { centre, modulation }: Population): Float64Array {
    const [pulse, omega] = [new Float64Array(NODES), this.effort.orbit.omegas.at(-1)!];
    for (let i = 0; i < NODES; i++) {
      const x = (start - centre + offsets[i]) / this.width;
      pulse[i] = GAUSSIAN_PEAK / this.width * Math.exp(-x * x / 2) *
        (1 + modulation * Math.sin(omega * this.width * x));
    }
    return pulse;
  }

  /** The spike density of each population on the next span. */
  private solve(span: Span, restarts: Span): Float64Array[] {
    const { populations, block, modal, modes, effort: { kernel } } = this;
    const sums = populations.map(() => new Float64Array(NODES));
    const addFrom = (source: Span, sign: number, of: (each: Population) => Float64Array): void => {
      const lead = span.start - source.start;
      if (!kernel.reaches(span, source, lead)) return;
      kernel.add(block.fill(0), NODES, span, source, lead, sign);
      populations.forEach((each, k) => addProduct(sums[k], block, NODES, of(each)));
    };
    this.sources.forEach(({ spans, oldest, sign }, kind) => {
      for (let p = oldest; p < spans.length; p++) {
        if (!this.isSilent[p]) addFrom(spans[p], sign, ({ values }) => values[kind][p]);
      }
    });
    if (span.start < this.pulsesEnd) addFrom(restarts, 1, (each) => this.pulseOn(span, each));
    modes.output(modal, span);
    populations.forEach(({ amplitudes }, k) => addProduct(sums[k], modal, modes.count, amplitudes));
    if (sums.every((sum) => isFaint(sum, this.effort.silence))) return sums.map(clear);
    ownInverse(this.effort, span, restarts, block.fill(0));
    return sums.map((sum) => {
      const solved = new Float64Array(NODES);
      addProduct(solved, block, NODES, sum);
      return solved;
    });
  }

  private accept(added: [Span, Span], solved: Float64Array[]): void {
    const { populations, modes, modal, decay } = this;
    const [span] = added;
    this.starts.push(span.start);
    this.isSilent.push(span.start >= this.pulsesEnd && solved.every((each) => isFaint(each, 0)));
    this.end = span.end;
    modes.decayOver(span.length, decay);
    populations.forEach((each, k) => {
      each.values[0].push(solved[k]);
      const hasPulse = span.start < this.pulsesEnd;
      each.values[1].push(hasPulse ? addScaled(this.pulseOn(span, each), 1, solved[k]) : solved[k]);
      age(each.amplitudes, decay);
    });
    this.sources.forEach((sources, kind) => {
      const { spans, ripeAt, sign } = sources;
      spans.push(added[kind]);
      ripeAt.push(added[kind].end + modes.ripening(added[kind]));
      for (; ripeAt[sources.oldest] <= span.end; sources.oldest++) {
        const p = sources.oldest;
        if (this.isSilent[p]) continue;
        modes.intake(modal, spans[p], span.end - spans[p].end, sign);
        for (const { amplitudes, values } of populations) {
          addProduct(amplitudes, modal, NODES, values[kind][p]);
        }
      }
    });
  }
}
