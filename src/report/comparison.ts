import type { Comparison, MethodReport } from "../analysis/compare.ts";
import { CROSS_CHECKED } from "../solvers/methods.ts";
import { terminalPlot } from "./terminal_plot.ts";
import { textTable } from "./text_table.ts";

function row(
  { method, status, note, difference, solution }: MethodReport,
  index: number,
): string[] {
  if (!solution || !difference) return [method, "-", "-", "-", "-", "does not apply"];
  const gaps = [difference.density, difference.survival];
  return [
    method,
    ...gaps.map((gap) => index === 0 ? "-" : gap.toExponential(1)),
    solution.errorEstimate.toExponential(1),
    `${(1000 * solution.seconds).toFixed(0)} ms`,
    note ? `${status}: ${note}` : status,
  ];
}

/** The plot, the table and the verdict that `compare` prints. */
export function comparisonText({ passed, methods }: Comparison, unit?: string): string {
  const { t, density, lowerDensity } = methods[0].solution!;
  const heading = ["method", "g/peak", "P", "estimate", "time", "status"];
  const culprits = methods.filter(({ status }) =>
    status === "disagrees" || status === "unconverged"
  );
  const scale = unit ? ` per ${unit}, against t in ${unit}` : "";
  const sides = lowerDensity ? ": upwards at the threshold, downwards at the lower bound" : "";
  return [
    `First-passage density g(t)${scale}${sides}\n${
      terminalPlot(density, t[t.length - 1], lowerDensity)
    }`,
    `Largest difference from volterra, and each method's own error estimate\n${
      textTable([heading, ...methods.map(row)])
    }`,
    passed
      ? `PASS: ${CROSS_CHECKED.slice(0, -1).join(", ")} and ${CROSS_CHECKED.at(-1)} agree.\n`
      : `FAIL: ${culprits.map(({ method, status }) => `${method} (${status})`).join(", ")}.\n`,
  ].join("\n\n");
}
