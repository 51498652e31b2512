/** The flags that name an output, and the format that each file gets. */
import { endingOf, endingsOf, namesFormat } from "../io/endings.ts";
import { tsvChunks } from "../io/formats.ts";
import { isStdout, isStream, writeOutput } from "../io/output.ts";
import { InputError } from "../model/errors.ts";
import { show } from "../model/validate.ts";
import type { Chart } from "../report/plot/chart.ts";
import { renderSvg } from "../report/plot/render.ts";
import type { Arguments, Flags } from "./command.ts";
import { say, warn } from "./terminal.ts";

/** Whatever writes CSV gets TSV for nothing. */
function withTsv(formats: readonly string[]): string[] {
  return formats.includes("csv") ? [...formats, "tsv"] : [...formats];
}

/** `--out`, and `--format` if there is a choice. The first format is the default. */
export function outputFlags(formats: readonly string[]): Flags {
  const [usual, ...others] = withTsv(formats);
  const choice = { value: "F", help: `${usual} (default), ${others.join(", ")}` };
  return {
    ...others.length > 0 && { format: choice },
    out: {
      value: "FILE",
      help: "write the result here instead of stdout, in the format of its ending; .gz compresses",
      writes: {},
    },
  };
}

/** Where a command's result goes, and in which form. */
export interface Output<Format> {
  format: Format;
  write(text: string | Iterable<string>): Promise<void>;
}

interface FormatRule {
  /** The format that `--format` asks for. */
  asked?: string;
  /** Refuses a file whose ending names no format, such as .dat. */
  needsEnding?: boolean;
}

function formatFor(flag: string, path: string, offered: string[], rule: FormatRule): string {
  const ending = endingOf(path);
  const named = offered.find((format) => endingsOf(format).includes(ending));
  const isFree = !namesFormat(ending) && (!rule.needsEnding || isStream(path));
  if (isFree) return rule.asked ?? offered[0];
  const found = `--${flag} is ${show(path)}`;
  if (!named) {
    const endings = offered.map((format) => endingsOf(format)[0]).join(", ");
    const fault = namesFormat(ending) ? `, but it cannot be written as ${ending}` : "";
    const remedy = rule.needsEnding && offered.length > 1 ? "end it in" : "give a name ending in";
    throw new InputError(
      `${found}${fault}; ${remedy} ${offered.length > 1 ? "one of " : ""}${endings}`,
    );
  }
  if (rule.asked === undefined || rule.asked === named) return named;
  throw new InputError(
    `${found} but --format is ${rule.asked}; end the name in ${endingsOf(rule.asked)[0]}, ` +
      "or leave out --format",
  );
}

/** The output at the `path` that `flag` gives. An ending that names a format is honoured or refused. */
export function outputAt<Format extends string>(
  flag: string,
  path: string,
  formats: readonly Format[],
  rule: FormatRule = {},
): Output<Format> {
  const format = formatFor(flag, path, withTsv(formats), rule);
  return format === "tsv"
    ? { format: "csv" as Format, write: (text) => writeOutput(path, tsvChunks(text)) }
    : { format: format as Format, write: (text) => writeOutput(path, text) };
}

/** Reads {@link outputFlags}. Call it before the work, so that a refusal does not cost a run. */
export function readOutput<Format extends string>(
  args: Arguments,
  formats: readonly Format[],
): Output<Format> {
  const asked = args.choice("format", withTsv(formats));
  const output = outputAt("out", args.text("out") ?? "-", formats, { asked });
  const rival = args.outputFlags.find((flag) => args.all(flag).some(isStdout));
  if (args.has("out") || rival === undefined) return output;
  // Two formats in one stream would be of no use to the program that reads it.
  if (asked) throw new InputError(`--${rival} takes stdout, so --format needs --out FILE; add it`);
  if (output.format === "text") return outputAt("out", "/dev/stderr", formats);
  const write = (): Promise<void> =>
    Promise.resolve(say(`--${rival} takes stdout; give --out FILE for the result too`));
  return { ...output, write };
}

/**
 * Reads `--out` for `--shard`. Job scripts name a shard after the table that it is a part of, so
 * .csv is let pass, with a warning.
 */
export function readShardOut(args: Arguments): Output<"shard"> {
  const path = args.text("out") ?? "-";
  if (endingOf(path) !== ".csv") return readOutput(args, ["shard"]);
  warn([`${show(path)} will hold a shard for fpt merge, not CSV; .jsonl would say so`]);
  return { format: "shard", write: (text) => writeOutput(path, text) };
}

export const PLOT_FLAG: Flags = {
  plot: { value: "FILE.svg", help: "also draw the result in this file", writes: {} },
};

/** Writes a chart that states its problem: the facts of `problemFacts` or `describeProblem`. */
export type Plotter = (chart: Chart, problem: string[]) => Promise<void>;

/** Reads {@link PLOT_FLAG}; undefined if no plot is wanted. */
export function readPlot(args: Arguments): Plotter | undefined {
  const path = args.text("plot");
  if (path === undefined) return undefined;
  const { write } = outputAt("plot", path, ["svg"], { needsEnding: true });
  return async (chart, problem) => await write(await renderSvg({ ...chart, problem }));
}
