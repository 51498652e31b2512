import { assert } from "../deps/assert.ts";
import { UnsupportedError } from "../model/errors.ts";
import { fromBarrierRange, preset } from "../model/presets.ts";
import { levelAt, parseProblem, type Problem } from "../model/problem.ts";
import { gaussRule } from "../numerics/legendre.ts";
import { prepareJob } from "../solvers/job.ts";
import { erfRate } from "../equations/erf_rate.ts";
import { frozenRate } from "./frozen_rate.ts";
import { rateCurves } from "./rate_curves.ts";
import type { FormulaName } from "./rate_formulas.ts";

function curves(problem: Problem, tMax: number, step: number, method: FormulaName = "erf-rate") {
  const { reduced, grid } = prepareJob(problem, { tMax, step });
  return { t: grid.t, ...rateCurves(method, reduced, grid) };
}

const tone = (amplitude: number, omega: number, phase = 0) => ({ amplitude, omega, phase });
const SQUARE = { t: [0, 1.5, 1.5, 4], value: [0.2, 0.2, -0.1, -0.1], period: 4 };
/** Every jump and kink lies on a multiple of 1/4. */
const DRIVES: Record<string, Problem["drive"]> = {
  constant: 0.2,
  tone: { tones: [tone(0.24, 0.5, 1)] },
  "incommensurate tones": { tones: [tone(0.2, 1), tone(0.1, Math.PI)] },
  ramp: { slope: 0.01 },
  square: { table: SQUARE },
  "pulse on a tone": { tones: [tone(0.1, 2)], table: { t: [2, 3, 3], value: [0, 0.4, 0.1] } },
  function: (t) => t < 7 ? 0.3 * Math.sin(t * t / 10) : 0.1,
};

Deno.test("the curves match plain quadrature of the formula, whatever the step", () => {
  const { nodes, weights } = gaussRule(16);
  for (const [name, drive] of Object.entries(DRIVES)) {
    const problem = parseProblem({ noise: 0.1, drive });
    const rate = (t: number) => erfRate((1 - levelAt(problem.drive, t)) ** 2 / 0.2);
    for (const step of [0.25, 10]) {
      const result = curves(problem, 30, step);
      let [integral, t] = [0, 0];
      result.t.forEach((time, i) => {
        for (; t < time; t += 0.25) {
          nodes.forEach((x, j) => integral += weights[j] * rate(t + x / 4) / 4);
        }
        const where = `${name} at t = ${time}`;
        assert.ok(Math.abs(result.survival[i] - Math.exp(-integral)) < 1e-13, where);
        assert.ok(Math.abs(result.density[i] / rate(t) / Math.exp(-integral) - 1) < 1e-12, where);
      });
    }
  }
});

Deno.test("a horizon of 1e9 keeps the digits of a tiny rate", () => {
  const { survival } = curves({ noise: 0.025 }, 1e9, 1e8, "frozen-rate");
  assert.ok(Math.abs(survival[10] / Math.exp(-1e9 * frozenRate(20)) - 1) < 1e-12);
  const periodic = fromBarrierRange({ low: 20, high: 700, omega: 2 * Math.PI / 100 });
  const decays = curves(periodic, 1e9, 1e8).survival.map((p) => -Math.log(p));
  assert.ok(decays[1] > 1e-3 && Math.abs(decays[10] / decays[1] - 10) < 1e-10);
});

Deno.test("a headroom that is a small difference of large terms is not refined for ever", () => {
  const [near, far] = [0, 1e6].map((base) => {
    const problem = {
      noise: 0.05,
      threshold: base + 1,
      drive: (t: number) => base + Math.sin(t) / 9,
    };
    return curves(problem, 10, 5, "corrected-rate").survival[2];
  });
  assert.ok(Math.abs(far - near) < 1e-8);
});

Deno.test("the corrected rate lags the frozen one and stays positive", () => {
  const problem = fromBarrierRange({ low: 3, high: 8, omega: Math.PI });
  const [frozen, corrected] = (["frozen-rate", "corrected-rate"] as const)
    .map((method) => curves(problem, 2, 0.5, method).rate);
  assert.ok(Math.abs(corrected[0] / frozen[0] - 1) < 1e-12);
  assert.ok(corrected[1] > 2 * frozen[1] && corrected[3] < frozen[3] / 2 && corrected[3] > 0);
  const cliff = { noise: 0.1, drive: { table: { t: [1, 1 + 1e-6], value: [0.2, 0] } } };
  assert.throws(() => curves(cliff, 2, 1, "corrected-rate"), /overflows/);
});

Deno.test("a barrier that vanishes between grid points is refused", () => {
  const drives: Problem["drive"][] = [
    { offset: 0.5, tones: [tone(0.5, 0.7, 2)] },
    { offset: 0.5, slope: 1e-9, tones: [tone(0.5, 0.7, 2)] },
    { table: { t: [3.1, 3.1001, 3.1002], value: [0, 1, 0] } },
    (t) => 1.000001 * Math.exp(-((t - 4.321) ** 2)),
    { slope: 0.1 },
  ];
  for (const drive of drives) {
    assert.throws(() => curves({ noise: 0.1, drive }, 10, 5), UnsupportedError);
  }
  const grazing = { offset: 0.5, tones: [tone(0.5 - 1e-9, 0.7, 2)] };
  assert.ok(curves({ noise: 0.1, drive: grazing }, 10, 5).survival[2] > 0);
  assert.ok(curves({ noise: 0.1, drive: { slope: 0.1 } }, 9, 3).survival[3] > 0);
});

Deno.test("each broken assumption gets one warning", () => {
  const triangle = { t: [0, 10], value: [0, 0.05], period: 20 };
  const cases: [Problem, RegExp][] = [
    [fromBarrierRange({ low: 3.9, high: 5, omega: 0.05 }), /falls to 3\.9;/],
    [fromBarrierRange({ low: 5, high: 8, omega: 0.11 }), /omega is 0\.11;/],
    [fromBarrierRange({ low: 5, high: 50, omega: 0.05 }), /changes by up to/],
    [{ noise: 0.05, drive: { table: SQUARE } }, /jumps at t = 1\.5;/],
    [{ noise: 0.05, drive: { table: triangle } }, /tone with omega 0\.2;/],
    [{ noise: 0.05, drive: (t) => 0.02 * Math.cos(0.3 * t) }, /tone with omega 0\.3;/],
    [{ noise: 0.05, drive: { slope: -0.02 } }, /changes by up to/],
    [{ noise: 0.04, start: -1 }, /start is 5 standard deviations/],
  ];
  for (const [problem, expected] of cases) {
    const { warnings } = curves(problem, 100, 50);
    assert.equal(warnings.length, 1, warnings.join("\n"));
    assert.match(warnings[0], expected);
  }
});

Deno.test("problems within the paper's limits get no warning", () => {
  const slow = preset("paper-slow");
  const problems = [
    slow,
    { ...slow, drive: (t: number) => levelAt(slow.drive, t) },
    fromBarrierRange({ low: 4, high: 9, omega: 0.1 }),
  ];
  for (const problem of problems) {
    for (const tMax of [10, 400]) assert.deepEqual(curves(problem, tMax, 5).warnings, []);
  }
});
