import { assert } from "../deps/assert.ts";
import { InputError, UnsupportedError } from "../model/errors.ts";
import { fromBarrierRange, preset } from "../model/presets.ts";
import { assertClose } from "../testing/assert_close.ts";
import { approximateRate } from "./approximate_rate.ts";
import { coupledModes } from "./coupled_modes.ts";
import { periodicRate } from "./periodic_rate.ts";
import { rateErrors } from "./rate_errors.ts";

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
