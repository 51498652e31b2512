import { csvChunks } from "../io/formats.ts";
import { writeOutput } from "../io/output.ts";
import { SOLUTION_FORMATS, solutionChunks, withUnits } from "../io/solution_file.ts";
import { InputError } from "../model/errors.ts";
import { solutionChart } from "../report/plot/solution_chart.ts";
import { METHOD_NAMES, solve } from "../solvers/methods.ts";
import { stretchSolution } from "../solvers/physical_time.ts";
import type { Solution } from "../solvers/solver.ts";
import type { Arguments, Command, ExitCode, Flags } from "./command.ts";
import { outputFlags, readOutput, readOutputPath } from "./output_flags.ts";
import { PLOT_FLAG, readPlot } from "./plot_flag.ts";
import { PROBLEM_FLAGS, readProblem } from "./problem_flags.ts";
import { GRID_FLAGS, LANGEVIN_FLAGS, readSolveOptions } from "./solver_flags.ts";
import { say, warn, withProgress } from "./terminal.ts";
import { readClock, refuseIdleReset, UNIT_FLAGS } from "./unit_flags.ts";

const SAMPLING_FLAGS: Flags = {
  ...LANGEVIN_FLAGS,
  times: { value: "FILE", help: "also write the passage times here, one to a line" },
};

/** What CSV has no room for. */
function summary({ method, errorEstimate, seconds, seed, sample }: Solution): string {
  const sampling = sample &&
    `; ${sample.paths} paths, ${sample.survivors} survivors, dt ${sample.dt}, seed ${seed}`;
  return `${method}: error estimate ${errorEstimate.toExponential(1)} ` +
    `in ${seconds.toPrecision(2)} s${sampling ?? ""}`;
}

async function run(args: Arguments): Promise<ExitCode> {
  const method = args.choice("method", METHOD_NAMES) ?? "volterra";
  const misplaced = method !== "langevin" && Object.keys(SAMPLING_FLAGS).find((x) => args.has(x));
  if (misplaced) {
    throw new InputError(`--${misplaced} is not for ${method}; add --method langevin or drop it`);
  }
  const problem = await readProblem(args);
  refuseIdleReset(args);
  const { tau, unit } = readClock(args);
  const options = { ...readSolveOptions(args), method, keepTimes: args.has("times") };
  const output = await readOutput(args, SOLUTION_FORMATS);
  const timesPath = await readOutputPath(args, "times");
  const plot = await readPlot(args);

  const solution = await withProgress(
    method,
    async (onProgress) => stretchSolution(await solve(problem, { ...options, onProgress }), tau),
  );
  const times = solution.sample?.times;
  if (times) await writeOutput(timesPath, csvChunks(withUnits({ time: times }, unit)));
  await output.write(solutionChunks(output.format, problem, solution, unit));
  await plot?.(solutionChart(solution, unit));
  if (output.format === "csv") say(summary(solution));
  warn(solution.warnings);
  return solution.converged ? 0 : 1;
}

export const command: Command = {
  description: "Prints the first-passage density, the survival and the escape rate at the times " +
    "0, H, ... T. A rate that is not known is NaN in CSV and null in JSON. The exit status is 1 " +
    "if the tolerance is not reached.",
  flags: {
    Problem: PROBLEM_FLAGS,
    Method: {
      method: { value: "M", help: `${METHOD_NAMES.join(", ")}; default volterra` },
      ...GRID_FLAGS,
    },
    "For langevin": SAMPLING_FLAGS,
    "Physical units": UNIT_FLAGS,
    Output: { ...outputFlags(SOLUTION_FORMATS), ...PLOT_FLAG },
  },
  examples: [
    "solve --preset paper-fast --t-max 100 --step 0.25",
    "solve --barrier 5,8 --omega 0.05 --method fokker-planck --tol 1e-10 --format json",
    "solve --noise 0.1 --offset 0.4 --start -0.5 --method langevin --paths 1e5 --seed 7",
    "solve --tau 10ms --rest -65mV --threshold -50mV --reset -65mV --offset 12mV " +
    "--noise-sigma 3mV --t-max 200ms",
  ],
  run,
};
