import { csvChunks, resultChunks } from "../io/formats.ts";
import { passageStatistics } from "../analysis/moments/passage_statistics.ts";
import type { Arguments, Command, ExitCode } from "./command.ts";
import { outputFlags, readOutput } from "./output_flags.ts";
import { PROBLEM_FLAGS, readProblem } from "./problem_flags.ts";
import { warn } from "./terminal.ts";
import { readClock, refuseIdleReset, UNIT_FLAGS } from "./unit_flags.ts";

const FORMATS = ["json", "csv"] as const;

/** A column's name, with its unit if it has one. */
function heading(key: string, unit?: string): string {
  const suffix = { mean: `_${unit}`, variance: `_${unit}2`, decayRate: `_per_${unit}` }[key];
  return unit && suffix ? key + suffix : key;
}

async function run(args: Arguments): Promise<ExitCode> {
  const problem = await readProblem(args);
  refuseIdleReset(args);
  const { tau, unit } = readClock(args);
  const tol = args.number("tol", { above: 0, below: 1 });
  const output = await readOutput(args, FORMATS);

  const { converged, warnings, ...numbers } = passageStatistics(problem, { tol });
  numbers.mean *= tau;
  numbers.variance *= tau ** 2;
  numbers.decayRate /= tau;
  // JSON would turn Infinity into the largest double, which would pass for a value.
  if (numbers.variance === Infinity) numbers.variance = NaN;
  await output.write(
    output.format === "json"
      ? resultChunks({ problem, timeUnit: unit, ...numbers, converged, warnings })
      : csvChunks(
        Object.fromEntries(Object.entries(numbers).map(([key, x]) => [heading(key, unit), [x]])),
      ),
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
    "Physical units": UNIT_FLAGS,
    Output: outputFlags(FORMATS),
  },
  examples: [
    "stats --preset paper-fast",
    "stats --noise 0.01 --offset 1.5 --start 0 --format csv",
    "stats --barrier 40,45 --omega 0.5 --tol 1e-10",
  ],
  run,
};
