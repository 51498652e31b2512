/** Takes the place of cli/output_flags.ts in the bundle, and keeps what a command writes. */
import type { Flags } from "../../cli/command.ts";
import type { Output, Plotter } from "../../cli/output_flags.ts";
import type { Chart } from "../../report/plot/chart.ts";

export const written: { text?: string; chart?: Chart } = {};

export const PLOT_FLAG: Flags = {};

export function outputFlags(): Flags {
  return {};
}

export function readOutput(): Output<"text"> {
  return {
    format: "text",
    write(text): Promise<void> {
      written.text = typeof text === "string" ? text : [...text].join("");
      return Promise.resolve();
    },
  };
}

export function readPlot(): Plotter {
  return (chart) => {
    written.chart = chart;
    return Promise.resolve();
  };
}
