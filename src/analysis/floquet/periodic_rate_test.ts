/** The true periodic rate, and the coupled modes that approach it. */
import { assert } from "../../deps/assert.ts";
import { InputError, UnsupportedError } from "../../model/errors.ts";
import { fromBarrierRange, preset } from "../../model/presets.ts";
import type { Problem } from "../../model/problem.ts";
import { volterra } from "../../solvers/volterra/volterra.ts";
import { assertClose } from "../../testing/assert_close.ts";
import { approximateRate } from "./approximate_rate.ts";
import { coupledModes } from "./coupled_modes.ts";
import { floquetExponents, periodicRate } from "./periodic_rate.ts";
import { rateErrors } from "./rate_errors.ts";
import { frozenSpectrum } from "../../theory/spectrum.ts";

const SQUARE = { t: [0, 2, 2, 5], value: [0.4, 0.4, -0.1, -0.1], period: 5 };

Deno.test("the decay rates of the paper's sets match the reference values", () => {
  assertClose(periodicRate(preset("paper-slow")).decayRate, 0.00304202905, 2e-9);
  assertClose(periodicRate(preset("paper-fast")).decayRate, 0.01222105386, 1e-9);
});

Deno.test("the rate is what the integral equation settles to, within its stated error", async () => {
  const tones = [{ amplitude: 0.1, omega: 1, phase: 1 }, { amplitude: 0.1, omega: 1.5 }];
  const problems: Record<string, Problem> = {
    "barrier 40": fromBarrierRange({ low: 40, high: 50, omega: 0.5, phase: 2 }),
    "moving threshold": { noise: 0.1, threshold: { offset: 1, tones } },
    "square wave": { noise: 0.1, drive: { table: SQUARE } },
    "late onset": { noise: 0.1, drive: { tones, table: { t: [1, 2.5], value: [0, 0.1] } } },
  };
  for (const [name, problem] of Object.entries(problems)) {
    const { rate, rateError, converged } = periodicRate(problem, { tol: 1e-6 });
    const solution = await volterra.solve(problem, { tMax: 42, step: 0.35 });
    assert.ok(converged && rateError <= 1e-3, name);
    for (let i = 85; i < solution.t.length; i++) {
      assertClose(rate(solution.t[i]), solution.rate[i], rateError, name);
    }
  }
});

Deno.test("a very fast tone acts as a slightly lower threshold", () => {
  const rate = (amplitude: number) =>
    periodicRate({ noise: 0.25, start: 0, drive: { tones: [{ amplitude, omega: 400 }] } }, {
      tol: 1e-4,
    }).decayRate;
  // The change is of second order in the amplitude.
  const undriven = 0.09727459585884345;
  assertClose(rate(0.8) - undriven, 4 * (rate(0.4) - undriven), 1e-2);
  assert.ok(rate(0.4) > undriven * (1 + 1e-6));
});

Deno.test("without a swing the exponents are the frozen eigenvalues", () => {
  for (const drive of [-1, 0.5, 2.5]) {
    const { mu1, mu2, errorEstimate } = floquetExponents({ noise: 0.05, drive, start: -2 });
    const [first, second] = frozenSpectrum({ noise: 0.05, drive }, 2);
    assert.ok(errorEstimate <= 1e-8);
    assertClose(mu1, first.eigenvalue, errorEstimate);
    assertClose(mu2, second.eigenvalue, errorEstimate);
  }
});

Deno.test("the exponents match the monodromy matrix of the backward equation", () => {
  // By Chebyshev collocation in SciPy.
  const supra = { offset: 1.4, tones: [{ amplitude: 0.3, omega: 1 }] };
  const cases: [Problem, number, number][] = [
    [preset("paper-fast"), -0.01222105, -1.0749523],
    [{ noise: 0.1, start: 0, drive: supra }, -2.42093104, -4.92627411],
    [{ noise: 0.1, drive: { table: SQUARE } }, -0.02808119, -1.1433927],
  ];
  for (const [problem, first, second] of cases) {
    const { mu1, mu2, gap } = floquetExponents(problem, { tol: 1e-6 });
    for (const miss of [mu1 - first, mu2 - second, gap - first + second]) {
      assert.ok(Math.abs(miss) < 1e-8, `${miss}`);
    }
  }
});

