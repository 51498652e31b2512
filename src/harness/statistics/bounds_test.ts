import { assert } from "../../deps/assert.ts";
import { binomialBound, normalBound } from "./bounds.ts";

/** Every binomial probability, from the ratios of neighbours. */
function binomialMasses(trials: number, p: number) {
  const masses = [];
  let logMass = trials * Math.log1p(-p);
  for (let k = 0; k <= trials; k++) {
    masses.push(Math.exp(logMass));
    logMass += Math.log((trials - k) / (k + 1) * p / (1 - p));
  }
  return masses;
}

const sum = (values: number[]) => values.reduce((a, b) => a + b, 0);

Deno.test("normalBound agrees with SciPy's quantiles", () => {
  const quantiles = [
    [0.999, 0.0012533144654325557],
    [0.05, 1.9599639845400545],
    [1e-10, 6.466951087240515],
    [1e-300, 37.06578788077212],
  ];
  for (const [alpha, z] of quantiles) assert(Math.abs(normalBound(alpha) - z) < 1e-12, `${alpha}`);
});

Deno.test("binomialBound keeps its level on each side and wastes at most one count", () => {
  for (const trials of [1, 2, 7, 100, 5000]) {
    for (const p of [1e-13, 1e-6, 1e-3, 0.07, 0.5, 0.9, 1 - 1e-7]) {
      const masses = binomialMasses(trials, p);
      for (const alpha of [0.5, 0.01, 1e-6, 1e-14]) {
        const { low, high } = binomialBound(trials, p, alpha);
        const where = JSON.stringify({ trials, p, alpha, low, high });
        const limit = alpha / 2 * (1 + 1e-9);
        assert(sum(masses.slice(0, low)) <= limit && sum(masses.slice(high + 1)) <= limit, where);
        assert(sum(masses.slice(0, low + 2)) > alpha / 2, where);
        assert(sum(masses.slice(Math.max(0, high - 1))) > alpha / 2, where);
      }
    }
  }
});

Deno.test("binomialBound allows one count where the outcome is certain", () => {
  assert.deepEqual(binomialBound(50, 0, 1e-10), { low: 0, high: 0 });
  assert.deepEqual(binomialBound(50, 1, 1e-10), { low: 50, high: 50 });
});
