/** Simulators record times on their grid of steps. This finds that grid, by a heuristic. */
import { type Settings, spread } from "./evidence.ts";

const TIMES_EXAMINED = 20_000;
/** Times closer than this, relative to the largest, are one time. */
const SAME_TIME = 1e-10;
/** How far off the grid printing or single precision may put a gap, in steps. */
const OFF_GRID = 0.02;
/** In a small sample, even the least gap may be this many steps. */
const MOST_STEPS_IN_LEAST_GAP = 1000;
/** Fewer gaps could fit a grid by chance. */
const FEWEST_GAPS = 8;
/** A grid with fewer points is believed only if its step is as short as a simulator's. */
const FEWEST_COARSE_GAPS = 16;
const LONGEST_SIMULATOR_STEP = 1 / 8;

/** The step near `guess` of which all the rising `gaps` are multiples; 0 if there is none. */
function commonStep(gaps: Float64Array, guess: number): number {
  let step = guess;
  for (const gap of gaps) {
    const steps = Math.round(gap / step);
    if (Math.abs(gap / step - steps) > OFF_GRID) return 0;
    step = gap / steps;
  }
  return step;
}

/** The step of the coarsest grid that holds all the times; 0 if there is none. */
export function findGridStep(times: Float64Array, { tau }: Pick<Settings, "tau">): number {
  const some = Float64Array.from(spread(times.length, TIMES_EXAMINED), (i) => times[i]).sort();
  const gaps = some.map((t, i) => t - some[i - 1])
    .filter((gap) => gap > SAME_TIME * some[some.length - 1]).sort();
  const repeatsOften = gaps.length > 0 && some.length > FEWEST_GAPS * gaps.length;
  if (gaps.length < FEWEST_GAPS && !repeatsOften) return 0;
  for (let steps = 1; steps <= MOST_STEPS_IN_LEAST_GAP; steps++) {
    const step = commonStep(gaps, gaps[0] / steps);
    if (step === 0) continue;
    const isCredible = gaps.length >= FEWEST_COARSE_GAPS || step <= LONGEST_SIMULATOR_STEP * tau;
    return isCredible ? Number(step.toPrecision(6)) : 0;
  }
  return 0;
}
