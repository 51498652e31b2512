/** The stationary density of spikes over a period, on spans that are split until they resolve it. */
import { lastAtOrBefore } from "../../../model/table.ts";
import { randomStream } from "../../../numerics/random.ts";
import { edgesOf, wrap } from "../cells.ts";
import { OutOfWork } from "../torus_waits.ts";
import { solveBalance } from "./balance.ts";
import { Blocks } from "./balance_rows.ts";
import type { Effort } from "./effort.ts";
import { Gaussians } from "./gaussians.ts";
import type { Orbit } from "./orbit.ts";
import { powerSum, writePowers } from "./power_series.ts";
import { longestSpan, NODES, Span, split, tailOf } from "./span.ts";

/** Over more of the shortest intervals than this, a span's nodes lose their tie to the span before. */
const MOST_INTERVALS = 4;
/** The settled paths pass the threshold over several nodes; see `Gaussians.areResolved`. */
const SHARPNESS = 8;
const MAX_SPANS = 12_000;
const MAX_ROUNDS = 12;
/** The last coefficients fall at least like this power of the length. */
const ORDER = 9;
const MOST_PARTS = 4;

/** How the spikes lie within the period. */
export interface Phases {
  /** Their density, with the mean 1. */
  at(t: number): number;
  /** The means of the cosine and the sine of their phase. */
  readonly resultant: [cos: number, sin: number];
}

export class SpikeDensity implements Phases {
  private readonly powers: Float64Array;
  readonly edges: number[];
  readonly peak: number;

  /** The spans cover one period, and the values have the mean 1. */
  constructor(
    readonly period: number,
    readonly spans: readonly Span[],
    readonly values: Float64Array,
  ) {
    this.edges = spans.map(({ start }) => start);
    this.powers = new Float64Array(values.length);
    spans.forEach((_, p) => writePowers(this.powers, p * NODES, values, p * NODES, 1));
    this.peak = values.reduce((peak, value) => Math.max(peak, value));
  }

  at(t: number): number {
    const { spans, edges, period } = this;
    const within = edges[0] + wrap(t - edges[0], period);
    const p = Math.max(0, lastAtOrBefore(edges, within));
    return powerSum(this.powers, p * NODES, spans[p].position(within - edges[p]));
  }

  /** Multiplies each factor by the density a `delay` before its time. The times rise. */
  multiply(factors: Float64Array, times: Float64Array, delay: number): void {
    const { spans, edges, period, powers } = this;
    for (let i = 0; i < times.length;) {
      const within = edges[0] + wrap(times[i] - delay - edges[0], period);
      const p = Math.max(0, lastAtOrBefore(edges, within));
      const span = spans[p], start = times[i] - (within - edges[p]);
      do factors[i] *= powerSum(powers, p * NODES, span.position(times[i] - start)); while (
        ++i < times.length && times[i] - start < span.length
      );
    }
  }

  get resultant(): [cos: number, sin: number] {
    return [this.mean(Math.cos), this.mean(Math.sin)];
  }

  /** The mean of a function of the phase over the spikes. */
  private mean(f: (angle: number) => number): number {
    const { spans, values, period } = this;
    let sum = 0;
    spans.forEach(({ start, offsets, weights }, p) =>
      offsets.forEach((offset, i) =>
        sum += weights[i] * values[p * NODES + i] * f(2 * Math.PI * (start + offset) / period)
      )
    );
    return sum / period;
  }
}

/** No span holds a jump, nor does the span of its restarts. */
function spansThrough(orbit: Orbit, cuts: readonly number[], longest: number): Span[] {
  const { period, refractory, jumps } = orbit;
  if (period / longest > MAX_SPANS) throw new OutOfWork();
  const origin = jumps[0] ?? 0;
  const all = [...jumps, ...jumps.map((t) => t - refractory), ...cuts].map((t) => t - origin);
  const edges = edgesOf(period, all, longest).map((t) => origin + t);
  return edges.slice(1).map((end, i) =>
    new Span(orbit, edges[i], end, orbit.around(edges[i]).isOnJump)
  );
}

/** The longest span for the density of spikes, if that for a single wait is `longest`. */
export function longestForSpikes({ refractory, leastGap, speed }: Orbit, longest: number): number {
  const shortestInterval = refractory + leastGap / (1 + speed + leastGap / 2);
  return Math.min(longest, MOST_INTERVALS * shortestInterval);
}

/** Whether the nodes of a span see it when the settled paths pass the threshold. */
export function isSeen({ places }: Span, accuracy: number): boolean {
  const settled = new Gaussians(NODES, -Math.log(accuracy));
  settled.means.set(places);
  settled.variances.fill(1);
  return settled.areResolved(SHARPNESS);
}

function firstSpans({ orbit, accuracy }: Effort): Span[] {
  const resolved = (span: Span): Span[] =>
    isSeen(span, accuracy) ? [span] : split(orbit, span, 2).flatMap(resolved);
  return spansThrough(orbit, [], longestForSpikes(orbit, longestSpan(orbit))).flatMap(resolved);
}

/**
 * After an `earlier` solution, its spans are staggered and the first guess is another, so that the two
 * share neither the errors of a mesh nor the mixture of two states that seldom switch.
 */
export async function spikeDensity(effort: Effort, earlier?: SpikeDensity): Promise<SpikeDensity> {
  const { orbit, accuracy } = effort;
  const random = randomStream("spike density", 1, earlier?.spans.length ?? 0);
  let spans = earlier
    ? spansThrough(orbit, earlier.spans.map(({ start, end }) => (start + end) / 2), Infinity)
    : firstSpans(effort);
  const blocks = new Blocks(effort);
  let density: SpikeDensity | undefined;
  for (let round = 0; round < MAX_ROUNDS && spans.length <= MAX_SPANS; round++) {
    const guess = Float64Array.from(
      spans.flatMap(({ start, offsets }) =>
        offsets.map((offset) => density?.at(start + offset) ?? 2 * random.uniform())
      ),
    );
    const values = await solveBalance(spans, effort, blocks, guess);
    const { peak } = density = new SpikeDensity(orbit.period, spans, values);
    effort.spanRate = spans.length / orbit.period;
    const excesses = spans.map((_, p) => tailOf(values, p * NODES) / (accuracy * peak));
    if (excesses.every((excess) => excess <= 1)) return density;
    // Spans that barely pass are split too, or they would fail one by one in later rounds.
    spans = spans.flatMap((span, p) =>
      split(orbit, span, Math.min(MOST_PARTS, Math.ceil((4 * excesses[p]) ** (1 / ORDER))))
    );
  }
  throw new OutOfWork();
}
