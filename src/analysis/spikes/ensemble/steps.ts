/**
 * The mean over restarts under a drive of steps. Up to the next jump a wait is the same from any
 * restart. Beyond it, its density at a fixed time is a smooth function of the restart, which is
 * interpolated on cells that are split until they resolve it.
 */
import { gaussRule } from "../../../numerics/legendre.ts";
import { Cells, edgesOf, wrap } from "../cells.ts";
import { OutOfWork } from "../torus_waits.ts";
import type { Effort } from "./effort.ts";
import { march } from "./march.ts";
import type { Orbit } from "./orbit.ts";
import { NODES, tailOf, tailWeights } from "./span.ts";
import type { SpikeDensity } from "./spike_density.ts";
import type { Mixture, Waits } from "./waits.ts";

/** A stretch of restarts between two jumps. */
interface Cell {
  from: number;
  to: number;
}

/** Its nodes are the cohorts of `waits` from `first` on. */
interface SolvedCell extends Cell {
  waits: Waits;
  first: number;
}

const FIRST_ORDER = 8;
const HIGHEST_ORDER = 14;
/** Towards a jump, cells narrow by this factor, down to the time in which a wait sets in. */
const GRADING = 3;
/** The last coefficients may be this many times the accuracy: what they leave out mostly cancels. */
const SLACK = 100;
const MAX_ROUNDS = 10;
const MAX_RESTARTS = 3000;

/** Visits a rule for ν(s − refractory)·f(s) over a period, where f may go like √t from each of `roots`. */
function overRestarts(
  { period, refractory, jumps }: Orbit,
  spikes: SpikeDensity,
  { cuts, roots, points }: { cuts: number[]; roots: number[]; points: number },
  visit: (restart: number, share: number) => void,
): void {
  const origin = jumps[0];
  const singular = [...roots, ...jumps.map((t) => t + refractory)];
  const all = [...cuts, ...spikes.edges.map((t) => t + refractory)];
  const edges = edgesOf(period, all.map((t) => t - origin));
  const { nodes, weights } = gaussRule(points);
  for (let k = 1; k < edges.length; k++) {
    const [from, width] = [origin + edges[k - 1], edges[k] - edges[k - 1]];
    let toMiddle = period;
    for (const t of singular) toMiddle = Math.min(toMiddle, wrap(from + width / 2 - t, period));
    const since = Math.max(0, toMiddle - width / 2);
    const [low, high] = [Math.sqrt(since), Math.sqrt(since + width)];
    for (let i = 0; i < points; i++) {
      const root = low + nodes[i] * (high - low);
      const restart = from + root * root - since;
      const weight = 2 * root * weights[i] * (high - low) / period;
      visit(restart, weight * spikes.at(restart - refractory));
    }
  }
}

function firstCells(orbit: Orbit): Cell[] {
  const onset = Math.min(1 / 2, orbit.leastGap ** 2 / 8);
  return orbit.jumps.flatMap((jump) => {
    const { next } = orbit.around(jump);
    const edges = [next];
    for (let back = onset; 1.5 * back < next - jump; back *= GRADING) edges.unshift(next - back);
    return edges.map((to, i) => ({ from: edges[i - 1] ?? jump, to }));
  });
}

/** The largest last coefficients over the restarts of a cell, at any time past its jump. */
function missedBy({ from, waits, first }: SolvedCell, orbit: Orbit, order: number): number {
  const [weights, values] = [tailWeights(order), new Float64Array(order)];
  const { next } = orbit.around(from);
  let worst = 0;
  for (const { start, offsets } of waits.spans) {
    for (let node = 1; node < NODES && start + offsets[0] > next; node += NODES / 4) {
      waits.seek(start + offsets[node]);
      for (let i = 0; i < order; i++) values[i] = waits.density(first + i);
      worst = Math.max(worst, tailOf(values, 0, weights));
    }
  }
  return worst;
}

function basisOf(cells: readonly Cell[], order: number): Cells {
  const origin = cells[0].from;
  return Cells.gauss([0, ...cells.map(({ to }) => to - origin)], order);
}

