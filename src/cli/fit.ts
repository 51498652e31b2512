import { fitStudy } from "../fit/fit_study.ts";
import { type FitRun, type GroupFit, shareOf } from "../fit/groups.ts";
import type { FitOptions } from "../fit/result.ts";
import { Runner } from "../fit/runner.ts";
import type { Group } from "../io/data/table.ts";
import { InputError } from "../model/errors.ts";
import { parseThreads } from "../parallel/pool.ts";
import { groupName } from "../report/fit.ts";
import type { Arguments, Command, ExitCode } from "./command.ts";
import { DATA_FLAGS, FILE_UNIT_FLAGS } from "./data_flags.ts";
import { TIMING_FLAGS } from "./fit/flag_account.ts";
import { readFreeSubject } from "./fit/free_study.ts";
import { readModelSubject } from "./fit/model_study.ts";
import {
  chartOf,
  type Drawn,
  factsOf,
  FIT_FORMATS,
  MOST_PANELS,
  presentFits,
  statusOf,
} from "./fit/output.ts";
import type { Subject } from "./fit/subject.ts";
import { outputFlags, PLOT_FLAG, readOutput, readPlot } from "./output_flags.ts";
import { PROBLEM_FLAGS } from "./problem_flags.ts";
import { readShard, SHARD_FLAG } from "./shard_flag.ts";
import { warn, withProgress } from "./terminal.ts";

function readSubject(args: Arguments, by: string[]): Promise<Subject> {
  if (args.has("free") && args.has("model")) {
    throw new InputError("--free and --model are both given; the model file says what is free");
  }
  if (args.has("free")) return readFreeSubject(args, by);
  if (args.has("model")) return readModelSubject(args, by);
  throw new InputError(
    "no parameter is free; give some, as in --free offset,noise, or --model FILE",
  );
}

/** Fits as many groups at a time as there are threads. A group that cannot be fitted stops no other. */
async function fitGroups(
  subject: Subject,
  by: string[],
  groups: Partial<Group>[],
  options: FitOptions,
): Promise<{ results: GroupFit[]; drawn: Drawn[] }> {
  const threads = parseThreads(options);
  const runner = new Runner(threads);
  const [results, drawn, done]: [GroupFit[], Drawn[], number[]] = [[], [], []];
  const queue = groups.entries();
  let total = 0;
  async function work(): Promise<void> {
    for (const [i, { labels = [], rows }] of queue) {
      const onProgress = (fraction: number): void => {
        total += fraction - (done[i] ?? 0);
        done[i] = fraction;
        options.onProgress?.(Math.min(1, total / groups.length));
      };
      try {
        const study = subject.studyOf(rows);
        const fitted = await fitStudy(study, { ...options, onProgress }, runner);
        results[i] = { labels, result: fitted.result };
        if (i < MOST_PANELS) drawn[i] = { ...fitted, study, title: groupName(by, labels) };
      } catch (error) {
        if (by.length === 0 || !(error instanceof InputError)) throw error;
        results[i] = { labels, error: error.message };
        onProgress(1);
      }
    }
  }
  try {
    await Promise.all(Array.from({ length: Math.min(threads, groups.length) }, work));
  } finally {
    runner.close();
  }
  return { results, drawn: drawn.filter(Boolean) };
}

async function run(args: Arguments): Promise<ExitCode> {
  const options = {
    profile: args.has("profile") || undefined,
    alpha: args.number("alpha", { above: 0, below: 1 }),
    starts: args.number("starts", { min: 1, max: 1000, integer: true }),
    threads: parseThreads({ threads: args.number("threads") }),
  };
  const by = args.text("by")?.split(",") ?? [];
  const shard = readShard(args, ["format"]);
  if (shard && (by.length === 0 || args.has("plot"))) {
    throw new InputError(
      "--shard deals out the groups of --by, and draws none; give --by and no --plot",
    );
  }
  const output = shard ? undefined : readOutput(args, FIT_FORMATS);
  const shardOutput = shard && readOutput(args, ["shard"]);
  const plot = readPlot(args);
  const subject = await readSubject(args, by);
  const { set, names, units } = subject;
  // A column without a role may still be one that the model or --by reads.
  const notes = set.notes.map((note) => note.replace("Not checked:", "The others are"));
  const run: FitRun = { by, names, units, notes };
  const all = by.length > 0 ? set.table.groups(by) : [{}];
  const { results, drawn } = await withProgress(
    "fit",
    (onProgress) =>
      fitGroups(subject, by, shard ? shareOf(all, shard) : all, { ...options, onProgress }),
  );
  if (shard) {
    const { fitShardLines } = await import("./fit/shard.ts");
    await shardOutput!.write(
      await fitShardLines(args, subject, { ...run, groups: all.length }, shard, results),
    );
    return statusOf(results);
  }
  const status = await presentFits(output!, run, results);
  if (plot && all.length > MOST_PANELS) warn([`the plot shows the first ${MOST_PANELS} groups`]);
  if (plot && drawn.length > 0) {
    await plot(chartOf(run, drawn, set.clock.unit), factsOf(run, drawn));
  }
  return status;
}

export const command: Command = {
  description:
    "Finds the parameters behind passage times, spike trains, or choices with reaction " +
    "times, by maximum likelihood. It gives their errors, and tests whether the fitted model " +
    "describes the data. FILE is read as by check.",
  operands: "FILE...",
  flags: {
    Fit: {
      free: {
        value: "A,B,…",
        help: "the flags to fit, as in offset,noise; such a flag is then a starting value, and " +
          "may be left out",
      },
      model: {
        value: "FILE",
        help:
          "instead, a model as JSON, whose numbers may be expressions in parameters and columns",
      },
      by: { value: "COLUMN", help: "fit each neuron or subject by itself; several as in A,B" },
      profile: {
        help: "take the intervals from the profile likelihood, at several times the cost",
      },
      alpha: { value: "P", help: "the chance of rejecting a right model; default 0.01" },
      starts: { value: "N", help: "how many points to climb from; default 1 to 3" },
      threads: { value: "N", help: "default: one for each core, once the fit has run for a while" },
      ...SHARD_FLAG,
    },
    Problem: { ...PROBLEM_FLAGS, ...TIMING_FLAGS },
    Data: DATA_FLAGS,
    "Units and spike trains": FILE_UNIT_FLAGS,
    Output: { ...outputFlags(FIT_FORMATS), ...PLOT_FLAG },
  },
  examples: [
    "fit times.txt --free offset,noise --start 0 --t-max 20",
    "fit spikes.csv --free offset,noise,amplitude,phase --omega 1 --reset 0",
    "fit spikes.dat --free offset,noise-sigma,refractory --tau 10ms --rest -65mV --threshold -50mV " +
    "--reset -65mV",
    "fit trials.csv --model model.json --by subject --out fits.csv",
  ],
  run,
};
