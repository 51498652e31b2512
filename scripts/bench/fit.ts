// Times `fpt fit` as whole commands. With the path of roitman_rts.csv, it also fits two decision
// models to the first monkey, and with --pyddm it times PyDDM on those, which takes minutes.
import { Papa } from "../../src/deps/csv.ts";
import { textTable } from "../../src/report/text_table.ts";
import { simulateSpikes } from "../../src/simulation/simulate.ts";
import { duration, outputOf } from "./measure.ts";

const ROOT = `${import.meta.dirname}/../..`;
const [path] = Deno.args.filter((word) => word !== "--pyddm");
const folder = await Deno.makeTempDir();
const rows = [["what", "whole command", "the fit in it", "log-likelihood", "estimates"]];

async function time(what: string, command: string, words: string[]): Promise<void> {
  const began = performance.now();
  const text = await outputOf(command, words);
  const whole = duration((performance.now() - began) / 1000);
  if (text === undefined) throw new Error(`${what} failed: ${command} ${words.join(" ")}`);
  const { estimates, seconds, logLikelihood } = JSON.parse(text);
  const values = Object.entries<number>(estimates).map(([name, x]) =>
    `${name} ${x.toPrecision(5)}`
  );
  rows.push([
    what,
    whole,
    seconds ? duration(seconds) : "",
    logLikelihood?.toFixed(4) ?? "",
    values.join(", "),
  ]);
}

const timeFit = (what: string, words: string[]): Promise<void> =>
  time(what, Deno.execPath(), ["run", "-A", `${ROOT}/fpt.ts`, "fit", ...words, "--format", "json"]);

async function timeTrain(intervals: number, amplitude: number): Promise<void> {
  const drive = { offset: amplitude ? 0.5 : 1.1, tones: [{ amplitude, omega: 1, phase: 1 }] };
  const tMax = intervals * (amplitude ? 6 : 2);
  const { times } = await simulateSpikes({ noise: 0.045, start: 0, drive }, { reset: 0, tMax });
  await Deno.writeTextFile(`${folder}/spikes.txt`, times.slice(0, intervals + 1).join("\n"));
  const free = amplitude ? ["offset,noise,amplitude,phase", "--omega", "1"] : ["offset,noise"];
  await timeFit(`${intervals} intervals`, [
    `${folder}/spikes.txt`,
    "--reset",
    "0",
    "--free",
    ...free,
  ]);
}

try {
  for (const amplitude of [0, 0.707]) {
    for (const intervals of [1000, 10_000]) await timeTrain(intervals, amplitude);
  }
  if (path !== undefined) {
    const options = { header: true, dynamicTyping: true, skipEmptyLines: true };
    const all = Papa.parse(await Deno.readTextFile(path), options).data as Record<string, number>[];
    const trials = `${folder}/trials.csv`;
    const kept = all.filter(({ monkey, rt }) => monkey === 1 && rt > 0.1 && rt < 1.65);
    await Deno.writeTextFile(trials, Papa.unparse(kept));
    for (const [model, file] of [["simple", "decision_model"], ["leaky", "leaky_decision_model"]]) {
      await timeFit(`${model} decisions`, [trials, "--model", `${ROOT}/examples/${file}.json`]);
      if (!Deno.args.includes("--pyddm")) continue;
      const script = `${import.meta.dirname}/pyddm_fit_peer.py`;
      await time("the same by PyDDM", Deno.env.get("PYTHON") ?? "python3", [script, trials, model]);
    }
  }
} finally {
  await Deno.remove(folder, { recursive: true });
}
console.log(textTable(rows));
