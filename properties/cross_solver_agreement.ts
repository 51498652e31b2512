/** The subject against an independent solver. */
import { PassageLaw } from "../src/solvers/volterra/passage_law.ts";
import type { Observation } from "../src/suite/observation.ts";
import { defineProperty, type Property } from "../src/suite/property.ts";
import { OutOfDomain, plainScenarios, type Scenario, scenarios } from "../src/suite/scenarios.ts";
import { Declined, LARGE_SAMPLE_FACTOR, type TestCase } from "../src/suite/test_case.ts";

/** What the continuous reference curve of a sample test aims at, and is allowed. */
const CURVE_TOLERANCE = 1e-8;

function holdToReference({ problem, tMax }: Scenario, seen: Observation, test: TestCase): void {
  // A time may be rounded up past the horizon, so the curve reaches a little further.
  const horizon = tMax + seen.sample!.resolution;
  const law = new PassageLaw(problem, { horizon, accuracy: CURVE_TOLERANCE });
  test.holdSample("against volterra", seen, (t) => law.survival(t), CURVE_TOLERANCE);
}

export const CROSS_SOLVER_AGREEMENT: Property[] = [
  defineProperty({
    name: "agreement",
    statement: "g and P agree with an independent solver.",
    tolerance: "the sum of both solvers' errors; binomial bounds on windows of time for a sample",
    role: "solver",
    cost: "shared",
    cases: scenarios,
    async check(scenario, test): Promise<void> {
      const seen = await test.observe(scenario);
      if (seen.sample) return holdToReference(scenario, seen, test);
      const what = `against ${test.fixture.referenceSolver.name}`;
      test.holdEqual(what, seen, await test.reference(scenario));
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
      if (!seen.hasOwnSurvival) throw new OutOfDomain("needs a survival curve");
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
      if (errorEstimate === undefined) throw new OutOfDomain("needs an error estimate");
      test.hold("error estimate", errorEstimate, test.fixture.subject.tol);
    },
  }),
  defineProperty({
    name: "large-sample",
    statement: "Ten times the paths still agree, on problems that show a time-step bias best.",
    tolerance: "binomial bounds on windows of time",
    role: "solver",
    cost: "dear",
    cases: (domain) =>
      plainScenarios(domain, { barrier: [1.5, 2.5], swing: [0, 0.5], gap: [2, 4], tMax: [8, 12] }),
    async check(scenario, test): Promise<void> {
      if (!test.fixture.samples && !(await test.observe(scenario)).sample) {
        throw new OutOfDomain("needs passage times, not a density");
      }
      const paths = LARGE_SAMPLE_FACTOR * test.settings.paths;
      const seen = await test.observe({ ...scenario, paths });
      if (!seen.sample) throw new OutOfDomain("needs passage times, not a density");
      holdToReference(scenario, seen, test);
      if (seen.sample.paths < paths) {
        throw new Declined(`it returned ${seen.sample.paths} of the ${paths} paths asked for`);
      }
    },
  }),
];
