import { assert } from "../deps/assert.ts";
import { legendreSum } from "./legendre.ts";
import { radauScheme } from "./radau.ts";

Deno.test("three Radau stages lie at (4 ∓ √6)/10 and 1", () => {
  const expected = [0, (4 - Math.sqrt(6)) / 10, (4 + Math.sqrt(6)) / 10, 1];
  radauScheme(3).nodes.forEach((node, i) => assert.ok(Math.abs(node - expected[i]) < 1e-15));
});

Deno.test("a Radau scheme differentiates and expands polynomials of its degree", () => {
  for (const stages of [2, 7, 12]) {
    const { nodes, slopes, toSeries } = radauScheme(stages);
    const values = nodes.map((x) => x ** stages - 2 * x);
    for (let i = 1; i <= stages; i++) {
      let slope = 0;
      for (let j = 1; j <= stages; j++) slope += slopes.get(i - 1, j - 1) * values[j];
      assert.ok(Math.abs(slope - (stages * nodes[i] ** (stages - 1) - 2)) < 1e-12);
    }
    const series = Array.from(
      nodes,
      (_, k) => values.reduce((sum, value, j) => sum + toSeries.get(k, j) * value, 0),
    );
    assert.ok(Math.abs(legendreSum(series, 0.7) - (0.7 ** stages - 1.4)) < 1e-13);
  }
});
