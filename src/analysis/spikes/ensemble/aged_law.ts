/** What becomes of the paths that have forgotten their restart, which all share one hazard. */
import { lastAtOrBefore } from "../../../model/table.ts";
import { decayOver } from "../../../numerics/fast_math.ts";
import { dot } from "../../../numerics/vectors.ts";
import type { Cohort } from "./cohort.ts";
import { addSeries, powerSum, writePowers } from "./power_series.ts";
import { NODES, type Span } from "./span.ts";

/** The cohort that stands for all aged paths on a span, with its survival at the start. */
export interface AgedSpan {
  cohort: Cohort;
  survival: number;
}

/** ∫time^k·g for k = 0, 1, 2. */
export type Moments = readonly number[];

export const NO_SPIKES: Moments = [0, 0, 0];
/** The logarithm of the share that passes a span without aged paths. Its exponential is 0. */
const NONE_PASS = -1000;

/** The moments of what happens first, and then with this share what happens `delay` later. */
export function followed(
  first: Moments,
  share: number,
  delay: number,
  [m0, m1, m2]: Moments,
): Moments {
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
    moments[0] += mass;
    moments[1] += mass * offsets[i];
    moments[2] += mass * offsets[i] * offsets[i];
  }
  return moments;
}

export class AgedLaw {
  readonly starts: number[];
  /** Of the time that aged paths still have to wait after the last span. */
  readonly beyond: Moments = NO_SPIKES;
  /** What {@link seek} found: the span, or −1 for none, and the whole cycles and time past its start. */
  span = -1;
  cycles = 0;
  offset = 0;
  private readonly end: number;
  /** Of the spikes in each span, for the paths that are there at its start. */
  private readonly own: Moments[];
  /** The logarithms of the share that passes each span, and that gets from the first span to each. */
  private readonly logs: number[];
  private readonly logPassed = [0];
  /** The last cycle, which recurs with this factor; of infinite length if no path is left. */
  readonly cycle = { length: Infinity, logDecay: 0 };
  /** The density on each span, as a power series. */
  private readonly powers: Float64Array;
  private scratch = new Float64Array();

  constructor(
    private readonly spans: readonly Span[],
    private readonly aged: readonly (AgedSpan | undefined)[],
    cycleStart?: number,
  ) {
    this.starts = spans.map(({ start }) => start);
    this.end = spans.at(-1)!.end;
    this.own = spans.map((span, p) => momentsOn(span, p, aged[p]));
    this.logs = this.own.map(([lost], p) => aged[p] && lost < 1 ? Math.log1p(-lost) : NONE_PASS);
    this.logs.forEach((log, p) => this.logPassed.push(this.logPassed[p] + log));
    this.powers = new Float64Array(spans.length * NODES);
    aged.forEach((each, p) => {
      if (!each) return;
      const { cohort, survival } = each;
      writePowers(this.powers, p * NODES, cohort.values, cohort.offsetOf(p), 1 / survival);
    });
    if (cycleStart === undefined) return;
    const length = this.end - spans[cycleStart].start;
    const logDecay = this.logs.slice(cycleStart).reduce((sum, log) => sum + log);
    this.cycle = { length, logDecay };
    const [lost, first, second] = this.remaining(cycleStart, spans.length)[0];
    const mean = (first + (1 - lost) * length) / lost;
    this.beyond = [1, mean, (second + (1 - lost) * length * (2 * mean + length)) / lost];
  }

  /** The moments of the wait from the start of each span, `from` up to `to`, where they are `after`. */
  remaining(from: number, to: number, after: Moments = NO_SPIKES): Moments[] {
    const { own, logs, spans } = this;
    const moments = [after];
    for (let p = to - 1; p >= from; p--) {
      moments.push(followed(own[p], Math.exp(logs[p]), spans[p].length, moments.at(-1)!));
    }
    return moments.reverse();
  }

  /** The share that gets from the start of one span to that of a later one. */
  passing(from: number, to: number): number {
    return decayOver(this.logPassed[from] - this.logPassed[to]);
  }

  /** The time from which none of the paths at the start of a span is left. */
  endAfter(from: number): number {
    let p = from;
    while (this.aged[p]) p++;
    const recurs = p === this.spans.length && this.cycle.length < Infinity;
    return recurs ? Infinity : this.spans[p - 1].end;
  }

  seek(t: number): void {
    const { end, cycle, starts } = this;
    this.cycles = t > end ? Math.max(1, Math.ceil((t - end) / cycle.length)) : 0;
    const within = t > end ? t - this.cycles * cycle.length : t;
    // Most readings follow on from the last.
    const next = this.span + 1;
    const isNext = next + 1 < starts.length && starts[next] <= within && within < starts[next + 1];
    const p = isNext ? next : lastAtOrBefore(starts, within);
    this.span = p >= 0 && within <= this.spans[p].end ? p : -1;
    if (this.span >= 0) this.offset = within - starts[p];
  }

  /** At the time that was sought, for the paths that were there at the start of the span `from`. */
  density(from: number): number {
    const { span, offset } = this;
    if (span < 0) return 0;
    return this.reaching(from) *
      powerSum(this.powers, span * NODES, this.spans[span].position(offset));
  }

  /** Adds `weight` times that density at `origin` plus each of the rising lags. */
  addDensities(
    from: number,
    origin: number,
    weight: number,
    lags: Float64Array,
    out: Float64Array,
  ): void {
    for (let i = 0; i < lags.length;) {
      this.seek(origin + lags[i]);
      if (this.span < 0) return;
      const span = this.spans[this.span], factor = weight * this.reaching(from);
      const shifted = span.start + this.offset - lags[i];
      i = addSeries(this.powers, this.span * NODES, span, factor, shifted, lags, i, out);
    }
  }

  /** The sum of those densities, each times its weight. */
  weighedSum(from: number, origin: number, lags: Float64Array, weights: Float64Array): number {
    if (this.scratch.length < lags.length) this.scratch = new Float64Array(2 * lags.length);
    this.addDensities(from, origin, 1, lags, this.scratch.fill(0, 0, lags.length));
    return dot(weights, this.scratch);
  }

  private reaching(from: number): number {
    const { logPassed, span, cycles, cycle } = this;
    return decayOver(logPassed[from] - logPassed[span] - cycles * cycle.logDecay);
  }
}
