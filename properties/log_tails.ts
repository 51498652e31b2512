/** The logarithms are right however small g and P are, early and late. */
import { fc } from "../src/deps/fast_check.ts";
import { makeGrid } from "../src/model/grid.ts";
import { spread } from "../src/numerics/spread.ts";
import type { Domain } from "../src/suite/domain.ts";
import { jumpsAt } from "../src/suite/jumps.ts";
import { defineProperty, type Property } from "../src/suite/property.ts";
import { OutOfDomain, type Scenario, scenarios } from "../src/suite/scenarios.ts";
import type { Logs } from "../src/suite/subject.ts";
import { type TestCase, Unsuited } from "../src/suite/test_case.ts";
import { type ExactLaw, imageSeries, inverseGaussian, onChangedClock } from "./exact_laws.ts";
import { stillScenarios, wienerScenarios } from "./general_closed_forms.ts";

/** What `log` promises by default. A finer claim for g is not taken to hold for its tails. */
const FINEST_CLAIM = 1e-6;
/** Down to here a closed form must be given. Further down a solver may say that it does not know. */
const MUST_REACH = -100;
const FORMULA_ROUNDING = 1e-10;
/** The early tail is over within a few steps, so all of the first are read. */
const TIMES = { first: 8, spread: 24 };

const EXACT_LAWS = { inverseGaussian, imageSeries, onChangedClock };
type LawName = keyof typeof EXACT_LAWS;

/** All closed forms that the domain holds, in one case, so that a few cases try each. */
function exactScenarios(domain: Domain): fc.Arbitrary<[LawName, Scenario][]> {
  const has = (feature: "leak" | "lower"): boolean => domain.features.includes(feature);
  const sources: [LawName, () => fc.Arbitrary<Scenario> | false][] = [
    ["onChangedClock", () => stillScenarios(domain, ["noiseScale", "leak"])],
    ["inverseGaussian", () => has("leak") && wienerScenarios(domain, 1)],
    ["imageSeries", () => has("leak") && has("lower") && wienerScenarios(domain, 2)],
  ];
  const held = sources.flatMap(([name, source]) => {
    try {
      const cases = source();
      return cases ? [fc.tuple(fc.constant(name), cases)] : [];
    } catch (error) {
      if (error instanceof OutOfDomain) return [];
      throw error;
    }
  });
  if (held.length === 0) throw new OutOfDomain("needs a constant drive");
  return fc.tuple(...held);
}

interface Reading {
  t: number[];
  logs: Omit<Logs, "errorEstimate">;
  allowed: number;
}

/** The subject's logarithms at some times of the grid. */
async function readLogs(scenario: Scenario, test: TestCase): Promise<Reading> {
  const { subject } = test.fixture;
  const grid = makeGrid(scenario.tMax, scenario.step).t;
  const first = grid.slice(0, TIMES.first).keys();
  const read = [...new Set([...first, ...spread(grid.length, TIMES.spread)])].slice(1)
    .filter((i) => !jumpsAt(scenario.problem, grid[i]));
  const t = read.map((i) => grid[i]);
  const allowed = Math.max(subject.tol, FINEST_CLAIM);
  if (subject.logs) {
    const { errorEstimate, ...logs } = await subject.logs(scenario.problem, t, allowed);
    test.hold("error estimate of the logarithms", errorEstimate, allowed);
    return { t, logs, allowed };
  }
  // One answer shows whether the solver gives them.
  const known = test.ledger.firstEven[0]?.seen;
  const { logDensity } = known && !known.logDensity ? known : await test.observeCurves(scenario);
  if (!logDensity) throw new Unsuited("needs logDensity");
  return { t, logs: { logDensity: Float64Array.from(read, (i) => logDensity[i]!) }, allowed };
}

async function holdToExactLogs(scenario: Scenario, law: ExactLaw, test: TestCase): Promise<void> {
  const { t, logs, allowed } = await readLogs(scenario, test);
  for (const name of ["logDensity", "logLowerDensity"] as const) {
    const [own, exact] = [logs[name], law[name]];
    if (!own || !exact) continue;
    test.holdEverywhere(`${name} against the closed form`, t, (i) => {
      const expected = exact(t[i]);
      if (Number.isNaN(own[i]) && expected < MUST_REACH) return;
      return [Math.abs(own[i] - expected), allowed + FORMULA_ROUNDING];
    });
  }
}

export const LOG_TAILS: Property[] = [
  defineProperty({
    name: "log-closed-forms",
    statement:
      "ln g is that of the closed forms in both tails, and is given down to −100 at least.",
    tolerance: "the solver's tolerance, but at least 1e-6, as an absolute error of ln g",
    role: "solver",
    cost: "own",
    cases: exactScenarios,
    async check(cases, test): Promise<void> {
      for (const [name, scenario] of cases) {
        await holdToExactLogs(scenario, EXACT_LAWS[name](scenario.problem), test);
      }
    },
  }),
  defineProperty({
    name: "log-agreement",
    statement: "Wherever two solvers both give a logarithm, they agree on it.",
    tolerance: "the same, plus twice the reference's estimate",
    role: "solver",
    cost: "dear",
    cases: scenarios,
    async check(scenario, test): Promise<void> {
      const { t, logs, allowed } = await readLogs(scenario, test);
      const { referenceSolver } = test.fixture;
      const truth = await referenceSolver.logs?.(scenario.problem, t, FINEST_CLAIM);
      if (!truth) throw new OutOfDomain(`${referenceSolver.name} has no logarithms`);
      for (const name of ["logDensity", "logLowerDensity", "logSurvival"] as const) {
        const [own, expected] = [logs[name], truth[name]];
        if (!own || !expected) continue;
        test.holdEverywhere(`${name} against ${referenceSolver.name}`, t, (i) => {
          const apart = Math.abs(own[i] - expected[i]);
          const slack = 2 * truth.errorEstimate + FORMULA_ROUNDING;
          return Number.isNaN(apart) ? undefined : [apart, allowed + slack];
        });
      }
    },
  }),
];
