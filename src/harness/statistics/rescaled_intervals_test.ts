import { assert } from "../../deps/assert.ts";
import { seedrandom } from "../../deps/seedrandom.ts";
import { Tally, testRescaledIntervals } from "./rescaled_intervals.ts";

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
