/** The subject against an independent solver. */
import { fc } from "../src/deps/fast_check.ts";
import { isWhole, stepCount, typedGridsNear } from "../src/suite/grid_fields.ts";
import { defineProperty, type Property } from "../src/suite/property.ts";
import { rangeLeft } from "../src/suite/range_left.ts";
import { OutOfDomain, scenarios, scenariosWith } from "../src/suite/scenarios.ts";
import { Declined, LARGE_SAMPLE_FACTOR, Unsuited } from "../src/suite/test_case.ts";

export const CROSS_SOLVER_AGREEMENT: Property[] = [
  defineProperty({
    name: "agreement",
    statement: "g and P agree with an independent solver.",
    tolerance: "the sum of both solvers' errors; binomial bounds on windows of time for a sample",
    role: "solver",
    cost: "shared",
    cases: scenarios,
    async check(scenario, test): Promise<void> {
      await test.observe(scenario);
      test.holdToReference();
    },
  }),
  defineProperty({
    name: "rate-agreement",
    statement: "The rate, wherever it is given, agrees with g/P of an independent solver.",
    tolerance: "(δg + κ·δP)/(P − δP), from both solvers' errors, where P is above 2·δP",
    role: "solver",
    cost: "shared",
    cases: scenarios,
    async check(scenario, test): Promise<void> {
      const seen = await test.observeCurves(scenario);
      if (!seen.hasOwnSurvival) throw new Unsuited("needs a survival curve");
      const { t, density, survival, ...reference } = await test.reference(scenario);
      const densityError = seen.densityError + reference.densityError;
      const survivalError = seen.survivalError + reference.survivalError;
      test.holdEverywhere(`rate against ${test.fixture.referenceSolver.name}`, t, (i) => {
        const rate = seen.rate?.[i] ?? seen.density[i] / seen.survival[i];
        if (survival[i] <= 2 * survivalError || Number.isNaN(seen.rate?.[i])) return;
        const expected = density[i] / survival[i];
        const allowed = densityError + Math.abs(expected) * survivalError;
        return [Math.abs(rate - expected), allowed / (survival[i] - survivalError)];
      });
    },
  }),
  defineProperty({
    name: "meets-tolerance",
    statement: "A solver that estimates its error reaches the tolerance that it was given.",
    tolerance: "that tolerance",
    role: "solver",
    cost: "shared",
    cases: scenarios,
    async check(scenario, test): Promise<void> {
      const { errorEstimate } = await test.observeCurves(scenario);
      if (errorEstimate === undefined) throw new Unsuited("needs an error estimate");
      test.hold("error estimate", errorEstimate, test.fixture.subject.tol);
    },
  }),
  defineProperty({
    name: "inexact-grid",
    statement: "Values also agree on a grid such as 2.3 and 0.1, whose quotient is not quite 23.",
    tolerance: "the sum of both solvers' errors; a reply of the wrong form counts as declined",
    role: "solver",
    cost: "own",
    cases: (domain) => fc.tuple(scenarios(domain), fc.constantFrom(-1, 1)),
    async check([scenario, side], test): Promise<void> {
      if (test.fixture.samples === undefined) await test.observe(scenario);
      const inexact = [...typedGridsNear(scenario)].filter((grid) => !isWhole(grid))
        .filter((grid) => !rangeLeft(test.fixture.domain.ranges, { ...scenario, ...grid }));
      // Truncating fails on one side of the whole number, and rounding up on the other.
      const grid = inexact.find((x) => Math.sign(x.tMax / x.step - stepCount(x)) === side) ??
        inexact[0];
      if (!grid) throw new OutOfDomain("needs a wider range of tMax or steps");
      await test.observeCurves({ ...scenario, ...grid });
      test.holdToReference();
    },
  }),
  defineProperty({
    name: "large-sample",
    statement: "Ten times the paths still agree, on problems that show a time-step bias best.",
    tolerance: "binomial bounds on windows of time",
    role: "solver",
    cost: "dear",
    cases: (domain) =>
      scenariosWith(domain, domain.required, {
        barrier: [1.5, 2.5],
        swing: [0, 0.5],
        gap: [2, 4],
        tMax: [8, 12],
      }),
    async check(scenario, test): Promise<void> {
      if (!(test.fixture.samples ?? (await test.observe(scenario)).sample)) {
        throw new Unsuited("needs passage times, not a density");
      }
      const paths = LARGE_SAMPLE_FACTOR * test.settings.paths;
      const seen = await test.observe({ ...scenario, paths });
      if (!seen.sample) throw new Unsuited("needs passage times, not a density");
      test.holdToReference();
      if (seen.sample.paths < paths) {
        throw new Declined(`it returned ${seen.sample.paths} of the ${paths} paths asked for`);
      }
    },
  }),
];
