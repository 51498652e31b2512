import { GENERAL_CASES } from "../../golden/reference/mod.ts";
import { parseFiring, problemAfterRestart } from "../analysis/spikes/restart.ts";
import { assert } from "../deps/assert.ts";
import { InputError } from "../model/errors.ts";
import { curveOf, erf, misfit } from "../testing/sampled_law.ts";
import { simulateSpikes } from "./simulate.ts";
import { slow } from "../testing/slow.ts";

const problem = { noise: 0.1, drive: { offset: 1.1, tones: [{ amplitude: 0.5, omega: 2 }] } };

function assertTimes(times: Float64Array, expected: ArrayLike<number>, within: number) {
  assert.equal(times.length, expected.length);
  times.forEach((t, i) => assert.ok(Math.abs(t - expected[i]) < within, `${t} ≠ ${expected[i]}`));
}

Deno.test("a seed decides the trains, and a longer run extends them", async () => {
  const run = (tMax: number, seed: number, trains = 1) =>
    simulateSpikes(problem, { reset: 0, tMax, seed, trains });
  const [short, long, other] = [await run(20, 3), await run(40, 3, 2), await run(20, 4)];
  const early = (sender: number) =>
    long.times.filter((t, i) => t <= 20 && long.senders[i] === sender);
  assert.deepEqual(early(1), short.times);
  assert.notDeepEqual(early(2), short.times);
  assert.notDeepEqual(other.times, short.times);
});

Deno.test("without noise the spikes come at the deterministic times", async () => {
  const quiet = { noise: 1e-14, start: 0.5, drive: 2 };
  const { times } = await simulateSpikes(quiet, { reset: -1, refractory: 0.25, tMax: 4 });
  assertTimes(times, [0, 1, 2].map((k) => Math.log(1.5) + k * (0.25 + Math.log(3))), 1e-5);
});

Deno.test("the drive runs on through the refractory time, as a table or a function", async () => {
  // The drive is 2 from t = 1 to 2 and from t = 3 to 4, and 0 otherwise.
  const table = { t: [0, 1, 1, 2], value: [0, 0, 2, 2], period: 2 };
  const expected = [1 + Math.LN2, 1 + Math.LN2 + 1.5 + Math.LN2];
  for (const drive of [{ table }, (t: number) => t % 2 < 1 ? 0 : 2]) {
    const options = { reset: 0, refractory: 1.5, tMax: 4.5 };
    assertTimes((await simulateSpikes({ noise: 1e-14, drive }, options)).times, expected, 1e-5);
  }
});

Deno.test("the paper's rule restarts at I(t), also under a moving threshold", async () => {
  // x lags ever further behind a falling drive, until the threshold that falls with it meets it.
  const falling = { noise: 1e-14, drive: { slope: -2 } };
  const thresholds = [{ offset: 1, slope: -2 }, { table: { t: [0, 10], value: [1, -19] } }];
  for (const threshold of thresholds) {
    const { times } = await simulateSpikes({ ...falling, threshold }, { tMax: 2.5 });
    assertTimes(times, [1, 2, 3].map((k) => k * Math.LN2), 1e-5);
  }
});

Deno.test("impossible restarts and runs past the limits are refused", async () => {
  await assert.rejects(simulateSpikes(problem, { tMax: 10 }), /give a fixed reset/);
  const sinking = { noise: 0.1, threshold: { offset: 1, slope: -0.1 } };
  await assert.rejects(
    simulateSpikes(sinking, { reset: 0, tMax: 20 }),
    /above the threshold at t = 20/,
  );
  for (
    const bad of [{ tMax: 1e9, trains: 100 }, { tMax: 0 }, { tMax: 1, seed: 0.5 }, {
      tMax: 1,
      dt: 2,
    }]
  ) {
    await assert.rejects(simulateSpikes(problem, { reset: 0, ...bad }), InputError);
  }
});

Deno.test("a run without spikes can be cancelled from outside", async () => {
  const controller = new AbortController();
  setTimeout(() => controller.abort());
  const run = simulateSpikes({ noise: 1e-3 }, { tMax: 1e8, signal: controller.signal });
  await assert.rejects(run, { name: "AbortError" });
});

