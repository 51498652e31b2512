import { assert } from "../deps/assert.ts";
import { randomStream } from "../numerics/random.ts";
import { dispersionOf, type TimeSample } from "./dispersion.ts";

/** Exponential times, of which about a third are cut off. */
function sample(seed: number | string, paths: number, round = (t: number) => t) {
  const random = randomStream(seed);
  const times = Float64Array.from({ length: paths }, () => round(-Math.log1p(-random.uniform())));
  return { times: times.filter((t) => t < 1).sort(), paths };
}

Deno.test("over all ways to deal out the same times, the mean capital is exactly 1", () => {
  // 9 stands for a survivor.
  const pool = [1, 1, 1, 2, 2, 3, 4, 4, 9, 9];
  const means = { over: 0, under: 0, deals: 0 };
  const take = (indices: number[]) => ({
    times: Float64Array.from(indices.map((i) => pool[i]).filter((t) => t < 9)),
    paths: indices.length,
  });
  for (let code = 0; code < 3 ** pool.length; code++) {
    const hands: number[][] = [[], [], []];
    pool.forEach((_, i) => hands[Math.floor(code / 3 ** i) % 3].push(i));
    if (hands[0].length !== 4 || hands[1].length !== 4) continue;
    const { over, under } = dispersionOf(hands.map(take));
    means.over += 10 ** over;
    means.under += 10 ** under;
    means.deals++;
  }
  assert.equal(means.deals, 3150);
  for (const sum of [means.over, means.under]) assert.ok(Math.abs(sum / 3150 - 1) < 1e-9, `${sum}`);
});

Deno.test("ties that come from rounding are no evidence", () => {
  const roundings: ((t: number) => number)[] = [
    Math.fround,
    (t) => Number(t.toPrecision(3)),
    (t) => Math.ceil(t * 1000) / 1000,
    (t) => Math.ceil(t * 8) / 8,
    (t) => t < 0.3 ? 0.3 : t,
  ];
  for (const [k, round] of roundings.entries()) {
    const samples = [3000, 3000, 2000].map((paths, i) => sample(`${k}/${i}`, paths, round));
    for (const cells of [Infinity, 16]) {
      const { over, under } = dispersionOf(samples, cells);
      assert.ok(over < 2 && under < 2, `${round}: ${over}, ${under}`);
    }
  }
});

Deno.test("copies within a sample and between samples are told apart, on a grid too", () => {
  for (const round of [Math.fround, (t: number) => Math.ceil(t * 256) / 256]) {
    const [first, second] = [sample(1, 2000, round), sample(2, 2000, round)];
    const twice = ({ times, paths }: TimeSample) => ({
      times: Float64Array.from([...times, ...times]).sort(),
      paths: 2 * paths,
    });
    const doubled = dispersionOf([twice(first), twice(second)]);
    assert.ok(doubled.over > 8 && doubled.under < 0 && Math.abs(doubled.ratio - 2) < 0.4);
    const same = dispersionOf([first, first]);
    assert.ok(same.under > 8 && same.over < 0 && same.ratio < 0.01);
  }
});

Deno.test("samples without passages are no evidence", () => {
  const empty = { times: new Float64Array(0), paths: 100 };
  assert.deepEqual(dispersionOf([empty, empty]), { ratio: 1, over: 0, under: 0 });
});
