/** One span of the first-passage equation for all cohorts at once. They share the kernel. */
import { addProduct, invertOnePlus } from "./algebra.ts";
import type { Cohort } from "./cohort.ts";
import type { Effort } from "./effort.ts";
import { Gaussians } from "./gaussians.ts";
import { age, type Modes } from "./modes.ts";
import { NODES, type Span, tailOf } from "./span.ts";

/** A pulse need only show at the nodes, for the coefficients to tell the rest. */
const SHARPNESS = 100;
/** The last coefficients may be this many times the accuracy: what they leave out averages away over the restarts. */
const SLACK = 8;

export class Stepper {
  /** Those accepted so far. */
  readonly spans: Span[] = [];
  /** The products that the last trial took. */
  products = 0;
  /** The first span that the modes have not taken over. */
  private oldest = 0;
  private readonly ripeAt: number[] = [];
  private near = new Float64Array(0);
  private readonly own = new Float64Array(NODES ** 2);
  private readonly modal: Float64Array;
  private readonly decay: Float64Array;
  private readonly sum = new Float64Array(NODES);
  private readonly solved = new Float64Array(NODES);
  private readonly free: Gaussians;

  constructor(private readonly effort: Effort, private readonly modes: Modes) {
    this.modal = new Float64Array(NODES * modes.count);
    this.decay = new Float64Array(modes.count);
    this.free = new Gaussians(NODES, effort.digits);
  }

  /** Proposes the values of the cohorts on a span. Returns their error over what is allowed. */
  attempt(span: Span, cohorts: readonly Cohort[]): number {
    const { spans, own, modal, sum, solved, free, modes } = this;
    const { kernel, accuracy, orbit: { rate } } = this.effort;
    const earliest = cohorts.reduce((least, { first }) => Math.min(least, first), spans.length);
    const from = this.fillNear(span, earliest);
    const stride = (spans.length - from) * NODES;
    kernel.add(own.fill(0), NODES, span, span, 0, 1);
    invertOnePlus(own);
    modes.output(modal, span);
    this.products = cohorts.length * NODES * (stride + 2 * modes.count + 4 * NODES);

    let worst = 0;
    for (const cohort of cohorts) {
      cohort.freePath(span, free);
      if (!free.areResolved(SHARPNESS)) return Infinity;
      free.fluxes(span.pulls, 0, 1, sum);
      const first = Math.max(from, cohort.first);
      const skipped = (first - from) * NODES;
      const at = cohort.offsetOf(first);
      addProduct(sum, this.near, stride, cohort.values, at, skipped, stride - skipped);
      addProduct(sum, modal, modes.count, cohort.amplitudes);
      for (let i = 0; i < NODES; i++) solved[i] = 0;
      addProduct(solved, own, NODES, sum);
      cohort.propose(solved);
      // The lower the rate, the longer the few paths that are left will wait, and the more they count.
      let peak = Math.max(rate * (cohort.survival + rate), cohort.recentPeak);
      for (let i = 0; i < NODES; i++) peak = Math.max(peak, solved[i]);
      worst = Math.max(worst, cohort.importance * tailOf(solved, 0) / (SLACK * accuracy * peak));
    }
    return worst;
  }

  /** Moves on to the end of the span. */
  accept(span: Span, cohorts: readonly Cohort[]): void {
    const { spans, ripeAt, modal, modes, decay } = this;
    spans.push(span);
    ripeAt.push(span.end + modes.ripening(span));
    modes.decayOver(span.length, decay);
    for (const { amplitudes } of cohorts) age(amplitudes, decay);
    for (; ripeAt[this.oldest] <= span.end; this.oldest++) {
      const source = spans[this.oldest];
      modes.intake(modal, source, span.end - source.end, -1);
      for (const cohort of cohorts) {
        if (cohort.first > this.oldest) continue;
        addProduct(cohort.amplitudes, modal, NODES, cohort.values, cohort.offsetOf(this.oldest));
      }
    }
  }

  /** Fills the weights on the recent spans, and returns the number of the first that has any. */
  private fillNear(span: Span, earliest: number): number {
    const { spans, effort: { kernel } } = this;
    const reaches = (p: number): boolean =>
      kernel.reaches(span, spans[p], span.start - spans[p].start);
    let from = Math.max(this.oldest, earliest);
    while (from < spans.length && !reaches(from)) from++;
    const stride = (spans.length - from) * NODES;
    if (this.near.length < stride * NODES) this.near = new Float64Array(2 * stride * NODES);
    this.near.fill(0, 0, stride * NODES);
    for (let p = from; p < spans.length; p++) {
      if (p > from && !reaches(p)) continue;
      const block = this.near.subarray((p - from) * NODES);
      kernel.add(block, stride, span, spans[p], span.start - spans[p].start, -1);
    }
    return from;
  }
}
