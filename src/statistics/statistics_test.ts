/** The bounds on counts, and the tests of passage times and intervals that rest on them. */
import { assert } from "../deps/assert.ts";
import { seedrandom } from "../deps/seedrandom.ts";
import { InputError } from "../model/errors.ts";
import { binomialBound, normalBound } from "./bounds.ts";
import { testCensoredSample } from "./censored_sample.ts";
import { Tally, testRescaledIntervals } from "./rescaled_intervals.ts";
import { chooseWindows } from "./windows.ts";

/** Every binomial probability, from the ratios of neighbours. */
function binomialMasses(trials: number, p: number) {
  const masses = [];
  let logMass = trials * Math.log1p(-p);
  for (let k = 0; k <= trials; k++) {
    masses.push(Math.exp(logMass));
    logMass += Math.log((trials - k) / (k + 1) * p / (1 - p));
  }
  return masses;
}

const sum = (values: number[]) => values.reduce((a, b) => a + b, 0);

Deno.test("normalBound agrees with SciPy's quantiles", () => {
  const quantiles = [
    [0.999, 0.0012533144654325557],
    [0.05, 1.9599639845400545],
    [1e-10, 6.466951087240515],
    [1e-300, 37.06578788077212],
  ];
  for (const [alpha, z] of quantiles) assert(Math.abs(normalBound(alpha) - z) < 1e-12, `${alpha}`);
});

Deno.test("binomialBound keeps its level on each side and wastes at most one count", () => {
  for (const trials of [1, 2, 7, 100, 5000]) {
    for (const p of [1e-13, 1e-6, 1e-3, 0.07, 0.5, 0.9, 1 - 1e-7]) {
      const masses = binomialMasses(trials, p);
      for (const alpha of [0.5, 0.01, 1e-6, 1e-14]) {
        const { low, high } = binomialBound(trials, p, alpha);
        const where = JSON.stringify({ trials, p, alpha, low, high });
        const limit = alpha / 2 * (1 + 1e-9);
        assert(sum(masses.slice(0, low)) <= limit && sum(masses.slice(high + 1)) <= limit, where);
        assert(sum(masses.slice(0, low + 2)) > alpha / 2, where);
        assert(sum(masses.slice(Math.max(0, high - 1))) > alpha / 2, where);
      }
    }
  }
});

Deno.test("binomialBound allows one count where the outcome is certain", () => {
  assert.deepEqual(binomialBound(50, 0, 1e-10), { low: 0, high: 0 });
  assert.deepEqual(binomialBound(50, 1, 1e-10), { low: 50, high: 50 });
});

const decay = (rate: number) => (t: number) => Math.exp(-rate * t);
const STRICT = { alpha: 1e-10 };

function draw(seed: string, paths: number, rate: number, tMax: number) {
  const random = seedrandom(seed);
  const all = Array.from({ length: paths }, () => -Math.log(random()) / rate);
  return { times: all.filter((t) => t <= tMax), paths, tMax };
}

Deno.test("correct samples fail no more often than alpha, whether small, rare or complete", () => {
  const runs = 100;
  const cases = [[1, 1, 1], [3, 1, Infinity], [200, 1, Infinity], [200, 1, 1], [1000, 1e-3, 1]];
  let failures = 0;
  for (const [paths, rate, tMax] of cases) {
    const failed = Array.from({ length: runs }, (_, i) => draw(`level ${i}`, paths, rate, tMax))
      .filter((sample) => !testCensoredSample(sample, decay(rate), { alpha: 0.2 }).passed).length;
    assert(failed <= 0.2 * runs, `${failed} of ${runs} with ${paths} paths`);
    failures += failed;
  }
  assert(failures > 0, "a test that never fails at this level has no power to speak of");
});

Deno.test("the windows share at most the whole of alpha", () => {
  for (const paths of [1, 1e3, 1e9]) {
    const escaped = (t: number) => -Math.expm1(-t);
    const windows = chooseWindows({ escaped, end: 3, mass: escaped(3), paths, rarest: 1e-14 });
    const total = windows.reduce((sum, { share }) => sum + share, 0);
    assert(total > 0.9 && total <= 1 + 1e-12, `${total}`);
  }
});

Deno.test("wrong variants fail at alpha = 1e-10, where the true sample passes", () => {
  const sample = draw("variants", 50_000, 1, 2);
  const passes = (changes: object) =>
    testCensoredSample({ ...sample, ...changes }, decay(1), STRICT).passed;
  assert(passes({}));
  assert(!passes(draw("variants", 50_000, 1.06, 2)), "a rate 6% off");
  assert(!passes({ paths: sample.times.length }), "survivors dropped");
  assert(!passes({ times: sample.times.map((t) => t + 0.002) }), "a small delay");
  assert(!passes({ times: sample.times.filter((t) => t < 1 || t > 1.01) }), "a narrow gap");
  assert(!passes({ times: [] }), "no passages");
});

