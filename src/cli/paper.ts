import { resultChunks } from "../io/formats.ts";
import { writeOutput } from "../io/output.ts";
import { requireWritableFolder, writeFolder } from "../io/output_folder.ts";
import { readTextFile } from "../io/text_file.ts";
import { InputError } from "../model/errors.ts";
import { measurePaper, PAPER_PATHS, type Stage } from "../report/paper/measure.ts";
import { GENERATOR_TAG, tally } from "../report/paper/page.ts";
import { FILE_NAMES, judgeClaims, PAGE_NAME, paperFiles } from "../report/paper/report.ts";
import { textTable } from "../report/text_table.ts";
import { parseThreads } from "../parallel/pool.ts";
import { parseSettings } from "../solvers/langevin/plan.ts";
import { requireStep } from "../solvers/langevin/time_scale.ts";
import type { Arguments, Command, ExitCode } from "./command.ts";
import { LANGEVIN_FLAGS, readSolveOptions } from "./solver_flags.ts";
import { say, warn, withProgress } from "./terminal.ts";

const stage: Stage = (label, task) => {
  if (!Deno.stderr.isTerminal()) say(`paper: ${label}`);
  return withProgress(label, task);
};

/** An earlier run may be replaced, but not a user's own files of the same names. */
async function readFolder(args: Arguments): Promise<string> {
  const folder = args.text("out");
  if (folder === undefined) throw new InputError("paper needs a folder; give --out DIR");
  const present = await requireWritableFolder(folder, FILE_NAMES);
  const isOurs = present.includes(PAGE_NAME) &&
    (await readTextFile(`${folder}/${PAGE_NAME}`)).includes(GENERATOR_TAG);
  if (present.length > 0 && !isOurs) {
    throw new InputError(
      `${JSON.stringify(folder)} holds ${present[0]}, but no page from fpt paper; ` +
        "move that file or give another folder",
    );
  }
  return folder.replace(/(?<=.)\/+$/, "");
}

async function run(args: Arguments): Promise<ExitCode> {
  const format = args.choice("format", ["text", "json"] as const) ?? "text";
  const options = readSolveOptions(args);
  requireStep(parseSettings(options).dt);
  parseThreads(options);
  const folder = await readFolder(args);

  const measurements = await measurePaper(options, stage);
  const claims = judgeClaims(measurements);
  await writeFolder(folder, await stage("drawing", () => paperFiles(measurements, claims)));

  const failed = [measurements.slow, measurements.fast].filter((set) => !set.comparison.passed);
  warn(failed.map(({ name }) => `the solvers disagree; see fpt compare --preset ${name}`));
  const passed = failed.length === 0;
  const files = FILE_NAMES.map((name) => `${folder}/${name}`);
  const table = textTable(claims.map(({ verdict, id, source }) => [verdict, id, source]));
  await writeOutput(
    undefined,
    format === "json"
      ? resultChunks({ passed, files, claims })
      : `${table}\n\n${tally(claims)}\nThe measurements and the figures are in ${files[0]}\n`,
  );
  return passed ? 0 : 1;
}

export const command: Command = {
  description: "Computes the five figures of Schindler, Talkner and Hänggi afresh, each as SVG " +
    "and CSV, and writes index.html, which sets the paper's claims beside what is measured. A " +
    "claim that fails is a result; the exit status is 1 only if our own solvers disagree.",
  flags: {
    Output: {
      out: {
        value: "DIR",
        help: "the folder, created if need be; its other files are left alone",
        writes: { inFolder: FILE_NAMES },
      },
      format: { value: "F", help: "of the verdicts on stdout: text (default), json" },
    },
    "For langevin": {
      paths: { value: "N", help: `paths for each parameter set; default ${PAPER_PATHS}` },
      seed: LANGEVIN_FLAGS.seed,
      threads: LANGEVIN_FLAGS.threads,
    },
  },
  examples: ["paper --out figures", "paper --out figures --paths 1e5 --format json"],
  run,
};
