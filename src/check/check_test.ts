import { REFERENCE_CASES } from "../../golden/reference/mod.ts";
import { assert } from "../deps/assert.ts";
import { InputError } from "../model/errors.ts";
import { langevin } from "../solvers/langevin/langevin.ts";
import { volterra } from "../solvers/volterra/volterra.ts";
import { preset } from "../model/presets.ts";
import { simulateSpikes, simulateTimes, trueCurve, trueTimes } from "../testing/check_data.ts";
import { simulateNeurons, statedProblem } from "../testing/euler_neurons.ts";
import { slow } from "../testing/slow.ts";
import { cutTailNotes } from "./firing.ts";
import { check } from "./check.ts";
import type { CheckData } from "./data.ts";
import { examine } from "./examine.ts";
import { findGridStep } from "../statistics/time_grid.ts";

const FAST = preset("paper-fast");
const STEADY = { noise: 0.1, drive: 1, start: 0 };
const DRIVEN = { ...STEADY, drive: { offset: 0.9, tones: [{ amplitude: 0.4, omega: 2 }] } };
const TRAINS = {
  neurons: 40,
  tMax: 100,
  dt: 0.05,
  reset: 0,
  refractory: 0.2,
  scheme: "bridge",
} as const;

/** The verdict without the search for a cause. */
const judge = (...[problem, data, options = {}]: Parameters<typeof check>) =>
  examine(problem, data, options).finding;

Deno.test("the independent reference curves pass at 1e-9, thinned, reversed and without their start", () => {
  for (const { name, problem, step, density, survival } of REFERENCE_CASES) {
    const rows = [...density.keys()].filter((i) => i > 1 && i * i % 7 < 3).reverse();
    const [t, g, p] = [
      (i: number) => i * step,
      (i: number) => density[i],
      (i: number) => survival[i],
    ]
      .map((at) => rows.map(at));
    assert(
      judge(problem, { kind: "curve", t, density: g, survival: p }, { tol: 1e-9 }).passed,
      name,
    );
  }
});

Deno.test("one bad point fails a curve, and is placed, sized and kept in the plot", async () => {
  const curve = await trueCurve(STEADY, 10, 0.005);
  const survival = curve.survival.with(777, curve.survival[777] - 3e-4);
  const verdict = check(STEADY, { ...curve, survival });
  assert(!verdict.passed && verdict.quantity === "survival" && verdict.to === curve.t[777]);
  assert(Math.abs(verdict.deviation + 3e-4) < 1e-8);
  assert(verdict.curves.t.length <= 400 && verdict.curves.t.includes(verdict.to));
  assert.deepEqual(verdict.causes, []);
  assert(judge(STEADY, { ...curve, survival }, { tol: 4e-4 }).passed);
});

Deno.test("the rounding of printed digits is forgiven, and shows in what is detectable", async () => {
  const { t, density } = await trueCurve(FAST, 30, 0.5);
  const data = { kind: "curve", t, density: density.map((g) => Number(g.toFixed(4))) } as const;
  assert(!judge(FAST, data).passed);
  const finding = judge(FAST, { ...data, rounding: { density: t.map(() => 5e-5) } });
  assert(finding.passed && finding.detectable > 1e-3);
});

Deno.test("a correct simulator passes, however its survivors are written", () => {
  const data = simulateTimes(DRIVEN, 5000, { tMax: 3, dt: 0.05, scheme: "bridge" });
  const verdict = check(DRIVEN, data);
  assert(verdict.passed, verdict.summary);
  const marked = Array.from({ length: 5000 }, (_, i) => data.times[i] ?? [NaN, Infinity, 3][i % 3]);
  assert.equal(
    judge(DRIVEN, { kind: "times", times: marked, tMax: 3 }).deviation,
    verdict.deviation,
  );
});

Deno.test("a list without a horizon is taken as complete, and the verdict says so", async () => {
  const { times } = await trueTimes(STEADY, 2000, 30);
  const verdict = check(STEADY, { kind: "times", times });
  assert(verdict.passed && verdict.notes.some((note) => note.includes("complete")));
  assert(
    check(STEADY, { kind: "times", times: [1, 2] }).notes.some((note) => note.includes("gross")),
  );
});

Deno.test("a run without passages passes only where none are expected", () => {
  const data = { kind: "times", times: [], paths: 1000, tMax: 4 } as const;
  assert(check({ noise: 0.01 }, data).passed);
  const { passed, deviation, causes } = check(STEADY, data);
  assert(!passed && Math.abs(deviation) > 0.5);
  assert.deepEqual(causes, []);
});