Deno.test("rare events are judged by their own scale", () => {
  const spread = (count: number) => Array.from({ length: count }, (_, i) => (i + 0.5) / count);
  const passes = (count: number, rate: number) =>
    testCensoredSample({ times: spread(count), paths: 1e9, tMax: 1 }, decay(rate), STRICT).passed;
  assert(passes(100, 1e-7) && passes(0, 1e-9) && passes(0, 0));
  assert(!passes(200, 1e-7) && !passes(30, 1e-7) && !passes(3, 0));
});

Deno.test("a failure gives the signed size and place of the error of P", () => {
  const result = testCensoredSample(draw("place", 100_000, 0.5, 6), decay(1), STRICT);
  // e^(−t/2) − e^(−t) peaks at 1/4, at t = 2 ln 2.
  assert(!result.passed && result.from === 0 && Math.abs(result.to - 2 * Math.LN2) < 0.2);
  assert(Math.abs(result.deviation - 0.25) < 0.01 && result.allowed <= result.detectable);
});

Deno.test("twice the detectable error is caught, and a quarter of it is not", () => {
  const { detectable } = testCensoredSample(draw("power", 20_000, 1, 5), decay(1), STRICT);
  // A relative change r of the rate moves P by at most r/e.
  const passes = (error: number) =>
    testCensoredSample(draw("power", 20_000, 1 + Math.E * error, 5), decay(1), STRICT).passed;
  assert(!passes(2 * detectable) && passes(detectable / 4));
});

Deno.test("slack and resolution forgive errors of their size and no more", () => {
  const sample = draw("slack", 100_000, 1.2, 5);
  assert(testCensoredSample(sample, decay(1), { ...STRICT, slack: 0.07 }).passed);
  assert(!testCensoredSample(sample, decay(1), { ...STRICT, slack: 0.04 }).passed);
  const rounded = { ...sample, times: sample.times.map((t) => Math.ceil(t * 10) / 10) };
  assert(testCensoredSample(rounded, decay(1.2), { ...STRICT, resolution: 0.1 }).passed);
  assert(!testCensoredSample(rounded, decay(1.2), { ...STRICT, resolution: 0.05 }).passed);
});

Deno.test("a complete sample that ends too early fails", () => {
  const { times } = draw("early", 5000, 1, 4);
  const sample = { times, paths: times.length, tMax: Infinity };
  assert(!testCensoredSample(sample, decay(1), STRICT).passed);
});

Deno.test("impossible samples are refused", () => {
  for (const changes of [{ times: [NaN] }, { times: [-1] }, { paths: 1 }, { tMax: Infinity }]) {
    const sample = { times: [1, 2], paths: 3, tMax: 5, ...changes };
    assert.throws(() => testCensoredSample(sample, decay(1), STRICT), InputError);
  }
});

/** Trains of waits that are each cut off when their hazards sum to `length`. */
function record(seed: string, trains: number, length: number, wait: (uniform: number) => number) {
  const random = seedrandom.alea(seed);
  const tally = new Tally();
  for (let train = 0; train < trains; train++) {
    for (let left = length; left > 0;) {
      const z = wait(random());
      tally.add(Math.exp(-Math.min(z, left)), z < left);
      left -= z;
    }
  }
  return { least: tally, best: tally, most: tally };
}

const exponential = (uniform: number) => -Math.log(uniform);

Deno.test("true waits keep the level, in one long train or many that are mostly cut off", () => {
  for (const [trains, length] of [[1, 3], [1, 500], [500, 0.5]]) {
    const failures = Array.from({ length: 40 }, (_, i) =>
      record(`${i}`, trains, length, exponential))
      .filter((tallies) => !testRescaledIntervals(tallies, 0.1).passed).length;
    assert(failures <= 4, `${failures} failures`);
  }
});

Deno.test("a wrong rate is measured, and a wrong shape with the right mean fails too", () => {
  const test = (wait: (uniform: number) => number) =>
    testRescaledIntervals(record("wrong", 100, 200, wait), 1e-6);
  const { passed, detectable } = test(exponential);
  assert(passed && detectable < 0.05);
  const fast = test((uniform) => exponential(uniform) / (1 + 2 * detectable));
  assert(!fast.passed && Math.abs(fast.deviation - 2 * detectable) < 0.02);
  assert(!test((uniform) => 0.02 + 0.98 * exponential(uniform)).passed);
});
