/** Closed forms with another leak, a second bound or changing noise. */
import type { fc } from "../src/deps/fast_check.ts";
import type { JsonProblem } from "../src/model/presets.ts";
import { levelAt } from "../src/model/problem.ts";
import { integral } from "../src/numerics/quadrature.ts";
import { binomialBound } from "../src/statistics/bounds.ts";
import type { Domain, Feature } from "../src/suite/domain.ts";
import { gridWithin } from "../src/suite/grid_fields.ts";
import { observeCurves } from "../src/suite/observation.ts";
import { defineProperty, type Property } from "../src/suite/property.ts";
import { gridFor, type Scenario, scenariosWith } from "../src/suite/scenarios.ts";
import type { Query, TestCase } from "../src/suite/test_case.ts";
import { runningIntegral } from "../src/suite/true_law.ts";
import { followToTheEnd } from "../src/suite/whole_tail.ts";
import {
  daniels,
  type ExactLaw,
  imageSeries,
  inverseGaussian,
  onChangedClock,
} from "./exact_laws.ts";

const FORMULA_ROUNDING = 1e-12;
const TOLERANCE = "the solver's error, plus 1e-12 for the formula";

/** No density of these scenarios has begun by the first edge, or has a peak that is narrower than a panel. */
const PANELS = { first: 1e-6, growth: 1.25 };
const WIENER = {
  leak: [0, 0],
  swing: [0, 0],
  barrier: [-18, 18],
  gap: [0.3, 8],
  lowerGap: [0.3, 8],
} as const;

/** Constant drive without leak, under one constant bound or between two. */
export function wienerScenarios(domain: Domain, bounds: 1 | 2): fc.Arbitrary<Scenario> {
  return scenariosWith(domain, bounds === 1 ? ["leak"] : ["leak", "lower"], WIENER);
}

/** The threshold is where a path without noise would stand still. */
export function stillScenarios(domain: Domain, features: Feature[]): fc.Arbitrary<Scenario> {
  const taken = features.filter((feature) => domain.features.includes(feature));
  return scenariosWith(domain, taken, { barrier: [0, 0], swing: [0, 0], gap: [0.3, 8] })
    .map(({ problem, ...grid }) => {
      const drive = { ...problem.drive, offset: problem.leak ?? 1 };
      return { problem: { ...problem, drive }, ...grid };
    }, (scenario) => scenario as Scenario);
}

async function holdToLaw(query: Query, law: ExactLaw, test: TestCase): Promise<void> {
  const seen = await test.observe(query);
  const edges = [PANELS.first];
  while (edges.at(-1)! < query.tMax) edges.push(PANELS.growth * edges.at(-1)!);
  const [upper, lower] = [law.logDensity, law.logLowerDensity]
    .map((log) => (t: number): number => log && t > 0 ? Math.exp(log(t)) : 0);
  const ended = {
    "threshold": runningIntegral(edges, upper),
    "lower bound": runningIntegral(edges, lower),
  };
  const survival = (t: number): number =>
    t <= 0 ? 1 : law.survival?.(t) ?? 1 - ended.threshold(t) - ended["lower bound"](t);
  const what = "against the closed form";
  if (seen.sample) return test.holdSample(what, seen, { survival, ended, error: FORMULA_ROUNDING });
  const exact = {
    density: seen.t.map(upper),
    lowerDensity: seen.t.map(lower),
    survival: seen.t.map(survival),
  };
  test.holdEqual(what, seen, observeCurves(exact, seen.t, FORMULA_ROUNDING, seen.peak));
}

/** The scale function's ratio: ∫e^(U/D) from the lower bound to the start, over that to the threshold. */
function chanceOfThreshold(
  { noise, start, threshold, lower, drive, leak = 1 }: JsonProblem,
): number {
  const weight = (x: number): number =>
    Math.exp((x - start) * (leak * (x + start) / 2 - drive.offset) / noise);
  const [below, above] = [[levelAt(lower!, 0), start], [start, levelAt(threshold, 0)]]
    .map((edges) => integral(edges, 32, weight));
  return below / (below + above);
}

