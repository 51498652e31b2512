import { jsonChunks } from "../io/formats.ts";
import { RESULT_FORMAT_VERSION } from "../io/solution_file.ts";
import { hertz, inUnit, SPIKE_TABLES, type SpikeResult, spikeTable } from "../io/spike_file.ts";
import { InputError, UnsupportedError } from "../model/errors.ts";
import { HORIZON_RANGE } from "../model/grid.ts";
import { levelAt, type Problem } from "../model/problem.ts";
import { spikeChart } from "../report/plot/spike_chart.ts";
import { ANY_START, REFRACTORY_RANGE, type Restart } from "../theory/spikes/restart.ts";
import { simulateSpikes, type SpikeTrainOptions } from "../theory/spikes/simulate.ts";
import {
  SPIKE_METHODS,
  spikeStatistics,
  type SpikeStatisticsOptions,
} from "../theory/spikes/statistics.ts";
import type { Arguments, Command, ExitCode, Flags } from "./command.ts";
import { outputFlags, readOutput } from "./output_flags.ts";
import { PLOT_FLAG, readPlot } from "./plot_flag.ts";
import { PROBLEM_FLAGS, readProblem } from "./problem_flags.ts";
import { say, warn, withProgress } from "./terminal.ts";
import { type Clock, readClock, readNeuron, readReset, UNIT_FLAGS } from "./unit_flags.ts";

const FORMATS = ["csv", "json"] as const;
const DEFAULT_DURATION = 10_000;

const TRAIN_FLAGS: Flags = {
  "t-max": {
    value: "T",
    help: `how long a train runs; default ${DEFAULT_DURATION} membrane times`,
  },
  trains: { value: "N", help: "the number of independent neurons; default 1" },
  seed: { value: "S", help: "a whole number, which alone decides the result; default 1" },
  dt: {
    value: "DT",
    help: "a fixed time step; by default steps adapt and leave no measurable bias",
  },
};

const STATISTICS_FLAGS: Flags = {
  method: {
    value: "M",
    help: "volterra (default, exact); erf-rate, frozen-rate or corrected-rate for the rate " +
      "approximation; langevin for a train alone",
  },
  tol: {
    value: "E",
    help: "the largest error allowed: of each density as a fraction of its peak, of rate, mean " +
      "and CV relatively, and of the vector strength absolutely; default 1e-6 for volterra",
  },
  "interval-max": { value: "T", help: "the longest interval shown; moments cover the whole tail" },
  step: { value: "H", help: "spacing of the intervals shown, with no bearing on accuracy" },
  phases: { value: "N", help: "the number of phases shown; default 360" },
};

function readRestart(args: Arguments, clock: Clock): Required<Restart> {
  const isMinimum = args.text("reset") === "minimum" && !readNeuron(args);
  return {
    reset: isMinimum ? "minimum" : readReset(args) ?? "minimum",
    refractory: clock.modelTime("refractory", REFRACTORY_RANGE) ?? 0,
  };
}

function readTrainOptions(args: Arguments, clock: Clock): SpikeTrainOptions {
  return {
    tMax: clock.modelTime("t-max", HORIZON_RANGE) ?? DEFAULT_DURATION,
    trains: args.number("trains"),
    seed: args.number("seed"),
    dt: clock.modelTime("dt"),
  };
}

function readStatisticsOptions(args: Arguments, clock: Clock): SpikeStatisticsOptions {
  return {
    method: SPIKE_METHODS.find((name) => name === args.text("method")),
    tol: args.number("tol", { above: 0, below: 1 }),
    intervalMax: clock.modelTime("interval-max", HORIZON_RANGE),
    step: clock.modelTime("step", { above: 0 }),
    phases: args.number("phases"),
  };
}

/** The parts that the flags call for. Statistics that are "welcome" are left out if there are none. */
interface Plan {
  table: typeof SPIKE_TABLES[number];
  train: boolean;
  statistics: "needed" | "welcome" | "none";
}

