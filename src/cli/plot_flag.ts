import { writeOutput } from "../io/output.ts";
import { InputError } from "../model/errors.ts";
import { show } from "../model/validate.ts";
import type { Chart } from "../report/plot/chart.ts";
import { renderSvg } from "../report/plot/render.ts";
import type { Arguments, Flags } from "./command.ts";
import { readOutputPath } from "./output_flags.ts";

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
