/** Problems whose paths nearly all cross within a horizon that a solver can afford. */
import type { fc } from "../deps/fast_check.ts";
import type { Domain } from "./domain.ts";
import { gridWithin } from "./grid_fields.ts";
import type { CurveObservation } from "./observation.ts";
import { OutOfDomain, plainScenarios, type Scenario } from "./scenarios.ts";
import type { TestCase } from "./test_case.ts";

/** The horizon ends once the true P is below this. */
const SPENT = 1e-9;
/** With more than this left at the longest horizon allowed, the whole tail cannot be followed. */
const MOST_LEFT = 1e-3;
/** g vanishes smoothly at both ends, so the trapezoid rule converges faster than any power. */
const STEPS = 1024;

/** With the mean near or above the threshold, the escape rate is at least about ½. */
export function completeScenarios(domain: Domain, isConstant: boolean): fc.Arbitrary<Scenario> {
  return plainScenarios(domain, {
    barrier: [-50, 0],
    swing: [0, isConstant ? 0 : 0.5],
    gap: [1.5, 30],
  });
}

interface WholeTail {
  query: Scenario;
  reference: CurveObservation;
  trapezoid(values: ArrayLike<number>): number;
}

/** Lengthens the horizon, as far as the user allows, until no path is left. */
export async function followToTheEnd({ problem }: Scenario, test: TestCase): Promise<WholeTail> {
  const { bounds, ranges } = test.fixture.domain;
  const longest = bounds.tMax[1];
  const coarse = await test.reference({ problem, tMax: longest, step: longest / STEPS });
  const spent = Array.from(coarse.survival).findIndex((p) => p < SPENT);
  if (coarse.survival[STEPS] > MOST_LEFT) throw new OutOfDomain("needs a longer tMax");
  const horizon = spent < 0 ? longest : coarse.t[spent];
  const even = 2 ** Math.ceil(Math.log2(horizon / STEPS));
  const grid = { tMax: even * Math.floor(horizon / even), step: even };
  const { tMax, step } = gridWithin(grid, ranges.tMax);
  const query = { problem, tMax, step };
  const trapezoid = (values: ArrayLike<number>): number =>
    step *
    (Array.from(values).reduce((a, b) => a + b) - (values[0] + values[values.length - 1]) / 2);
  return { query, reference: await test.reference(query), trapezoid };
}
