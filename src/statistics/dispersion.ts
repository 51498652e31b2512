/**
 * Whether samples differ from each other as independent ones do. It needs no model and no grid.
 *
 * If all paths are independent draws from one law, then given all their times, it is pure chance
 * which sample holds which. So cell by cell, one sample's count is hypergeometric given the cells
 * before. A bet on that count, at fair odds, multiplies a capital whose mean stays 1, and by Markov's
 * inequality the capital reaches 1/α with probability at most α. Nothing is asymptotic, and ties of
 * any origin do no harm.
 */
import { lastAtOrBefore } from "../model/table.ts";

/** Passage times in rising order, out of `paths`. */
export interface TimeSample {
  times: Float64Array;
  paths: number;
}

export interface Dispersion {
  /** The mean squared difference of the counts, over what independent paths give. */
  ratio: number;
  /** log₁₀ of the capital from bets that the counts differ too much. */
  over: number;
  /** The same for too little. */
  under: number;
}

/**
 * The stake θ pays in proportion to e^(θ·z²), where z is a count's standard score. It suits a variance
 * of 1/(1 − 2θ) times the fair one; the extreme stakes suit exact copies.
 */
const STAKES_OVER = [0.02, 0.05, 0.1, 0.2, 0.3, 0.4, 0.47, 2];
const STAKES_UNDER = [-0.02, -0.05, -0.12, -0.3, -1, -3, -10, -100];
const STAKES = [...STAKES_OVER, ...STAKES_UNDER];

function logSumExp(logs: number[]): number {
  const most = logs.reduce((a, b) => Math.max(a, b));
  return most + Math.log(logs.reduce((sum, x) => sum + Math.exp(x - most), 0));
}

/** The log probabilities of drawing `fewest`, `fewest` + 1, … marked items in `draws`. */
function hypergeometric(marked: number, others: number, draws: number): [number, number[]] {
  const fewest = Math.max(0, draws - others);
  const logs = [0];
  for (let k = fewest; k < Math.min(draws, marked); k++) {
    const ratio = (marked - k) * (draws - k) / ((k + 1) * (others - draws + k + 1));
    logs.push(logs[logs.length - 1] + Math.log(ratio));
  }
  const total = logSumExp(logs);
  return [fewest, logs.map((x) => x - total)];
}

/** The capital of each stake, over any number of cells. */
class Bets {
  private readonly logCapitals = STAKES.map(() => 0);
  private squares = 0;
  private cells = 0;

  /** A cell holds `count` of the `own` paths that are left, and `rest` of the `others`. */
  settle(count: number, rest: number, own: number, others: number): void {
    const [draws, all] = [count + rest, own + others];
    const mean = draws * own / all;
    const variance = mean * others / all * (all - draws) / (all - 1);
    // A lone time says nothing of ties.
    if (draws < 2 || !(variance > 0)) return;
    const square = (k: number): number => (k - mean) ** 2 / variance;
    const [fewest, logs] = hypergeometric(own, others, draws);
    STAKES.forEach((stake, i) => {
      const logPrice = logSumExp(logs.map((log, k) => log + stake * square(fewest + k)));
      this.logCapitals[i] += stake * square(count) - logPrice;
    });
    this.squares += square(count);
    this.cells++;
  }

  /** The capital is spread evenly over the stakes. */
  result(): Dispersion {
    const evidence = (logs: number[]): number =>
      (logSumExp(logs) - Math.log(logs.length)) / Math.LN10;
    return {
      ratio: this.cells === 0 ? 1 : this.squares / this.cells,
      over: evidence(this.logCapitals.slice(0, STAKES_OVER.length)),
      under: evidence(this.logCapitals.slice(STAKES_OVER.length)),
    };
  }
}

function pooledTimes(samples: readonly TimeSample[]): Float64Array {
  return Float64Array.from(samples.flatMap(({ times }) => [...times])).sort();
}

/** The upper ends of cells that hold about equal numbers of times. They do not depend on who has which. */
function cellEnds(pooled: Float64Array, cells: number): number[] {
  const count = Math.min(cells, pooled.length);
  const end = (k: number): number => pooled[Math.ceil(pooled.length * (k + 1) / count) - 1];
  return [...new Set(Array.from({ length: count }, (_, k) => end(k)))];
}

/**
 * Holds each sample against those before it, in `cells` stretches of time. By default, each distinct
 * time is a cell. For independent paths, `over` passes log₁₀(1/α) with probability at most α, and so
 * does `under`.
 */
export function dispersionOf(samples: readonly TimeSample[], cells = Infinity): Dispersion {
  const ends = cellEnds(pooledTimes(samples), cells);
  const bets = new Bets();
  const earlier = ends.map(() => 0);
  let earlierPaths = 0;
  for (const { times, paths } of samples) {
    let [counted, countedEarlier] = [0, 0];
    ends.forEach((end, k) => {
      const count = lastAtOrBefore(times, end) + 1 - counted;
      bets.settle(count, earlier[k], paths - counted, earlierPaths - countedEarlier);
      counted += count;
      countedEarlier += earlier[k];
      earlier[k] += count;
    });
    earlierPaths += paths;
  }
  return bets.result();
}
