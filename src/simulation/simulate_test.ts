import { assert } from "../deps/assert.ts";
import { InputError } from "../model/errors.ts";
import { simulateSpikes } from "./simulate.ts";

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
