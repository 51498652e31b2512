/** The laws of the waits after the restarts of one march, over their whole tails. */
import { lastAtOrBefore } from "../../../model/table.ts";
import { type AgedLaw, followed, type Moments, NO_SPIKES } from "./aged_law.ts";
import type { Cohort } from "./cohort.ts";
import { addSeries, writePowers } from "./power_series.ts";
import { cardinalsAt, NODES, type Span } from "./span.ts";
import type { Phases } from "./spike_density.ts";

export class Waits {
  /** What {@link seek} found, once it has been needed. */
  private readonly cardinals = new Float64Array(NODES);
  private factor = NaN;
  private readonly powers = new Float64Array(NODES);

  constructor(
    readonly spans: readonly Span[],
    readonly cohorts: readonly Cohort[],
    readonly aged: AgedLaw,
  ) {}

  /** The moments of these cohorts' waits; of only the spikes before the span `to`, if that is given. */
  momentsOf(cohorts: readonly Cohort[], to?: number): Moments[] {
    const { aged, spans } = this;
    const last = to ?? spans.length;
    const from = cohorts.reduce((least, { end }) => Math.min(least, end), last);
    const remaining = aged.remaining(from, last, to === undefined ? aged.beyond : NO_SPIKES);
    return cohorts.map(({ moments, hasAged, survival, end, time }) =>
      hasAged
        ? followed(moments, survival, spans[end - 1].end - time, remaining[end - from])
        : moments
    );
  }

  /** The share of a cohort that is left at the start of a span, by when it has aged or ended. */
  survivalAt({ hasAged, survival, end }: Cohort, span: number): number {
    return hasAged ? survival * this.aged.passing(end, span) : 0;
  }

  /** Sets the time at which {@link density} reads. */
  seek(t: number): void {
    this.aged.seek(t);
    this.factor = NaN;
  }

  density(cohort: Cohort): number {
    const { aged, cardinals } = this;
    const { span } = aged;
    if (aged.cycles > 0 || span >= cohort.end) {
      return cohort.hasAged ? cohort.survival * aged.density(cohort.end) : 0;
    }
    if (span < cohort.first) return 0;
    if (Number.isNaN(this.factor)) {
      this.factor = 1 / cardinalsAt(this.spans[span].position(aged.offset), cardinals);
    }
    const values = cohort.values, at = cohort.offsetOf(span);
    let even = 0, odd = 0;
    for (let i = 0; i < NODES; i += 2) {
      even += cardinals[i] * values[at + i];
      odd += cardinals[i + 1] * values[at + i + 1];
    }
    return (even + odd) * this.factor;
  }

  /** The sum of the densities of these cohorts, times these weights. */
  mixedDensity(cohorts: readonly Cohort[], weights: Float64Array): number {
    let sum = 0;
    for (let i = 0; i < weights.length; i++) sum += weights[i] * this.density(cohorts[i]);
    return sum;
  }

  /** Adds `weight` times the density of a cohort at each of the rising lags. */
  addDensities(cohort: Cohort, weight: number, lags: Float64Array, out: Float64Array): void {
    const { spans, powers } = this;
    const { time, first, end, hasAged, survival } = cohort;
    let i = lastAtOrBefore(lags, spans[first].start, lags.length, time) + 1;
    for (let p = first; p < end && i < lags.length; p++) {
      if (time + lags[i] > spans[p].end) continue;
      writePowers(powers, 0, cohort.values, cohort.offsetOf(p), weight);
      i = addSeries(powers, 0, spans[p], 1, time, lags, i, out);
    }
    if (!hasAged || i === lags.length) return;
    this.aged.addDensities(end, time, weight * survival, lags.subarray(i), out.subarray(i));
  }

  /** The time from which the density of a cohort is 0. */
  endOf({ hasAged, end }: Cohort): number {
    return hasAged ? this.aged.endAfter(end) : this.spans[end - 1].end;
  }
}

/** The law of the wait after a spike of the stationary train. */
export interface Mixture {
  moments: Moments;
  /** The error that paths which were lost or made up could cause. */
  defect: number;
  /** At rising lags. */
  densities(lags: Float64Array): Float64Array;
}

/** What one pass finds. Without a period there are no phases. */
export interface Train {
  mixture: Mixture;
  spikes?: Phases;
}

/** The sum of whole waits with these shares. */
export function mixed(
  parts: readonly { share: number; moments: Moments }[],
): Omit<Mixture, "densities"> {
  const moments = parts.reduce(
    (sum, { share, moments }) => followed(sum, share, 0, moments),
    NO_SPIKES,
  );
  const astray = parts.reduce(
    (sum, { share, moments }) => sum + share * Math.abs(moments[0] - 1),
    0,
  );
  return { moments, defect: Math.abs(moments[0] - 1) + Math.abs(astray) };
}