slow.test("first spikes follow the reference for other leaks, changing noise and decays", async () => {
  const trains = 1500;
  for (const { name, problem, step, survival } of GENERAL_CASES) {
    if ("lower" in problem) continue;
    const t = survival.map((_, i) => i * step);
    const options = { reset: -1, refractory: 100, tMax: t.at(-1)!, trains };
    assert(
      misfit((await simulateSpikes(problem, options)).times, trains, { t, survival }) < 1,
      name,
    );
  }
});

Deno.test("without leak or drift, noise that jumps runs on through the spikes, in any unit", async () => {
  for (const unit of [1e-3, 1e4]) {
    const noiseScale = { table: { t: [unit, unit], value: [1, 100] } };
    const problem = { leak: 0, noise: 0.005 / unit, start: 1 - 1e-9, noiseScale };
    const options = { reset: 0, refractory: unit, tMax: 3 * unit, trains: 600 };
    const { times } = await simulateSpikes(problem, options);
    // The first spike comes at once, so the second wait has the stronger noise throughout.
    const waits = times.map((t) => t / unit - 1).filter((t) => t > 0 && t <= 1);
    assert(misfit(waits, 600, curveOf((t) => erf(1 / Math.sqrt(2 * t)), 0, 1)) < 1);
  }
});

Deno.test("the decays of the threshold begin again at each restart, and those of the drive do not", async () => {
  const decays = [{ amplitude: 2, rate: 3 }];
  const relaxing = { leak: 0, noise: 1e-16, threshold: { offset: -1, decays } };
  const { times } = await simulateSpikes(relaxing, { reset: 0, refractory: 300, tMax: 700 });
  assertTimes(times, [0, 1, 2].map((k) => 300 * k + (k + 1) * Math.LN2 / 3), 1e-5);
  // The drive adds 2.5 in all.
  const fading = { leak: 0, noise: 1e-16, drive: { decays: [{ amplitude: 2.5, rate: 1 }] } };
  const expected = [1, 2].map((x) => -Math.log(1 - x / 2.5));
  assertTimes((await simulateSpikes(fading, { reset: 0, tMax: 1e4 })).times, expected, 1e-5);
});

Deno.test("the problem after a restart has a fresh threshold and a drive that has run on", () => {
  const decays = [{ amplitude: 1, rate: 3 }];
  const given = { leak: 2, noise: 0.1, drive: { decays }, threshold: { offset: 1, decays } };
  const { distance, headroom } = problemAfterRestart(parseFiring(given, { reset: 0.5 }, 9), 0.25);
  assert.equal(distance, 1.5);
  // leak·a + da/dt − I, half a unit of time later.
  const expected = 2 + (2 - 3) * Math.exp(-1.5) - Math.exp(-2.25);
  assert(Math.abs(headroom.at(0.5) - expected) < 1e-14);
});

Deno.test("the minimum is I(t)/leak, and only the first start is spread", async () => {
  const threshold = { offset: 0.5, decays: [{ amplitude: 2, rate: 100 }] };
  for (const drive of [150, () => 150]) {
    const { times } = await simulateSpikes({ leak: 100, noise: 1e-14, drive, threshold }, {
      tMax: 0.015,
    });
    assertTimes(times, [1, 2].map((k) => k * Math.LN2 / 100), 1e-7);
  }
  const spread = { leak: 0, noise: 1e-16, drive: 1, startWidth: 1 };
  const { times } = await simulateSpikes(spread, { reset: 0, tMax: 2.5, trains: 400 });
  const firsts = times.filter((_, i) => i % 2 === 0);
  assert(misfit(firsts, 400, curveOf((t) => 1.5 - t, 0.5, 1.5)) < 1);
  assertTimes(times.filter((_, i) => i % 2 === 1), firsts.map((t) => t + 1), 1e-5);
});

Deno.test("a neuron that a negative leak carries off is said to fall silent", async () => {
  const run = await simulateSpikes({ leak: -1, noise: 0.1 }, { reset: 0, tMax: 1e8, trains: 5 });
  assert.match(run.warnings[0], /in 5 of 5 train.*fell silent/);
});

Deno.test("a lower bound, a minimum without a leak and too wide a start are refused", async () => {
  const refusals = [
    [{ noise: 0.1, lower: -1 }, 0, /has a lower bound/],
    [{ noise: 0.1, leak: 0 }, "minimum", /no minimum/],
    [{ noise: 0.1, startWidth: 2 }, 0, /give less than 2/],
  ] as const;
  for (const [problem, reset, message] of refusals) {
    await assert.rejects(simulateSpikes(problem, { reset, tMax: 1 }), message);
  }
});
