import { assert } from "../../deps/assert.ts";
import { erfcx } from "../../numerics/erfcx.ts";
import { BLOCK_PATHS, CHUNK_STEPS, drawKey, WasmKernel } from "./kernel.ts";
import { randomStream } from "../../numerics/random.ts";

/** A correct generator fails one of the few hundred comparisons here with probability 1e-4. */
const SIGMAS = 5.2;

const KEY = drawKey(randomStream(1, "main"));
const kernel = new WasmKernel();
const POOL_SIZE = kernel.exports.POOL_SIZE.value;
const pool = kernel.floats.subarray(kernel.indexOf("POOL")).subarray(0, POOL_SIZE);
const poolWords = kernel.words.subarray(kernel.indexOf("POOL_WORDS"));

function normals(count: number, key: Uint32Array, block = 0) {
  const values = new Float32Array(count);
  kernel.seed(key, block);
  for (let i = 0; i < count; i += POOL_SIZE) {
    kernel.exports.refill();
    values.set(pool, i);
  }
  return values;
}

function assertUncorrelated(a: Float32Array, b: Float32Array, what: string) {
  let [linear, squares] = [0, 0];
  const count = Math.min(a.length, b.length);
  for (let i = 0; i < count; i++) {
    linear += a[i] * b[i];
    squares += (a[i] * a[i] - 1) * (b[i] * b[i] - 1) / 2;
  }
  for (const sum of [linear, squares]) assert(Math.abs(sum) < SIGMAS * Math.sqrt(count), what);
}

Deno.test("the host and the kernel agree on their sizes", () => {
  assert.equal(kernel.exports.BLOCK_PATHS.value, BLOCK_PATHS);
  assert.equal(kernel.exports.CHUNK_STEPS.value, CHUNK_STEPS);
});

Deno.test("every lane is xoshiro128+", () => {
  kernel.seed(KEY, 0);
  const state = kernel.words.slice(kernel.indexOf("STATE"), kernel.indexOf("STATE") + 32);
  kernel.exports.refill();
  for (let lane = 0; lane < 8; lane++) {
    const first = 16 * (lane >> 2) + lane % 4;
    const s = [0, 4, 8, 12].map((offset) => state[first + offset]);
    for (let i = lane; i < 3 * POOL_SIZE / 4; i += 8) {
      // The words for the radii have been overwritten; those for the angles remain.
      if (i >= POOL_SIZE / 2) assert.equal(poolWords[i], (s[0] + s[3]) >>> 0);
      const shifted = s[1] << 9;
      s[2] ^= s[0];
      s[3] ^= s[1];
      s[1] ^= s[2];
      s[0] ^= s[3];
      s[2] ^= shifted;
      s[3] = s[3] << 11 | s[3] >>> 21;
    }
  }
});

Deno.test("the radius is right from the largest word to the smallest, where it is 6.66", () => {
  const pairs = POOL_SIZE / 2;
  const words = Array.from(
    { length: pairs },
    (_, i) => Math.floor(2 ** (32 * i / (pairs - 1))) - 1,
  );
  poolWords.set(words);
  kernel.exports.wordsToNormals();
  words.forEach((word, i) => {
    const expected = -2 * Math.log(((word >>> 1) + 0.5) / 2 ** 31);
    const square = pool[2 * i] ** 2 + pool[2 * i + 1] ** 2;
    assert(Math.abs(square - expected) < 5e-7 * Math.max(1, expected), `word ${word}: ${square}`);
  });
  assert.equal(Math.hypot(pool[0], pool[1]).toFixed(2), "6.66");
});

Deno.test("the normal numbers have the right moments, and the right tails to 4.5 deviations", () => {
  const values = normals(2 ** 23, KEY);
  const count = values.length;
  const cells = new Float64Array(64);
  const sums = new Float64Array(5);
  for (let i = 0; i < count; i++) {
    const x = values[i];
    sums[0] += x;
    sums[1] += x * x;
    sums[2] += x * x * x;
    sums[3] += x * x * x * x;
    sums[4] += x * x * x * x * x * x;
    cells[Math.floor(4 * x) + 32]++;
  }
  [[0, 1], [1, 2], [0, 15], [3, 96], [15, 10170]].forEach(([mean, variance], k) => {
    assert(Math.abs(sums[k] / count - mean) < SIGMAS * Math.sqrt(variance / count), `moment ${k}`);
  });
  for (let k = 0; k <= 18; k++) {
    const expected = count * erfcx(k / 4 / Math.SQRT2) * Math.exp(-k * k / 32) / 2;
    for (const tail of [cells.subarray(32 + k), cells.subarray(0, 32 - k)]) {
      const found = tail.reduce((a, b) => a + b);
      assert(
        Math.abs(found - expected) < SIGMAS * Math.sqrt(expected),
        `beyond ${k / 4}: ${found}`,
      );
    }
  }
});

Deno.test("a stream is uncorrelated within pairs, across lanes and from step to step", () => {
  const values = normals(2 ** 19, KEY);
  for (const lag of [1, 2, 3, 4, 8, 16, POOL_SIZE, BLOCK_PATHS]) {
    assertUncorrelated(values, values.subarray(lag), `lag ${lag}`);
  }
});

Deno.test("the streams of neighbouring seeds, blocks and purposes are uncorrelated", () => {
  const others = [[2, "main"], [11, "main"], [1, "control"]];
  const streams = [
    ...[0, 1, 2, 2 ** 20].map((block) => normals(2 ** 18, KEY, block)),
    ...others.map((labels) => normals(2 ** 18, drawKey(randomStream(...labels)))),
  ];
  streams.forEach((a, i) =>
    streams.slice(0, i).forEach((b, j) => assertUncorrelated(a, b, `streams ${i} and ${j}`))
  );
  // Poor seeding shows in the very first numbers.
  const firsts = Float32Array.from({ length: 2 ** 15 }, (_, block) => {
    kernel.seed(KEY, block);
    kernel.exports.refill();
    return pool[0];
  });
  for (const lag of [1, 2, 256]) {
    assertUncorrelated(firsts, firsts.subarray(lag), `blocks ${lag} apart`);
  }
});
