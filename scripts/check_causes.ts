/**
 * How often `check` names the mistake in simulated spike trains, and how often a wrong one.
 *
 *     deno run scripts/check_causes.ts SEEDS [SPIKES] [NEURONS] [MISTAKES]
 *
 * SPIKES is about the size of a file, by default 5000. The last two are patterns that select rows.
 */
import { check } from "../src/check/check.ts";
import { NEURONS, simulateNeurons, SLIPS, statedProblem } from "../src/testing/euler_neurons.ts";

const [seeds = "1", spikes = "5000", neurons = "", slips = ""] = Deno.args;
const totals = new Map<string, Record<string, number>>();

for (const [title, slip] of Object.entries(SLIPS).filter(([title]) => title.match(slips))) {
  const seen: string[] = [];
  for (const [name, neuron] of Object.entries(NEURONS).filter(([name]) => name.match(neurons))) {
    if (slip.needsTone && !neuron.amplitude) continue;
    for (let seed = 1; seed <= Number(seeds); seed++) {
      const data = simulateNeurons(
        { ...neuron, ...slip.change(neuron) },
        neuron,
        Number(spikes),
        `${title} ${seed}`,
      );
      const began = performance.now();
      const { passed, causes } = check(statedProblem(neuron), data, {
        tau: neuron.tau,
        unit: "ms",
      });
      const seconds = (performance.now() - began) / 1000;
      const names = causes.filter(({ isAdditional }) => !isAdditional).map(({ name }) => name);
      // The steps' own missed crossings are true of every file, but do not name another mistake.
      const isVague = names.every((name) => name === "missed-crossings");
      const outcome = names.includes(slip.cause)
        ? "named"
        : passed
        ? "passed"
        : isVague
        ? "unnamed"
        : "wrong";
      const kind = slip.isOtherModel ? "another model" : "inside the model";
      const total = totals.get(kind) ??
        { files: 0, named: 0, first: 0, alone: 0, passed: 0, unnamed: 0, wrong: 0 };
      totals.set(kind, total);
      total.files++;
      total[outcome]++;
      if (names[0] === slip.cause) total.first++;
      if (String(names) === slip.cause) total.alone++;
      seen.push(`${name}: ${outcome} [${names.join(" ")}] ${seconds.toFixed(1)} s`);
    }
  }
  if (seen.length > 0) console.log(`${title}\n  ${seen.join("\n  ")}`);
}
console.table(Object.fromEntries(totals));
