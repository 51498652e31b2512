import { assert } from "../../deps/assert.ts";
import { observe } from "../../fit/observations.ts";
import { preset } from "../../model/presets.ts";
import { parseProblem, type Problem } from "../../model/problem.ts";
import { BRIAN2_BIN, BRIAN2_PATHS, BRIAN2_RUNS } from "../../testing/brian2_counts.ts";
import { simulateSpikes, simulateTimes, trueCurve, trueTimes } from "../../testing/check_data.ts";
import { type EulerNeuron, simulateNeurons, statedProblem } from "../../testing/euler_neurons.ts";
import { slow } from "../../testing/slow.ts";
import { verdictText } from "../../report/verdict.ts";
import { check } from "../check.ts";
import type { CheckData } from "../data.ts";
import type { Cause } from "../verdict.ts";
import { describes, rescaleUnder } from "./goodness.ts";

/** A short horizon, and no tone unless one is needed, keep each diagnosis to a few milliseconds. */
const STEADY = { noise: 0.2, drive: 0.5, start: 0 };
const toned = (tone: object) => ({
  ...STEADY,
  drive: { offset: 0.5, tones: [{ amplitude: 0.4, omega: 2, phase: 1, ...tone }] },
});
const [T_MAX, STEP, PATHS] = [4, 0.05, 20_000];

const curveOf = async (problem: Problem) => ({
  ...await trueCurve(problem, T_MAX, STEP),
  survival: undefined,
});
const timesOf = (problem: Problem) => trueTimes(problem, PATHS, T_MAX);
const [curve, sample] = [await curveOf(STEADY), await timesOf(STEADY)];

const diagnose = (...given: Parameters<typeof check>) => check(...given).causes;

function assertCause([cause]: Cause[], name: Cause["name"], value?: number, within = 1e-3) {
  assert.equal(cause?.name, name);
  if (value !== undefined) assert(Math.abs(cause.value! / value - 1) <= within, cause.message);
}

function assertNoCause(problem: Problem, data: CheckData) {
  const { passed, causes } = check(problem, data);
  assert.deepEqual({ passed, causes }, { passed: false, causes: [] });
}

slow.test("real Brian2 Euler output is put down to missed crossings at about its step", () => {
  for (const { dt, counts } of BRIAN2_RUNS) {
    const edges = [0, ...counts.map((_, i) => (i + 1) * BRIAN2_BIN)];
    const causes = diagnose(preset("paper-fast"), {
      kind: "histogram",
      edges,
      counts,
      paths: BRIAN2_PATHS,
    });
    assertCause(
      causes.filter(({ name }) => name === "missed-crossings"),
      "missed-crossings",
      dt,
      0.25,
    );
  }
});

slow.test("steps without a crossing test are recognised by the grid of their times", () => {
  for (const scheme of ["euler", "exact"] as const) {
    const data = simulateTimes(STEADY, 6000, { tMax: T_MAX, dt: 0.04, scheme });
    const causes = diagnose(STEADY, data);
    assertCause(causes, "missed-crossings", 0.04, 1e-9);
    assert.equal(causes.length, 1);
    if (scheme === "euler") continue;
    const both = diagnose(STEADY, { kind: "times", times: data.times });
    assert.deepEqual(both.map(({ name }) => name), ["missed-crossings", "dropped-survivors"]);
  }
});

slow.test("noise that is off by 2 or √2, in D or in σ, is named exactly", async () => {
  for (const factor of [2, 1 / 2, 4, 1 / 4, Math.SQRT2, Math.SQRT1_2]) {
    const wrong = { ...STEADY, noise: STEADY.noise * factor };
    assertCause(diagnose(STEADY, await curveOf(wrong)), "noise", factor, 0);
  }
  assertCause(diagnose(STEADY, await timesOf({ ...STEADY, noise: 0.1 })), "noise", 1 / 2, 0);
});

slow.test("dropped survivors and a renormalised density are named", () => {
  const { times } = sample;
  assertCause(diagnose(STEADY, { kind: "times", times }), "dropped-survivors");
  assertCause(diagnose(STEADY, { kind: "times", times, tMax: T_MAX }), "dropped-survivors");
  assertCause(diagnose(STEADY, { kind: "times", times, paths: PATHS, tMax: 9 }), "short-run");
  const area = curve.density.reduce((sum, g) => sum + g * STEP, 0);
  const density = curve.density.map((g) => g / area);
  assertCause(diagnose(STEADY, { ...curve, density }), "dropped-survivors");
});

