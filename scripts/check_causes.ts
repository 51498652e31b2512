/**
 * How often `check` names the mistake in simulated spike trains, and how often a wrong one.
 *
 *     deno run scripts/check_causes.ts SEEDS [SPIKES] [constant|tone] [MISTAKES]
 *
 * SEEDS is a range such as 1-10. Each seed draws, for each mistake, a neuron, a time step, a length
 * of recording and a size. SPIKES is about the size of a file, and MISTAKES a pattern of titles.
 */
import { check } from "../src/check/check.ts";
import type { Cause } from "../src/check/verdict.ts";
import { seedrandom } from "../src/deps/seedrandom.ts";
import { type EulerNeuron, simulateNeurons, statedProblem } from "../src/testing/euler_neurons.ts";

/** One of the values, at random. */
type Pick = <Value>(...values: Value[]) => Value;

interface Slip {
  /** The causes that are true of it. */
  causes: Cause["name"][];
  change(neuron: EulerNeuron, pick: Pick): Partial<EulerNeuron>;
}

/** Half are driven past the threshold by their mean input, and half only by their noise. */
function drawNeuron(pick: Pick, hasTone: boolean): EulerNeuron {
  const [tau, threshold, reset] = [pick(8, 10, 15, 20), 20, pick(0, 5, 10)];
  const isMeanDriven = pick(true, false);
  const sigma = isMeanDriven ? pick(1.5, 2, 3) : pick(3, 4, 6);
  const mean = threshold + (isMeanDriven ? pick(1, 3, 6) : -sigma * pick(0.25, 0.5, 0.75));
  const tone = { amplitude: pick(2, 3, 4), omega: 2 * Math.PI / pick(25, 50, 100), phase: 0 };
  const run = { dt: pick(0.05, 0.1, 0.1, 0.2, 0.5), duration: pick(1000, 4000, 20_000, Infinity) };
  return { tau, threshold, reset, mean, sigma, refractory: pick(2, 3), ...run, ...hasTone && tone };
}

type Key = Exclude<keyof EulerNeuron, "isUnclamped">;

function times(cause: Cause["name"], key: Key, ...factors: number[]): Slip {
  return {
    causes: [cause],
    change: (neuron, pick) => ({ [key]: (neuron[key] ?? 1) * pick(...factors) }),
  };
}

function plus(cause: Cause["name"], key: Key, ...rises: number[]): Slip {
  return {
    causes: [cause],
    change: (neuron, pick) => ({ [key]: (neuron[key] ?? 0) + pick(...rises) }),
  };
}

function both(first: Slip, second: Slip): Slip {
  return {
    causes: [...first.causes, ...second.causes],
    change: (neuron, pick) => ({ ...first.change(neuron, pick), ...second.change(neuron, pick) }),
  };
}

const noise = times("noise", "sigma", 0.6, Math.SQRT1_2, 0.8, 1.25, Math.SQRT2, 2);
const input = plus("offset", "mean", -2, -1, 1, 2);
const refractory = plus("time-shift", "refractory", -2, 1, 2, 3);
const reset = plus("start", "reset", -5, -3, 3, 5);
const tau = times("time-unit", "tau", 0.5, 0.8, 1.25, 1.5);
const lost = plus("lost-spikes", "lost", 0.05, 0.1, 0.2, 0.3);

const GROUPS: Record<string, Record<string, Slip>> = {
  "inside the model": {
    "steps alone": { causes: ["missed-crossings"], change: (_, pick) => ({ dt: pick(0.5, 1) }) },
    noise,
    input,
    threshold: plus("threshold", "threshold", -2, -1, 1, 2),
    reset,
    tau,
    refractory,
    unclamped: { causes: ["time-shift"], change: () => ({ isUnclamped: true }) },
    "phase of the tone": plus("phase", "phase", -Math.PI / 2, 0.5, Math.PI),
    "height of the tone": times("amplitude", "amplitude", 0.5, Math.SQRT2, 2),
  },
  "another model": {
    adaptation: plus("adaptation", "adaptation", 0.25, 0.5, 1, 2),
    "lost spikes": lost,
    coloured: {
      // Noise that outlasts a spike does correlate the intervals.
      causes: ["coloured-noise", "correlated-intervals"],
      change: (_, pick) => ({ colour: pick(1, 2, 3, 5) }),
    },
    held: {
      causes: ["coloured-noise"],
      change: ({ dt }, pick) => ({ hold: Math.round(pick(1, 2) / dt) }),
    },
    unequal: {
      causes: ["unequal-neurons"],
      change: (_, pick) => ({ scatter: pick(0.5, 1, 2), duration: pick(1000, 4000) }),
    },
  },
  "two at once": {
    "pair: noise, input": both(noise, input),
    "pair: noise, refractory": both(noise, refractory),
    "pair: input, tau": both(input, tau),
    "pair: input, lost": both(input, lost),
  },
};

/** `truth` is named if it is among the causes; "first" if it also leads them. */
function outcomeOf(names: Cause["name"][], truth: Cause["name"][]): string {
  if (truth.includes(names[0])) return "first";
  if (names.some((name) => truth.includes(name))) return "later";
  // The steps' own missed crossings are true of every file, but do not name another mistake.
  return names.every((name) => name === "missed-crossings") ? "none" : "wrong";
}

const [seeds = "1", spikes = "5000", drive = "constant", pattern = ""] = Deno.args;
const [firstSeed, lastSeed = firstSeed] = seeds.split("-").map(Number);
const hasTone = drive === "tone";
const totals: Record<string, Record<string, number>> = {};

for (const [group, slips] of Object.entries(GROUPS)) {
  for (const [title, slip] of Object.entries(slips)) {
    if (!title.match(pattern) || (title.endsWith("tone") && !hasTone)) continue;
    for (let seed = firstSeed; seed <= lastSeed; seed++) {
      const random = seedrandom.alea(`${title} ${seed}`);
      const pick: Pick = (...values) => values[Math.floor(random() * values.length)];
      const neuron = drawNeuron(pick, hasTone);
      const mistake = slip.change(neuron, pick);
      const data = simulateNeurons(neuron, mistake, Number(spikes), `${title} ${seed} ${spikes}`);
      const { passed, causes } = check(statedProblem(neuron), data, {
        tau: neuron.tau,
        unit: "ms",
      });
      const names = causes.filter(({ isAdditional }) => !isAdditional).map(({ name }) => name);
      const outcome = passed ? "passed" : outcomeOf(names, slip.causes);
      totals[group] ??= { files: 0, passed: 0, first: 0, later: 0, none: 0, wrong: 0 };
      totals[group].files++;
      totals[group][outcome]++;
      const described = [mistake, neuron].map((x) => JSON.stringify(x).replaceAll('"', ""));
      console.log(`${title} ${seed}: ${outcome} [${names.join(" ")}] ${described.join(" in ")}`);
    }
  }
}
console.table(totals);
