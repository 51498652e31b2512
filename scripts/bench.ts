// Times every method beside the baselines and the peers that are installed, and prints the tables.
// With --write it also puts them, and the plot, into docs/benchmarks.md. Run it on an idle machine.
import { cpus } from "node:os";
import { writeOutput } from "../src/io/output.ts";
import { renderSvg } from "../src/report/plot/render.ts";
import { textTable } from "../src/report/text_table.ts";
import { leakyCollapse } from "./bench/collapse.ts";
import { duration } from "./bench/measure.ts";
import { brian2, pyddm } from "./bench/peers.ts";
import { againstRelease } from "./bench/release.ts";
import {
  againstPyddm,
  callFromPython,
  explorerRedraw,
  longHorizons,
  sampling,
  startUp,
} from "./bench/targets.ts";
import { workPrecision, workPrecisionChart } from "./bench/work_precision.ts";
import { updateSections } from "./generated_sections.ts";

if (Deno.args.some((word) => word !== "--write")) {
  console.error("error: the only flag is --write");
  Deno.exit(2);
}

const own = await workPrecision();
console.error("timing the peers");
const brian = await brian2();
const measurements = [...own, ...await pyddm(), ...brian];
console.error("timing long horizons, sampling and start-up");
const targets = [
  ["what", "measured", "target", "verdict"],
  ...againstPyddm(measurements),
  ...await leakyCollapse(),
  ...await againstRelease(),
  ...await longHorizons(),
  ...await sampling(brian[0]),
  ...await startUp(),
  ...await callFromPython(),
  ...await explorerRedraw(),
];
const table = [
  ["method", "setting", "time", "error"],
  ...measurements.map(({ method, setting, seconds, error }) => [
    method,
    setting,
    duration(seconds),
    error.toExponential(1),
  ]),
];
const machine = `${cpus()[0].model}, ${navigator.hardwareConcurrency} cores, ${Deno.build.os}, ` +
  `Deno ${Deno.version.deno}.`;
console.log(
  [
    machine,
    textTable(table),
    textTable(targets.map((row) => row.map((cell) => cell.replace(/[`*]/g, "")))),
  ].join("\n\n"),
);

if (Deno.args.includes("--write")) {
  const plot = await renderSvg(workPrecisionChart(measurements));
  await writeOutput("docs/figures/work-precision.svg", plot);
  // The targets are for developers, so the manual gets only what was measured.
  const figures = targets.map(([what, measured]) => [what, measured]);
  await updateSections("docs/benchmarks.md", { machine, figures, measurements: table });
}
