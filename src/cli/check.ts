import { check } from "../check/check.ts";
import type { CheckData } from "../check/data.ts";
import { DATA_KINDS } from "../check/examine.ts";
import type { Verdict } from "../check/verdict.ts";
import { BIN_LABELS, type BinLabel } from "../io/data/bins.ts";
import { type DataFile, parseDataFile } from "../io/data/data_file.ts";
import { resultChunks } from "../io/formats.ts";
import { fileName, readTextFile } from "../io/text_file.ts";
import { InputError } from "../model/errors.ts";
import { HORIZON_RANGE } from "../model/grid.ts";
import { TIME_UNITS } from "../model/quantity.ts";
import { verdictChart } from "../report/plot/verdict_chart.ts";
import { verdictText } from "../report/verdict.ts";
import type { Arguments, Command, ExitCode } from "./command.ts";
import { outputFlags, PLOT_FLAG, readOutput, readPlot } from "./output_flags.ts";
import { PROBLEM_FLAGS, readProblem } from "./problem_flags.ts";
import {
  type Clock,
  readClock,
  readNeuron,
  readReset,
  refuseIdleReset,
  UNIT_FLAGS,
} from "./unit_flags.ts";

const FORMATS = ["text", "json"] as const;

async function readData(args: Arguments): Promise<DataFile> {
  const [path] = args.operands;
  if (path === "-" && args.text("problem") === "-") {
    throw new InputError("the data and the problem are both on stdin; put one in a file");
  }
  // A neuron always has a reset, so only a dimensionless one announces a spike train.
  const announcesSpikes = args.has("reset") && !readNeuron(args);
  const hints = {
    kind: args.choice("kind", DATA_KINDS) ?? (announcesSpikes ? "spikes" : undefined),
    columns: args.text("columns")?.split(","),
    bins: args.choice("bins", [...BIN_LABELS, "center"])?.replace("center", "centre") as BinLabel,
    paths: args.number("paths", { min: 1, max: Number.MAX_SAFE_INTEGER, integer: true }),
  };
  return parseDataFile(fileName(path), await readTextFile(path), hints);
}

/** The clock of the file. With a membrane time, the file's unit has to be stated somewhere. */
function fileClock(args: Arguments, { timeUnit }: DataFile): Clock {
  const stated = args.choice("time-unit", TIME_UNITS);
  if (stated && timeUnit && stated !== timeUnit) {
    throw new InputError(`--time-unit is ${stated} but the file says ${timeUnit}; correct one`);
  }
  if (args.has("tau") && !stated && !timeUnit) {
    throw new InputError("the file does not name its unit of time; give --time-unit ms, s or us");
  }
  return readClock(args, stated ?? timeUnit);
}

/** Completes the file's data with what only the flags can say. */
function completeData(args: Arguments, file: DataFile, clock: Clock): CheckData {
  const { data, paths } = file;
  const tMax = clock.time("t-max", HORIZON_RANGE) ?? file.tMax;
  if (data.kind !== "spikes") {
    refuseIdleReset(args);
    if (data.kind === "curve") return data;
    return data.kind === "times" ? { ...data, paths, tMax } : { ...data, paths };
  }
  const reset = readReset(args);
  if (reset === undefined) {
    throw new InputError(
      "the file holds spike trains; give --reset, or --kind times if it does not",
    );
  }
  return { ...data, reset, refractory: clock.time("refractory", { min: 0 }), tMax };
}

const IDLE_FLAGS: Record<CheckData["kind"], string[]> = {
  curve: ["t-max", "paths", "bins", "alpha"],
  histogram: ["t-max"],
  times: ["bins"],
  spikes: ["paths", "bins", "start"],
};

/** Flags that had no effect, and other readings of a file that failed for no known reason. */
function readingNotes(args: Arguments, data: CheckData, { passed, causes }: Verdict): string[] {
  const idle = IDLE_FLAGS[data.kind].filter((name) => args.has(name));
  const notes = idle.map((name) => `--${name} has no bearing on data of this kind.`);
  if (passed || causes.length > 0 || args.has("kind")) return notes;
  if (data.kind === "curve") {
    notes.push("If the curve was counted from simulated paths, give their number with --paths.");
  }
  const rises = data.kind === "times" && data.times.length > 0 &&
    (data.times as Float64Array).every((t, i, all) => !(t < all[i - 1]));
  if (rises) notes.push("If these are the spikes of one neuron, give --kind spikes and --reset.");
  return notes;
}

async function run(args: Arguments): Promise<ExitCode> {
  const tol = args.number("tol", { above: 0, below: 1 });
  const alpha = args.number("alpha", { min: 1e-30, below: 1 });
  const output = await readOutput(args, FORMATS);
  if (args.text("out") === args.operands[0]) {
    throw new InputError("--out would overwrite the data; give another file");
  }
  const plot = await readPlot(args);
  // Spike trains need no start, and I(0) may lie past the threshold.
  const problem = await readProblem(args, readReset(args));
  const file = await readData(args);
  const clock = fileClock(args, file);
  const data = completeData(args, file, clock);

  const verdict = check(problem, data, { tol, alpha, tau: clock.tau, unit: clock.unit });
  verdict.notes = [...file.notes, ...verdict.notes, ...readingNotes(args, data, verdict)];
  await output.write(
    output.format === "text" ? verdictText(verdict) : resultChunks({
      problem,
      timeUnit: clock.unit,
      ...verdict,
    }),
  );
  await plot?.(verdictChart(verdict, clock.unit));
  return verdict.passed ? 0 : 1;
}

export const command: Command = {
  description: "Checks saved output against the problem that it is meant to solve: a density or " +
    "survival curve on any grid, a histogram, a list of passage times, or spike trains. It gives a " +
    "verdict, the size and place of the deviation, the size of error that these data could show, " +
    "and after a failure a likely cause. FILE is a text table or JSON, or - for stdin.",
  operands: "FILE",
  flags: {
    Problem: PROBLEM_FLAGS,
    Data: {
      "t-max": { value: "T", help: "when the simulation or recording stopped" },
      paths: {
        value: "N",
        help: "the number of paths started, survivors included; it also marks a curve as counted " +
          "from paths",
      },
      kind: { value: "K", help: `${DATA_KINDS.join(", ")}; by default what the columns show` },
      columns: {
        value: "A,B,…",
        help: "what each column holds, as in t,density; - leaves one out",
      },
      bins: { value: "B", help: `${BIN_LABELS.join(", ")}: the point of its bin that a time is` },
    },
    Verdict: {
      tol: {
        value: "E",
        help:
          "the accuracy claimed: of the density as a fraction of its peak, and of the survival " +
          "absolutely; default 1e-4 for a curve, and only the sampling error for the others",
      },
      alpha: { value: "P", help: "the most chance of failing a correct sample; default 1e-4" },
    },
    "Units and spike trains": {
      ...UNIT_FLAGS,
      "time-unit": {
        value: "U",
        help: `${TIME_UNITS.join(", ")}: of the file, unless it says so itself`,
      },
    },
    Output: { ...outputFlags(FORMATS), ...PLOT_FLAG },
  },
  examples: [
    "check density.csv --preset paper-fast --tol 1e-6",
    "check times.txt --preset paper-fast --t-max 100 --paths 50000",
    "check spikes.dat --tau 10ms --rest -65mV --threshold -50mV --reset -65mV --refractory 2ms " +
    "--offset 15mV --noise-sigma 1.2mV",
  ],
  run,
};
