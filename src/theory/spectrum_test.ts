import { assert } from "../deps/assert.ts";
import { InputError } from "../model/errors.ts";
import { gaussRule } from "../numerics/legendre.ts";
import { assertClose } from "../testing/assert_close.ts";
import { frozenSpectrum } from "./spectrum.ts";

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

Deno.test("ψ and φ solve the forward and the backward equation", () => {
  const h = 1e-4;
  for (const potential of POTENTIALS) {
    const { noise, drive, threshold } = potential;
    for (const { eigenvalue, phi, psi } of frozenSpectrum(potential, 3).slice(1)) {
      for (const x of [threshold - 0.05, threshold - 1.57]) {
        const slope = (f: typeof phi) => (f(x + h) - f(x - h)) / (2 * h);
        const diffusion = (f: typeof phi) => noise * (f(x + h) - 2 * f(x) + f(x - h)) / h ** 2;
        assertClose(diffusion(phi) - (x - drive) * slope(phi), eigenvalue * phi(x), 1e-3);
        assertClose(diffusion(psi) + (x - drive) * slope(psi) + psi(x), eigenvalue * psi(x), 1e-3);
      }
      assert.ok(phi(threshold) === 0 && phi(threshold - 1e-9) > 0);
    }
  }
});

Deno.test("frozenSpectrum refuses bad input", () => {
  assert.throws(() => frozenSpectrum({ noise: 0 }, 1), InputError);
  assert.throws(() => frozenSpectrum({ noise: 1e-9 }, 1), InputError);
  assert.throws(() => frozenSpectrum({ noise: 1 }, 1.5), InputError);
  assert.throws(() => frozenSpectrum({ noise: 1 }, 1)[0].phi(NaN), InputError);
});
