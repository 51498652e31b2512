/** An answer depends on its request alone. */
import { fc } from "../src/deps/fast_check.ts";
import type { Observation } from "../src/suite/observation.ts";
import { defineProperty, type Property } from "../src/suite/property.ts";
import { OutOfDomain, scenarios } from "../src/suite/scenarios.ts";
import { Unsuited } from "../src/suite/test_case.ts";

/** Sums that run on several threads may differ in their last digits, relative to the largest value. */
const REORDERING = 1e-13;

function numbersOf({ sample, density }: Observation): ArrayLike<number> {
  return sample?.times ?? density!;
}

export const MEMORY: Property[] = [
  defineProperty({
    name: "repeatable",
    statement: "One request with one seed gives one result.",
    tolerance: "1e-13 of the largest value, for sums in another order",
    role: "solver",
    cost: "own",
    cases: scenarios,
    async check(scenario, test): Promise<void> {
      const first = numbersOf(await test.observe(scenario));
      const second = numbersOf(await test.observe(scenario, true));
      test.hold("change in the number of passages", Math.abs(first.length - second.length), 0);
      let [change, size] = [0, 0];
      for (let i = 0; i < first.length; i++) {
        change = Math.max(change, Math.abs(first[i] - second[i]));
        size = Math.max(size, Math.abs(first[i]));
      }
      test.hold("change between two runs", change, REORDERING * size);
    },
  }),
  defineProperty({
    name: "asked-again",
    statement: "A request that is sent again, after others, gets the same answer.",
    tolerance: "the sum of the errors of both answers; for a sample, 1e-13 of its mean time",
    role: "solver",
    cost: "shared",
    cases: scenarios,
    async check(scenario, test): Promise<void> {
      await test.observe(scenario);
      const [{ entry }] = test.exchanges;
      const first = test.ledger.firstAnswerTo(entry.question);
      if (!first || first === entry) throw new Unsuited("needs more cases");
      const [then, now] = [first.summary!, entry.summary!];
      test.hold("change in the number of passages", Math.abs(now.count - then.count), 0);
      const allowed = now.allowed + then.allowed + REORDERING * Math.abs(then.mean);
      test.hold("change in the mean of the answer", Math.abs(now.mean - then.mean), allowed);
    },
  }),
  defineProperty({
    name: "more-paths",
    statement: "A request for more paths does not get the smaller sample of the request before.",
    tolerance: "none",
    role: "solver",
    cost: "dear",
    // The number comes first, so that the problem is not one that other properties have asked.
    cases: (domain) => fc.tuple(fc.integer({ min: 10, max: 40 }), scenarios(domain)),
    async check([percent, scenario], test): Promise<void> {
      if (test.fixture.samples === false) {
        throw new Unsuited("needs passage times, not a density");
      }
      // An odd number is no solver's own limit or size of batch.
      const paths = Math.round(percent / 100 * test.settings.paths) | 1;
      const { sample: fewer } = await test.observe({ ...scenario, paths });
      if (!fewer) throw new Unsuited("needs passage times, not a density");
      if (fewer.paths !== paths) throw new OutOfDomain("needs the number of paths asked for");
      const { sample: more } = await test.observe(scenario);
      test.hold("number of paths short of a larger sample", paths + 1 - (more?.paths ?? 0), 0);
    },
  }),
];
