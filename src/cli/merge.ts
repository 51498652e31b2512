import { type FitPart, joinFitParts } from "../fit/groups.ts";
import { joinParts, type SweepPart } from "../sweep/shards.ts";
import { type PathsPart, readShardFile } from "../io/shard_file.ts";
import { SOLUTION_FORMATS } from "../io/solution_file.ts";
import { InputError } from "../model/errors.ts";
import { parseProblem } from "../model/problem.ts";
import { mergeShards } from "../solvers/langevin/shards.ts";
import type { Arguments, Command, ExitCode } from "./command.ts";
import { FIT_FORMATS, presentFits } from "./fit/output.ts";
import { outputFlags, PLOT_FLAG, readOutput } from "./output_flags.ts";
import { readSolutionOutput, TIMES_FLAG } from "./solution_output.ts";
import { readSweepOutput, reportTrouble } from "./sweep_output.ts";

async function mergeSweep(args: Arguments, parts: SweepPart[]): Promise<ExitCode> {
  if (args.has("times")) {
    throw new InputError("--times is for Langevin shards, not for a sweep; drop it");
  }
  const write = readSweepOutput(args, parts[0].sweep);
  const results = joinParts(parts);
  await write(results);
  return reportTrouble(parts[0].sweep, results);
}

async function mergePaths(args: Arguments, parts: PathsPart[]): Promise<ExitCode> {
  const [{ tau, unit, tally }] = parts;
  if (parts.some((part) => part.tau !== tau || part.unit !== unit)) {
    throw new InputError("the shards differ in their membrane time; give the shards of one run");
  }
  const present = readSolutionOutput(args);
  const solution = mergeShards(parts.map((part) => part.tally));
  if (args.has("times") && !solution.sample?.times) {
    throw new InputError("these shards kept no passage times; make them with --keep-times");
  }
  return await present(parseProblem(Object(tally).problem), solution, { tau, unit });
}

async function mergeFits(args: Arguments, parts: FitPart[]): Promise<ExitCode> {
  const idle = ["times", "plot"].find((name) => args.has(name));
  if (idle) throw new InputError(`--${idle} is not for the shards of a fit; drop it`);
  return await presentFits(readOutput(args, FIT_FORMATS), parts[0].fit, joinFitParts(parts));
}

async function run(args: Arguments): Promise<ExitCode> {
  const parts: (SweepPart | PathsPart | FitPart)[] = [];
  for (const path of args.operands) parts.push(await readShardFile(path));
  const fits = parts.filter((part) => "fit" in part);
  if (fits.length === parts.length) return await mergeFits(args, fits);
  if (fits.length > 0) {
    throw new InputError(
      `${fits[0].name} is of a fit and the other shards are not; merge them apart`,
    );
  }
  const sweeps = parts.filter((part) => "sweep" in part);
  const paths = parts.filter((part) => "tally" in part);
  if (sweeps.length > 0 && paths.length > 0) {
    throw new InputError(
      `${sweeps[0].name} is of a sweep and does not match the Langevin shards; merge them apart`,
    );
  }
  return await (sweeps.length > 0 ? mergeSweep(args, sweeps) : mergePaths(args, paths));
}

export const command: Command = {
  operands: "FILE...",
  description: "Joins the shards of a sweep, a fit or a Langevin solve, into what the single run " +
    "would have printed, byte for byte (except for `seconds` in the JSON). The files " +
    "may come in any order. Missing, repeated, unfinished or mismatched shards are refused.",
  flags: {
    Output: { ...outputFlags(SOLUTION_FORMATS), ...PLOT_FLAG },
    "For Langevin shards": TIMES_FLAG,
  },
  examples: ["merge part-1.jsonl part-2.jsonl --out result.csv"],
  run,
};
