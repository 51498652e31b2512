import { assert } from "../deps/assert.ts";
import { InputError } from "../model/errors.ts";
import { granted } from "../testing/permissions.ts";
import { SUM } from "../testing/sum_task.ts";
import { WorkerPool } from "./pool.ts";

Deno.test("a pool answers each call, outlives failures and closes, on any threads", async () => {
  for (const threads of [1, 2]) {
    const pool = new WorkerPool(SUM, 10, threads);
    assert.deepEqual(await Promise.all([1, 2, 3].map((x) => pool.run(x))), [11, 12, 13]);
    await assert.rejects(pool.run(-1), InputError);
    await assert.rejects(pool.run(NaN), /RangeError: not a number/);
    const sums: number[] = [];
    await pool.runAll([4, 5, 6], (sum) => sums.push(sum));
    assert.deepEqual(sums.sort(), [14, 15, 16]);
    await assert.rejects(pool.run(1), { name: "AbortError" });
  }
});

Deno.test("closing cancels running and waiting calls", { ignore: !granted("read") }, async () => {
  const pool = new WorkerPool(SUM, 0, 2);
  const calls = [Infinity, Infinity, 1].map((x) => assert.rejects(pool.run(x), /enough/));
  pool.close(new Error("enough"));
  await Promise.all(calls);
});

Deno.test("a worker that cannot load fails its call", { ignore: !granted("read") }, async () => {
  const pool = new WorkerPool({ ...SUM, url: `${SUM.url}.missing.ts` }, 0, 2);
  await Promise.all([1, 2, 3].map((x) => assert.rejects(pool.run(x), /worker of .* failed/)));
  pool.close();
});
