// How often the 95% intervals of `fit` hold the truth, and how often a right model is rejected.
// Arguments: the number of simulated data sets, then any kinds of data (by default all), and
// --profile for profile intervals.
import {
  fit,
  type FitData,
  type FitModel,
  type FitResult,
  type Problem,
  simulateSpikes,
  solve,
} from "../mod.ts";
import { randomStream } from "../src/numerics/random.ts";
import { textTable } from "../src/report/text_table.ts";

interface Kind {
  truth: Record<string, number>;
  model: FitModel;
  simulate(problemOf: (row: Record<string, number>) => Problem, seed: number): Promise<FitData>;
}

const OFFSET = { min: -1, max: 3 };
const NOISE = { min: 0.01, max: 0.5 };

const train = (tMax: number, refractory = 0): Kind["simulate"] => async (problemOf, seed) => {
  const { times } = await simulateSpikes(problemOf({}), { reset: 0, refractory, tMax, seed });
  return { kind: "spikes", times, reset: 0, tMax };
};

async function passages(problem: Problem, paths: number, tMax: number, seed: number) {
  const options = { method: "langevin", paths, tMax, seed, keepTimes: true, threads: 1 } as const;
  const { times, lowerTimes } = (await solve(problem, options)).sample!;
  return { kind: "times" as const, times: times!, lowerTimes, paths, tMax };
}

/** A regime of Iolov, Ditlevsen and Longtin, with about 500 intervals. */
const periodic = (offset: number, amplitude: number, tMax: number): Kind => ({
  truth: { offset, amplitude, noise: 0.045 },
  model: {
    parameters: { offset: OFFSET, amplitude: { min: 0, max: 3 }, noise: NOISE },
    problem: ({ offset, amplitude, noise }) => (
      { noise, start: 0, drive: { offset, tones: [{ amplitude, omega: 1, phase: -Math.PI / 2 }] } }
    ),
  },
  simulate: train(tMax),
});

const steady: FitModel = {
  parameters: { offset: OFFSET, noise: NOISE },
  problem: ({ offset, noise }) => ({ drive: offset, noise, start: 0 }),
};
const { normal } = randomStream("stimulus");
const STIMULUS = Array.from({ length: 401 }, normal);

const KINDS: Record<string, Kind> = {
  censored: {
    truth: { offset: 0.8, noise: 0.1 },
    model: steady,
    simulate: (problemOf, seed) => passages(problemOf({}), 500, 3, seed),
  },
  constant: { truth: { offset: 1.1, noise: 0.1 }, model: steady, simulate: train(800) },
  refractory: {
    truth: { offset: 1.2, noise: 0.06, refractory: 0.4 },
    model: {
      ...steady,
      parameters: { ...steady.parameters, refractory: { min: 0, max: 2 } },
      refractory: ({ refractory }) => refractory,
    },
    simulate: train(1000, 0.4),
  },
  suprathreshold: periodic(1.4, 0.141, 600),
  critical: periodic(0.5, 0.707, 2800),
  subthreshold: periodic(0.4, 0.566, 4500),
  supersinusoidal: periodic(0.1, 1.98, 1500),
  recorded: {
    truth: { offset: 1.3, gain: 0.5, noise: 0.1 },
    model: {
      parameters: { offset: OFFSET, gain: { min: -2, max: 2 }, noise: NOISE },
      problem: ({ offset, gain, noise }) => {
        const table = { t: STIMULUS.map((_, i) => i / 2), value: STIMULUS.map((x) => gain * x) };
        return { noise, start: 0, drive: { offset, table } };
      },
    },
    simulate: train(200),
  },
  choices: {
    truth: { k: 8, bound: 0.8, delay: 0.3 },
    model: {
      parameters: {
        k: { min: -20, max: 20 },
        bound: { min: 0.4, max: 3 },
        delay: { min: 0, max: 0.5 },
      },
      problem: ({ k, bound }, { coherence }) => (
        { leak: 0, noise: 0.5, drive: k * coherence, threshold: bound, lower: -bound }
      ),
      delay: ({ delay }) => delay,
    },
    simulate: (problemOf, seed) =>
      Promise.all([0.05, 0.3].map(async (coherence, i) => {
        const { times, lowerTimes } = await passages(
          problemOf({ coherence }),
          300,
          12,
          2 * seed + i,
        );
        const [upper, lower] = [times, lowerTimes!].map((list) => list.map((t) => t + 0.3));
        return {
          row: { coherence },
          data: { kind: "times" as const, times: upper, lowerTimes: lower },
        };
      })),
  },
};

const [sets, ...named] = Deno.args.filter((word) => word !== "--profile");
if (!(Number(sets) >= 1) || named.some((name) => !Object.hasOwn(KINDS, name))) {
  console.error(
    `error: give the number of data sets, then any of ${Object.keys(KINDS).join(", ")}`,
  );
  Deno.exit(2);
}

const rows = [["data", "sets", "covered", "rejected at 5%", "not converged", "seconds a fit"]];
for (const name of named.length > 0 ? named : Object.keys(KINDS)) {
  const { truth, model, simulate } = KINDS[name];
  const results: FitResult[] = [];
  for (let seed = 1; seed <= Number(sets); seed++) {
    const data = await simulate((row) => model.problem(truth, row), seed);
    results.push(
      await fit(model, data, {
        alpha: 0.05,
        profile: Deno.args.includes("--profile") || undefined,
      }),
    );
  }

  const share = (holds: (result: FitResult) => boolean): string =>
    `${(100 * results.filter(holds).length / results.length).toFixed(1)}%`;
  const covered = Object.entries(truth).map(([key, value]) =>
    `${key} ${share(({ intervals }) => intervals[key][0] <= value && value <= intervals[key][1])}`
  );
  const seconds = results.reduce((sum, { seconds }) => sum + seconds, 0) / results.length;
  rows.push([
    name,
    sets,
    covered.join(", "),
    share(({ goodness }) => !goodness.passed),
    share(({ converged }) => !converged),
    seconds.toFixed(2),
  ]);
  console.error(rows.at(-1)!.join("  "));
}
console.log(textTable(rows));
