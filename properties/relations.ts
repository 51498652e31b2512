/** How answers to different questions must relate. These need no oracle either. */
import { fc } from "../src/deps/fast_check.ts";
import type { JsonProblem } from "../src/model/presets.ts";
import { levelAt } from "../src/model/problem.ts";
import { horizonsOf, OutOfDomain } from "../src/suite/domain.ts";
import { tidy, uniform } from "../src/suite/draws.ts";
import { gridCutAt, gridWithStep, stepCount } from "../src/suite/grid_fields.ts";
import { defineProperty, type Property } from "../src/suite/property.ts";
import { oneBoundScenarios, type Scenario, scenarios } from "../src/suite/scenarios.ts";
import type { TestCase } from "../src/suite/test_case.ts";

async function holdLowerSurvival(
  base: Scenario,
  changed: JsonProblem,
  test: TestCase,
): Promise<void> {
  const [a, b] = [await test.observe(base), await test.observe({ ...base, problem: changed })];
  const allowed = a.survivalError + b.survivalError;
  test.holdEverywhere("rise of P", a.t, (i) => [b.survival[i] - a.survival[i], allowed]);
}

export const RELATIONS: Property[] = [
  defineProperty({
    name: "more-drive",
    statement: "Under one bound, a higher offset never raises P.",
    tolerance: "the sum of the errors of both answers",
    role: "solver",
    cost: "own",
    cases: (domain) => fc.tuple(oneBoundScenarios(domain), uniform([0.02, 0.5], 0.5)),
    check([scenario, rise], test): Promise<void> {
      const { problem, problem: { drive } } = scenario;
      const deviation = Math.sqrt(problem.noise);
      const offset = tidy(drive.offset + rise * deviation, deviation);
      return holdLowerSurvival(scenario, { ...problem, drive: { ...drive, offset } }, test);
    },
  }),
  defineProperty({
    name: "higher-start",
    statement: "Under one bound, a higher start never raises P.",
    tolerance: "the sum of the errors of both answers",
    role: "solver",
    cost: "own",
    cases: (domain) => fc.tuple(oneBoundScenarios(domain), uniform([0.02, 0.25], 0.25)),
    check([scenario, part], test): Promise<void> {
      const { problem } = scenario;
      const gap = levelAt(problem.threshold, 0) - problem.start - (problem.startWidth ?? 0) / 2;
      const start = tidy(problem.start + part * gap, gap);
      return holdLowerSurvival(scenario, { ...problem, start }, test);
    },
  }),
  defineProperty({
    name: "longer-horizon",
    statement: "A longer horizon changes no earlier value.",
    tolerance: "the sum of the errors of both answers",
    role: "solver",
    cost: "own",
    cases: scenarios,
    async check(scenario, test): Promise<void> {
      const [shortest] = horizonsOf(test.fixture.domain);
      const grid = gridCutAt(scenario, Math.max(scenario.tMax / 2, shortest));
      if (grid.tMax === scenario.tMax) throw new OutOfDomain("needs a wider range of tMax");
      const whole = await test.observe(scenario);
      const part = await test.observe({ ...scenario, ...grid });
      test.holdEqual("between the two horizons", whole, part);
    },
  }),
  defineProperty({
    name: "finer-grid",
    statement: "A finer output grid changes no value.",
    tolerance: "the sum of the errors of both answers",
    role: "solver",
    cost: "own",
    cases: (domain) => scenarios(domain, { steps: [1, Math.floor(domain.bounds.steps[1] / 2)] }),
    async check(scenario, test): Promise<void> {
      const coarse = await test.observe(scenario);
      const grid = gridWithStep(scenario.step / 2, 2 * stepCount(scenario));
      const fine = await test.observe({ ...scenario, ...grid });
      test.holdEqual("between the two grids", coarse, fine, 2);
    },
  }),
];
