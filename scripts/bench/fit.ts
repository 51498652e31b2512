// Times `fpt fit` as whole commands. Run it on an idle machine. With the path of roitman_rts.csv, it
// also fits two decision models to the first monkey.
//   --pyddm   times PyDDM on those too, which takes minutes
//   --simple  leaves out the slower of the two
//   --write   puts the table into docs/fit.md
import { cpus } from "node:os";
import { parseArgs } from "node:util";
import { Papa } from "../../src/deps/csv.ts";
import { textTable } from "../../src/report/text_table.ts";
import { simulateSpikes } from "../../src/simulation/simulate.ts";
import { pythonWith } from "../../src/testing/programs.ts";
import { updateSections } from "../generated_sections.ts";
import { duration, outputOf } from "./measure.ts";

const ROOT = `${import.meta.dirname}/../..`;
/** A command is repeated for its shortest time, until it has used this much. */
const REPEATS = { most: 5, seconds: 8 };
const DECISION_MODELS = [
  { name: "simple", file: "decision_model", title: "2,611 choices, drift–diffusion" },
  { name: "leaky", file: "leaky_decision_model", title: "the same, leak and collapsing bounds" },
];

const { values: flags, positionals: [path] } = parseArgs({
  args: Deno.args,
  allowPositionals: true,
  options: { pyddm: { type: "boolean" }, simple: { type: "boolean" }, write: { type: "boolean" } },
});
const python = flags.pyddm ? pythonWith("pyddm") : undefined;
if (flags.pyddm && !(python && path)) {
  console.error(
    "error: --pyddm needs roitman_rts.csv, and PYTHON set to an interpreter with PyDDM",
  );
  Deno.exit(2);
}

interface Timing {
  whole: number;
  /** What the program itself reports for the fit. */
  seconds: number;
}

const folder = await Deno.makeTempDir();
const rows = [[
  "fit",
  "whole command",
  "the fit in it",
  "PyDDM's whole script",
  "PyDDM's over ours",
]];

/** Also prints the estimates, so that a quick wrong answer shows. */
async function time(what: string, command: string, words: string[]): Promise<Timing> {
  const runs: Timing[] = [];
  for (let spent = 0; runs.length < REPEATS.most && spent < REPEATS.seconds;) {
    const began = performance.now();
    const text = await outputOf(command, words);
    const whole = (performance.now() - began) / 1000;
    if (text === undefined) throw new Error(`${what} failed: ${command} ${words.join(" ")}`);
    const { estimates, seconds, logLikelihood } = JSON.parse(text);
    const values = Object.entries<number>({ ...estimates, ...logLikelihood && { logLikelihood } })
      .map(([name, x]) => `${name} ${x.toPrecision(6)}`);
    if (runs.length === 0) console.error(`${what}: ${values.join(", ")}`);
    runs.push({ whole, seconds });
    spent += whole;
  }
  return runs.reduce((best, run) => run.whole < best.whole ? run : best);
}

async function addRow(what: string, words: string[], peerWords?: string[]): Promise<void> {
  const line = ["run", "-A", `${ROOT}/fpt.ts`, "fit", ...words, "--format", "json"];
  const { whole, seconds } = await time(what, Deno.execPath(), line);
  const peer = python && peerWords && await time("  by PyDDM", python, peerWords);
  const beside = peer ? [duration(peer.whole), (peer.whole / whole).toFixed(1)] : ["", ""];
  rows.push([what, duration(whole), duration(seconds), ...beside]);
}

async function timeTrain(intervals: number, amplitude: number): Promise<void> {
  const drive = { offset: amplitude ? 0.5 : 1.1, tones: [{ amplitude, omega: 1, phase: 1 }] };
  const tMax = intervals * (amplitude ? 7 : 2.5);
  const { times } = await simulateSpikes({ noise: 0.045, start: 0, drive }, { reset: 0, tMax });
  const file = `${folder}/spikes.txt`;
  await Deno.writeTextFile(file, times.slice(0, intervals + 1).join("\n"));
  const free = amplitude ? ["offset,noise,amplitude,phase", "--omega", "1"] : ["offset,noise"];
  const named = amplitude ? "with a tone's amplitude and phase" : "offset and noise";
  const what = `${intervals.toLocaleString("en")} intervals, ${named}`;
  await addRow(what, [file, "--reset", "0", "--free", ...free]);
}

async function timeDecisions(path: string): Promise<void> {
  const options = { header: true, dynamicTyping: true, skipEmptyLines: true };
  const all = Papa.parse(await Deno.readTextFile(path), options).data as Record<string, number>[];
  const trials = `${folder}/trials.csv`;
  const kept = all.filter(({ monkey, rt }) => monkey === 1 && rt > 0.1 && rt < 1.65);
  await Deno.writeTextFile(trials, Papa.unparse(kept));
  for (const { name, file, title } of DECISION_MODELS.slice(0, flags.simple ? 1 : undefined)) {
    const peerWords = [`${import.meta.dirname}/pyddm_fit_peer.py`, trials, name];
    await addRow(title, [trials, "--model", `${ROOT}/examples/${file}.json`], peerWords);
  }
}

try {
  for (const amplitude of [0, 0.707]) {
    for (const intervals of [1000, 10_000]) await timeTrain(intervals, amplitude);
  }
  if (path !== undefined) await timeDecisions(path);
} finally {
  await Deno.remove(folder, { recursive: true });
}
const machine = `${cpus()[0].model}, ${navigator.hardwareConcurrency} cores, ${Deno.build.os}, ` +
  `Deno ${Deno.version.deno}.`;
console.log(`${machine}\n\n${textTable(rows)}`);
if (flags.write) await updateSections(`${ROOT}/docs/fit.md`, { speed: rows, machine });
