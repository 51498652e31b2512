import { csvChunks, jsonChunks } from "../io/formats.ts";
import { passageStatistics } from "../theory/passage_statistics.ts";
import type { Arguments, Command, ExitCode } from "./command.ts";
import { outputFlags, readOutput } from "./output_flags.ts";
import { PROBLEM_FLAGS, readProblem } from "./problem_flags.ts";
import { warn } from "./terminal.ts";

const FORMATS = ["csv", "json"] as const;

async function run(args: Arguments): Promise<ExitCode> {
  const problem = await readProblem(args);
  const tol = args.number("tol", { above: 0, below: 1 });
  const output = await readOutput(args, FORMATS);

  const { converged, warnings, ...numbers } = passageStatistics(problem, { tol });
  // JSON would turn Infinity into the largest double, which would pass for a value.
  if (numbers.variance === Infinity) numbers.variance = NaN;
  await output.write(
    output.format === "json"
      ? jsonChunks({ problem, ...numbers, converged, warnings })
      : csvChunks(Object.fromEntries(Object.entries(numbers).map(([key, x]) => [key, [x]]))),
  );
  warn(warnings);
  return converged ? 0 : 1;
}

export const command: Command = {
  description: "Prints the mean, variance and coefficient of variation of the first-passage time " +
    "over its whole tail, and the rate at which that tail decays. The drive must be constant or " +
    "periodic, or become so. A value that is not known is NaN in CSV and null in JSON. The exit " +
    "status is 1 if the tolerance is not reached.",
  flags: {
    Problem: PROBLEM_FLAGS,
    Method: { tol: { value: "E", help: "the largest relative error allowed; default 1e-8" } },
    Output: outputFlags(FORMATS),
  },
  examples: [
    "stats --preset paper-fast",
    "stats --noise 0.01 --offset 1.5 --start 0 --format json",
    "stats --barrier 40,45 --omega 0.5 --tol 1e-10",
  ],
  run,
};
