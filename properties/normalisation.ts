/** No probability is lost or made. */
import { survivalFromDensity } from "../src/suite/observation.ts";
import { defineProperty, type Property } from "../src/suite/property.ts";
import { OutOfDomain, scenarios } from "../src/suite/scenarios.ts";
import { binomialBound } from "../src/statistics/bounds.ts";
import { completeScenarios, followToTheEnd } from "../src/suite/whole_tail.ts";

export const NORMALISATION: Property[] = [
  defineProperty({
    name: "normalisation",
    statement: "∫g + P = 1, with g from one solver and P from another, both ways round.",
    tolerance: "δg times the time integrated, plus δP, plus the measured error of the quadrature",
    role: "solver",
    cost: "shared",
    cases: scenarios,
    async check(scenario, test): Promise<void> {
      const seen = await test.observeCurves(scenario);
      const reference = await test.reference(scenario);
      const pairs = [[seen, reference], [reference, seen]].filter(([, p]) => p.hasOwnSurvival);
      for (const [withDensity, withSurvival] of pairs) {
        const { survival, survivalError, span } = survivalFromDensity(withDensity, reference);
        if (span === 0) throw new OutOfDomain("needs a grid that resolves the density");
        const whose = withDensity === seen ? "own g, reference P" : "reference g, own P";
        test.holdEverywhere(`distance of ∫g + P from 1 (${whose})`, seen.t, (i) => [
          Math.abs(survival[i] - withSurvival.survival[i]),
          survivalError + withSurvival.survivalError,
        ]);
      }
    },
  }),
  defineProperty({
    name: "total-mass",
    statement: "∫g tends to 1: over a long horizon, every path crosses.",
    tolerance:
      "δg times the horizon, plus the true P at its end and the error of the trapezoid rule",
    role: "solver",
    cost: "own",
    cases: (domain) => completeScenarios(domain, false),
    async check(scenario, test): Promise<void> {
      const { query, reference, trapezoid } = await followToTheEnd(scenario, test);
      const seen = await test.observe(query);
      const left = Math.abs(reference.survival[seen.t.length - 1]) + reference.survivalError;
      if (seen.density) {
        const ruleError = Math.abs(trapezoid(reference.density) - 1);
        const allowed = query.tMax * (seen.densityError + reference.densityError) + ruleError;
        return test.hold(
          "distance of ∫g from 1",
          Math.abs(trapezoid(seen.density) - 1),
          allowed + left,
        );
      }
      const { paths } = seen.sample!;
      const chance = Math.min(1, left + test.fixture.subject.tol);
      const { high } = binomialBound(paths, chance, test.settings.alpha);
      test.hold("number of survivors", Math.round(seen.survival[seen.t.length - 1] * paths), high);
    },
  }),
];
