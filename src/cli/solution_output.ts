import { csvChunks } from "../io/formats.ts";
import { SOLUTION_FORMATS, solutionChunks, withUnits } from "../io/solution_file.ts";
import type { FullProblem } from "../model/problem.ts";
import type { TimeUnit } from "../model/quantity.ts";
import { solutionChart } from "../report/plot/solution_chart.ts";
import { stretchSolution } from "../solvers/physical_time.ts";
import type { Solution } from "../solvers/solver.ts";
import type { Arguments, ExitCode, Flags } from "./command.ts";
import { outputAt, readOutput, readPlot } from "./output_flags.ts";
import { problemFacts } from "./problem_facts.ts";
import { say, warn } from "./terminal.ts";

export const TIMES_FLAG: Flags = {
  times: {
    value: "FILE",
    help:
      "also write the passage times here, one to a line; with --lower, a column upper is 1 or 0",
    writes: {},
  },
};

/**
 * With two bounds, `upper` is 1 for a passage at the threshold. The two lists are dealt together in
 * proportion, so that the first rows have the right share of each.
 */
function passageColumns(
  times: Float64Array,
  lowerTimes?: Float64Array,
): Record<string, Float64Array> {
  if (!lowerTimes) return { time: times };
  const rows = times.length + lowerTimes.length;
  const [time, upper] = [new Float64Array(rows), new Float64Array(rows)];
  for (let row = 0, taken = 0; row < rows; row++) {
    upper[row] = taken < Math.round((row + 1) / rows * times.length) ? 1 : 0;
    time[row] = upper[row] ? times[taken++] : lowerTimes[row - taken];
  }
  return { time, upper };
}

/** What CSV has no room for. */
function summary({ method, errorEstimate, seconds, seed, sample }: Solution): string {
  const sampling = sample &&
    `; ${sample.paths} paths, ${sample.survivors} survivors, dt ${sample.dt}, seed ${seed}`;
  return `${method}: error estimate ${errorEstimate.toExponential(1)} ` +
    `in ${seconds.toPrecision(2)} s${sampling ?? ""}`;
}

/** Writes a solution, which is in membrane times, on the user's clock. `at` are its times as typed. */
type Presenter = (
  problem: FullProblem,
  solution: Solution,
  clock: { tau: number; unit?: TimeUnit },
  at?: Float64Array,
) => Promise<ExitCode>;

/** Reads and checks `--format`, `--out`, `--times` and `--plot`, before any work is done. */
export function readSolutionOutput(args: Arguments): Presenter {
  const output = readOutput(args, SOLUTION_FORMATS);
  const [timesOutput] = args.all("times").map((path) => outputAt("times", path, ["csv"]));
  const plot = readPlot(args);
  return async (problem, unstretched, { tau, unit }, at) => {
    const solution = { ...stretchSolution(unstretched, tau), ...at && { t: at } };
    const { times, lowerTimes } = solution.sample ?? {};
    if (times && timesOutput) {
      await timesOutput.write(csvChunks(withUnits(passageColumns(times, lowerTimes), unit)));
    }
    await output.write(solutionChunks(output.format, problem, solution, unit));
    // A shard brings its clock along.
    const clock = unit && !args.has("tau") ? [`tau ${tau}${unit}`] : [];
    await plot?.(solutionChart(solution, unit, problem), [
      ...problemFacts(args, problem),
      ...clock,
    ]);
    if (output.format === "csv") say(summary(solution));
    warn(solution.warnings);
    return solution.converged ? 0 : 1;
  };
}
