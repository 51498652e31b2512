import { measurePoints, type PointResult } from "../sweep/measure.ts";
import { missingPoints } from "../sweep/shards.ts";
import type { Sweep } from "../sweep/sweep.ts";
import { Journal, journalPath } from "../io/journal.ts";
import { isStderr, isStdout, statIfPresent } from "../io/output.ts";
import { jsonLine, shardHeader } from "../io/shard_file.ts";
import { SOLUTION_FORMATS } from "../io/solution_file.ts";
import type { Shard } from "../model/shard.ts";
import { parseThreads } from "../parallel/pool.ts";
import { METHOD_NAMES } from "../solvers/methods.ts";
import type { Arguments, Command, ExitCode } from "./command.ts";
import { outputFlags, PLOT_FLAG, readShardOut } from "./output_flags.ts";
import { PROBLEM_FLAGS } from "./problem_flags.ts";
import { readShard, SHARD_FLAG } from "./shard_flag.ts";
import { GRID_FLAGS, LANGEVIN_FLAGS } from "./solver_flags.ts";
import { readSweep } from "./sweep_flags.ts";
import { readSweepOutput, reportTrouble, type SweepWriter } from "./sweep_output.ts";
import { say, withProgress } from "./terminal.ts";
import { UNIT_FLAGS } from "./unit_flags.ts";
import { VARY_FLAG } from "./vary_flag.ts";

/** A device such as /dev/null has no place for a journal beside it. */
async function openJournal(
  args: Arguments,
  sweep: Sweep,
  shard: Shard,
): Promise<Journal | undefined> {
  const out = args.text("out") ?? "-";
  if (isStdout(out) || isStderr(out) || (await statIfPresent(out))?.isFile === false) return;
  return await Journal.open(out, sweep, shard, args.has("discard-stale"));
}

function readShardOutput(args: Arguments, sweep: Sweep, shard: Shard): SweepWriter {
  const output = readShardOut(args);
  return (results) => output.write([shardHeader({ sweep, shard }), ...results.map(jsonLine)]);
}

async function run(args: Arguments): Promise<ExitCode> {
  const sweep = await readSweep(args);
  const given = readShard(args, ["format", "plot"]);
  const shard = given ?? { index: 1, count: 1 };
  const threads = parseThreads({ threads: args.number("threads") });
  const write = given ? readShardOutput(args, sweep, shard) : readSweepOutput(args, sweep);

  using journal = await openJournal(args, sweep, shard);
  const results: PointResult[] = [...journal?.earlier ?? []];
  const missing = missingPoints({ name: journalPath(args.text("out")!), sweep, shard, results });
  const total = results.length + missing.length;
  if (results.length > 0) say(`resuming: ${results.length} of ${total} points are done`);
  await withProgress("sweep", (onProgress) =>
    measurePoints(sweep, missing, threads, (result) => {
      journal?.append(result);
      onProgress(results.push(result) / total);
    }));
  results.sort((a, b) => a.index - b.index);
  await write(results);
  await journal?.remove();
  return reportTrouble(sweep, results);
}

const { format, out } = outputFlags(SOLUTION_FORMATS);

export const command: Command = {
  description:
    `Solves every point of a parameter grid, on all cores. A point gives the statistics of
fpt stats, and a neuron's firing rate in Hz, or with --t-max the curves of fpt solve. The exit status
is 1 if any point missed the tolerance or was refused; its row says which. --plot draws lines for one
axis and heat maps for two.

With --out FILE, finished points are kept in FILE.partial, so the same command goes on from where a
killed one stopped.`,
  flags: {
    Grid: {
      ...VARY_FLAG,
      ...SHARD_FLAG,
      "discard-stale": { help: "begin afresh if FILE.partial is damaged or of another sweep" },
    },
    "Problem, before the axes change it": PROBLEM_FLAGS,
    "Physical units": UNIT_FLAGS,
    Method: {
      method: { value: "M", help: `for curves: ${METHOD_NAMES.join(", ")}; default volterra` },
      ...GRID_FLAGS,
      "t-max": { value: "T", help: "give curves up to this time, in place of statistics" },
      threads: LANGEVIN_FLAGS.threads,
    },
    "For langevin": {
      paths: LANGEVIN_FLAGS.paths,
      dt: LANGEVIN_FLAGS.dt,
      scheme: LANGEVIN_FLAGS.scheme,
      seed: { value: "S", help: "point k, counted from 0, has the seed S + k; default 1" },
    },
    Output: { format, out: { ...out, writes: { beside: journalPath } }, ...PLOT_FLAG },
  },
  examples: [
    "sweep --preset paper-fast --vary omega=0.1:1:4:log --vary barrier=3,4",
    "sweep --noise 0.1 --start 0 --vary offset=0:1.5:4 --t-max 10 --step 1 --format json",
    "sweep --tau 10ms --rest -65mV --threshold -50mV --reset -65mV --refractory 2ms " +
    "--noise-sigma 3mV --vary offset=10mV:30mV:21 --plot rate.svg",
    "sweep --preset paper-fast --vary omega=0.1:1:10 --shard 1/2 --out part-1.jsonl",
  ],
  run,
};
