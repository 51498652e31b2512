/** The mean over restarts under a drive of steps. Up to the next jump, a wait is the same from any. */
import { OutOfWork } from "../torus_waits.ts";
import type { Effort } from "./effort.ts";
import { march } from "./march.ts";
import { type Cell, firstCells, resolveCells, type SolvedCell } from "./restart_cells.ts";
import { RestartRule } from "./restart_rule.ts";
import type { SpikeDensity } from "./spike_density.ts";
import type { Mixture, Waits } from "./waits.ts";

/** The nodes of a cell in each pass. */
const ORDERS = [8, 10, 12, 14, 16];
/** The points of a Gauss rule beyond those. */
const SPARE_POINTS = 2;

/** What a cell adds to the density of the wait. `unbroken` is the wait from the jump before it. */
function densityFrom(
  cell: SolvedCell,
  rule: RestartRule,
  unbroken: Waits,
  nextJump: number,
): (lag: number) => number {
  const { from, to, basis, shares, waits, first } = cell;
  const { order, cardinals } = basis;
  const points = order + SPARE_POINTS;
  const whole = shares.reduce((sum, share) => sum + share);
  const end = Math.max(...shares.map((_, i) => waits.endOf(first + i)));
  return (lag) => {
    // The restarts from here on meet the jump within the lag.
    const cut = Math.max(from, Math.min(to, nextJump - lag));
    let sum = 0;
    if (cut > from) {
      unbroken.seek(unbroken.cohorts[0].time + lag);
      const density = unbroken.density(0);
      if (cut === to) return whole * density;
      if (density) rule.visit({ from, to: cut }, points, (_, share) => sum += share * density);
    }
    rule.visit({ from: cut, to: Math.min(to, end - lag) }, points, (restart, share) => {
      basis.locate(restart - from);
      waits.seek(restart + lag);
      sum += share * waits.mixedDensity(first, cardinals);
    }, lag);
    return sum;
  };
}

/** Each call takes more nodes in a cell than the last. */
export function stepMixtures(): (effort: Effort, spikes: SpikeDensity) => Promise<Mixture> {
  const orders = [...ORDERS];
  let earlier: Cell[] | undefined;
  return async (effort, spikes) => {
    const { orbit } = effort;
    const order = orders.shift();
    if (!order) throw new OutOfWork();
    const rule = new RestartRule(effort, spikes);
    const cells = earlier = await resolveCells(effort, rule, earlier ?? firstCells(orbit), order);
    const unbroken: Waits[] = [];
    for (const time of orbit.jumps) {
      unbroken.push(await march(effort, [{ time, importance: 1 }], orbit.around(time).next));
    }
    const densities = cells.map((cell) => {
      const { index, next } = orbit.around(cell.from);
      return densityFrom(cell, rule, unbroken[index], next);
    });
    return {
      parts: cells.flatMap(({ shares, waits, first }) =>
        Array.from(shares, (share, i) => ({ share, moments: waits.moments[first + i] }))
      ),
      density: (lag) => densities.reduce((sum, density) => sum + density(lag), 0),
    };
  };
}
