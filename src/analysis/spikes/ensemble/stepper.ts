/** One span of the first-passage equation for all cohorts at once. They share the kernel. */
import { decayOver } from "../../../numerics/fast_math.ts";
import { addProduct, clear, invertOnePlus, isFaint } from "./algebra.ts";
import type { Cohort } from "./cohort.ts";
import type { Effort } from "./effort.ts";
import { Gaussians } from "./gaussians.ts";
import { Leaders } from "./leaders.ts";
import { age, type Modes } from "./modes.ts";
import { NODES, type Span, tailOf } from "./span.ts";

/** A pulse need only show at the nodes, for the coefficients to tell the rest. */
const SHARPNESS = 100;
/** The last coefficients may be this many times the accuracy: what they leave out averages away over the restarts. */
const SLACK = 8;
/** In deviations. A Gaussian that is farther off centre has large modes, and needs more leaders. */
const CENTRED = 3;

export class Stepper {
  /** Those accepted so far. */
  readonly spans: Span[] = [];
  /** The products that the last trial took. */
  products = 0;
  /** The first span that the modes have not taken over. */
  private oldest = 0;
  private readonly ripeAt: number[] = [];
  /** Whether no cohort has spikes in each span, so that it needs no kernel. */
  private readonly isSilent: boolean[] = [];
  /** Whether any has in the span that is being tried. */
  private hasSpikes = false;
  private near = new Float64Array(0);
  private readonly own = new Float64Array(NODES ** 2);
  private readonly modal: Float64Array;
  private readonly decay: Float64Array;
  private readonly sum = new Float64Array(NODES);
  private readonly solved = new Float64Array(NODES);
  private readonly free: Gaussians;
  private readonly leaders: Leaders;

  constructor(private readonly effort: Effort, private readonly modes: Modes) {
    this.modal = new Float64Array(NODES * modes.count);
    this.decay = new Float64Array(modes.count);
    this.free = new Gaussians(NODES, effort.digits);
    this.leaders = new Leaders(effort, (cohort) => this.stateOf(cohort));
  }

  /** Proposes the values of the cohorts on a span. Returns their error over what is allowed. */
  attempt(span: Span, cohorts: readonly Cohort[]): number {
    const { spans, modal, solved, modes, leaders } = this;
    const { accuracy, orbit: { rate } } = this.effort;
    const solving = this.solving(cohorts);
    this.products = cohorts.length * NODES * (leaders.cohorts.length + NODES);
    this.hasSpikes = false;
    if (cohorts.length === 0) return 0;
    // The youngest is the likeliest to fail, so it is tried before the kernel is paid for.
    if (solving.length > 0 && !this.isSeen(span, solving.at(-1)!)) return Infinity;
    const earliest = solving.reduce((least, { first }) => Math.min(least, first), spans.length);
    const from = this.fillNear(span, earliest);
    modes.output(modal, span);
    this.products += solving.length * NODES * ((spans.length - from + 3) * NODES + 2 * modes.count);

    for (const [index, leader] of leaders.cohorts.entries()) {
      if (!this.solve(span, leader, from)) return Infinity;
      leader.propose(solved);
      leaders.lead(index, solved);
    }
    let worst = 0;
    for (const cohort of cohorts) {
      if (cohort.factors) leaders.follow(cohort.factors, clear(solved));
      else if (!this.solve(span, cohort, from)) return Infinity;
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
    const solving = this.solving(cohorts);
    for (const leader of this.leaders.cohorts) leader.accept(span);
    spans.push(span);
    this.isSilent.push(!this.hasSpikes);
    ripeAt.push(span.end + modes.ripening(span));
    modes.decayOver(span.length, decay);
    for (const { amplitudes } of solving) age(amplitudes, decay);
    for (; ripeAt[this.oldest] <= span.end; this.oldest++) {
      const source = spans[this.oldest];
      if (this.isSilent[this.oldest] || solving.length === 0) continue;
      modes.intake(modal, source, span.end - source.end, -1);
      for (const cohort of solving) {
        if (cohort.first > this.oldest) continue;
        addProduct(cohort.amplitudes, modal, NODES, cohort.values, cohort.offsetOf(this.oldest));
      }
    }
  }

  /** Lets those of the live cohorts follow the leaders whose free paths the modes can hold. */
  regroup(live: readonly Cohort[]): void {
    const { end } = this.spans.at(-1)!;
    const isReady = ({ factors, place, time }: Cohort): boolean =>
      !factors && Math.abs(place) * decayOver(end - time) < CENTRED &&
      end - time > this.modes.ripeningAt(place);
    this.leaders.regroup(live.filter(({ factors }) => factors), live.filter(isReady));
  }

  /** The modes of all its paths, and the spikes that are not yet among them. */
  private stateOf(cohort: Cohort): Float64Array {
    const { spans, modes, oldest } = this;
    const state = new Float64Array(modes.count + (spans.length - oldest) * NODES);
    state.set(cohort.amplitudes);
    modes.addGaussian(state, cohort.place, spans.at(-1)!.end - cohort.time);
    for (let p = Math.max(oldest, cohort.first); p < spans.length; p++) {
      const at = modes.count + (p - oldest) * NODES, from = cohort.offsetOf(p);
      for (let i = 0; i < NODES; i++) state[at + i] = spans[p].weights[i] * cohort.values[from + i];
    }
    return state;
  }

  /** The leaders, and those of the cohorts that do not follow them. */
  private solving(cohorts: readonly Cohort[]): Cohort[] {
    return [...this.leaders.cohorts, ...cohorts.filter(({ factors }) => !factors)];
  }

  private isSeen(span: Span, cohort: Cohort): boolean {
    cohort.freePath(span, this.free);
    return this.free.areResolved(SHARPNESS);
  }

  /** Finds the density of a cohort. False if the nodes cannot see its free path. */
  private solve(span: Span, cohort: Cohort, from: number): boolean {
    const { free, sum, modal, modes, own, solved, effort: { kernel, silence } } = this;
    if (!this.isSeen(span, cohort)) return false;
    free.fluxes(span.pulls, 0, 1, sum);
    const first = Math.max(from, cohort.first);
    const stride = (this.spans.length - from) * NODES, skipped = (first - from) * NODES;
    const at = cohort.offsetOf(first);
    addProduct(sum, this.near, stride, cohort.values, at, skipped, stride - skipped);
    addProduct(sum, modal, modes.count, cohort.amplitudes);
    clear(solved);
    if (isFaint(sum, silence * cohort.survival)) return true;
    if (!this.hasSpikes) {
      kernel.add(own.fill(0), NODES, span, span, 0, 1);
      invertOnePlus(own);
      this.hasSpikes = true;
    }
    addProduct(solved, own, NODES, sum);
    return true;
  }

  /** Fills the weights on the recent spans, and returns the number of the first that has any. */
  private fillNear(span: Span, earliest: number): number {
    const { spans, effort: { kernel } } = this;
    const reaches = (p: number): boolean =>
      !this.isSilent[p] && kernel.reaches(span, spans[p], span.start - spans[p].start);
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
