/** The paths that restart at one time. */
import { decayOver } from "../../../numerics/fast_math.ts";
import { DIP, type Gaussians } from "./gaussians.ts";
import { depthOf, type Orbit } from "./orbit.ts";
import { NODES, type Span } from "./span.ts";
import type { Store } from "./store.ts";
import { valueOf } from "./wave.ts";

export interface Restart {
  time: number;
  /** Up to 1: the factor with which its errors count. */
  importance: number;
}

/** What the cohorts of a march have in common. */
export interface Setting {
  orbit: Orbit;
  modes: number;
  zeros: Store;
  /** About the number of spans in which a cohort ages. */
  lifetime: number;
}

/** Before its restart, a cohort counts as this many deviations away. */
const ABSENT = 100;
const FIRST_CAPACITY = 16 * NODES;
const NO_VALUES = new Float64Array();

export class Cohort {
  readonly time: number;
  readonly importance: number;
  /** The numbers of its first span, and of the first that it has no values for. */
  first = 0;
  end = 0;
  /** Its density at the nodes of those spans. */
  values: Float64Array = NO_VALUES;
  /** Less the Gaussians that its old spikes released. */
  readonly amplitudes: Float64Array;
  survival = 1;
  peak = 0;
  /** The peak, fading as e^(−t): a faint tail after an early burst can make most of the mean. */
  recentPeak = 0;
  /** ∫lag^k·g over those spans, for k = 0, 1, 2. */
  readonly moments = [0, 0, 0];
  /** Whether the paths that are left go on as the aged do. Otherwise they are too few to count. */
  hasAged = false;
  /** Once it follows the leaders, its density is their sum with these factors. */
  factors?: Float64Array;
  /** How far above the free mean it restarts. */
  readonly place: number;

  constructor(private readonly setting: Setting, { time, importance }: Restart) {
    const { orbit, modes, zeros } = setting;
    const course = orbit.courseFrom(time);
    [this.time, this.importance] = [time, importance];
    this.place = depthOf(course, 0) - valueOf(course.gap, 0);
    this.amplitudes = zeros(modes);
  }

  /** The paths that are left, as they count. The larger this is, the more digits their density has. */
  get stake(): number {
    return this.survival * this.importance;
  }

  /** The same paths, to be followed further while this cohort stays as it is. */
  sequel(): Cohort {
    const next = new Cohort(this.setting, this);
    // The values are shared, since they are only ever added to.
    const { first, end, values, survival, recentPeak, factors } = this;
    next.amplitudes.set(this.amplitudes);
    return Object.assign(next, { first, end, values, survival, recentPeak, factors });
  }

  /** Where the values of the span with this number begin. */
  offsetOf(span: number): number {
    return (span - this.first) * NODES;
  }

  /** Whether it is still so near its restart that its density is under e^(−`digits`) throughout a span. */
  isDormant({ end, lowest }: Span, digits: number): boolean {
    const decay = decayOver(end - this.time), offset = -this.place * decay;
    const distance = lowest + offset - DIP;
    return offset > 1 && distance > 0 && distance * distance > 2 * digits * (1 - decay * decay);
  }

  /** Sets the Gaussians to its free path at the nodes of a span. */
  freePath({ start, offsets, places }: Span, { means, variances }: Gaussians): void {
    for (let i = 0; i < NODES; i++) {
      const lag = start - this.time + offsets[i];
      const decay = lag > 0 ? decayOver(lag) : 1;
      means[i] = decay < 1 ? places[i] - this.place * decay : ABSENT;
      variances[i] = decay < 1 ? 1 - decay * decay : 1;
    }
  }

  /** Holds values for the next span, which stand once it is accepted. */
  propose(values: Float64Array): void {
    const at = this.offsetOf(this.end);
    if (at === this.values.length) {
      const { zeros, lifetime } = this.setting;
      const longer = zeros(at === 0 ? FIRST_CAPACITY : Math.max(2 * at, lifetime * NODES));
      longer.set(this.values);
      this.values = longer;
    }
    for (let i = 0; i < NODES; i++) this.values[at + i] = values[i];
  }

  /** Returns the share of its paths that spike in the span. */
  accept({ start, length, offsets, weights }: Span): number {
    const { values, moments } = this;
    const at = this.offsetOf(this.end++);
    let spiked = 0;
    this.recentPeak *= decayOver(length);
    for (let i = 0; i < NODES; i++) {
      const mass = weights[i] * values[at + i], lag = start - this.time + offsets[i];
      spiked += mass;
      moments[1] += mass * lag;
      moments[2] += mass * lag * lag;
      this.recentPeak = Math.max(this.recentPeak, values[at + i]);
    }
    this.peak = Math.max(this.peak, this.recentPeak);
    moments[0] += spiked;
    this.survival -= spiked;
    return spiked;
  }
}
