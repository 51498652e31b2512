// How often `stats` and `spikes` converge on ordinary neurons, and how much CPU time they take.
// deno run -A scripts/ordinary_statistics.ts stats|spikes|summary [COUNT] [FIRST] [SECONDS] [FREQUENCIES]
// `summary` is `spikes` without its densities. A run of `spikes` that outlasts SECONDS counts as failed.
// FREQUENCIES are typed (in whole hertz or halves, the default), three-digit or unrounded.
import process from "node:process";
import { passageStatistics } from "../src/analysis/moments/passage_statistics.ts";
import { spikeStatistics } from "../src/analysis/spikes/statistics.ts";
import { InputError } from "../src/model/errors.ts";
import { requireChoice } from "../src/model/validate.ts";
import {
  type OrdinaryNeuron,
  ordinaryNeuron,
  type Rounding,
  ROUNDINGS,
} from "./ordinary_neurons.ts";

const SEED = 1;
const TARGET = { converged: 0.99, quick: 0.95, seconds: 1 };

const command = requireChoice("the command", Deno.args[0], ["stats", "spikes", "summary"]);
const [count = 1000, first = 0, limit = Infinity] = Deno.args.slice(1, 4).map(Number);
const rounding = requireChoice(
  "the frequencies",
  Deno.args[4] ?? "typed",
  Object.keys(ROUNDINGS) as Rounding[],
);

function cpuSeconds(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

/** The warnings if it does not converge. */
async function trouble(
  { problem, reset, refractory }: OrdinaryNeuron,
): Promise<string | undefined> {
  const deadline = cpuSeconds() + limit;
  const began = performance.now();
  const onProgress = (): void => {
    // Reading the CPU time is slow, and on two cores it is at most twice the time on the clock.
    if (2 * (performance.now() - began) < 1000 * limit) return;
    if (cpuSeconds() > deadline) throw new RangeError(`stopped after ${limit} s`);
  };
  try {
    const densities = command === "spikes";
    const { converged, warnings } = command === "stats"
      ? passageStatistics(problem)
      : await spikeStatistics(problem, { reset, refractory, densities, onProgress });
    return converged ? undefined : warnings.join("; ");
  } catch (error) {
    if (error instanceof InputError || error instanceof RangeError) return error.message;
    throw error;
  }
}

const runs: { input: string; seconds: number; converged: boolean }[] = [];
for (let index = first; index < first + count; index++) {
  const neuron = ordinaryNeuron(index, SEED, rounding);
  const began = cpuSeconds();
  const failure = await trouble(neuron);
  const seconds = cpuSeconds() - began;
  const { input, frequenciesHz, problem: { noise } } = neuron;
  runs.push({ input, seconds, converged: !failure });
  if (!failure && seconds < TARGET.seconds) continue;
  const facts = `${input} at ${frequenciesHz} Hz, deviation ${Math.sqrt(noise).toPrecision(2)}`;
  console.log(`${index} (${facts}): ${seconds.toFixed(1)} s; ${failure ?? "converged"}`);
}

/** Prints one line, and returns whether these runs meet the target. */
function report(name: string, some: typeof runs): boolean {
  const converged = some.filter((run) => run.converged).length;
  const quick = some.filter(({ seconds }) => seconds < TARGET.seconds).length;
  const times = some.map(({ seconds }) => seconds).sort((a, b) => a - b);
  console.log(
    `${name}: of ${some.length}, ${converged} converge and ${quick} take under ${TARGET.seconds} s; ` +
      `median ${times[times.length >> 1].toPrecision(2)} s, longest ${
        times.at(-1)!.toPrecision(2)
      } s`,
  );
  return converged >= TARGET.converged * some.length && quick >= TARGET.quick * some.length;
}

for (const kind of new Set(runs.map(({ input }) => input))) {
  report(kind, runs.filter(({ input }) => input === kind));
}
Deno.exit(report(command, runs) ? 0 : 1);
