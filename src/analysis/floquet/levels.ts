/** The true periodic rate at rising resolution. Callers compare two levels to estimate the error. */
import { legendreSum } from "../../numerics/legendre.ts";
import { fitHazard, PeriodicHazard } from "../../theory/hazard.ts";
import type { DriveCycle } from "./cycle.ts";
import { Elements } from "./elements.ts";
import { firstIntervals, FloquetMode, Unresolved } from "./floquet_mode.ts";
import { chooseEdges, survivorSystem } from "./survivor_system.ts";

/** Each level is finer in space, in the order in time and in the steps, so they share no error. */
const LEVELS = [
  { degree: 8, stages: 5, tolerance: 1e-2 },
  { degree: 11, stages: 6, tolerance: 1e-3 },
  { degree: 14, stages: 7, tolerance: 1e-4 },
  { degree: 17, stages: 8, tolerance: 1e-5 },
  { degree: 20, stages: 9, tolerance: 1e-6 },
  { degree: 24, stages: 10, tolerance: 1e-7 },
  { degree: 28, stages: 11, tolerance: 1e-8 },
];
/** The work allowed for all levels together: some tens of seconds. */
const BUDGET = 1e10;

/** The lowest mode at each level, until the levels or the budget run out. */
function* modeLevels(cycle: DriveCycle, longestStep: number = Infinity): Generator<FloquetMode> {
  const edges = chooseEdges(cycle);
  if (!edges) return;
  const budget = { left: BUDGET };
  let last: { mode: FloquetMode; elements: Elements } | undefined;
  for (const { degree, stages, tolerance } of LEVELS) {
    const granted = budget.left;
    const elements = new Elements(edges, degree);
    try {
      const intervals = last?.mode.intervals ?? firstIntervals(cycle, longestStep);
      const state = last
        ? elements.embed(last.mode.state, last.elements)
        : elements.sample((y) => -Math.expm1(-y));
      const system = survivorSystem(elements);
      const mode = new FloquetMode(system, stages, cycle.period, budget, intervals, state);
      last = { mode: mode.resolve(tolerance), elements };
    } catch (error) {
      if (!(error instanceof Unresolved)) throw error;
      // A coarse level can fail where a finer one does not.
      if (budget.left > BUDGET / 2) continue;
      return;
    }
    yield last.mode;
    // The next level costs about twice as much, and one that is cut short is of no use.
    if (budget.left < 2 * (granted - budget.left)) return;
  }
}

/** μ₁ − μ₂ at each level, for as long as the budget allows measuring it. */
export function* gapLevels(cycle: DriveCycle, longestStep: number): Generator<number> {
  try {
    for (const mode of modeLevels(cycle, longestStep)) yield mode.gap();
  } catch (error) {
    if (!(error instanceof Unresolved)) throw error;
  }
}

/** The periodic rate at each level. */
export function* hazardLevels(cycle: DriveCycle): Generator<PeriodicHazard> {
  for (const { steps } of modeLevels(cycle)) {
    const pieces = steps.flatMap(({ arc, from, length, series: [logRate] }) => [
      ...fitHazard((elapsed) => legendreSum(logRate, elapsed / length), arc.start + from, length),
    ]);
    yield new PeriodicHazard(pieces, cycle.period);
  }
}
