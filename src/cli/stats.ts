import { csvChunks, resultChunks } from "../io/formats.ts";
import { passageStatistics } from "../analysis/moments/passage_statistics.ts";
import type { Arguments, Command, ExitCode } from "./command.ts";
import { outputFlags, readOutput } from "./output_flags.ts";
import { PROBLEM_FLAGS, readProblem } from "./problem_flags.ts";
import { warn } from "./terminal.ts";
import { readClock, refuseIdleReset, UNIT_FLAGS } from "./unit_flags.ts";

const FORMATS = ["json", "csv"] as const;

/** The power of the unit of time in each number that has one. */
const TIME_POWERS: Record<string, 1 | 2 | -1> = {
  mean: 1,
  variance: 2,
  decayRate: -1,
  upperMean: 1,
  lowerMean: 1,
};

/** A column's name, with its unit if it has one. */
function heading(key: string, unit?: string): string {
  if (!unit || !(key in TIME_POWERS)) return key;
  return key + { 1: `_${unit}`, 2: `_${unit}2`, [-1]: `_per_${unit}` }[TIME_POWERS[key]];
}

async function run(args: Arguments): Promise<ExitCode> {
  const problem = await readProblem(args);
  refuseIdleReset(args);
  const { tau, unit } = readClock(args);
  const tol = args.number("tol", { above: 0, below: 1 });
  const output = await readOutput(args, FORMATS);

  const { converged, warnings, ...statistics } = passageStatistics(problem, { tol });
  const numbers = Object.entries(statistics).map(([key, x]): [string, number] => {
    const scaled = x * tau ** (TIME_POWERS[key] ?? 0);
    // JSON would turn Infinity into the largest double, which would pass for a value.
    return [key, scaled === Infinity && key in TIME_POWERS ? NaN : scaled];
  });
  // A table gets the probability only where it can be other than 1.
  const isPlain = problem.lower === undefined && (problem.leak ?? 1) > 0 &&
    statistics.probability === 1;
  const columns = numbers.filter(([key]) => key !== "probability" || !isPlain);
  await output.write(
    output.format === "json"
      ? resultChunks({
        problem,
        timeUnit: unit,
        ...Object.fromEntries(numbers),
        converged,
        warnings,
      })
      : csvChunks(Object.fromEntries(columns.map(([key, x]) => [heading(key, unit), [x]]))),
  );
  warn(warnings);
  return converged ? 0 : 1;
}

export const command: Command = {
  description: "Prints the mean, variance and coefficient of variation of the first-passage time " +
    "over its whole tail, the rate at which that tail decays, and the probability and mean time " +
    "of each bound. Where passage is not certain, a warning says so, and the moments are those of " +
    "the paths that end. A value that is infinite or not known is NaN in CSV and null in JSON, " +
    "with a warning. The exit status is 1 if the tolerance is not reached.",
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
    "stats --leak 0 --noise 0.5 --offset 1 --start 0 --lower -1",
  ],
  run,
};