Deno.test("a histogram passes even if it begins late, and fails with its bins shifted", async () => {
  const { times } = await trueTimes(STEADY, 20_000, 5);
  const edges = Array.from({ length: 17 }, (_, i) => 1 + i / 4);
  const counts = edges.slice(1).map((to, i) => times.filter((t) => t > edges[i] && t <= to).length);
  const data = { kind: "histogram", edges, counts, paths: 20_000 } as const;
  assert(judge(STEADY, data).passed);
  assert(!judge(STEADY, { ...data, edges: edges.map((t) => t + 1 / 8) }).passed);
});

Deno.test("correct spike trains pass under constant, periodic and unrepeating drive", () => {
  const ramp = { ...STEADY, drive: { offset: 0.6, slope: 0.05 } };
  for (const [problem, tMax] of [[STEADY, 100], [DRIVEN, 100], [ramp, 4]] as const) {
    const data = simulateSpikes(problem, { ...TRAINS, tMax });
    const shuffled = {
      ...data,
      times: data.times.toReversed(),
      senders: data.senders.toReversed(),
    };
    assert(judge(problem, shuffled).passed, JSON.stringify(problem));
  }
  const faster = { ...ramp, drive: { offset: 0.6, slope: 0.4 } };
  assert(!judge(ramp, simulateSpikes(faster, { ...TRAINS, tMax: 4 })).passed);
});

Deno.test("a recording barely longer than one interval does not bias the verdict", () => {
  const data = simulateSpikes(STEADY, { ...TRAINS, neurons: 8000, tMax: 4 });
  assert(judge(STEADY, data).passed);
  // The finished intervals alone are far too short.
  const lengths = data.times.flatMap((t, i) =>
    data.senders[i] === data.senders[i - 1] ? t - data.times[i - 1] - TRAINS.refractory : []
  );
  assert(!judge(STEADY, { kind: "times", times: lengths }).passed);
});

Deno.test("spikes at the wrong phase fail even where their intervals look right", () => {
  const slow = (phase: number) => ({
    noise: 0.1,
    start: 0,
    drive: { offset: 0.3, tones: [{ amplitude: 0.4, omega: 3, phase }] },
  });
  const finding = judge(slow(0), simulateSpikes(slow(1), { ...TRAINS, tMax: 1000 }));
  assert(!finding.passed && finding.quantity === "phase", JSON.stringify(finding));
});

Deno.test("one interval under the refractory time fails a train", () => {
  const data = simulateSpikes(STEADY, TRAINS);
  const extra = { times: [...data.times, data.times[5] + 0.05], senders: [...data.senders, 1] };
  const { passed, quantity, from } = judge(STEADY, { ...data, ...extra });
  assert.deepEqual([passed, quantity, from], [false, "interval", data.times[5]]);
});

Deno.test("a grid of times is found in few, shifted or single-precision times, and only there", () => {
  const steps = Float64Array.from({ length: 60 }, (_, i) => (i * i * i * 7919 + i * i) % 100_003);
  const stepOf = (times: Float64Array) => findGridStep(times, { tau: 1 });
  assert.equal(stepOf(steps.map((k) => (k + 0.5) * 0.001)), 0.001);
  assert(Math.abs(stepOf(steps.map((k) => Math.fround(k * 0.01))) - 0.01) < 1e-7);
  assert.equal(stepOf(steps.map(Math.sqrt)), 0);
  assert.equal(stepOf(steps.map((k, i) => 2 * i + 1e-7 * k)), 0, "spikes locked to a drive");
  assert.equal(stepOf(steps.map((_, i) => 0.05 * i + 1e-4 * i ** 2.1)), 0, "slowly growing gaps");
  assert.equal(stepOf(steps.map((k) => 50 * (k % 3))), 0);
});

