import { assert } from "../../deps/assert.ts";
import { InputError } from "../../model/errors.ts";
import type { SolveOptions } from "../solver.ts";
import { langevin } from "./langevin.ts";
import { mergeShards, sampleShard } from "./shards.ts";
import type { LangevinTally } from "./tally.ts";

const PROBLEM = { noise: 0.2, start: 0.3, drive: { tones: [{ amplitude: 0.5, omega: 2 }] } };
const OPTIONS = { tMax: 2.05, step: 0.1, paths: 9000, seed: 5 };

async function storedShards(options: SolveOptions, count: number): Promise<LangevinTally[]> {
  const tallies = [];
  for (let i = 1; i <= count; i++) tallies.push(await sampleShard(PROBLEM, options, i, count));
  return JSON.parse(JSON.stringify(tallies));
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
    const single = await langevin.solve(PROBLEM, options);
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
    [{ ...second, problem: { ...PROBLEM, noise: 0.3 } }, /differ in their problem/],
    [{ ...second, counts: counts.slice(1) }, /lacks a list/],
    [{ ...second, counts: counts.with(0, -1) }, /count 0 is -1/],
    [{ ...second, counts: counts.with(40, counts[40] + 1) }, /paths in place of/],
    [{ ...second, controlCounts: undefined }, /lacks a list/],
    [{ ...second, times: undefined }, /lacks its passage times/],
    [{ ...second, times: times.slice(1) }, /do not match/],
    [{ ...second, times: times.with(0, 9) }, /passage time 9/],
  ];
  for (const [tally, message] of seconds) {
    assert.throws(() => mergeShards([first, tally]), isRefusal(message));
  }
  assert.throws(() => mergeShards([first]), isRefusal(/1 of 2 shards is missing \(2\)/));
  assert.throws(() => mergeShards([]), isRefusal(/no tallies/));
});

Deno.test("a request that cannot be split is refused", async () => {
  await assert.rejects(sampleShard(PROBLEM, OPTIONS, 0, 2), isRefusal(/shard is 0/));
  await assert.rejects(sampleShard(PROBLEM, { tol: 0.1 }, 1, 2), isRefusal(/give paths/));
  await assert.rejects(sampleShard(PROBLEM, { paths: 1e8 }, 1, 2), isRefusal(/more shards/));
  const coded = { noise: 0.1, drive: () => 0 };
  await assert.rejects(sampleShard(coded, OPTIONS, 1, 2), isRefusal(/function/));
});