function readPlan(args: Arguments, isJson: boolean): Plan {
  const isSampling = args.choice("method", [...SPIKE_METHODS, "langevin"]) === "langevin";
  const chosen = args.choice("table", SPIKE_TABLES);
  if (chosen && isJson) {
    throw new InputError("--table is for CSV; JSON has every table, so drop it");
  }
  const train = isSampling || chosen === "train" ||
    Object.keys(TRAIN_FLAGS).some((x) => args.has(x));
  const table = chosen ?? (train ? "train" : "intervals");
  const asking = table !== "train"
    ? `table ${table}`
    : Object.keys(STATISTICS_FLAGS).find((x) => args.has(x) && !(x === "method" && isSampling));
  if (asking && isSampling) {
    throw new InputError(
      `--${asking} is for the computed statistics; drop it or --method langevin`,
    );
  }
  const isWelcome = !isSampling && (isJson || args.has("plot"));
  return { table, train, statistics: asking ? "needed" : isWelcome ? "welcome" : "none" };
}

async function compute(
  problem: Problem,
  plan: Plan,
  options: { train: SpikeTrainOptions; statistics: SpikeStatisticsOptions },
): Promise<SpikeResult> {
  const simulate = (): ReturnType<typeof simulateSpikes> =>
    withProgress(
      "train",
      (onProgress) => simulateSpikes(problem, { ...options.train, onProgress }),
    );
  const solve = (): ReturnType<typeof spikeStatistics> =>
    withProgress(
      "statistics",
      (onProgress) => spikeStatistics(problem, { ...options.statistics, onProgress }),
    );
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

/** What CSV has no room for. */
function summary({ train, statistics, unit }: SpikeResult): string[] {
  const brief = (value: number): number => Number(value.toPrecision(6));
  const rate = (value: number): string =>
    `${brief(hertz(value, unit) ?? value)}${unit ? " Hz" : ""}`;
  const lines = [];
  if (train) {
    const { times: { length }, trains, tMax, seed } = train;
    lines.push(`langevin: ${length} spikes, rate ${rate(length / trains / tMax)}, seed ${seed}`);
  }
  if (statistics) {
    const { method, firingRate, meanInterval, cv, vectorStrength, meanPhase } = statistics;
    const facts = [
      `rate ${rate(firingRate)}`,
      `mean interval ${brief(meanInterval)}${unit ? ` ${unit}` : ""}`,
      `CV ${brief(cv)}`,
      vectorStrength !== null && `vector strength ${brief(vectorStrength)}`,
      meanPhase !== null && `mean phase ${brief(meanPhase)}`,
      `error estimate ${statistics.errorEstimate.toExponential(1)}`,
    ];
    lines.push(`${method}: ${facts.filter(Boolean).join(", ")}`);
  }
  return lines;
}

async function run(args: Arguments): Promise<ExitCode> {
  const clock = readClock(args);
  const restart = readRestart(args, clock);
  const given = await readProblem(args, ANY_START);
  const problem = { ...given, start: given.start === ANY_START ? undefined : given.start };
  const output = await readOutput(args, FORMATS);
  const plan = readPlan(args, output.format === "json");
  const plot = await readPlot(args);
  const computed = await compute(problem, plan, {
    train: { ...restart, ...readTrainOptions(args, clock) },
    statistics: { ...restart, ...readStatisticsOptions(args, clock) },
  });

  const result = inUnit({ ...computed, unit: clock.unit }, clock.tau);
  const { train, statistics, unit } = result;
  if (plan.table === "phases" && statistics?.period === null) {
    throw new InputError("a constant drive has no phase; choose --table intervals or summary");
  }
  const warnings = [...train?.warnings ?? [], ...statistics?.warnings ?? []];
  const restartLevel = restart.reset === "minimum" ? levelAt(given.drive, 0) : restart.reset;
  await output.write(
    output.format === "csv" ? spikeTable(plan.table, result) : jsonChunks({
      formatVersion: RESULT_FORMAT_VERSION,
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
  await plot?.(spikeChart(train, statistics, unit));
  if (output.format === "csv") summary(result).forEach((line) => say(line));
  warn(warnings);
  return statistics?.converged === false ? 1 : 0;
}

const { reset: _, refractory, ...OTHER_UNIT_FLAGS } = UNIT_FLAGS;

export const command: Command = {
  description: "A neuron that restarts after each spike while the drive runs on. By default this " +
    "computes, without sampling, the stationary interval density, firing-phase density, rate, CV " +
    "and vector strength, for a constant or periodic drive. The phase of a time t is 2 pi t/period. " +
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
        help: "x after a spike, or minimum (default) for the paper's rule, I(t)",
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
