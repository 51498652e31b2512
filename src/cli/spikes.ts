import { resultChunks } from "../io/formats.ts";
import { hertz, inUnit, SPIKE_TABLES, type SpikeResult, spikeTable } from "../io/spike_file.ts";
import { InputError, UnsupportedError } from "../model/errors.ts";
import { defaultStart, type Problem } from "../model/problem.ts";
import { spikeChart } from "../report/plot/spike_chart.ts";
import { spikeSummary } from "../report/spike_summary.ts";
import { ANY_START, refuseLowerBound } from "../analysis/spikes/restart.ts";
import { simulateSpikes, type SpikeTrainOptions } from "../simulation/simulate.ts";
import { spikeStatistics, type SpikeStatisticsOptions } from "../analysis/spikes/statistics.ts";
import { DEFAULT_PHASES } from "../analysis/spikes/task.ts";
import type { Arguments, Command, ExitCode } from "./command.ts";
import { outputFlags, PLOT_FLAG, readOutput, readPlot } from "./output_flags.ts";
import { problemFacts } from "./problem_facts.ts";
import { PROBLEM_FLAGS, readProblem } from "./problem_flags.ts";
import {
  type Plan,
  readPlan,
  readRestart,
  readStatisticsOptions,
  readTrainOptions,
  STATISTICS_FLAGS,
  TRAIN_FLAGS,
} from "./spike_flags.ts";
import { cyclesPerPeriod, gridNotes, phasesFor } from "./spike_grids.ts";
import { say, warn, withProgress } from "./terminal.ts";
import { readClock, UNIT_FLAGS } from "./unit_flags.ts";

const FORMATS = ["csv", "json"] as const;

async function compute(
  problem: Problem,
  plan: Plan,
  options: { train: SpikeTrainOptions; statistics: SpikeStatisticsOptions },
  arePhasesOnlyDrawn: boolean,
): Promise<SpikeResult> {
  const simulate = (): ReturnType<typeof simulateSpikes> =>
    withProgress(
      "train",
      (onProgress) => simulateSpikes(problem, { ...options.train, onProgress }),
    );
  const solve = (): ReturnType<typeof spikeStatistics> => {
    const { statistics } = options;
    const drawn = arePhasesOnlyDrawn ? phasesFor(cyclesPerPeriod(problem, statistics)) : 0;
    const phases = statistics.phases ?? Math.max(DEFAULT_PHASES, drawn);
    return withProgress(
      "statistics",
      (onProgress) => spikeStatistics(problem, { ...statistics, phases, onProgress }),
    );
  };
  const needed = plan.statistics === "needed" ? await solve() : undefined;
  const train = plan.train ? await simulate() : undefined;
  if (plan.statistics !== "welcome") return { train, statistics: needed };
  try {
    return { train, statistics: await solve() };
  } catch (error) {
    if (!(error instanceof UnsupportedError)) throw error;
    train?.warnings.push(`only the train is given: ${error.message.split("; ")[0]}`);
    return { train };
  }
}

async function run(args: Arguments): Promise<ExitCode> {
  const clock = readClock(args);
  const restart = readRestart(args, clock);
  refuseLowerBound(args.has("lower"));
  const given = await readProblem(args, ANY_START);
  const problem = { ...given, start: given.start === ANY_START ? undefined : given.start };
  const output = await readOutput(args, FORMATS);
  const plan = readPlan(args, output.format === "json");
  const plot = await readPlot(args);
  const densities = plan.table !== "summary" || plot !== undefined;
  const options = {
    train: { ...restart, ...readTrainOptions(args, clock, given.leak) },
    statistics: { ...restart, ...readStatisticsOptions(args, clock), densities },
  };
  const lists = (table: Plan["table"]): boolean => output.format === "json" || plan.table === table;
  const computed = await compute(problem, plan, options, plot !== undefined && !lists("phases"));

  const result = inUnit({ ...computed, unit: clock.unit }, clock.tau);
  const { train, statistics, unit } = result;
  if (plan.table === "phases" && statistics?.period === null) {
    throw new InputError(
      "a drive without a period has no phase, and tones that repeat only after more than 2,000 " +
        "cycles count as having none; choose --table intervals or summary",
    );
  }
  const warnings = [...train?.warnings ?? [], ...statistics?.warnings ?? []];
  const restartLevel = restart.reset === "minimum"
    ? defaultStart(given.drive, given.leak)
    : restart.reset;
  await output.write(
    output.format === "csv" ? spikeTable(plan.table, result) : resultChunks({
      problem: { ...problem, start: problem.start ?? restartLevel },
      timeUnit: unit,
      reset: restart.reset,
      refractory: clock.time("refractory") ?? 0,
      firingRateHz: statistics && hertz(statistics.firingRate, unit),
      ...statistics,
      ...train,
      warnings,
    }),
  );
  await plot?.(spikeChart(train, statistics, unit), problemFacts(args, problem));
  if (output.format === "csv") spikeSummary(result).forEach((line) => say(line));
  if (statistics && (output.format === "csv" || plot)) {
    const shown = { phases: lists("phases") || !!plot, intervals: lists("intervals") || !!plot };
    const cycles = cyclesPerPeriod(problem, options.statistics);
    gridNotes(statistics, cycles, shown, unit).forEach((note) => say(`note: ${note}`));
  }
  warn(warnings);
  return statistics?.converged === false ? 1 : 0;
}

const { reset: _, refractory, ...OTHER_UNIT_FLAGS } = UNIT_FLAGS;

export const command: Command = {
  description: "A neuron that restarts after each spike while the drive runs on. By default this " +
    "computes, without sampling, the stationary interval density, firing-phase density, rate, CV " +
    "and vector strength, for a drive of constants, tones and periodic tables. The phase of a time t is 2 pi t/period. " +
    "The exit status is 1 if the tolerance is not reached.\n\n" +
    "Any of the flags for a train simulates one, for any drive. CSV then lists its spikes, which " +
    "fpt check reads; JSON and --plot show the train together with the statistics.",
  flags: {
    Problem: {
      ...PROBLEM_FLAGS,
      start: { value: "X", help: "x at the beginning of a train; default: as after a spike" },
    },
    Restart: {
      reset: {
        value: "X",
        help: "x after a spike, or minimum (default) for the paper's rule, I(t)/leak",
      },
      refractory,
    },
    Statistics: STATISTICS_FLAGS,
    "A train": TRAIN_FLAGS,
    Units: OTHER_UNIT_FLAGS,
    Output: {
      table: { value: "NAME", help: `what CSV holds: ${SPIKE_TABLES.join(", ")}` },
      ...outputFlags(FORMATS),
      ...PLOT_FLAG,
    },
  },
  examples: [
    "spikes --preset paper-fast --table summary",
    "spikes --preset paper-slow --method erf-rate --table phases",
    "spikes --noise 0.02 --offset 1.3 --amplitude 0.4 --omega 3 --reset 0 --refractory 0.2 " +
    "--t-max 5000 --seed 7 --out train.csv --plot spikes.svg",
    "spikes --tau 10ms --rest -65mV --threshold -50mV --reset -65mV --refractory 2ms " +
    "--offset 15mV --noise-sigma 1.2mV --table summary",
  ],
  run,
};
