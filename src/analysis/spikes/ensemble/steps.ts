/** The mean over restarts under a drive of steps. Up to the next jump, a wait is the same from any. */
import { OutOfWork } from "../torus_waits.ts";
import type { Effort } from "./effort.ts";
import { folded, interpolated } from "./interpolated.ts";
import { march } from "./march.ts";
import { type Cell, firstCells, resolveCells, type SolvedCell } from "./restart_cells.ts";
import { RestartRule } from "./restart_rule.ts";
import { powerSum, writePowers } from "./power_series.ts";
import { NODES, POSITIONS } from "./span.ts";
import type { SpikeDensity } from "./spike_density.ts";
import { mixed, type Mixture, type Waits } from "./waits.ts";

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
  const { from, to, basis, shares, waits, cohorts } = cell;
  const { order, cardinals } = basis;
  const points = order + SPARE_POINTS;
  const whole = shares.reduce((sum, share) => sum + share);
  const end = Math.max(...cohorts.map((cohort) => waits.endOf(cohort)));
  const allAged = Math.max(...cohorts.map(({ end }) => end));
  const survivals = Float64Array.from(cohorts, (cohort) => waits.survivalAt(cohort, allAged));
  const survivalSeries = new Float64Array(NODES);
  const survivalAt = basis.interpolant(survivals);
  writePowers(survivalSeries, 0, POSITIONS.map((x) => survivalAt(x * (to - from))), 0, 1);
  const agedFrom = waits.spans[allAged - 1].end;

  /** Of the restarts from `first` on, at a time past the jump. */
  function pastJump(first: number, lag: number): number {
    const { restarts, shares } = rule.over(first, Math.min(to, end - lag), points, lag);
    if (first + lag > agedFrom) {
      for (let i = 0; i < shares.length; i++) {
        shares[i] *= powerSum(survivalSeries, 0, (restarts[i] - from) / (to - from));
      }
      return waits.aged.weighedSum(allAged, lag, restarts, shares);
    }
    let sum = 0;
    for (let i = 0; i < shares.length; i++) {
      basis.locate(restarts[i] - from);
      waits.seek(restarts[i] + lag);
      sum += shares[i] * waits.mixedDensity(cohorts, cardinals);
    }
    return sum;
  }

  return (lag) => {
    // The restarts from here on meet the jump within the lag.
    const cut = Math.max(from, Math.min(to, nextJump - lag));
    const late = cut < Math.min(to, end - lag) ? pastJump(cut, lag) : 0;
    if (cut === from) return late;
    unbroken.seek(unbroken.cohorts[0].time + lag);
    const density = unbroken.density(unbroken.cohorts[0]);
    if (cut === to || density === 0) return late + whole * density;
    return late + density * rule.over(from, cut, points).shares.reduce((a, b) => a + b, 0);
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
      unbroken.push(
        await march(effort, [{ time, importance: 1 }], { horizon: orbit.around(time).next }),
      );
    }
    const densities = cells.map((cell) => {
      const { index, next } = orbit.around(cell.from);
      return densityFrom(cell, rule, unbroken[index], next);
    });
    const parts = cells.flatMap(({ shares, waits, cohorts }) =>
      waits.momentsOf(cohorts).map((moments, i) => ({ share: shares[i], moments }))
    );
    const density = (lag: number): number => densities.reduce((sum, part) => sum + part(lag), 0);
    const marches = [...new Set(cells.map(({ waits }) => waits))];
    const sums = interpolated(effort, (lags) => lags.map(density));
    return { ...mixed(parts), densities: folded(effort, marches, sums) };
  };
}