async function holdExitProbability(scenario: Scenario, test: TestCase): Promise<void> {
  const chance = chanceOfThreshold(scenario.problem);
  const { query, reference, trapezoid } = await followToTheEnd(scenario, test);
  const { density, densityError, sample } = await test.observe(query);
  const lastSurvival = reference.survival[reference.t.length - 1];
  const left = Math.abs(lastSurvival) + reference.survivalError + FORMULA_ROUNDING;
  if (sample) {
    const { paths, sides } = sample;
    const [slack, { alpha }] = [test.fixture.subject.tol + left, test.settings];
    const { high } = binomialBound(paths, Math.min(1, chance + slack), alpha);
    const { low } = binomialBound(paths, Math.max(0, chance - slack), alpha);
    test.hold("number of passages at the threshold", sides!.threshold.length, high);
    return test.hold("number of other paths", paths - sides!.threshold.length, paths - low);
  }
  // Two measures of the rule's error, lest one vanish by chance: the lost mass, and a grid twice as coarse.
  const lost = trapezoid(reference.density) + trapezoid(reference.lowerDensity!) + lastSurvival - 1;
  const coarser = trapezoid(Array.from(reference.density, (g, i) => i % 2 ? g : -g));
  const allowed = query.tMax * (densityError + reference.densityError) + left +
    Math.abs(lost) + Math.abs(coarser);
  test.hold(
    "distance of ∫g from the exit probability",
    Math.abs(trapezoid(density!) - chance),
    allowed,
  );
}

export const GENERAL_CLOSED_FORMS: Property[] = [
  defineProperty({
    name: "inverse-gaussian",
    statement: "Without leak and under constant drive, the passage time is inverse Gaussian.",
    tolerance: TOLERANCE,
    role: "solver",
    needs: "leak",
    cost: "own",
    cases: (domain) => wienerScenarios(domain, 1),
    check: (scenario, test) => holdToLaw(scenario, inverseGaussian(scenario.problem), test),
  }),
  defineProperty({
    name: "image-series",
    statement: "Between two constant bounds, both densities of that process are series of images.",
    tolerance: TOLERANCE,
    role: "solver",
    needs: ["leak", "lower"],
    cost: "own",
    cases: (domain) => wienerScenarios(domain, 2),
    check: (scenario, test) => holdToLaw(scenario, imageSeries(scenario.problem), test),
  }),
  defineProperty({
    name: "exit-probability",
    statement:
      "Under constant drive and any leak, the scale function gives the chance of each bound.",
    tolerance:
      "δg·T, the paths left at T and the error of the trapezoid rule; binomial for a sample",
    role: "solver",
    needs: "lower",
    cost: "own",
    cases: (domain) =>
      scenariosWith(domain, domain.features.includes("leak") ? ["lower", "leak"] : ["lower"], {
        barrier: [-4, 4],
        swing: [0, 0],
        gap: [1, 1.6],
        lowerGap: [1, 1.6],
      }),
    check: holdExitProbability,
  }),
  defineProperty({
    name: "change-of-time",
    statement: "Any leak and changing noise only change the clock of the reflection principle.",
    tolerance: TOLERANCE,
    role: "solver",
    needs: "noiseScale",
    cost: "own",
    cases: (domain) => stillScenarios(domain, ["noiseScale", "leak"]),
    check: (scenario, test) => holdToLaw(scenario, onChangedClock(scenario.problem), test),
  }),
  defineProperty({
    name: "daniels-boundary",
    statement:
      "Daniels's curved boundary, given as the drive −da/dt without leak, has its closed form.",
    tolerance: TOLERANCE,
    role: "solver",
    needs: ["leak", "function"],
    cost: "own",
    cases: (domain) => wienerScenarios(domain, 1),
    check({ problem, tMax }, test): Promise<void> {
      // The boundary begins half a unit of length above the start.
      const length = 2 * (1 - problem.start);
      const time = length ** 2 / (2 * problem.noise);
      const drive = Object.assign((t: number) => -length / time * daniels(t / time).slope, {
        toJSON: () => `t => ${-length / time} times the slope of Daniels's boundary at t/${time}`,
      });
      const logDensity = (t: number): number => daniels(t / time).logDensity - Math.log(time);
      const grid = gridWithin(gridFor(tMax, 0), test.fixture.domain.ranges.tMax);
      return holdToLaw({ problem: { ...problem, drive }, ...grid }, { logDensity }, test);
    },
  }),
];
