import { defineProperty, type Property } from "../src/suite/property.ts";
import { scenarios } from "../src/suite/scenarios.ts";

export const EARLY_TIMES: Property[] = [
  defineProperty({
    name: "starts-at-zero",
    statement: "No path crosses at once: g(0) = 0.",
    tolerance: "the solver's error in g",
    role: "solver",
    cost: "shared",
    cases: scenarios,
    async check(scenario, test): Promise<void> {
      const { density, densityError } = await test.observeCurves(scenario);
      test.hold("size of g(0)", Math.abs(density[0]), densityError);
    },
  }),
];
