/** Simulators record times on their grid of steps. This finds that grid, by a heuristic. */
import { roundToDigits } from "../model/digits.ts";
import { spread } from "../numerics/spread.ts";

const TIMES_EXAMINED = 20_000;
/** Times closer than this, relative to the largest, are one time. */
const SAME_TIME = 1e-10;
/** How far off the grid printing or single precision may put a gap, in steps. */
const OFF_GRID = 0.02;
/** In a small sample, even the least gap may be this many steps. */
const MOST_STEPS_IN_LEAST_GAP = 1000;
/**
 * The spikes of one slow neuron are all far apart. With many gaps, more steps are tried, down to this
 * length in membrane times.
 */
const SPARSE = { gaps: 32, mostSteps: 100_000, finestStep: 4e-4 };
/** Fewer gaps could fit a grid by chance. */
const FEWEST_GAPS = 8;
/**
 * In membrane times. Spikes locked to a drive lie near a coarser grid, so such a one is believed only
 * if many times lie on it exactly.
 */
const LONGEST_SIMULATOR_STEP = 1 / 8;
const FEWEST_COARSE_GAPS = 16;
const OFF_COARSE_GRID = 1e-6;

function offGrid(span: number, step: number): number {
  return Math.abs(span / step - Math.round(span / step));
}

/** Sharpens `guess` on ever longer spans; NaN if one of them is no multiple of it. */
function sharpen(guess: number, spans: Float64Array): number {
  let step = guess;
  for (const span of spans) {
    if (!(offGrid(span, step) <= OFF_GRID)) return NaN;
    step = span / Math.round(span / step);
  }
  return step;
}

/** The step of the coarsest grid that holds all the times; 0 if there is none. */
export function findGridStep(times: Float64Array, { tau }: { tau: number }): number {
  const some = Float64Array.from(spread(times.length, TIMES_EXAMINED), (i) => times[i]).sort();
  const isSpan = (span: number): boolean => span > SAME_TIME * some[some.length - 1];
  const gaps = some.map((t, i) => t - some[i - 1]).filter(isSpan).sort();
  const offsets = some.map((t) => t - some[0]).filter(isSpan);
  const repeatsOften = gaps.length > 0 && some.length > FEWEST_GAPS * gaps.length;
  if (gaps.length < FEWEST_GAPS && !repeatsOften) return 0;
  const sparseSteps = gaps.length < SPARSE.gaps
    ? 0
    : Math.min(SPARSE.mostSteps, gaps[0] / (SPARSE.finestStep * tau));
  for (let steps = 1; steps <= Math.max(MOST_STEPS_IN_LEAST_GAP, sparseSteps); steps++) {
    const step = sharpen(sharpen(gaps[0] / steps, gaps), offsets);
    const isCoarse = step > LONGEST_SIMULATOR_STEP * tau;
    if (!offsets.every((x) => offGrid(x, step) <= (isCoarse ? OFF_COARSE_GRID : OFF_GRID))) {
      continue;
    }
    return isCoarse && gaps.length < FEWEST_COARSE_GAPS ? 0 : roundToDigits(step, 6);
  }
  return 0;
}
