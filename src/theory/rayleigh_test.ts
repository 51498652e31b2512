import { assert } from "../deps/assert.ts";
import { InputError } from "../model/errors.ts";
import { assertClose } from "../testing/assert_close.ts";
import { erfRate } from "./erf_rate.ts";
import { rayleighQuotient } from "./rayleigh.ts";
import { frozenSpectrum } from "./spectrum.ts";

Deno.test("the paper's trial function gives the erf rate", () => {
  for (const barrier of [0.01, 1, 5, 20, 100, 700]) {
    const drive = 0.3;
    const noise = (1 - drive) ** 2 / (2 * barrier);
    const trial = (x: number) => 1 - Math.exp((x - 1) * (1 - drive) / noise);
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
