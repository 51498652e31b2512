/** The flags of `spikes`, and what they ask for. */
import { SPIKE_TABLES } from "../io/spike_file.ts";
import { InputError } from "../model/errors.ts";
import { HORIZON_RANGE } from "../model/grid.ts";
import { REFRACTORY_RANGE, type Restart } from "../analysis/spikes/restart.ts";
import type { SpikeTrainOptions } from "../simulation/simulate.ts";
import { SPIKE_METHODS, type SpikeStatisticsOptions } from "../analysis/spikes/statistics.ts";
import { FORMULA_NAMES } from "../theory/rate_formulas.ts";
import type { Arguments, Flags } from "./command.ts";
import { type Clock, readNeuron, readReset } from "./unit_flags.ts";

const DEFAULT_DURATION = 10_000;

export const TRAIN_FLAGS: Flags = {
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

export const STATISTICS_FLAGS: Flags = {
  method: {
    value: "M",
    help: `volterra (default, exact); ${FORMULA_NAMES.join(", ")} for the rate ` +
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

export function readRestart(args: Arguments, clock: Clock): Required<Restart> {
  const isMinimum = args.text("reset") === "minimum" && !readNeuron(args);
  return {
    reset: isMinimum ? "minimum" : readReset(args) ?? "minimum",
    refractory: clock.modelTime("refractory", REFRACTORY_RANGE) ?? 0,
  };
}

export function readTrainOptions(
  args: Arguments,
  clock: Clock,
  leak: number = 1,
): SpikeTrainOptions {
  return {
    tMax: clock.modelTime("t-max", HORIZON_RANGE) ?? DEFAULT_DURATION / Math.max(1, leak),
    trains: args.number("trains"),
    seed: args.number("seed"),
    dt: clock.modelTime("dt"),
  };
}

export function readStatisticsOptions(args: Arguments, clock: Clock): SpikeStatisticsOptions {
  return {
    method: SPIKE_METHODS.find((name) => name === args.text("method")),
    tol: args.number("tol", { above: 0, below: 1 }),
    intervalMax: clock.modelTime("interval-max", HORIZON_RANGE),
    step: clock.modelTime("step", { above: 0 }),
    phases: args.number("phases"),
  };
}

/** The parts that the flags call for. Statistics that are "welcome" are left out if there are none. */
export interface Plan {
  table: typeof SPIKE_TABLES[number];
  train: boolean;
  statistics: "needed" | "welcome" | "none";
}

export function readPlan(args: Arguments, isJson: boolean): Plan {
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
