/** Runs that are cancelled, take turns, or are split over threads and shards. */
import { assert } from "../../deps/assert.ts";
import { InputError } from "../../model/errors.ts";
import { granted } from "../../testing/permissions.ts";
import { prepareJob } from "../job.ts";
import type { SolveOptions } from "../solver.ts";
import { Chunks } from "./chunks.ts";
import { langevin } from "./langevin.ts";
import { parseSettings, planRun } from "./plan.ts";
import { mergeShards, sampleShard } from "./shards.ts";
import type { StoredShard } from "./stored_shard.ts";

const PROBLEM = { noise: 0.1, drive: { tones: [{ amplitude: 0.3, omega: 1 }] } };
const ENDLESS = { tMax: 1e6, paths: 1e5, keepTimes: false };
/** Runs grow until a worker has joined in, however slowly it starts; this many mean it never will. */
const MOST_PATHS = 2e7;

/** Runs `action`, and tells how many workers it started, heard from and stopped. */
async function watchWorkers(action: () => Promise<unknown>) {
  const seen = { started: 0, replied: 0, stopped: 0 };
  const original = Worker;
  globalThis.Worker = class extends original {
    constructor(url: string | URL, options?: WorkerOptions) {
      super(url, options);
      seen.started++;
      this.addEventListener("message", () => seen.replied++);
    }
    override terminate() {
      seen.stopped++;
      super.terminate();
    }
  };
  try {
    await action();
  } finally {
    globalThis.Worker = original;
  }
  return seen;
}

Deno.test("a timer can cancel a run in the middle of a block, and no worker is left", async () => {
  const controller = new AbortController();
  const onProgress = () => void setTimeout(() => controller.abort(new Error("enough")), 0);
  const options = { ...ENDLESS, threads: 2, signal: controller.signal, onProgress };
  const { started, stopped } = await watchWorkers(() =>
    assert.rejects(langevin.solve({ noise: 0.01 }, options), /enough/)
  );
  assert.equal(started, granted("read") ? 1 : 0);
  assert.equal(stopped, started);
});

Deno.test("runs that take turns on one thread do not disturb each other", async () => {
  const fractions: number[] = [];
  const options = { tMax: 40, paths: 30_000, scheme: "paper", dt: 0.01, threads: 1 } as const;
  const alone = await langevin.solve(PROBLEM, options);
  const [together] = await Promise.all([
    langevin.solve(PROBLEM, { ...options, onProgress: (done) => fractions.push(done) }),
    langevin.solve(PROBLEM, { ...options, seed: 2 }),
  ]);
  assert.deepEqual(together.sample, alone.sample);
  assert.deepEqual(fractions, fractions.toSorted((a, b) => a - b));
  assert.equal(fractions.at(-1), 1);
});

Deno.test("steps beyond the kept ones are made anew, and the same", () => {
  const options = { tMax: 30 };
  const { main } = planRun(prepareJob(PROBLEM, options), parseSettings(options));
  const [all, few] = [new Chunks(main), new Chunks(main, 2)];
  const [first, second] = [[...few], [...few]];
  assert.deepEqual(first, [...all]);
  assert.deepEqual(second, first);
  assert(first[1] === second[1] && first[2] !== second[2]);
});

// Without the permission no run starts a worker, so this would prove nothing.
Deno.test("a small run starts no worker", { ignore: !granted("read") }, async () => {
  const run = () => langevin.solve(PROBLEM, { tMax: 1, paths: 2000, threads: 8 });
  assert.equal((await watchWorkers(run)).started, 0);
});

Deno.test("threads do not change the result", { ignore: !granted("read") }, async () => {
  for (let paths = 200_000, helped = false; !helped; paths *= 2) {
    assert(paths < MOST_PATHS);
    const single = await langevin.solve(PROBLEM, { tMax: 40, paths, threads: 1 });
    const { started, replied, stopped } = await watchWorkers(async () => {
      const shared = await langevin.solve(PROBLEM, { tMax: 40, paths, threads: 3 });
      assert.deepEqual({ ...shared, seconds: 0 }, { ...single, seconds: 0 });
    });
    assert.equal(stopped, started);
    helped = replied > 0;
  }
});

const SHARDED = { noise: 0.2, start: 0.3, drive: { tones: [{ amplitude: 0.5, omega: 2 }] } };
const OPTIONS = { tMax: 2.05, step: 0.1, paths: 9000, seed: 5 };

async function storedShards(options: SolveOptions, count: number): Promise<StoredShard[]> {
  const parts = [];
  for (let i = 1; i <= count; i++) parts.push(await sampleShard(SHARDED, options, i, count));
  return JSON.parse(JSON.stringify(parts));
}

function isRefusal(message: RegExp) {
  return (error: unknown) => error instanceof InputError && message.test(error.message);
}

Deno.test("merged shards equal the single run, in any number and order", async () => {
  const variants: SolveOptions[] = [{}, { scheme: "naive", dt: 0.05 }, {
    keepTimes: false,
    tol: 0.01,
  }];
  for (const variant of variants) {
    const options = { ...OPTIONS, ...variant };
    const single = await langevin.solve(SHARDED, options);
    // Seven shards of five blocks leave some empty.
    for (const count of [1, 3, 7]) {
      const merged = mergeShards((await storedShards(options, count)).reverse());
      assert.deepEqual({ ...merged, seconds: 0 }, { ...single, seconds: 0 });
    }
  }
});

Deno.test("a merge refuses missing, repeated, mismatched and damaged shards", async () => {
  const [first, second] = await storedShards({ ...OPTIONS, scheme: "paper", dt: 0.05 }, 2);
  const { counts, times = [], options } = second;
  const seconds: [unknown, RegExp][] = [
    [first, /1\/2 is repeated/],
    [null, /tally 2 is not a Langevin tally/],
    [{ ...second, version: 0 }, /version 0/],
    [{ ...second, shard: 3 }, /shard is 3/],
    [{ ...second, shards: 3 }, /number of shards/],
    [{ ...second, options: { ...options, seed: 6 } }, /differ in their seed/],
    [{ ...second, options: null }, /options/],
    [{ ...second, problem: { ...SHARDED, noise: 0.3 } }, /differ in their problem/],
    [{ ...second, counts: counts.slice(1) }, /lacks a list/],
    [{ ...second, counts: counts.with(0, -1) }, /count 0 is -1/],
    [{ ...second, counts: counts.with(40, counts[40] + 1) }, /paths in place of/],
    [{ ...second, controlCounts: undefined }, /lacks a list/],
    [{ ...second, times: undefined }, /lacks its passage times/],
    [{ ...second, times: times.slice(1) }, /do not match/],
    [{ ...second, times: times.with(0, 9) }, /passage time 9/],
  ];
  for (const [part, message] of seconds) {
    assert.throws(() => mergeShards([first, part]), isRefusal(message));
  }
  assert.throws(() => mergeShards([first]), isRefusal(/1 of 2 shards is missing \(2\)/));
  assert.throws(() => mergeShards([]), isRefusal(/no tallies/));
});

Deno.test("a request that cannot be split is refused", async () => {
  await assert.rejects(sampleShard(SHARDED, OPTIONS, 0, 2), isRefusal(/shard is 0/));
  await assert.rejects(sampleShard(SHARDED, { tol: 0.1 }, 1, 2), isRefusal(/give paths/));
  await assert.rejects(sampleShard(SHARDED, { paths: 1e8 }, 1, 2), isRefusal(/more shards/));
  const coded = { noise: 0.1, drive: () => 0 };
  await assert.rejects(sampleShard(coded, OPTIONS, 1, 2), isRefusal(/function/));
});
