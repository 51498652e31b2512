import { assert } from "../deps/assert.ts";
import { parseProblem, type Problem } from "../model/problem.ts";
import { defaultHorizon, defaultStep } from "./default_grid.ts";

function gridOf(input: Problem) {
  const problem = parseProblem(input);
  const tMax = defaultHorizon(problem);
  return { tMax, step: defaultStep(problem, tMax) };
}

/** The density at a bound `distance` away, under a drift towards it, with no leak. */
function inverseGaussian(distance: number, drift: number, noise: number, t: number) {
  const exponent = -((distance - drift * t) ** 2) / (4 * noise * t);
  return distance / Math.sqrt(4 * Math.PI * noise * t ** 3) * Math.exp(exponent);
}

Deno.test("the default grid shows a perfect integrator's density, in any unit of time", () => {
  // The drift, the noise, and the least mass: a heavy tail and an escape that is not certain.
  const cases = [[1, 0.1, 0.99], [1, 1e-6, 0.99], [1, 3, 0.9], [0, 0.5, 0.85], [-1, 0.5, 0.13]];
  for (const unit of [1e-5, 1, 1e3, 1e5]) {
    for (const [drift, noise, least] of cases) {
      const { tMax, step } = gridOf({ leak: 0, drive: drift / unit, noise: noise / unit });
      const [end, h] = [tMax / unit, step / unit];
      const values = Array.from(
        { length: Math.round(end / h) },
        (_, i) => inverseGaussian(1, drift, noise, (i + 1) * h),
      );
      const mass = h * values.reduce((sum, value) => sum + value);
      const peak = Math.max(...values);
      const shown = values.findLastIndex((value) => value > 1e-4 * peak);
      const what = `${[unit, drift, noise]}: mass ${mass} up to ${end} in steps of ${h}`;
      assert.ok(mass > least && mass < 1.01 && shown > values.length / 2, what);
    }
  }
});

Deno.test("the default horizon follows two bounds and the leak's time", () => {
  for (const unit of [1e-3, 1, 1e3]) {
    // Between bounds at ±1 the survival falls at the rate π²D/4.
    const decision = gridOf({ leak: 0, noise: 0.5 / unit, lower: -1 }).tMax / unit;
    assert.ok(decision >= 4 && decision <= 10, `${decision}`);
    const closing = { offset: -1, slope: 2 / unit };
    const meeting = gridOf({ leak: 0, noise: 1e-3 / unit, lower: closing }).tMax / unit;
    assert.ok(meeting >= 0.53 && meeting <= 1, `${meeting}`);
    const onset = { table: { t: [5 * unit, 5 * unit], value: [0, 2 / unit] } };
    assert.equal(gridOf({ leak: 0, noise: 1e-3 / unit, drive: onset }).tMax, 6 * unit);
    assert.equal(gridOf({ leak: 1 / unit, noise: 0.02 / unit }).tMax, 100 * unit);
  }
});
