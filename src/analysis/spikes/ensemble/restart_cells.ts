/**
 * Under a drive of steps, the density of a wait at a fixed time beyond the next jump is a smooth
 * function of the restart. It is interpolated on cells, which are split until they resolve it.
 */
import { gaussRule } from "../../../numerics/legendre.ts";
import { Cells } from "../cells.ts";
import { OutOfWork } from "../torus_waits.ts";
import type { Cohort } from "./cohort.ts";
import type { Effort } from "./effort.ts";
import { march } from "./march.ts";
import type { Orbit } from "./orbit.ts";
import type { RestartRule } from "./restart_rule.ts";
import { NODES, tailOf, tailWeights } from "./span.ts";
import type { Waits } from "./waits.ts";

/** A stretch of restarts that holds no jump. */
export interface Cell {
  from: number;
  to: number;
}

export interface SolvedCell extends Cell {
  /** In the time since `from`. */
  basis: Cells;
  /** The share of all restarts that belongs to each node. */
  shares: Float64Array;
  waits: Waits;
  /** Those of the nodes. */
  cohorts: Cohort[];
}

/** Towards a jump, cells narrow by this factor, down to the time in which a wait sets in. */
const GRADING = 3;
/** The last coefficients may be this many times the accuracy: what they leave out mostly cancels. */
const SLACK = 100;
/** A cell is checked at every this many nodes in time. */
const CHECK_EVERY = 4;
const MAX_ROUNDS = 10;
const MAX_RESTARTS = 3000;

export function firstCells(orbit: Orbit): Cell[] {
  const onset = Math.min(1 / 2, orbit.leastGap ** 2 / 8);
  return orbit.jumps.flatMap((jump) => {
    const { next } = orbit.around(jump);
    const edges = [next];
    for (let back = onset; 2 * back < next - jump; back *= GRADING) edges.unshift(next - back);
    return edges.map((to, i) => ({ from: edges[i - 1] ?? jump, to }));
  });
}

export function massOf({ shares }: Pick<SolvedCell, "shares">): number {
  return shares.reduce((sum, share) => sum + Math.abs(share), 0);
}

/** The largest last coefficients over the restarts of a cell, at any time past its jump. */
function missedBy({ from, waits, cohorts, basis: { order } }: SolvedCell, orbit: Orbit): number {
  const [weights, values] = [tailWeights(order), new Float64Array(order)];
  const { next } = orbit.around(from);
  let worst = 0;
  for (const { start, offsets } of waits.spans) {
    for (let node = 1; node < NODES && start + offsets[0] > next; node += CHECK_EVERY) {
      waits.seek(start + offsets[node]);
      for (let i = 0; i < order; i++) values[i] = waits.density(cohorts[i]);
      worst = Math.max(worst, tailOf(values, 0, weights));
    }
  }
  return worst;
}

async function solve(
  effort: Effort,
  rule: RestartRule,
  cells: readonly Cell[],
  order: number,
): Promise<SolvedCell[]> {
  const weighed = cells.map(({ from, to }) => {
    const [basis, shares] = [Cells.gauss([0, to - from], order), new Float64Array(order)];
    const fine = rule.over(from, to, NODES + order / 2);
    fine.restarts.forEach((restart, i) => basis.spread(shares, restart - from, fine.shares[i]));
    return { from, to, basis, shares };
  });
  const restarts = weighed.flatMap((cell) => {
    const importance = Math.min(1, massOf(cell) * order);
    return Array.from(
      gaussRule(order).nodes,
      (x) => ({ time: cell.from + x * (cell.to - cell.from), importance }),
    );
  });
  const waits = await march(effort, restarts);
  return weighed.map((cell, c) => ({
    ...cell,
    waits,
    cohorts: waits.cohorts.slice(c * order, (c + 1) * order),
  }));
}

/** The cells with `order` nodes each, which is even, split as far as they need. */
export async function resolveCells(
  effort: Effort,
  rule: RestartRule,
  cells: readonly Cell[],
  order: number,
): Promise<SolvedCell[]> {
  const resolved: SolvedCell[] = [];
  let peak = 0;
  for (let round = 0; cells.length > 0; round++) {
    if (round === MAX_ROUNDS || (resolved.length + cells.length) * order > MAX_RESTARTS) {
      throw new OutOfWork();
    }
    const solved = await solve(effort, rule, cells, order);
    for (const { shares, cohorts } of round === 0 ? solved : []) {
      shares.forEach((share, i) => peak += share * cohorts[i].peak);
    }
    const halves: Cell[] = [];
    for (const cell of solved) {
      const middle = (cell.from + cell.to) / 2;
      const missed = massOf(cell) * missedBy(cell, effort.orbit);
      if (missed <= SLACK * effort.accuracy * peak) resolved.push(cell);
      else halves.push({ from: cell.from, to: middle }, { from: middle, to: cell.to });
    }
    cells = halves;
  }
  return resolved.sort((a, b) => a.from - b.from);
}
