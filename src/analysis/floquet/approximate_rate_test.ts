/** The approximations to the periodic rate, and their errors over the paper's grids. */
import { assert } from "../../deps/assert.ts";
import { UnsupportedError } from "../../model/errors.ts";
import { fromBarrierRange, preset, type PresetName } from "../../model/presets.ts";
import { assertClose } from "../../testing/assert_close.ts";
import { approximateRate, type RateApproximation } from "./approximate_rate.ts";
import { BARRIER_GRID, FREQUENCY_GRID, measureGridPoint } from "../paper_grids.ts";
import { periodicRate } from "./periodic_rate.ts";
import { rateErrors } from "./rate_errors.ts";

const truths = {
  "paper-slow": periodicRate(preset("paper-slow"), { tol: 1e-6 }),
  "paper-fast": periodicRate(preset("paper-fast"), { tol: 1e-6 }),
};

function errorsOf(name: PresetName, approximation: RateApproximation) {
  return rateErrors(truths[name], approximateRate(preset(name), approximation));
}

Deno.test("the largest errors and the lags round to the reference values", () => {
  const table: [PresetName, number, number, number, number][] = [
    ["paper-slow", 0.099, 0.062, 0.0035, 0.007],
    ["paper-fast", 1.43, 1.31, 0.42, 0.055],
  ];
  for (const [name, ...expected] of table) {
    const measured = [
      ...(["erf-rate", "frozen-rate", "corrected-rate"] as const)
        .map((approximation) => errorsOf(name, approximation).largest),
      errorsOf(name, "erf-rate").lag,
    ];
    const decimals = expected.map((value) => String(value).split(".")[1].length);
    assert.deepEqual(measured.map((value, i) => Number(value.toFixed(decimals[i]))), expected);
  }
});

Deno.test("the error at the maximum is that of the reference curves", () => {
  // From a spline of degree 7 through ln(g/P). The error moves by 0.3% in 0.01 membrane times on
  // paper-fast, so the largest value on a grid would not do.
  assertClose(errorsOf("paper-slow", "erf-rate").atMaximum, 0.0517369, 1e-5);
  assertClose(errorsOf("paper-fast", "erf-rate").atMaximum, 0.1158046, 1e-5);
});

Deno.test("halving omega halves the frozen rate's error and quarters the corrected rate's", () => {
  const [fast, slow] = [0.02, 0.01].map((omega) => {
    const problem = fromBarrierRange({ low: 1, high: 4, omega });
    const truth = periodicRate(problem, { tol: 1e-7 });
    return (["frozen-rate", "corrected-rate"] as const)
      .map((name) => rateErrors(truth, approximateRate(problem, name)).largest);
  });
  assertClose(fast[0] / slow[0], 2, 0.02);
  assertClose(fast[1] / slow[1], 4, 0.02);
});

Deno.test("the weak-noise laws err by 1/(2ΔU/D), each in its own limit", () => {
  for (const [name, omega] of [["weak-noise", 1e-5], ["driven-weak-noise", 0.5]] as const) {
    const problem = fromBarrierRange({ low: 200, high: 205, omega });
    const errors = rateErrors(periodicRate(problem, { tol: 1e-6 }), approximateRate(problem, name));
    assertClose(errors.largest, 1 / 400, 0.03, name);
  }
});

Deno.test("the linear response matches its closed form", () => {
  // The susceptibility in parabolic cylinder functions of complex order, by mpmath.
  const rate = approximateRate(preset("paper-fast"), "linear-response");
  assertClose(rate(0), 0.0179878253864, 2e-7);
  assertClose(rate(2.5), 0.0144426521818, 2e-7);
  assert.equal(approximateRate({ noise: 1, drive: 1, start: 0 }, "linear-response")(3), 1);
});

Deno.test("rateErrors finds a known shift and scale, and no lag in a flat rate", () => {
  const truth = truths["paper-fast"];
  const shifted = rateErrors(truth, (t) => truth.rate(t - 0.3 * truth.period));
  assertClose(shifted.lag, -0.3, 1e-6);
  const scaled = rateErrors(truth, (t) => 0.9 * truth.rate(t));
  assertClose(scaled.atMaximum, -0.1, 1e-12);
  assertClose(scaled.largest, 0.1, 1e-12);
  assert.equal(rateErrors(truth, () => 0.01).lag, 0);
  assert.ok(Number.isNaN(rateErrors(truth, (t) => t > 3 ? NaN : 1).largest));
});

Deno.test("a formula is refused where it has no meaning", () => {
  const problem = (amplitude: number, omega: number) => ({
    noise: 0.1,
    start: 0,
    drive: { tones: [{ amplitude, omega }] },
  });
  assert.throws(() => approximateRate(problem(1.2, 0.1), "weak-noise"), UnsupportedError);
  assert.throws(() => approximateRate(problem(1.2, 10), "driven-weak-noise"), UnsupportedError);
});

const FAST = { low: 3, width: 5, omega: 0.5, phase: 0 };

Deno.test("a grid point gives the reference values of paper-fast, at any phase", async () => {
  for (const phase of [0, Math.PI / 2]) {
    const { decayRate, atMaximum, largest, lag } = await measureGridPoint({ ...FAST, phase });
    assert.ok(Math.abs(decayRate / 0.01222105386 - 1) < 1e-9, `${decayRate}`);
    // From a spline of degree 7 through the reference curves.
    assert.ok(Math.abs(atMaximum - 0.115805) < 1e-5, `${atMaximum}`);
    assert.deepEqual([largest.toFixed(2), lag.toFixed(3)], ["1.43", "0.055"]);
  }
});

Deno.test("a point whose tolerance is missed is refused", async () => {
  await assert.rejects(measureGridPoint(FAST, { tol: 1e-17 }), UnsupportedError);
});

Deno.test("the grids hold every width and phase of the captions", () => {
  assert.equal(new Set(BARRIER_GRID.map((point) => JSON.stringify(point))).size, 2 * 8 * 5 * 3);
  assert.equal(new Set(FREQUENCY_GRID.map((point) => JSON.stringify(point))).size, 10 * 5 * 3);
});