/** The share of all restarts that belongs to each node of the cells. */
function sharesOf(orbit: Orbit, spikes: SpikeDensity, cells: Cell[], order: number): Float64Array {
  const basis = basisOf(cells, order);
  const shares = new Float64Array(basis.nodes.length);
  const rule = { cuts: cells.map(({ to }) => to), roots: [], points: NODES + order / 2 };
  overRestarts(orbit, spikes, rule, (s, share) => basis.spread(shares, s - cells[0].from, share));
  return shares;
}

async function resolve(
  effort: Effort,
  spikes: SpikeDensity,
  cells: (Cell | SolvedCell)[],
  order: number,
): Promise<SolvedCell[]> {
  const { orbit, accuracy } = effort;
  const { nodes } = gaussRule(order);
  let peak = 0;
  for (let round = 0; round < MAX_ROUNDS && cells.length * order <= MAX_RESTARTS; round++) {
    const shares = sharesOf(orbit, spikes, cells, order);
    const masses = cells.map((_, c) =>
      shares.subarray(c * order, (c + 1) * order).reduce((sum, share) => sum + Math.abs(share), 0)
    );
    const open = [...cells.keys()].filter((c) => !("waits" in cells[c]));
    const waits = await march(
      effort,
      open.flatMap((c) => {
        const { from, to } = cells[c];
        const importance = Math.min(1, masses[c] * cells.length);
        return Array.from(nodes, (x) => ({ time: from + x * (to - from), importance }));
      }),
    );
    const solved = cells.map((cell, c) => ({ waits, first: open.indexOf(c) * order, ...cell }));
    peak ||= waits.cohorts.reduce((sum, cohort, j) => sum + shares[j] * cohort.peak, 0);
    cells = solved.flatMap((cell, c) => {
      const missed = open.includes(c) ? masses[c] * missedBy(cell, orbit, order) : 0;
      if (missed <= SLACK * accuracy * peak) return [cell];
      const middle = (cell.from + cell.to) / 2;
      return [{ from: cell.from, to: middle }, { from: middle, to: cell.to }];
    });
    if (cells.length === solved.length) return solved;
  }
  throw new OutOfWork();
}

/** Each call takes more nodes in a cell than the last, or else splits more cells. */
export function stepMixtures(): (effort: Effort, spikes: SpikeDensity) => Promise<Mixture> {
  let [earlier, nextOrder]: [Cell[] | undefined, number] = [undefined, FIRST_ORDER];
  return async (effort, spikes) => {
    const { orbit } = effort;
    const order = nextOrder;
    if (order > HIGHEST_ORDER) throw new OutOfWork();
    const cells = await resolve(effort, spikes, earlier ?? firstCells(orbit), order);
    [earlier, nextOrder] = [cells.map(({ from, to }) => ({ from, to })), order + 2];
    const unbroken: Waits[] = [];
    for (const time of orbit.jumps) {
      unbroken.push(await march(effort, [{ time, importance: 1 }], orbit.around(time).next));
    }
    const stretches = cells.map(({ from }) => orbit.around(from));
    const [basis, origin] = [basisOf(cells, order), cells[0].from];

    function density(restart: number, lag: number): number {
      const c = basis.locate(restart - origin) / order;
      const { waits, first } = cells[c];
      const { last, next, index } = stretches[c];
      if (restart + lag < next) {
        unbroken[index].seek(last + lag);
        return unbroken[index].density(0);
      }
      waits.seek(restart + lag);
      let sum = 0;
      for (let i = 0; i < order; i++) sum += basis.cardinals[i] * waits.density(first + i);
      return sum;
    }
    return {
      parts: Array.from(sharesOf(orbit, spikes, cells, order), (share, j) => {
        const { waits, first } = cells[Math.floor(j / order)];
        return { share, moments: waits.moments[first + j % order] };
      }),
      density(lag: number): number {
        // After a jump, the density of a wait needs the same spans as that of all spikes.
        const cuts = [...cells.map(({ to }) => to), ...spikes.edges.map((t) => t - lag)];
        const rule = { cuts, roots: orbit.jumps.map((t) => t - lag), points: order };
        let sum = 0;
        overRestarts(orbit, spikes, rule, (s, share) => sum += share * density(s, lag));
        return sum;
      },
    };
  };
}
