/** Quadrature over restarts under a drive of steps, after each of which the densities go like √t. */
import { lastAtOrBefore } from "../../../model/table.ts";
import { gaussRule } from "../../../numerics/legendre.ts";
import { wrap } from "../cells.ts";
import type { Effort } from "./effort.ts";
import type { Orbit } from "./orbit.ts";
import { NODES, Span, tailOf } from "./span.ts";
import type { SpikeDensity } from "./spike_density.ts";

/** An edge this near, as a part of the period or of the time, has been reached. */
const REACHED = 1e-12;
/** A piece is at most this many times as wide as its distance from a jump. */
const GRADING = 10;
/** Jumps that are nearer than this part of the period are as good as one. */
const COINCIDENT = 1e-9;
const MOST_GRADED = Math.ceil(Math.log(1 / COINCIDENT) / Math.log(GRADING)) + 1;
/** In one piece. */
const MOST_POINTS = 2 * NODES;

/** Those edges of the spike density without which it would not be resolved, and one a period on. */
function neededEdges({ orbit, accuracy }: Effort, spikes: SpikeDensity): number[] {
  const resolves = (start: number, end: number): boolean => {
    const { offsets } = new Span(orbit, start, end, orbit.around(start).isOnJump);
    const values = Float64Array.from(offsets, (offset) => spikes.at(start + offset));
    return tailOf(values, 0) <= accuracy * spikes.peak;
  };
  const edges: number[] = [];
  for (const { start, end, rooted } of spikes.spans) {
    if (rooted || !resolves(edges.at(-1)!, end)) edges.push(start);
  }
  return [...edges, edges[0] + orbit.period];
}

export class RestartRule {
  private readonly orbit: Orbit;
  private readonly edges: number[];
  private readonly restarts: Float64Array;
  private readonly shares: Float64Array;

  constructor(effort: Effort, private readonly spikes: SpikeDensity) {
    this.orbit = effort.orbit;
    this.edges = neededEdges(effort, spikes);
    // Within a period, each edge is met once by the spikes before and once by those after.
    const pieces = this.edges.length + 1 + (this.orbit.jumps.length + 1) * MOST_GRADED;
    this.restarts = new Float64Array(2 * pieces * MOST_POINTS);
    this.shares = this.restarts.slice();
  }

  /**
   * The restarts between two times, in order, with their shares of all restarts. The rule also integrates
   * the density of their spikes a `lag` later, which needs the same edges as that of all spikes. The
   * next call overwrites the arrays.
   */
  over(
    from: number,
    to: number,
    points: number,
    lag: number = -this.orbit.refractory,
  ): { restarts: Float64Array; shares: Float64Array } {
    const { orbit, restarts, shares } = this;
    const { period, refractory } = orbit;
    const { nodes, weights } = gaussRule(points);
    const slack = REACHED * Math.max(period, to + Math.max(lag, refractory));
    const sinceJump = (t: number): number => Math.max(0, t - orbit.around(t + slack).last);
    let count = 0;
    for (let start = from; start < to - slack;) {
      const spike = start - refractory, next = start + lag;
      const first = sinceJump(spike), second = sinceJump(next), since = Math.min(first, second);
      // The root of the nearer jump is taken out, and the pieces narrow towards that of the other.
      const isApart = Math.abs(first - second) > COINCIDENT * period;
      const widest = Math.min(to - start, isApart ? GRADING * Math.max(first, second) : Infinity);
      const width = Math.min(widest, this.toEdge(spike, slack), this.toEdge(next, slack));
      const low = Math.sqrt(since), high = Math.sqrt(since + width);
      for (let i = 0; i < points; i++, count++) {
        const root = low + nodes[i] * (high - low);
        restarts[count] = start + (root - low) * (root + low);
        shares[count] = 2 * root * weights[i] * (high - low) / period;
      }
      start += width;
    }
    const rule = { restarts: restarts.subarray(0, count), shares: shares.subarray(0, count) };
    this.spikes.multiply(rule.shares, rule.restarts, refractory);
    return rule;
  }

  private toEdge(t: number, slack: number): number {
    const { edges, orbit: { period } } = this;
    const within = edges[0] + wrap(t + slack - edges[0], period);
    return edges[lastAtOrBefore(edges, within, edges.length - 1) + 1] - within + slack;
  }
}
