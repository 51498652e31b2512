import { requireWritable, writeOutput } from "../io/output.ts";
import type { Arguments, Flags } from "./command.ts";
import { InputError } from "../model/errors.ts";
import { show } from "../model/validate.ts";
import type { Chart } from "../report/plot/chart.ts";
import { renderSvg } from "../report/plot/render.ts";

/** `--format` and `--out`. The first format is the default. */
export function outputFlags(formats: readonly string[]): Flags {
  return {
    format: { value: "F", help: `${formats[0]} (default), ${formats.slice(1).join(", ")}` },
    out: { value: "FILE", help: "write the result here instead of stdout" },
  };
}

/** Where a command's result goes, and in which form. */
interface Output<Format> {
  format: Format;
  write(text: string | Iterable<string>): Promise<void>;
}

export function isStdout(path: string | undefined): path is undefined | "-" | "/dev/stdout" {
  return path === undefined || path === "-" || path === "/dev/stdout";
}

/** The file that `flag` names, checked now so that a bad path does not cost a finished run. */
export async function readOutputPath(args: Arguments, flag: string): Promise<string | undefined> {
  const path = args.text(flag);
  if (path !== undefined) await requireWritable(path);
  return path;
}

/** The file that `--out` names; undefined for stdout, which Deno opens by path only with every permission. */
export async function readOutPath(args: Arguments): Promise<string | undefined> {
  return isStdout(args.text("out")) ? undefined : await readOutputPath(args, "out");
}

/** Reads {@link outputFlags}. Without `--format`, the ending of `--out` picks it if it names one. */
export async function readOutput<Format extends string>(
  args: Arguments,
  formats: readonly Format[],
): Promise<Output<Format>> {
  const ending = args.text("out")?.toLowerCase().split(".").pop();
  const format = args.choice("format", formats) ??
    formats.find((name) => name === (ending === "xml" ? "junit" : ending)) ?? formats[0];
  const path = await readOutPath(args);
  return { format, write: (text) => writeOutput(path, text) };
}

export const PLOT_FLAG: Flags = {
  plot: { value: "FILE.svg", help: "also draw the result in this file" },
};

/** Reads {@link PLOT_FLAG}: a function that writes a chart, or undefined if none is wanted. */
export async function readPlot(
  args: Arguments,
): Promise<((chart: Chart) => Promise<void>) | undefined> {
  const path = args.text("plot");
  if (path === undefined) return undefined;
  if (!/\.svg$/i.test(path)) {
    throw new InputError(`--plot is ${show(path)}; plots are SVG, so give a name ending in .svg`);
  }
  if ([args.text("out"), args.text("times"), ...args.operands].includes(path)) {
    throw new InputError(
      `--plot is ${show(path)}, which is named twice; give it a file of its own`,
    );
  }
  await readOutputPath(args, "plot");
  return async (chart) => await writeOutput(path, await renderSvg(chart));
}