Deno.test("a tolerance below rounding is reported as missed", () => {
  const { converged, errorEstimate } = periodicRate({ noise: 0.25 }, { tol: 1e-16 });
  assert.ok(!converged && errorEstimate > 1e-16);
});

Deno.test("drives that never repeat, or are too large to resolve, are refused", () => {
  const cases: [Problem["drive"], RegExp][] = [
    [{ slope: 0.1 }, /with a slope/],
    [Math.sin, /a function is not known to/],
    [{ tones: [1, Math.SQRT2].map((omega) => ({ amplitude: 0.1, omega })) }, /no common period/],
    [{ tones: [{ amplitude: -1e4, omega: 1 }] }, /cannot be resolved/],
  ];
  for (const [drive, message] of cases) {
    const expected = { name: UnsupportedError.name, message };
    assert.throws(() => periodicRate({ noise: 0.1, drive }), expected);
    assert.throws(() => floquetExponents({ noise: 0.1, drive }), expected);
  }
});

Deno.test("one mode gives the frozen rate, and μ₁ as the mean of λ₁", () => {
  const problem = preset("paper-fast");
  const { mu1, rate } = coupledModes(problem, 1);
  const frozen = approximateRate(problem, "frozen-rate");
  const times = Array.from({ length: 64 }, (_, i) => 100 + 4 * Math.PI * i / 64);
  for (const t of times) assertClose(rate(t), frozen(t), 1e-12);
  assertClose(mu1, -times.reduce((sum, t) => sum + frozen(t), 0) / 64, 1e-12);
});

Deno.test("more modes approach the true rate and the true μ₁", () => {
  const problem = preset("paper-fast");
  const truth = periodicRate(problem, { tol: 1e-6 });
  const solutions = [2, 4, 8, 16].map((count) => coupledModes(problem, count));
  const errors = solutions.map(({ rate }) => rateErrors(truth, rate).largest);
  errors.slice(1).forEach((error, i) => assert.ok(error < errors[i] / 2 ** 1.5, `${errors}`));
  assert.ok(errors[3] < 1e-3);
  assertClose(solutions[3].mu1, -truth.decayRate, 1e-6);
});

Deno.test("the modes also converge over a barrier where their rates are whole numbers", () => {
  const problem = fromBarrierRange({ low: 30, high: 31, omega: 0.3 });
  const truth = periodicRate(problem, { tol: 1e-6 });
  assert.ok(rateErrors(truth, coupledModes(problem, 8).rate).largest < 1e-3);
});

Deno.test("coupledModes refuses jumps and a bad number of modes", () => {
  const table = { t: [0, 1, 1, 2], value: [0, 0, 0.2, 0.2], period: 2 };
  assert.throws(() => coupledModes({ noise: 0.1, drive: { table } }, 4), UnsupportedError);
  assert.throws(() => coupledModes(preset("paper-fast"), 0), InputError);
});

Deno.test("a leak only sets the clock of the Floquet problem", () => {
  const withLeak = (leak: number) => ({
    leak,
    noise: 0.2 * leak,
    drive: { tones: [{ amplitude: 0.3 * leak, omega: 2 * leak }] },
  });
  const [slow, quick] = [1, 3].map((leak) => periodicRate(withLeak(leak), { tol: 1e-5 }));
  assertClose(quick.decayRate, 3 * slow.decayRate, 1e-9);
  assertClose(quick.rate(0.4), 3 * slow.rate(1.2), 1e-9);
  assertClose(quick.knots.at(-1)!, Math.PI / 3, 1e-14);
  const still = floquetExponents({ leak: 3, noise: 1, drive: 3, start: 0 }, { tol: 1e-5 });
  assertClose(still.mu1, -3, 1e-5);
  assertClose(still.gap, 6, 1e-5);
  assert.throws(() => periodicRate({ leak: 0, noise: 1 }), /has the leak 0/);
});