slow.test("a wrong phase fails a neuron that fires several times in a cycle", () => {
  const cell = { tau: 8, threshold: 20, reset: 0, mean: 26, sigma: 1.5, refractory: 3, dt: 0.1 };
  const toned = { ...cell, amplitude: 3, omega: 2 * Math.PI / 25, phase: 0 };
  const [right, wrong] = [0, 0.5].map((phase) =>
    examine(statedProblem(toned), simulateNeurons(toned, { phase }, 2000, "test"), { tau: 8 })
  );
  assert.deepEqual([right.finding.passed, wrong.finding.passed], [true, false]);
  assert.match(wrong.notes[0], /quarter of the drive's cycle/);
});

Deno.test("the grid of one slow train is found, though its spikes are thousands of steps apart", () => {
  let steps = 0;
  const train = Float64Array.from({ length: 200 }, (_, i) => steps += 5000 + i ** 3 % 9973);
  assert.equal(findGridStep(train.map((k) => k * 0.01), { tau: 20 }), 0.01);
  assert.equal(findGridStep(train.map((k, i) => k * 0.01 + Math.sin(i)), { tau: 20 }), 0);
});

Deno.test("data that cannot be judged are refused", () => {
  const refusals: [object, RegExp][] = [
    [{ kind: "curve", t: [1, 2], density: [0.1] }, /density has 1 entries; give 2/],
    [{ kind: "curve", t: [1, 2], density: [0.1, NaN] }, /density\[1\] is NaN/],
    [{ kind: "curve", t: [0], survival: [1] }, /every time is 0/],
    [{ kind: "times", times: [] }, /times is empty/],
    [{ kind: "times", times: [1, NaN] }, /1 of 2 paths have no passage time/],
    [{ kind: "times", times: [1, 2], paths: 1 }, /the data hold 2/],
    [{ kind: "times", times: [1], lowerTimes: [2] }, /lower bound.*--lower/],
    [{ kind: "times", times: [1], tmax: 3 }, /unknown key "tmax"/],
    [{ kind: "histogram", edges: [0, 2, 1], counts: [1, 1] }, /edges that rise/],
    [{ kind: "spikes", times: [1, 2], senders: [1, 2], reset: 0 }, /no sender fires twice/],
    [{ kind: "spikes", times: [1, 2], reset: 1 }, /reset is 1/],
    [{ kind: "spikes", times: [1, 2], reset: 0, tMax: 1.5 }, /spike at 2/],
  ];
  for (const [data, message] of refusals) {
    assert.throws(() => check(STEADY, data as CheckData), { name: InputError.name, message });
  }
});

const CHOICE = { noise: 0.5, leak: 0, drive: 0.6, start: 0, startWidth: 0.2, lower: -1 };

Deno.test("each of two bounds is held to its own law", async () => {
  const { sample } = await langevin.solve(CHOICE, { tMax: 20, step: 1, paths: 3000, threads: 1 });
  const [times, lowerTimes] = [sample!.times!, sample!.lowerTimes!];
  assert(judge(CHOICE, { kind: "times", times, lowerTimes }).passed);
  assert(judge(CHOICE, { kind: "times", times: [...times, ...lowerTimes] }).passed);
  // The two together have the same law under either sign of the drift.
  const swapped = check(CHOICE, { kind: "times", times: lowerTimes, lowerTimes: times });
  assert(!swapped.passed && swapped.bound && swapped.causes[0].name === "offset");

  const edges = Array.from({ length: 21 }, (_, i) => i / 4);
  const [counts, lowerCounts] = [times, lowerTimes].map((list) =>
    edges.slice(1).map((to, i) => list.filter((t) => t > edges[i] && t <= to).length)
  );
  const bins = { kind: "histogram", edges, paths: 3000 } as const;
  assert(judge(CHOICE, { ...bins, counts, lowerCounts }).passed);
  assert(!judge(CHOICE, { ...bins, counts: lowerCounts, lowerCounts: counts }).passed);

  const { t, density, lowerDensity } = await volterra.solve(CHOICE, { tMax: 3, step: 0.05 });
  assert(judge(CHOICE, { kind: "curve", t, density, lowerDensity }, { tol: 1e-7 }).passed);
  assert.equal(judge(CHOICE, { kind: "curve", t, density, lowerDensity: density }).bound, "lower");
});

Deno.test("trains that are too short for the longest intervals get a note on their rate", () => {
  const waits = (outcome: "upper" | "survived", length: number) =>
    Array.from({ length: 50 }, () => ({ origin: 0, length, outcome, weight: 1, width: 0 }));
  const notesOf = (unfinished: number) =>
    cutTailNotes({
      kind: "spikes",
      begin: 0,
      end: 3,
      waits: [...waits("upper", 1), ...waits("survived", unfinished)],
    });
  assert.match(notesOf(2).join(), /About 50% of the intervals are longer/);
  assert.deepEqual(notesOf(0.5), []);
});