Deno.test("a time shift is named and measured", () => {
  const late = { ...curve, t: curve.t.map((t) => t + STEP / 2) };
  assertCause(diagnose(STEADY, late, { tol: 1e-8 }), "time-shift", STEP / 2, 1e-6);
  assertCause(
    diagnose(STEADY, { ...sample, times: sample.times.map((t) => t + 0.3) }),
    "time-shift",
    0.3,
    0.1,
  );
});

Deno.test("a wrong unit of time is named, whichever unit the horizon and the density are in", () => {
  for (const factor of [0.001, 13]) {
    const t = curve.t.map((t) => t * factor);
    const density = curve.density.map((g) => g / factor);
    assertCause(diagnose(STEADY, { ...curve, t, density }), "time-unit", factor);
    const times = sample.times.map((t) => t * factor);
    const tMax = T_MAX * Math.max(1, factor);
    assertCause(diagnose(STEADY, { ...sample, times, tMax }), "time-unit", factor, 0.03);
  }
  assertCause(diagnose(STEADY, { ...curve, t: curve.t.map((t) => t * 1000) }), "time-unit", 1000);
});

Deno.test("slips of phase and frequency are named", async () => {
  assertCause(diagnose(toned({}), await timesOf(toned({ amplitude: -0.4 }))), "phase");
  assertCause(diagnose(toned({}), await curveOf(toned({ phase: -1 }))), "phase");
  assertCause(diagnose(toned({}), await curveOf(toned({ omega: 1 / Math.PI }))), "frequency");
  assertCause(diagnose(toned({}), await curveOf(toned({ amplitude: 0.7 }))), "amplitude", 1.75);
});

Deno.test("a misplaced threshold or start is not taken for missed crossings", async () => {
  const causes = diagnose(STEADY, await curveOf({ ...STEADY, threshold: 1.05 }));
  assertCause(causes, "threshold", 0.05);
  assert.equal(causes.length, 1);
  assertCause(diagnose(STEADY, await curveOf({ ...STEADY, start: 0.5 })), "start", 0.5);
});

slow.test("faults in spike trains are named", () => {
  const run = {
    neurons: 30,
    tMax: 300,
    dt: 0.05,
    reset: 0,
    refractory: 0.2,
    scheme: "bridge",
  } as const;
  const data = simulateSpikes(STEADY, run);
  assertCause(
    diagnose(STEADY, simulateSpikes(STEADY, { ...run, scheme: "euler" })),
    "missed-crossings",
    0.05,
  );
  assertCause(diagnose({ ...STEADY, noise: 0.1 }, data), "noise", 2, 0);
  assertCause(
    diagnose(STEADY, { ...data, times: data.times.map((t) => t / 1000) }),
    "time-unit",
    1e-3,
  );
  const resting = simulateSpikes(STEADY, { ...run, refractory: 1.2 });
  assertCause(diagnose(STEADY, { ...resting, refractory: 0.2 }), "time-shift", 1, 0.15);
});

slow.test("unrelated faults are given no cause", async () => {
  assertNoCause(STEADY, await curveOf(toned({})));
  assertNoCause(STEADY, await timesOf(toned({})));
  assertNoCause(STEADY, { ...curve, density: curve.density.map((g) => g * 1.001) });
  assertNoCause(STEADY, {
    ...curve,
    density: curve.density.map((g, i) => g * (1 + 4e-4 * Math.sin(i))),
  });
  assertNoCause(STEADY, { ...sample, times: sample.times.filter((t) => t < 2 || t > 2.2) });
  assertNoCause(STEADY, {
    ...sample,
    times: sample.times.map((_, i, all) => T_MAX * i / all.length),
  });
});

Deno.test("data that pass have no cause", () => {
  const { passed, causes } = check(STEADY, sample);
  assert.deepEqual({ passed, causes }, { passed: true, causes: [] });
});

const BALANCED = { tau: 10, threshold: 20, reset: 10, mean: 18, sigma: 4, refractory: 2, dt: 0.1 };
const REGULAR = { tau: 20, threshold: 15, reset: 0, mean: 19, sigma: 2, refractory: 3, dt: 0.2 };

