/** One of the paper's two parameter sets, solved by every method. */
import { compareMethods, type Comparison } from "../../analysis/compare.ts";
import { countIn, sortedTimes } from "../../statistics/censored_sample.ts";
import { type JsonProblem, preset, PRESET_RANGES, type PresetName } from "../../model/presets.ts";
import type { Method } from "../../solvers/methods.ts";
import type { Solution, SolveOptions } from "../../solvers/solver.ts";

const STEPS_PER_PERIOD = 256;
/** An even number of steps. Narrower bins would be mostly noise in the troughs of the rate. */
const STEPS_PER_BIN = 8;
/** Enough maxima to show the decay; the Langevin paths cost in proportion. */
const PERIODS: Record<PresetName, number> = { "paper-slow": 2.5, "paper-fast": 5.5 };

/** A curve in a figure, which for Langevin is a histogram. */
interface Trace {
  t: number[];
  density: number[];
  rate: number[];
}

export interface SetRun {
  name: PresetName;
  /** The parameters, in words. */
  title: string;
  problem: JsonProblem;
  period: number;
  comparison: Comparison;
  solutions: Record<Method, Solution>;
  /** The indices of the grid at which the bins are centred. */
  bins: number[];
  /** `relativeError` is one standard error of the rate. */
  histogram: Trace & { relativeError: number[] };
}

/** What a histogram shows of a survival curve: the loss over each bin, over P at its centre. */
export function binned(
  { t }: Solution,
  survival: (index: number) => number,
  bins: number[],
): Trace {
  const half = STEPS_PER_BIN / 2;
  const density = bins.map((i) => (survival(i - half) - survival(i + half)) / t[STEPS_PER_BIN]);
  return { t: bins.map((i) => t[i]), density, rate: bins.map((i, k) => density[k] / survival(i)) };
}

function histogramOf(langevin: Solution, bins: number[]): SetRun["histogram"] {
  const { paths, times = [] } = langevin.sample!;
  const sorted = sortedTimes(times);
  const trace = binned(langevin, (i) => 1 - countIn(sorted, 0, langevin.t[i]) / paths, bins);
  const counts = trace.density.map((density) => density * paths * langevin.t[STEPS_PER_BIN]);
  return { ...trace, relativeError: counts.map((count) => 1 / Math.sqrt(count)) };
}

export async function runSet(name: PresetName, options: SolveOptions): Promise<SetRun> {
  const { low, high, omega = NaN } = PRESET_RANGES[name];
  const problem = preset(name);
  const period = 2 * Math.PI / omega;
  const grid = { tMax: PERIODS[name] * period, step: period / STEPS_PER_PERIOD };
  const comparison = await compareMethods(problem, { ...options, ...grid });
  const solutions = Object.fromEntries(
    comparison.methods.map(({ method, solution }) => [method, solution]),
  ) as Record<Method, Solution>;
  const bins = [...solutions.langevin.t.keys()].filter((i) =>
    i % STEPS_PER_BIN === STEPS_PER_BIN / 2
  );
  const histogram = histogramOf(solutions.langevin, bins);
  const title = `ΔU/D from ${low} to ${high}, ω = ${omega}`;
  return { name, title, problem, period, comparison, solutions, bins, histogram };
}

/** The curves of a method as the figures show them. */
export function traceOf(run: SetRun, method: Method): Trace {
  if (method === "langevin") return run.histogram;
  const { t, density, rate } = run.solutions[method];
  return { t: [...t], density: [...density], rate: [...rate] };
}
