// How often the 95% intervals of `fit` hold the truth, how far off its estimates are in standard errors,
// and how often a right model is rejected.
// Arguments: the number of simulated data sets, then any kinds of data (by default all).
//   --profile       profile intervals
//   --journal FILE  keeps each outcome, and goes on from those that are there
//   --seconds S     stops after this long; the kinds share the time evenly
import { appendFileSync, existsSync, readFileSync } from "node:fs";
import process from "node:process";
import { parseArgs } from "node:util";
import { fit, type FitData, type FitModel, type Problem, simulateSpikes, solve } from "../mod.ts";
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

/** A regime of Iolov, Ditlevsen and Longtin, with about 300 intervals. */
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
const STIMULUS = Array.from({ length: 261 }, normal);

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
  suprathreshold: periodic(1.4, 0.141, 360),
  critical: periodic(0.5, 0.707, 1800),
  subthreshold: periodic(0.4, 0.566, 2900),
  supersinusoidal: periodic(0.1, 1.98, 900),
  recorded: {
    truth: { offset: 1.3, gain: 0.5, noise: 0.1 },
    model: {
      parameters: { offset: OFFSET, gain: { min: -2, max: 2 }, noise: NOISE },
      problem: ({ offset, gain, noise }) => {
        const table = { t: STIMULUS.map((_, i) => i / 2), value: STIMULUS.map((x) => gain * x) };
        return { noise, start: 0, drive: { offset, table } };
      },
    },
    simulate: train(130),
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

interface Outcome {
  kind: string;
  covered: Record<string, boolean>;
  /** Each estimate less the truth, in standard errors; not a number for one at its limit. */
  errors: Record<string, number>;
  isRejected: boolean;
  converged: boolean;
  seconds: number;
}

const { values: flags, positionals: [sets, ...named] } = parseArgs({
  args: Deno.args,
  allowPositionals: true,
  options: {
    profile: { type: "boolean" },
    journal: { type: "string" },
    seconds: { type: "string", default: "Infinity" },
  },
});
if (!(Number(sets) >= 1) || named.some((name) => !Object.hasOwn(KINDS, name))) {
  console.error(
    `error: give the number of data sets, then any of ${Object.keys(KINDS).join(", ")}`,
  );
  Deno.exit(2);
}

async function outcomeOf(kind: string, seed: number): Promise<Outcome> {
  const { truth, model, simulate } = KINDS[kind];
  const data = await simulate((row) => model.problem(truth, row), seed);
  const before = process.cpuUsage();
  const options = { alpha: 0.05, profile: flags.profile, threads: 1 };
  const result = await fit(model, data, options);
  const { estimates, standardErrors, intervals, goodness, converged } = result;
  const { user, system } = process.cpuUsage(before);
  const covered = Object.entries(truth).map(([key, value]) =>
    [key, intervals[key][0] <= value && value <= intervals[key][1]] as const
  );
  const errors = Object.entries(truth).map(([key, value]) =>
    [key, (estimates[key] - value) / standardErrors[key]] as const
  );
  return {
    kind,
    covered: Object.fromEntries(covered),
    errors: Object.fromEntries(errors),
    isRejected: !goodness.passed,
    converged,
    seconds: (user + system) / 1e6,
  };
}

const { journal } = flags;
const lines = journal && existsSync(journal) ? readFileSync(journal, "utf8").split("\n") : [];
const outcomes: Outcome[] = lines.filter(Boolean).map((line) => JSON.parse(line));
const kinds = named.length > 0 ? named : Object.keys(KINDS);
const outcomesOf = (kind: string): Outcome[] => outcomes.filter((each) => each.kind === kind);
const spentOn = (kind: string): number =>
  outcomesOf(kind).reduce((sum, { seconds }) => sum + seconds, 0);

while (performance.now() < 1000 * Number(flags.seconds)) {
  const [kind] = kinds.filter((kind) => outcomesOf(kind).length < Number(sets))
    .sort((a, b) => spentOn(a) - spentOn(b));
  if (kind === undefined) break;
  const outcome = await outcomeOf(kind, outcomesOf(kind).length + 1);
  outcomes.push(outcome);
  if (journal) appendFileSync(journal, `${JSON.stringify(outcome)}\n`);
}

/** The mean and the deviation, which should be near 0 and 1. */
function summaryOf(errors: number[]): string {
  const known = errors.filter(Number.isFinite);
  const mean = known.reduce((sum, error) => sum + error, 0) / known.length;
  const variance = known.reduce((sum, error) => sum + (error - mean) ** 2, 0) / known.length;
  return `${mean.toFixed(2)} ± ${Math.sqrt(variance).toFixed(2)}`;
}

const rows = kinds.filter((kind) => outcomesOf(kind).length > 0).map((kind) => {
  const all = outcomesOf(kind);
  const names = Object.keys(KINDS[kind].truth);
  const share = (holds: (outcome: Outcome) => boolean): string =>
    `${(100 * all.filter(holds).length / all.length).toFixed(1)}%`;
  return [
    kind,
    String(all.length),
    names.map((name) => `${name} ${share(({ covered }) => covered[name])}`).join(", "),
    names.map((name) => summaryOf(all.map(({ errors }) => errors[name]))).join(", "),
    share(({ isRejected }) => isRejected),
    share(({ converged }) => !converged),
    (spentOn(kind) / all.length).toFixed(2),
  ];
});
const header = [
  "data",
  "sets",
  "covered",
  "errors in SE",
  "rejected at 5%",
  "not converged",
  "CPU seconds a fit",
];
console.log(textTable([header, ...rows]));