function verdictOn(mistake: Partial<EulerNeuron>, spikes: number, neuron: EulerNeuron = BALANCED) {
  const { tau, threshold, reset } = neuron;
  const data = simulateNeurons(neuron, mistake, spikes, "test");
  return check(statedProblem(neuron), data, { tau, unit: "ms", millivolts: threshold - reset });
}

const rivalsOf = ({ causes }: { causes: Cause[] }) =>
  causes.filter(({ isAdditional }) => !isAdditional).map(({ name }) => name);

slow.test("a mistake in Euler trains is named together with their missed crossings", () => {
  const halved = verdictOn({ sigma: 4 * Math.SQRT1_2 }, 3000).causes;
  const [noise, steps] = [halved[0], halved.at(-1)!];
  assert.deepEqual([noise.name, noise.value], ["noise", 0.5]);
  assert.deepEqual([steps.name, steps.value, steps.isAdditional], ["missed-crossings", 0.1, true]);

  const { causes, firing, summary } = verdictOn({ mean: 20 }, 3000);
  assertCause(causes.filter(({ name }) => name === "offset"), "offset", 0.2, 0.1);
  assert.match(summary, /hazard/);
  // Siegert's formula gives 31.6 Hz.
  assert(Math.abs(firing!.expected!.rateHz! - 31.6) < 0.05 && firing!.observed.rateHz! > 42);
});

slow.test("signs of another model come before any parameter", () => {
  assert.deepEqual(rivalsOf(verdictOn({ adaptation: 1 }, 2000)), ["adaptation"]);
  assert.deepEqual(rivalsOf(verdictOn({ scatter: 2 }, 2000)), ["unequal-neurons"]);
  assert.deepEqual(rivalsOf(verdictOn({ hold: 10 }, 2000)), ["coloured-noise"]);
  assertCause(verdictOn({ lost: 0.1 }, 2000, REGULAR).causes, "lost-spikes", 0.1, 0.2);
});

slow.test("causes that cannot be told apart are named together", () => {
  const coloured = verdictOn({ colour: 2 }, 1000);
  const rivals = rivalsOf(coloured);
  assert(rivals.includes("coloured-noise") && rivals.includes("offset"));
  assert.match(verdictText(coloured), RegExp(`cannot tell the next ${rivals.length} explanations`));

  const late = rivalsOf(verdictOn({ refractory: 4 }, 1000, { ...REGULAR, mean: 26 }));
  assert.deepEqual(late.filter((name) => /start|shift/.test(name)), ["time-shift", "start"]);
});

slow.test("adaptation stays a rival of a low input until the order of the intervals rules it out", () => {
  const oneTrain = { ...REGULAR, duration: Infinity };
  assert(rivalsOf(verdictOn({ adaptation: 0.25 }, 1000, oneTrain)).includes("adaptation"));
  assert(rivalsOf(verdictOn({ mean: 18.5 }, 1000, oneTrain)).includes("adaptation"));
  const manyTrains = rivalsOf(verdictOn({ mean: 17, duration: 500 }, 2000, REGULAR));
  assert(manyTrains.includes("offset") && !manyTrains.includes("adaptation"));
});

slow.test("the law of lost spikes under a tone is that of simulated trains", () => {
  const toned = { ...BALANCED, mean: 22, amplitude: 4, omega: 2 * Math.PI / 25, dt: 0.02 };
  const observations = observe(simulateNeurons(toned, { lost: 0.3 }, 1000, "test"));
  const hypothesis = { problem: parseProblem(statedProblem(toned)), tau: 10, refractory: 2 };
  const [few, right, many] = [0.2, 0.3, 0.4].map((lost) =>
    describes(rescaleUnder(observations, { ...hypothesis, lost }), 0)
  );
  assert.deepEqual([few, right, many], [false, true, false]);
});

slow.test("one mistake is not blamed for two, though it passes the test of the shape", () => {
  const { passed, causes, notes } = verdictOn({ sigma: 6, refractory: 4 }, 2000);
  assert.deepEqual({ passed, causes }, { passed: false, causes: [] });
  assert.match(notes.at(-1)!, /several mistakes at once/);
});
