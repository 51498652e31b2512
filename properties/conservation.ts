/** What holds for any density and survival curve. */
import { survivalFromDensity } from "../src/suite/observation.ts";
import { defineProperty, type Property } from "../src/suite/property.ts";
import { OutOfDomain, scenarios } from "../src/suite/scenarios.ts";
import { binomialBound } from "../src/statistics/bounds.ts";
import { completeScenarios, followToTheEnd } from "./whole_tail.ts";

export const CONSERVATION: Property[] = [
  defineProperty({
    name: "positivity",
    statement: "The raw density is not negative.",
    tolerance: "the solver's error in g",
    role: "solver",
    cost: "shared",
    cases: scenarios,
    async check(scenario, trial): Promise<void> {
      const { t, density, densityError } = await trial.observeCurves(scenario);
      trial.holdEverywhere("depth of the density below 0", t, (i) => [-density[i], densityError]);
    },
  }),
  defineProperty({
    name: "survival-falls",
    statement: "P starts at 1, never rises, and stays at or above 0.",
    tolerance: "the solver's error in P, twice for a rise",
    role: "solver",
    cost: "shared",
    cases: scenarios,
    async check(scenario, trial): Promise<void> {
      const { t, survival, survivalError, hasOwnSurvival } = await trial.observeCurves(scenario);
      if (!hasOwnSurvival) throw new OutOfDomain("needs a survival curve");
      trial.hold("distance of P(0) from 1", Math.abs(survival[0] - 1), survivalError, 0);
      trial.holdEverywhere("depth of P below 0", t, (i) => [-survival[i], survivalError]);
      let lowest = Infinity;
      trial.holdEverywhere("rise of P", t, (i) => {
        lowest = Math.min(lowest, survival[i]);
        return [survival[i] - lowest, 2 * survivalError];
      });
    },
  }),
  defineProperty({
    name: "normalisation",
    statement: "∫g + P = 1, with g from one solver and P from another, both ways round.",
    tolerance: "δg times the time integrated, plus δP, plus the measured error of the quadrature",
    role: "solver",
    cost: "shared",
    cases: scenarios,
    async check(scenario, trial): Promise<void> {
      const seen = await trial.observeCurves(scenario);
      const reference = await trial.reference(scenario);
      const pairs = [[seen, reference], [reference, seen]].filter(([, p]) => p.hasOwnSurvival);
      for (const [withDensity, withSurvival] of pairs) {
        const { survival, survivalError, span } = survivalFromDensity(withDensity, reference);
        if (span === 0) throw new OutOfDomain("needs a grid that resolves the density");
        const whose = withDensity === seen ? "own g, the witness's P" : "the witness's g, own P";
        trial.holdEverywhere(`distance of ∫g + P from 1 (${whose})`, seen.t, (i) => [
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
    async check(scenario, trial): Promise<void> {
      const { inquiry, reference, trapezoid } = await followToTheEnd(scenario, trial);
      const seen = await trial.observe(inquiry);
      const left = Math.abs(reference.survival[seen.t.length - 1]) + reference.survivalError;
      if (seen.density) {
        const ruleError = Math.abs(trapezoid(reference.density) - 1);
        const allowed = inquiry.tMax * (seen.densityError + reference.densityError) + ruleError;
        return trial.hold(
          "distance of ∫g from 1",
          Math.abs(trapezoid(seen.density) - 1),
          allowed + left,
        );
      }
      const { paths } = seen.sample!;
      const chance = Math.min(1, left + trial.entrant.subject.tol);
      const { high } = binomialBound(paths, chance, trial.settings.alpha);
      trial.hold("number of survivors", Math.round(seen.survival[seen.t.length - 1] * paths), high);
    },
  }),
];
