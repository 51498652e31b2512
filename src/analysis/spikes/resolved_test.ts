import { assert } from "../../deps/assert.ts";
import { resolved } from "./resolved.ts";
import { spikeStatistics } from "./statistics.ts";

const against = (rival: number[]) => (points: number[]) =>
  Promise.resolve([points.map((i) => rival[i])]);

Deno.test("a faint density stands as far as the passes agree, and not where they meet by chance", async () => {
  const fine = [2e-12, -1e-12, 1e-8, 1, 1e-7, 1e-9, 3e-12, 1e-12];
  const coarse = [2e-12, 5e-12, 1.05e-8, 1, 1e-7, 1e-9, 9e-12, 1e-12];
  const values = await resolved(Float64Array.from(fine), 1e-6, against(coarse));
  assert.deepEqual([...values], [0, 0, 1e-8, 1, 1e-7, 1e-9, 0, 0]);
});

Deno.test("the errors of a result that has not converged stay in sight", async () => {
  const fine = [-1e-3, 1, 1e-3];
  const values = await resolved(Float64Array.from(fine), 0.5, against([0.1, 0.5, 0.1]));
  assert.deepEqual([...values], fine);
});

Deno.test("before the first spikes, the interval density is 0 and then only rises", async () => {
  const drive = { offset: 1.2, tones: [{ amplitude: 0.05, omega: 1 }] };
  const options = { reset: 0, intervalMax: 2, step: 0.01 };
  const { intervalDensity } = await spikeStatistics({ noise: 0.002, drive }, options);
  const rise = intervalDensity.subarray(0, 140);
  assert.ok(rise[0] === 0 && rise.at(-1)! > 1e-3);
  assert.ok(rise.every((value, i) => i === 0 || value >= rise[i - 1]));
});
