/** Quadrature over restarts under a drive of steps, after each of which the densities go like √t. */
import { lastAtOrBefore } from "../../../model/table.ts";
import { gaussRule } from "../../../numerics/legendre.ts";
import { wrap } from "../cells.ts";
import type { Effort } from "./effort.ts";
import type { Orbit } from "./orbit.ts";
import { Span, tailOf } from "./span.ts";
import type { SpikeDensity } from "./spike_density.ts";

/** An edge this near, as a part of the period or of the time, has been reached. */
const REACHED = 1e-12;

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

  constructor(effort: Effort, private readonly spikes: SpikeDensity) {
    this.orbit = effort.orbit;
    this.edges = neededEdges(effort, spikes);
  }

  /**
   * Visits the restarts between two times with their shares of all restarts. The rule also integrates
   * the density of their spikes a `lag` later, which needs the same edges as that of all spikes.
   */
  visit(
    { from, to }: { from: number; to: number },
    points: number,
    visit: (restart: number, share: number) => void,
    lag: number = -this.orbit.refractory,
  ): void {
    const { orbit, spikes } = this;
    const { period, refractory } = orbit;
    const { nodes, weights } = gaussRule(points);
    const slack = REACHED * Math.max(period, to + Math.max(lag, refractory));
    const sinceJump = (t: number): number => Math.max(0, t - orbit.around(t + slack).last);
    for (let start = from; start < to - slack;) {
      const [spike, next] = [start - refractory, start + lag];
      const width = Math.min(to - start, this.toEdge(spike, slack), this.toEdge(next, slack));
      const since = Math.min(sinceJump(spike), sinceJump(next));
      const [low, high] = [Math.sqrt(since), Math.sqrt(since + width)];
      for (let i = 0; i < points; i++) {
        const root = low + nodes[i] * (high - low);
        const restart = start + (root - low) * (root + low);
        const weight = 2 * root * weights[i] * (high - low) / period;
        visit(restart, weight * spikes.at(restart - refractory));
      }
      start += width;
    }
  }

  private toEdge(t: number, slack: number): number {
    const { edges, orbit: { period } } = this;
    const within = edges[0] + wrap(t + slack - edges[0], period);
    return edges[lastAtOrBefore(edges, within, edges.length - 1) + 1] - within + slack;
  }
}
