import config from "../../deno.json" with { type: "json" };
import { writeOutput } from "../io/output.ts";
import { InputError } from "../model/errors.ts";
import { suggestion } from "../model/nearest_name.ts";
import { show } from "../model/validate.ts";
import { type Command, parseArguments } from "./command.ts";
import { guardFiles } from "./file_guard.ts";
import { commandHelp, definitionList } from "./help.ts";
import { say } from "./terminal.ts";

/** Each command loads on demand, so that `solve` does not wait for the packages of `paper`. */
const COMMANDS = new Map<string, [summary: string, load: () => Promise<{ command: Command }>]>([
  ["solve", ["density, survival and escape rate by one method", () => import("./solve.ts")]],
  ["compare", ["every method side by side, with a verdict", () => import("./compare.ts")]],
  ["rate", ["the escape rate over a constant barrier", () => import("./rate.ts")]],
  ["stats", ["mean, variance, CV and decay rate of the passage time", () => import("./stats.ts")]],
  ["spikes", ["spike trains, and their stationary statistics", () => import("./spikes.ts")]],
  ["check", ["a verdict on a saved curve, passage times or spikes", () => import("./check.ts")]],
  ["fit", ["the parameters behind times, spikes or choices", () => import("./fit.ts")]],
  ["verify", ["the property suite, on our solvers or on yours", () => import("./verify.ts")]],
  ["paper", ["the paper's figures, and its claims measured", () => import("./paper.ts")]],
  ["sweep", ["a grid of problems, on all cores or in shards", () => import("./sweep.ts")]],
  ["merge", ["joins the shards of a sweep or a Langevin run", () => import("./merge.ts")]],
  ["explore", ["a page with sliders, for a browser", () => import("./explore.ts")]],
  ["serve", ["our solvers for Python, R or any other language", () => import("./serve.ts")]],
]);

function overview(): string {
  return `Usage: fpt <command> [flags]

First-passage times of the driven leaky integrate-and-fire neuron,
dx = (-x + I(t)) dt + sqrt(2D) dW, to a stated accuracy.

Commands:
${definitionList([...COMMANDS].map(([name, [summary]]) => [name, summary]))}

Examples:
  fpt compare --preset paper-fast
  fpt solve --noise 0.1 --offset 0.4 --t-max 20 --step 0.1
  fpt solve --help

Results go to stdout or --out, everything else to stderr.
Exit status: 0 done or passed; 1 a check failed or the tolerance was not reached; 2 bad input.
`;
}

async function dispatch([name, ...words]: string[]): Promise<number> {
  const isHelp = (word: string): boolean => word === "--help" || word === "-h";
  if (name === "help" && words.length > 0) return await dispatch([words[0], "--help"]);
  if (name === "help" || isHelp(name) || name === "--version") {
    await writeOutput(undefined, name === "--version" ? `${config.version}\n` : overview());
    return 0;
  }
  const entry = COMMANDS.get(name);
  if (!entry) {
    const found = name === undefined ? "no command is given" : `${show(name)} is not a command`;
    const names = [...COMMANDS.keys()];
    throw new InputError(
      `${found}; choose one of ${names.join(", ")}, or --help` +
        suggestion(name, [...names, "--help", "--version"]),
    );
  }
  const { command } = await entry[1]();
  if (words.some(isHelp)) {
    await writeOutput(undefined, commandHelp(name, command));
    return 0;
  }
  const args = parseArguments(name, command, words);
  await guardFiles(command, args);
  return await command.run(args);
}

/** Runs one command line and returns its exit status. */
export async function main(words: string[]): Promise<number> {
  try {
    return await dispatch(words);
  } catch (error) {
    // Anything else is a fault of ours, and its stack trace is what a bug report needs.
    if (!(error instanceof InputError || error instanceof Deno.errors.NotCapable)) throw error;
    say(`error: ${error.message.replace(/\s*\n\s*/g, " ")}`);
    return 2;
  }
}
