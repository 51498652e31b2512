import { compareMethods, type Comparison } from "../analysis/compare.ts";
import { csvChunks, resultChunks } from "../io/formats.ts";
import { withUnits } from "../io/solution_file.ts";
import type { FullProblem } from "../model/problem.ts";
import type { TimeUnit } from "../model/quantity.ts";
import { comparisonText } from "../report/comparison.ts";
import { comparisonChart } from "../report/plot/solution_chart.ts";
import { methodsOfKind } from "../solvers/methods.ts";
import { stretchSolution } from "../solvers/physical_time.ts";
import { CURVE_NAMES } from "../solvers/solver.ts";
import type { Arguments, Command, ExitCode } from "./command.ts";
import { outputFlags, PLOT_FLAG, readOutput, readPlot } from "./output_flags.ts";
import { problemFacts } from "./problem_facts.ts";
import { PROBLEM_FLAGS, readProblem } from "./problem_flags.ts";
import { GRID_FLAGS, LANGEVIN_FLAGS, readSolveOptions } from "./solver_flags.ts";
import { warn, withProgress } from "./terminal.ts";
import { type Clock, readClock, refuseIdleReset, UNIT_FLAGS } from "./unit_flags.ts";

const FORMATS = ["text", "json", "csv"] as const;

function toJson(problem: FullProblem, { passed, methods }: Comparison): Iterable<string> {
  return resultChunks({
    problem,
    passed,
    methods: methods.map(({ solution, ...report }) => {
      const { errorEstimate, seconds, seed, warnings } = solution ?? {};
      return { ...report, errorEstimate, seconds, seed, warnings };
    }),
  });
}

function toCsv({ methods }: Comparison, unit?: TimeUnit): Iterable<string> {
  const columns: Record<string, Float64Array> = { t: methods[0].solution!.t };
  for (const curve of CURVE_NAMES) {
    for (const { method, solution } of methods) {
      const values = solution?.[curve];
      if (values) columns[`${curve}_${method.replaceAll("-", "_")}`] = values;
    }
  }
  return csvChunks(withUnits(columns, unit));
}

/** A refusal without the method's name, and without a remedy that is no use in a comparison. */
function leftOut(method: string, refusal: string): string {
  return `left out: ${refusal.split("; ")[0].replace(method, "the method")}`;
}

/** The three formulas share their assumptions, so a warning is shown once for all who raise it. */
function warnOnce({ methods }: Comparison): void {
  const raised = methods.flatMap(({ method, note, solution }) =>
    (solution?.warnings ?? [leftOut(method, note)]).map((warning) => ({ method, warning }))
  );
  for (const [warning, group] of Map.groupBy(raised, ({ warning }) => warning)) {
    warn([warning], group.map(({ method }) => method).join(", "));
  }
}

function onClock(comparison: Comparison, { tau, unit }: Clock): Comparison {
  const methods = comparison.methods.map(({ solution, note, ...report }) => ({
    ...report,
    note: unit ? note.replace(/\bt = [\d.e+-]+/g, "$& tau") : note,
    solution: solution && stretchSolution(solution, tau),
  }));
  return { ...comparison, methods };
}

async function run(args: Arguments): Promise<ExitCode> {
  const problem = await readProblem(args);
  refuseIdleReset(args);
  const clock = readClock(args);
  const options = readSolveOptions(args);
  const output = readOutput(args, FORMATS);
  const plot = readPlot(args);
  const comparison = await withProgress(
    "compare",
    async (onProgress) => onClock(await compareMethods(problem, { ...options, onProgress }), clock),
  );
  warnOnce(comparison);
  const writers = { text: comparisonText, csv: toCsv, json: () => toJson(problem, comparison) };
  await output.write(writers[output.format](comparison, clock.unit));
  await plot?.(comparisonChart(comparison, clock.unit, problem), problemFacts(args, problem));
  return comparison.passed ? 0 : 1;
}

export const command: Command = {
  description: "Solves one problem by every method. The verdict covers the numerical ones: " +
    methodsOfKind("deterministic").join(" and ") +
    " must reach the tolerance and agree within their error estimates, " +
    "and Langevin's passage times must pass a statistical test. The approximations only show " +
    "their error. CSV gives all the curves side by side.",
  flags: {
    Problem: PROBLEM_FLAGS,
    Accuracy: GRID_FLAGS,
    "For langevin": LANGEVIN_FLAGS,
    "Physical units": UNIT_FLAGS,
    Output: { ...outputFlags(FORMATS), ...PLOT_FLAG },
  },
  examples: [
    "compare --preset paper-fast",
    "compare --noise 0.02 --offset 1.3 --start 0 --t-max 6 --format json",
  ],
  run,
};
