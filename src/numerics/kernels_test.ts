/** The band solver, the Radau scheme and the fast exponentials. */
import { assert } from "../deps/assert.ts";
import { seedrandom } from "../deps/seedrandom.ts";
import { assertClose } from "../testing/assert_close.ts";
import { BandSystem } from "./band_system.ts";
import { decayOver, riseOver, sineAndVersine } from "./fast_math.ts";
import { legendreSum } from "./legendre.ts";
import { radauScheme } from "./radau.ts";

Deno.test("a band system is solved for every block size, also with zeros on its diagonal", () => {
  const random = seedrandom("band");
  for (let block = 1; block <= 9; block++) {
    const [below, above] = [1 + block % 2, 1 + block % 4];
    const system = new BandSystem(block, below, above);
    for (const blocks of [7, 2, 20]) {
      const size = blocks * block;
      const matrix = Array.from(
        { length: size },
        (_, row) =>
          Array.from({ length: size }, (_, column) => {
            const offset = Math.floor(column / block) - Math.floor(row / block);
            return offset < -below || offset > above || row === column ? 0 : random() - 0.5;
          }),
      );
      const times = (x: ArrayLike<number>) =>
        matrix.map((row) => row.reduce((sum, entry, j) => sum + entry * x[j], 0));
      const values = times(matrix.map(() => random()));
      system.reset(blocks);
      system.values.set(values);
      matrix.forEach((entries, row) =>
        entries.forEach((entry, column) => {
          if (entry !== 0) system.entries[system.origin(row) + column] = entry;
        })
      );
      system.solve();
      times(system.values).forEach((value, row) =>
        assert.ok(Math.abs(value - values[row]) < 1e-11, `block ${block}, row ${row} of ${size}`)
      );
      const others = times(matrix.map(() => random()));
      system.values.set(others);
      system.solveAgain();
      times(system.values).forEach((value, row) =>
        assert.ok(Math.abs(value - others[row]) < 1e-11, `again: block ${block}, row ${row}`)
      );
    }
  }
});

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
      for (let j = 1; j <= stages; j++) slope += slopes[i - 1][j - 1] * values[j];
      assert.ok(Math.abs(slope - (stages * nodes[i] ** (stages - 1) - 2)) < 1e-12);
    }
    const series = Array.from(
      nodes,
      (_, k) => values.reduce((sum, value, j) => sum + toSeries[k][j] * value, 0),
    );
    assert.ok(Math.abs(legendreSum(series, 0.7) - (0.7 ** stages - 1.4)) < 1e-13);
  }
});

Deno.test("the inlined functions match Math to a few units in the last place", () => {
  const ulps = 4 * Number.EPSILON;
  for (let x = 1e-20; x < 700; x *= 1.003) {
    assertClose(decayOver(x), Math.exp(-x), ulps);
    assertClose(riseOver(x), -Math.expm1(-x), ulps);
    assert.ok(Math.abs(sineAndVersine(x, 1, 0) - Math.sin(x)) <= ulps * Math.min(1, x));
    assert.ok(
      Math.abs(sineAndVersine(x, 0, 1) - 2 * Math.sin(x / 2) ** 2) <= ulps * Math.min(2, x * x),
    );
  }
  assert.deepEqual([decayOver(0), decayOver(1e9), riseOver(Infinity), decayOver(NaN)], [
    1,
    0,
    1,
    NaN,
  ]);
});
