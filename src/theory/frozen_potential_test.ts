/** The rates, the spectrum and the Rayleigh quotient of a potential that stands still. */
import { REFERENCE_RATES } from "../../golden/reference/mod.ts";
import { assert } from "../deps/assert.ts";
import { InputError } from "../model/errors.ts";
import { gaussRule } from "../numerics/legendre.ts";
import { assertClose } from "../testing/assert_close.ts";
import { erfRate, logErfRate } from "../equations/erf_rate.ts";
import { trialFunction } from "../equations/rayleigh_quotient.ts";
import { frozenRate, lowestMode } from "./frozen_rate.ts";
import { rayleighQuotient } from "./rayleigh.ts";
import { frozenSpectrum } from "./spectrum.ts";

Deno.test("erfRate matches the reference values", () => {
  for (const { barrier, erf_rate } of REFERENCE_RATES) {
    assert.ok(Math.abs(erfRate(barrier) / erf_rate - 1) < 1e-14, `barrier ${barrier}`);
    assert.ok(Math.abs(logErfRate(barrier) - Math.log(erf_rate)) < 1e-12, `barrier ${barrier}`);
  }
});

Deno.test("erfRate has the right ends, and its logarithm outlasts underflow", () => {
  assert.deepEqual([0, Number.MIN_VALUE, 748, 1e308].map(erfRate), [1, 1, 0, 0]);
  assert.ok(Math.abs(logErfRate(1e6) - (Math.log(1e6 / Math.PI) / 2 - 1e6)) < 1e-6);
});

Deno.test("erfRate refuses what is no barrier", () => {
  for (const barrier of [-1e-9, NaN, Infinity]) assert.throws(() => erfRate(barrier), InputError);
});

Deno.test("frozenRate matches the reference values", () => {
  for (const { barrier, exact_rate } of REFERENCE_RATES) {
    assert.ok(Math.abs(frozenRate(barrier) / exact_rate - 1) < 1e-13, `barrier ${barrier}`);
  }
  assert.equal(frozenRate(0), 1);
});

Deno.test("logSlope is the derivative of logRate", () => {
  const logRate = (height: number) => lowestMode(height * height / 2).logRate;
  for (const height of [0.01, 1, 4, 8.9, 9, 50]) {
    const difference = (logRate(height + 1e-5) - logRate(height - 1e-5)) / 2e-5;
    assert.ok(Math.abs(lowestMode(height * height / 2).logSlope / difference - 1) < 1e-8);
  }
});

Deno.test("the delay is 1 − ln 2 without a barrier, and both series agree where they meet", () => {
  assert.ok(Math.abs(lowestMode(0).delay - (1 - Math.LN2)) < 1e-14);
  const [below, above] = [lowestMode(40 - 1e-14), lowestMode(40)];
  for (const key of ["rate", "logSlope", "delay"] as const) {
    assert.ok(Math.abs(below[key] / above[key] - 1) < 1e-13, key);
  }
});

Deno.test("frozenRate refuses what is no barrier", () => {
  for (const barrier of [-1, NaN, Infinity]) assert.throws(() => frozenRate(barrier), InputError);
});

const POTENTIALS = [
  { noise: 0.1, drive: 0.2, threshold: 1 },
  { noise: 0.02, drive: -1.5, threshold: -0.2 },
  { noise: 0.1, drive: 1.8, threshold: 1 },
];

Deno.test("the spectrum has the exact values without a barrier and without a threshold", () => {
  frozenSpectrum({ noise: 0.3, drive: 1 }, 20)
    .forEach(({ eigenvalue }, k) => assertClose(eigenvalue, -2 * k - 1, 1e-14));
  frozenSpectrum({ noise: 0.001 }, 20).slice(1)
    .forEach(({ eigenvalue }, k) => assertClose(eigenvalue, -k - 1, 1e-14));
  // The Hermite polynomial z² − 1 has its zeros at ±1: above the first none is left, then one.
  assertClose(frozenSpectrum({ noise: 1, drive: 2 }, 1)[0].eigenvalue, -2, 1e-14);
  assertClose(frozenSpectrum({ noise: 1, drive: 0 }, 2)[1].eigenvalue, -2, 1e-14);
});

Deno.test("φ and ψ are bi-orthonormal", () => {
  const { nodes, weights } = gaussRule(70);
  for (const potential of POTENTIALS) {
    const { noise, drive, threshold } = potential;
    const width = Math.max(threshold - drive, 0) + 10 * Math.sqrt(noise);
    const points = nodes.map((x) => threshold - width * x);
    const modes = frozenSpectrum(potential, 4)
      .map(({ phi, psi }) => ({ phi: points.map(phi), psi: points.map(psi) }));
    modes.forEach(({ phi }, l) =>
      modes.forEach(({ psi }, k) => {
        const product = weights.reduce((sum, w, i) => sum + w * width * phi[i] * psi[i], 0);
        assert.ok(Math.abs(product - (k === l ? 1 : 0)) < 1e-11, `⟨${l}, ${k}⟩ = ${product}`);
      })
    );
  }
});

Deno.test("frozenSpectrum refuses bad input", () => {
  assert.throws(() => frozenSpectrum({ noise: 0 }, 1), InputError);
  assert.throws(() => frozenSpectrum({ noise: 1e-9 }, 1), InputError);
  assert.throws(() => frozenSpectrum({ noise: 1 }, 1.5), InputError);
  assert.throws(() => frozenSpectrum({ noise: 1 }, 1)[0].phi(NaN), InputError);
});

Deno.test("the paper's trial function gives the erf rate", () => {
  for (const barrier of [0.01, 1, 5, 20, 100, 700]) {
    const drive = 0.3;
    const noise = (1 - drive) ** 2 / (2 * barrier);
    const trial = trialFunction({ noise, drive, threshold: 1 });
    assertClose(rayleighQuotient({ noise, drive }, trial), -erfRate(barrier), 1e-10, `${barrier}`);
  }
});

Deno.test("φ₁ gives λ₁, and other trial functions give less", () => {
  for (const potential of [{ noise: 0.1 }, { noise: 0.1, drive: 1.5 }]) {
    const [{ eigenvalue, phi }] = frozenSpectrum(potential, 1);
    assertClose(rayleighQuotient(potential, phi), eigenvalue, 1e-10);
    assert.ok(rayleighQuotient(potential, (x) => Math.tanh(4 * (1 - x))) < 1.001 * eigenvalue);
  }
});

Deno.test("a kink in the trial function costs no accuracy", () => {
  // min(y, c) under a half Gaussian: both integrals have a closed form in p = erf(c/√2).
  const [c, p] = [Math.SQRT2, 0.8427007929497149];
  const norm = p - c * Math.sqrt(2 / Math.PI) * Math.exp(-1) + c * c * (1 - p);
  assertClose(rayleighQuotient({ noise: 1, drive: 1 }, (x) => Math.min(1 - x, c)), -p / norm, 1e-8);
});

Deno.test("a function that is no trial function is refused", () => {
  const trials = [() => 1, () => 0, () => NaN, (x: number) => x < 0.3 ? 1 : 0];
  for (const trial of trials) {
    assert.throws(() => rayleighQuotient({ noise: 0.1 }, trial), InputError);
  }
});
