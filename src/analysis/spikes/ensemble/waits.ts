/** The laws of the waits after the restarts of one march, over their whole tails. */
import { lastAtOrBefore } from "../../../model/table.ts";
import { decayOver } from "../../../numerics/fast_math.ts";
import type { Cohort } from "./cohort.ts";
import { cardinalsAt, NODES, type Span } from "./span.ts";

/** The cohort that stands for all aged paths on a span, with its survival at the start. */
export interface AgedSpan {
  cohort: Cohort;
  survival: number;
}

/** ∫time^k·g for k = 0, 1, 2. */
export type Moments = readonly number[];

/** The logarithm of the share that passes a span without aged paths. Its exponential is 0. */
const NONE_PASS = -1000;

/** The moments of what happens first, and then with this share what happens `delay` later. */
function followed(first: Moments, share: number, delay: number, [m0, m1, m2]: Moments): Moments {
  return [
    first[0] + share * m0,
    first[1] + share * (m1 + delay * m0),
    first[2] + share * (m2 + 2 * delay * m1 + delay * delay * m0),
  ];
}

function momentsOn({ offsets, weights }: Span, p: number, aged?: AgedSpan): Moments {
  const moments = [0, 0, 0];
  for (let i = 0; aged && i < NODES; i++) {
    const mass = weights[i] * aged.cohort.values[aged.cohort.offsetOf(p) + i] / aged.survival;
    for (let k = 0; k < 3; k++) moments[k] += mass * offsets[i] ** k;
  }
  return moments;
}

export class Waits {
  /** Of each cohort's wait. */
  readonly moments: Moments[];
  private readonly starts: number[];
  private readonly end: number;
  /** The logarithm of the share of aged paths that get from the first span to each. */
  private readonly logPassed = [0];
  /** The last cycle, which recurs with this factor; of infinite length if no path is left. */
  private readonly cycle = { length: Infinity, logDecay: 0 };
  /** What {@link seek} found. */
  private readonly cardinals = new Float64Array(NODES);
  private factor = 1;
  private span = 0;
  private cycles = 0;
  /** The hazard of the aged paths there, once it has been needed. */
  private agedRate = NaN;

  constructor(
    readonly spans: readonly Span[],
    readonly cohorts: readonly Cohort[],
    private readonly aged: readonly (AgedSpan | undefined)[],
    cycleStart?: number,
  ) {
    const count = spans.length;
    this.starts = spans.map(({ start }) => start);
    this.end = spans[count - 1].end;
    const own = spans.map((span, p) => momentsOn(span, p, aged[p]));
    const logs = own.map(([lost], p) => aged[p] && lost < 1 ? Math.log1p(-lost) : NONE_PASS);
    logs.forEach((log, p) => this.logPassed.push(this.logPassed[p] + log));

    // The moments of the time that aged paths still have to wait, from the start of each span.
    const remaining: Moments[] = new Array(count + 1).fill([0, 0, 0]);
    const sweep = (): void => {
      for (let p = count - 1; p >= 0; p--) {
        remaining[p] = followed(own[p], Math.exp(logs[p]), spans[p].length, remaining[p + 1]);
      }
    };
    sweep();
    if (cycleStart !== undefined) {
      const length = this.end - spans[cycleStart].start;
      this.cycle = { length, logDecay: logs.slice(cycleStart).reduce((sum, log) => sum + log) };
      const [lost, first, second] = remaining[cycleStart];
      const mean = (first + (1 - lost) * length) / lost;
      remaining[count] = [1, mean, (second + (1 - lost) * length * (2 * mean + length)) / lost];
      sweep();
    }
    this.moments = cohorts.map(({ moments, hasAged, survival, end, time }) =>
      hasAged ? followed(moments, survival, spans[end - 1].end - time, remaining[end]) : moments
    );
  }

  /** Sets the time at which {@link density} reads. */
  seek(t: number): void {
    const { end, cycle, starts } = this;
    this.cycles = t > end ? Math.max(1, Math.ceil((t - end) / cycle.length)) : 0;
    const within = t > end ? t - this.cycles * cycle.length : t;
    const p = within < starts[0] ? -1 : lastAtOrBefore(starts, within);
    this.span = p >= 0 && within <= this.spans[p].end ? p : -1;
    if (this.span < 0) return;
    this.agedRate = NaN;
    this.factor = 1 / cardinalsAt(this.spans[p].position(within - starts[p]), this.cardinals);
  }

  /** The density of the spikes of the cohort with this number. */
  density(index: number): number {
    const { span, cycles, logPassed } = this;
    const cohort = this.cohorts[index];
    if (span < 0) return 0;
    if (cycles === 0 && span < cohort.end) return span < cohort.first ? 0 : this.read(cohort);
    const aged = this.aged[span];
    if (!cohort.hasAged || !aged) return 0;
    if (Number.isNaN(this.agedRate)) this.agedRate = this.read(aged.cohort) / aged.survival;
    const passed = decayOver(
      logPassed[cohort.end] - logPassed[span] - cycles * this.cycle.logDecay,
    );
    return cohort.survival * passed * this.agedRate;
  }

  /** The sum of the densities of the cohorts from `first` on, times these weights. */
  mixedDensity(first: number, weights: Float64Array): number {
    let sum = 0;
    for (let i = 0; i < weights.length; i++) sum += weights[i] * this.density(first + i);
    return sum;
  }

  /** The time from which the density of a cohort is 0. */
  endOf(index: number): number {
    const { hasAged, end } = this.cohorts[index];
    if (!hasAged) return this.spans[end - 1].end;
    let p = end;
    while (this.aged[p]) p++;
    const recurs = p === this.spans.length && this.cycle.length < Infinity;
    return recurs ? Infinity : this.spans[p - 1].end;
  }

  private read(cohort: Cohort): number {
    const { cardinals } = this;
    const values = cohort.values, at = cohort.offsetOf(this.span);
    let sum = 0;
    for (let i = 0; i < NODES; i++) sum += cardinals[i] * values[at + i];
    return sum * this.factor;
  }
}

/** The law of the wait after a spike of the stationary train. */
export interface Mixture {
  /** The restarts, each with its share of all. */
  parts: { share: number; moments: Moments }[];
  density(lag: number): number;
}
