import { judge } from "../io/data/judge.ts";
import { resultChunks } from "../io/formats.ts";
import { InputError } from "../model/errors.ts";
import { parseQuantity } from "../model/quantity.ts";
import { verdictChart } from "../report/plot/verdict_chart.ts";
import { verdictText } from "../report/verdict.ts";
import { hasProblem, summarise } from "./check_summary.ts";
import type { Arguments, Command, ExitCode } from "./command.ts";
import { DATA_FLAGS, FILE_UNIT_FLAGS, readDataSet, requireUsableUnder } from "./data_flags.ts";
import { outputFlags, PLOT_FLAG, readOutput, readPlot } from "./output_flags.ts";
import { problemFacts } from "./problem_facts.ts";
import { PROBLEM_FLAGS, readProblem } from "./problem_flags.ts";
import { readNeuron, readReset } from "./unit_flags.ts";

const FORMATS = ["text", "json"] as const;

/** A neuron's x runs from 0 at the reset to 1 at the threshold. */
function millivoltsOf(args: Arguments): number | undefined {
  if (!readNeuron(args)) return undefined;
  const [threshold, reset] = ["threshold", "reset"]
    .map((name) => parseQuantity(`--${name}`, args.text(name), "voltage"));
  return threshold - reset;
}

async function run(args: Arguments): Promise<ExitCode> {
  const tol = args.number("tol", { above: 0, below: 1 });
  const alpha = args.number("alpha", { min: 1e-30, below: 1 });
  const output = await readOutput(args, FORMATS);
  const plot = await readPlot(args);
  if (!hasProblem(args)) {
    const { text, facts } = await summarise(args);
    await output.write(output.format === "text" ? text : resultChunks(facts));
    // A script that forgot its problem must not take this for a pass.
    throw new InputError(
      "no problem is given, so nothing is checked; give --preset, --problem, --barrier or --noise",
    );
  }
  // Spike trains need no start, and I(0) may lie past the threshold.
  const problem = await readProblem(args, readReset(args));
  const set = await readDataSet(args);
  const { clock, columns } = set;
  requireUsableUnder(set, problem);

  const options = { tol, alpha, tau: clock.tau, unit: clock.unit, millivolts: millivoltsOf(args) };
  const verdict = judge(problem, set.whole, options);
  if (!verdict.passed && verdict.causes.length === 0 && set.kind === "curve" && !args.has("kind")) {
    verdict.notes.push(
      "If the curve was counted from simulated paths, give their number with --paths.",
    );
  }
  await output.write(
    output.format === "text" ? verdictText(verdict) : resultChunks({
      problem,
      timeUnit: clock.unit,
      columns,
      ...verdict,
    }),
  );
  await plot?.(verdictChart(verdict, clock.unit, problem), problemFacts(args, problem));
  return verdict.passed ? 0 : 1;
}

export const command: Command = {
  description: "Checks saved output against the problem that it is meant to solve: a density or " +
    "survival curve on any grid, a histogram, a list of passage times, or spike trains. It gives a " +
    "verdict, the size and place of the deviation, the size of error that these data could show, " +
    "and after a failure a likely cause. Without a problem it only summarises the data. " +
    "FILE is a text table, JSON, .npy, .npz, .mat or .xlsx, " +
    "gzipped or not, or - for stdin. Several files of times or spikes are joined.",
  operands: "FILE...",
  flags: {
    Problem: PROBLEM_FLAGS,
    Data: DATA_FLAGS,
    Verdict: {
      tol: {
        value: "E",
        help:
          "the accuracy claimed: of the density as a fraction of its peak, and of the survival " +
          "absolutely; default 1e-4 for a curve, and only the sampling error for the others",
      },
      alpha: { value: "P", help: "the most chance of failing a correct sample; default 1e-4" },
    },
    "Units and spike trains": FILE_UNIT_FLAGS,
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
