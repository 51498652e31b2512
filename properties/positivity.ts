/** g is a density, and P a probability that only falls. */
import { defineProperty, type Property } from "../src/suite/property.ts";
import { scenarios } from "../src/suite/scenarios.ts";
import { Unsuited } from "../src/suite/test_case.ts";

export const POSITIVITY: Property[] = [
  defineProperty({
    name: "positivity",
    statement: "The raw density is not negative.",
    tolerance: "the solver's error in g",
    role: "solver",
    cost: "shared",
    cases: scenarios,
    async check(scenario, test): Promise<void> {
      const { t, density, lowerDensity, densityError } = await test.observeCurves(scenario);
      test.holdEverywhere("depth of the density below 0", t, (i) => [-density[i], densityError]);
      if (!lowerDensity) return;
      test.holdEverywhere(
        "depth of lowerDensity below 0",
        t,
        (i) => [-lowerDensity[i], densityError],
      );
    },
  }),
  defineProperty({
    name: "survival-falls",
    statement: "P starts at 1, never rises, and stays at or above 0.",
    tolerance: "the solver's error in P, twice for a rise",
    role: "solver",
    cost: "shared",
    cases: scenarios,
    async check(scenario, test): Promise<void> {
      const { t, survival, survivalError, hasOwnSurvival } = await test.observeCurves(scenario);
      if (!hasOwnSurvival) throw new Unsuited("needs a survival curve");
      test.hold("distance of P(0) from 1", Math.abs(survival[0] - 1), survivalError, 0);
      test.holdEverywhere("depth of P below 0", t, (i) => [-survival[i], survivalError]);
      let lowest = Infinity;
      test.holdEverywhere("rise of P", t, (i) => {
        lowest = Math.min(lowest, survival[i]);
        return [survival[i] - lowest, 2 * survivalError];
      });
    },
  }),
];
