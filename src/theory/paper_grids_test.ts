import { assert } from "../deps/assert.ts";
import { UnsupportedError } from "../model/errors.ts";
import { BARRIER_GRID, FREQUENCY_GRID, measureGridPoint } from "./paper_grids.ts";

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
