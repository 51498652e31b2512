import { assert } from "../../../deps/assert.ts";
import type { Problem } from "../../../model/problem.ts";
import { assertClose } from "../../../testing/assert_close.ts";
import { densityError } from "../readout.ts";
import { prepare } from "../task.ts";
import { Effort } from "./effort.ts";
import { folded, interpolated } from "./interpolated.ts";
import { march } from "./march.ts";
import { Orbit } from "./orbit.ts";
import type { Waits } from "./waits.ts";

const TOL = 1e-6;

function effortFor(problem: Problem) {
  const task = prepare(problem, { reset: 0 });
  return new Effort(Orbit.of(task)!, TOL / 10, task.progress);
}

const restartsAt = (times: number[]) => times.map((time) => ({ time, importance: 1 }));
const lagsUpTo = (end: number, count: number) =>
  Float64Array.from({ length: count }, (_, i) => end * (i + 1) / count);

function densitiesOf(waits: Waits, index: number, lags: Float64Array) {
  const values = new Float64Array(lags.length);
  waits.addDensities(waits.cohorts[index], 1, lags, values);
  return values;
}

Deno.test("a cohort that follows the leaders waits as it does alone, also under a high barrier", async () => {
  const tones = [{ amplitude: 0.1, omega: 2 }];
  for (const offset of [0.8, 0.55]) {
    const effort = effortFor({ noise: 0.01, drive: { offset, tones } });
    const times = Array.from(lagsUpTo(3, 60));
    const together = await march(effort, restartsAt(times));
    for (const index of [0, 31, 59]) {
      const cohort = together.cohorts[index];
      assert.ok(cohort.factors && cohort.factors.length < 30);
      const alone = await march(effort, restartsAt([times[index]]));
      const lags = lagsUpTo(25, 100);
      const error = densityError(densitiesOf(together, index, lags), densitiesOf(alone, 0, lags));
      assert.ok(error < TOL, `${error}`);
      assertClose(together.momentsOf([cohort])[0][1], alone.momentsOf(alone.cohorts)[0][1], TOL);
    }
  }
});

Deno.test("a wait that sets in just before the end of a span is seen", async () => {
  const effort = effortFor({
    noise: 6,
    drive: { offset: -6, tones: [{ amplitude: 1, omega: 0.1 }] },
  });
  const [late, lags] = [30 - 0.005, lagsUpTo(0.05, 50)];
  const together = await march(effort, restartsAt([0, late]), { cuts: [30] });
  const alone = await march(effort, restartsAt([late]));
  assert.ok(densityError(densitiesOf(together, 1, lags), densitiesOf(alone, 0, lags)) < 10 * TOL);
});

Deno.test("late lags that are folded into one cycle have the densities of their own", async () => {
  const effort = effortFor({
    noise: 0.03,
    drive: { offset: 0.4, tones: [{ amplitude: 0.1, omega: 1 }] },
  });
  const waits = await march(effort, restartsAt([0.5]));
  let reads = 0;
  const read = (lags: Float64Array) => {
    reads += lags.length;
    return densitiesOf(waits, 0, lags);
  };
  const lags = lagsUpTo(600, 6000);
  const found = folded(effort, [waits], read)(lags);
  assert.ok(reads < lags.length / 4, `${reads}`);
  assert.ok(densityError(found, read(lags)) < TOL);
});

Deno.test("a kink next to the last lag is not interpolated away", () => {
  const effort = effortFor({
    noise: 0.03,
    drive: { tones: [{ amplitude: 1, omega: 1 }], offset: 0 },
  });
  const kinked = (lags: Float64Array) => lags.map((lag) => 1 + Math.max(0, lag - 0.0999));
  const lags = lagsUpTo(0.1, 5000);
  assert.ok(densityError(interpolated(effort, kinked)(lags), kinked(lags)) < TOL);
});
