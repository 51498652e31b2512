/** Problems with a closed form. The formulas here share nothing with the solvers. */
import { erfcx } from "../src/numerics/erfcx.ts";
import { fc } from "../src/deps/fast_check.ts";
import type { FullProblem } from "../src/model/problem.ts";
import { integral } from "../src/numerics/quadrature.ts";
import { uniform } from "../src/suite/draws.ts";
import { gridWithin } from "../src/suite/grid_fields.ts";
import { observeCurves } from "../src/suite/observation.ts";
import { defineProperty, type Property } from "../src/suite/property.ts";
import { gridFor, plainScenarios } from "../src/suite/scenarios.ts";
import type { Query, TestCase } from "../src/suite/test_case.ts";
import { completeScenarios, followToTheEnd } from "../src/suite/whole_tail.ts";

/** The closed forms have exponents of up to a few hundred, each rounded once. */
const FORMULA_ROUNDING = 1e-13;

/**
 * g and P for a threshold that lies 2β·e^t above the minimum. Then e^t times the distance to it is a
 * Wiener process with drift on the clock D(e^(2t) − 1), and its passage time is inverse Gaussian.
 */
function inverseGaussian({ noise, start }: FullProblem, beta: number, t: number): [number, number] {
  if (t <= 0) return [0, 1];
  const distance = 1 - start;
  const clock = noise * Math.expm1(2 * t);
  const [ahead, behind] = [1, -1].map((side) =>
    (distance + side * beta / noise * clock) / Math.sqrt(2 * clock)
  );
  const gaussian = Math.exp(-ahead * ahead);
  // e^(−ahead²)·erfcx(x) is written so that neither factor overflows.
  const tail = (x: number, logWeight: number): number =>
    x >= 0 ? gaussian * erfcx(x) : 2 * Math.exp(logWeight) - gaussian * erfcx(-x);
  const density = distance * gaussian / Math.sqrt(2 * Math.PI * clock) * 2 / -Math.expm1(-2 * t);
  return [density, 1 - (tail(ahead, 0) + tail(behind, -2 * beta * distance / noise)) / 2];
}

async function holdToInverseGaussian(query: Query, beta: number, test: TestCase): Promise<void> {
  const seen = await test.observe(query);
  const exact = (t: number): [number, number] => inverseGaussian(query.problem, beta, t);
  const what = "against the closed form";
  if (seen.sample) {
    return test.holdSample(what, seen, { survival: (t) => exact(t)[1], error: FORMULA_ROUNDING });
  }
  const [density, survival] = [0, 1].map((k) => seen.t.map((t) => exact(t)[k]));
  test.holdEqual(what, seen, observeCurves({ density, survival }, seen.t, FORMULA_ROUNDING));
}

/** √π ∫ erfcx(−z) dz from the start to the threshold, both measured from the mean in √(2D). */
function siegertMean(noise: number, offset: number, start: number): number {
  const [from, to] = [start, 1].map((x) => (x - offset) / Math.sqrt(2 * noise));
  const pieces = Math.ceil(to - from);
  const edges = Array.from({ length: pieces + 1 }, (_, k) => from + k / pieces * (to - from));
  return Math.sqrt(Math.PI) * integral(edges, 16, (z) => erfcx(-z));
}

export const CLOSED_FORMS: Property[] = [
  defineProperty({
    name: "threshold-at-mean",
    statement: "With the threshold at the mean, g and P are those of the reflection principle.",
    tolerance: "the solver's error, plus 1e-13 for the formula",
    role: "solver",
    cost: "own",
    cases: (domain) => plainScenarios(domain, { barrier: [0, 0], swing: [0, 0], tMax: [0, 100] }),
    check({ problem, ...grid }, test): Promise<void> {
      const drive = { ...problem.drive, offset: 1 };
      return holdToInverseGaussian({ problem: { ...problem, drive }, ...grid }, 0, test);
    },
  }),
  defineProperty({
    name: "exponential-boundary",
    statement: "The boundary α·e^(−t) + β·e^t, given as the drive 1 − 2β·e^t, has its closed form.",
    tolerance: "the solver's error, plus 1e-13 for the formula",
    role: "solver",
    needs: "function",
    cost: "own",
    cases: (domain) =>
      fc.tuple(plainScenarios(domain, { swing: [0, 0], gap: [0, 6] }), uniform([-1, 0.5], 0.1)),
    check([{ problem, tMax }, size], test): Promise<void> {
      const beta = size * Math.sqrt(problem.noise);
      const drive = Object.assign((t: number) => 1 - 2 * beta * Math.exp(t), {
        toJSON: () => `t => 1 - 2 * ${beta} * Math.exp(t)`,
      });
      const grid = gridWithin(gridFor(Math.min(tMax, 3), 0), test.fixture.domain.ranges.tMax);
      return holdToInverseGaussian({ problem: { ...problem, drive }, ...grid }, beta, test);
    },
  }),
  defineProperty({
    name: "siegert-mean",
    statement: "Under constant drive, the mean passage time is Siegert's integral.",
    tolerance: "δg·T²/2 and the tail past T; Bernstein's inequality for a sample",
    role: "solver",
    cost: "own",
    cases: (domain) => completeScenarios(domain, true),
    async check(scenario, test): Promise<void> {
      const { noise, start, drive } = scenario.problem;
      const expected = siegertMean(noise, drive.offset, start);
      const { query, reference, trapezoid } = await followToTheEnd(scenario, test);
      const { t, density, densityError, sample } = await test.observe(query);
      const moment = (values: ArrayLike<number>, weight: (t: number) => number): number =>
        trapezoid(t.map((time, i) => weight(time) * values[i]));
      const { tMax } = query;
      // The mean time left after T is at most that of a path which starts anew, a few times over.
      const left = Math.abs(reference.survival[t.length - 1]) + reference.survivalError;
      const beyond = left * (tMax + 4 * (expected + 1)) + FORMULA_ROUNDING * expected;
      const what = "distance of the mean time from Siegert's";
      if (density) {
        const ruleError = tMax * Math.abs(trapezoid(reference.density) - 1 + left);
        const allowed = (densityError + reference.densityError) * tMax * tMax / 2 + ruleError +
          beyond;
        return test.hold(what, Math.abs(moment(density, (time) => time) - expected), allowed);
      }
      const { times, paths, resolution } = sample!;
      const mean = tMax - times.reduce((sum, time) => sum + Math.max(0, tMax - time), 0) / paths;
      const variance = moment(reference.density, (time) => (time - expected) ** 2) +
        left * tMax ** 2;
      const odds = Math.log(2 / test.settings.alpha) / paths;
      const chance = Math.sqrt(2 * variance * odds) + 2 * tMax * odds / 3;
      const claimed = test.fixture.subject.tol * tMax + resolution;
      test.hold(what, Math.abs(mean - expected), chance + claimed + beyond);
    },
  }),
];
