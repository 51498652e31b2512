/**
 * The chain for a drive with jumps or kinks. The density χ of spikes is a piecewise polynomial that
 * satisfies χ(t) = ∫ χ(s − refractory)·g(t | restart at s) ds at its nodes.
 *
 * The kernel g is singular at t = s and at every break. Between restarts it is therefore interpolated
 * along lines that cross neither: at equal fractions of the way to the first break, and at equal
 * times beyond it.
 */
import { lastAtOrBefore } from "../../model/table.ts";
import { integral, quadrature } from "../../numerics/quadrature.ts";
import type { BrokenMesh } from "./broken_mesh.ts";
import { edgesOf } from "./cells.ts";
import { type Chain, fixedPoint, intervalMoments, type Stationary } from "./stationary.ts";
import type { Wait } from "./wait.ts";

class TransitionKernel {
  /** Gauss points between two cuts: enough for the product of two resolved functions. */
  readonly points: number;
  /** The edges of both kinds of cell, as times of restart. */
  readonly cuts: number[];
  private readonly period: number;
  /** For each wait, the first break that it meets. */
  private readonly firstBreaks: number[];

  constructor(
    private readonly mesh: BrokenMesh,
    private readonly waits: readonly Wait[],
    private readonly refractory: number,
  ) {
    const { breaks, restarts, spikes } = mesh;
    this.period = restarts.period;
    this.points = restarts.order / 2 + 3;
    this.cuts = [...restarts.edges, ...spikes.edges.map((t) => t + refractory)];
    this.firstBreaks = waits.map(({ restart }) =>
      breaks[lastAtOrBefore(breaks, restart) + 1] ?? breaks[0] + this.period
    );
  }

  /** g(t | restart), for a restart within the first period. */
  density(restart: number, t: number): number {
    const { waits, mesh: { restarts } } = this;
    const first = restarts.locate(restart);
    const stop = this.firstBreaks[first];
    const fraction = (t - restart) / (stop - restart);
    let sum = 0;
    for (let i = 0; i < restarts.order; i++) {
      const wait = waits[first + i];
      const time = fraction < 1 ? wait.restart + fraction * (stop - wait.restart) : t;
      sum += restarts.cardinals[i] * wait.density(time);
    }
    return sum;
  }

  /** The weights on the nodes of χ that give χ(t), for a time within the first period. */
  row(t: number): Float64Array {
    const { period, waits, refractory, mesh: { restarts, spikes, lags } } = this;
    // All periods after the first, for a restart before t and for one after it.
    const afterNext = waits.map((wait) => wait.recurring(t + 2 * period, period));
    const next = waits.map((wait, j) => wait.density(t + period) + afterNext[j]);
    const [early, late] = [restarts.interpolant(next), restarts.interpolant(afterNext)];
    const cuts = [...this.cuts, ...[...lags, ...this.knotsBefore(t)].map((lag) => t - lag)];
    const row = new Float64Array(spikes.nodes.length);
    quadrature(edgesOf(period, cuts), this.points, (s, weight) => {
      const density = s < t ? this.density(s, t) + early(s) : this.density(s, t + period) + late(s);
      spikes.spread(row, s - refractory, weight * density);
    });
    return row;
  }

  /** The solver's own knots resolve a narrow pulse. These are of the longest unbroken wait near `t`. */
  private knotsBefore(t: number): number[] {
    const { firstBreaks, waits, period } = this;
    const stop = firstBreaks[this.mesh.restarts.locate(t)];
    const index = firstBreaks.indexOf(firstBreaks.includes(stop + period) ? stop + period : stop);
    const { panels, restart } = waits[index];
    return panels.map(({ end }) => end).filter((lag) => lag < firstBreaks[index] - restart);
  }
}

function stateOf(
  { restarts, spikes }: BrokenMesh,
  kernel: TransitionKernel,
  waits: readonly Wait[],
  refractory: number,
  values: Float64Array,
): Stationary {
  const { period } = spikes;
  const spikeDensity = spikes.interpolant(values);
  const overRestarts = (cuts: number[], f: (restart: number) => number): number =>
    integral(edgesOf(period, cuts), kernel.points, (s) => spikeDensity(s - refractory) * f(s));
  const average = (byWait: number[]): number =>
    overRestarts(kernel.cuts, restarts.interpolant(byWait));
  const meanOf = (f: (angle: number) => number): number =>
    integral(spikes.edges, spikes.order, (t) => spikeDensity(t) * f(2 * Math.PI * t / period));
  return {
    ...intervalMoments(waits, average, refractory),
    resultant: [meanOf(Math.cos), meanOf(Math.sin)],
    // One more step of the chain gives the √t after a jump, which no polynomial has.
    phaseDensity: (t) => kernel.row(t).reduce((sum, weight, i) => sum + weight * values[i], 0),
    intervalDensity(interval: number): number {
      const lag = interval - refractory;
      if (lag <= 0) return 0;
      const cuts = [...kernel.cuts, ...spikes.edges.map((t) => t - lag)];
      return overRestarts(cuts, (s) => kernel.density(s, s + lag));
    },
  };
}

export function brokenChain(mesh: BrokenMesh, refractory: number): Chain {
  return {
    restarts: mesh.restarts.nodes,
    async solve(waits, progress): Promise<Stationary> {
      const kernel = new TransitionKernel(mesh, waits, refractory);
      const { nodes } = mesh.spikes;
      const matrix = new Float64Array(nodes.length ** 2);
      for (const [i, t] of nodes.entries()) {
        matrix.set(kernel.row(t), i * nodes.length);
        await progress(i / nodes.length);
      }
      return stateOf(mesh, kernel, waits, refractory, fixedPoint(matrix, mesh.spikes.weights()));
    },
  };
}
