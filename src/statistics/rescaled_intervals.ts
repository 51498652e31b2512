/**
 * A test for waiting times that each have their own law and their own cut-off.
 *
 * Measured in its own cumulative hazard z = −ln P, every wait ends at rate 1. So in any window of z,
 * the number N of waits that ended and the total z spent there, E, make λ^N·e^(−(λ−1)E) a martingale.
 * By Ville's inequality it ever reaches 1/α with probability at most α. That holds wherever the
 * recording stops, so neither the unfinished waits nor the favour that a finite recording shows to
 * short ones can bias the test.
 */
import { lastAtOrBefore } from "../model/table.ts";

const BINS = 64;
/** The first and last bin are split this often, each time at a quarter of what is left. */
const TAIL_STEPS = 7;
/** The values of ln λ tried, with either sign: from rates 0.1% off to rates thousands of times off. */
const TILTS = Array.from({ length: 14 }, (_, i) => 2 ** (3 - i));

const tails = Array.from({ length: TAIL_STEPS }, (_, i) => 4 ** -(i + 1) / BINS);
/** The bin edges, as the probability that a wait has ended. */
const LEVELS = Float64Array.from([
  ...Array.from({ length: BINS }, (_, i) => i / BINS),
  ...tails,
  ...tails.map((tail) => 1 - tail),
]).sort();
const EDGES = LEVELS.map((level) => -Math.log1p(-level));
const LAST = EDGES.length - 1;

/** Pairs of edges: from the start to every edge, from every edge to the end, and bins of each scale. */
const WINDOWS: [number, number][] = [];
for (let i = 1; i < LAST; i++) WINDOWS.push([0, i], [i, LAST]);
WINDOWS.push([0, LAST]);
for (let width = 1; width < BINS / 2; width *= 2) {
  for (let i = width; i + width < BINS; i += width) {
    WINDOWS.push([TAIL_STEPS + i, TAIL_STEPS + i + width]);
  }
}

/** Waits binned by their cumulative hazard. */
export class Tally {
  private readonly ended = new Float64Array(LAST + 1);
  protected readonly stopped = new Float64Array(LAST + 1);
  private readonly partial = new Float64Array(LAST + 1);

  /** Adds a wait that ended, or was cut off, when its survival had fallen to `survival`. */
  add(survival: number, ended: boolean): void {
    const z = survival >= 1 ? 0 : survival > 0 ? -Math.log(survival) : Infinity;
    const bin = lastAtOrBefore(EDGES, z);
    if (bin < LAST) this.partial[bin] += z - EDGES[bin];
    this.stopped[bin]++;
    if (ended) this.ended[bin]++;
  }

  /** Up to each edge: the waits that ended, and the number that the model expects to have. */
  totals(): { observed: number[]; expected: number[] } {
    const [observed, expected] = [[0], [0]];
    let waiting = this.stopped.reduce((sum, count) => sum + count);
    for (let bin = 0; bin < LAST; bin++) {
      waiting -= this.stopped[bin];
      observed.push(observed[bin] + this.ended[bin]);
      const spent = this.partial[bin] + Math.max(0, waiting) * (EDGES[bin + 1] - EDGES[bin]);
      expected.push(expected[bin] + spent);
    }
    return { observed, expected };
  }

  /** The Kaplan–Meier estimate of the fraction of waits that outlast each level of the model. */
  survival(): { levels: number[]; observed: number[] } {
    const observed = [1];
    let waiting = this.stopped.reduce((sum, count) => sum + count);
    for (let bin = 0; bin < LAST; bin++) {
      const atRisk = waiting - (this.stopped[bin] - this.ended[bin]) / 2;
      observed.push(observed[bin] * (atRisk > 0 ? 1 - this.ended[bin] / atRisk : 1));
      waiting -= this.stopped[bin];
    }
    return { levels: [...LEVELS], observed };
  }
}

/**
 * Waits that are never cut off. Each is expected in a bin with the bin's own probability, which keeps
 * the bound and stops a few waits of doubtful length from counting for much.
 */
export class UncutTally extends Tally {
  override totals(): { observed: number[]; expected: number[] } {
    const count = this.stopped.reduce((sum, x) => sum + x);
    return { ...super.totals(), expected: Array.from(LEVELS, (level) => count * level) };
  }
}

/** The same waits three times: at their least, best and greatest hazard, given what is forgiven. */
export type Tallies = Record<"least" | "best" | "most", Tally>;

/** The window with the worst deviation. Deviations are fractions of the expected count. */
interface RescaledTest {
  passed: boolean;
  deviation: number;
  allowed: number;
  /** The ends of the window, as the probability that a wait has ended. */
  from: number;
  to: number;
  /** The deviation of the overall rate at which the test starts to fail. */
  detectable: number;
  /** At each level of `Tally.survival`, the least and most count up to it, over the expected one. */
  ratios: [number, number][];
}

/** The counts at which a martingale reaches e^`evidence`, for the least and most time spent. */
function countLimits(least: number, most: number, evidence: number): [number, number] {
  return [
    Math.max(...TILTS.map((tilt) => (-Math.expm1(-tilt) * least - evidence) / tilt)),
    Math.min(...TILTS.map((tilt) => (Math.expm1(tilt) * most + evidence) / tilt)),
  ];
}

/** Fails correct waits with probability at most `alpha`, of which the overall rate has half. */
export function testRescaledIntervals(tallies: Tallies, alpha: number): RescaledTest {
  const [least, best, most] = [tallies.least, tallies.best, tallies.most].map((x) => x.totals());
  const results = WINDOWS.map(([a, b]) => {
    const isOverall = a === 0 && b === LAST;
    const share = isOverall ? 1 / 2 : 1 / (2 * WINDOWS.length);
    const within = (totals: number[]): number => totals[b] - totals[a];
    const evidence = Math.log(2 * TILTS.length / (alpha * share));
    const limits = countLimits(within(least.expected), within(most.expected), evidence);
    const [count, expected] = [within(best.observed), within(best.expected)];
    // Waits that may lie on either side of an edge are counted in the data's favour.
    const low = limits[0] - (least.observed[b] - most.observed[a] - count);
    const high = limits[1] + (count - (most.observed[b] - least.observed[a]));
    const room = count > expected ? high - expected : expected - low;
    const scale = Math.max(expected, 1);
    return {
      excess: Math.abs(count - expected) / room,
      isOverall,
      ratios: [Math.max(0, low) / scale, high / scale] as [number, number],
      passed: count > low && count < high,
      deviation: (count - expected) / scale,
      allowed: room / scale,
      from: LEVELS[a],
      to: b === LAST ? 1 : LEVELS[b],
    };
  });
  const overall = results.find(({ isOverall }) => isOverall)!;
  // An error of the overall rate is the easiest to understand, so it is told first.
  const worst = overall.passed ? results.reduce((x, y) => y.excess > x.excess ? y : x) : overall;
  const { deviation, allowed, from, to } = worst;
  const passed = results.every((result) => result.passed);
  const ratios = results.filter(({ from }) => from === 0).map(({ ratios }) => ratios);
  const detectable = overall.allowed;
  return { passed, deviation, allowed, from, to, detectable, ratios: [[1, 1], ...ratios] };
}
