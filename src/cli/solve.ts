import { SOLUTION_FORMATS } from "../io/solution_file.ts";
import { InputError } from "../model/errors.ts";
import type { FullProblem } from "../model/problem.ts";
import type { Shard } from "../model/shard.ts";
import { METHOD_NAMES, solve } from "../solvers/methods.ts";
import type { SolveOptions } from "../solvers/solver.ts";
import { AT_FLAGS, readAt } from "./at_flags.ts";
import type { Arguments, Command, ExitCode, Flags } from "./command.ts";
import { outputFlags, PLOT_FLAG, readShardOut } from "./output_flags.ts";
import { PROBLEM_FLAGS, readProblem } from "./problem_flags.ts";
import { readShard, SHARD_FLAG } from "./shard_flag.ts";
import { readSolutionOutput, TIMES_FLAG } from "./solution_output.ts";
import { GRID_FLAGS, LANGEVIN_FLAGS, readSolveOptions } from "./solver_flags.ts";
import { warn, withProgress } from "./terminal.ts";
import { readClock, refuseIdleReset, UNIT_FLAGS } from "./unit_flags.ts";

const SAMPLING_FLAGS: Flags = {
  ...LANGEVIN_FLAGS,
  ...TIMES_FLAG,
  ...SHARD_FLAG,
  "keep-times": { help: "store the passage times in the shard, for fpt merge --times" },
};

async function writeShard(
  args: Arguments,
  problem: FullProblem,
  settings: SolveOptions,
  shard: Shard,
): Promise<ExitCode> {
  const options = { ...settings, keepTimes: args.has("keep-times") };
  const output = readShardOut(args);
  const { sampleShard } = await import("../solvers/langevin/shards.ts");
  const { shardHeader } = await import("../io/shard_file.ts");
  const tally = await withProgress(
    "langevin",
    (onProgress) => sampleShard(problem, { ...options, onProgress }, shard.index, shard.count),
  );
  const { tau, unit } = readClock(args);
  await output.write(shardHeader({ tally, tau, unit }));
  return 0;
}

/** One set of settings may serve a loop over all methods, but a file that is asked for must come. */
function checkSamplingFlags(args: Arguments, method: string): void {
  const given = Object.keys(SAMPLING_FLAGS).filter((name) => args.has(name));
  const unmet = given.find((name) => !(name in LANGEVIN_FLAGS));
  if (unmet) {
    throw new InputError(`--${unmet} is not for ${method}; add --method langevin or drop it`);
  }
  warn(given.map((name) => `--${name} has no effect on ${method}; it is for --method langevin`));
}

async function run(args: Arguments): Promise<ExitCode> {
  const method = args.choice("method", METHOD_NAMES) ?? "volterra";
  const problem = await readProblem(args);
  refuseIdleReset(args);
  const settings = readSolveOptions(args);
  if (method !== "langevin") checkSamplingFlags(args, method);
  const clock = readClock(args);
  const times = await readAt(args, clock);
  const request = { ...settings, at: times?.map((t) => t / clock.tau), log: args.has("log") };
  const shard = readShard(args, ["format", "times", "plot"]);
  if (shard) return await writeShard(args, problem, request, shard);
  if (args.has("keep-times")) {
    throw new InputError("--keep-times is for a shard; give --times FILE");
  }
  const options = { ...request, method, keepTimes: args.has("times") };
  const present = readSolutionOutput(args);
  const solution = await withProgress(
    method,
    (onProgress) => solve(problem, { ...options, onProgress }),
  );
  return await present(problem, solution, clock, times);
}

export const command: Command = {
  description: "Prints the first-passage density, the survival and the escape rate at the times " +
    "0, H, ... T, or at those of --at. A rate or logarithm that is not known is NaN in CSV and " +
    "null in JSON. The exit status is 1 if the tolerance is not reached.",
  flags: {
    Problem: PROBLEM_FLAGS,
    Method: {
      method: { value: "M", help: `${METHOD_NAMES.join(", ")}; default volterra` },
      ...GRID_FLAGS,
      ...AT_FLAGS,
    },
    "For langevin": SAMPLING_FLAGS,
    "Physical units": UNIT_FLAGS,
    Output: { ...outputFlags(SOLUTION_FORMATS), ...PLOT_FLAG },
  },
  examples: [
    "solve --preset paper-fast --t-max 100 --step 0.25",
    "solve --barrier 5,8 --omega 0.05 --method fokker-planck --tol 1e-10 --format json",
    "solve --noise 0.1 --offset 1.4 --start 0 --at 0.2,1,5 --log",
    "solve --noise 0.1 --offset 0.4 --start -0.5 --method langevin --paths 1e5 --seed 7",
    "solve --tau 10ms --rest -65mV --threshold -50mV --reset -65mV --offset 12mV " +
    "--noise-sigma 3mV --t-max 200ms",
  ],
  run,
};
