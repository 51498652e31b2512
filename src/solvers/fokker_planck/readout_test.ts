import { assert } from "../../deps/assert.ts";
import { makeGrid } from "../../model/grid.ts";
import { Readout } from "./readout.ts";

Deno.test("the wait runs to the next grid time, and skips one that is on the break", () => {
  const readout = new Readout(makeGrid(1, 0.1));
  assert.ok(Math.abs(readout.waitAfter(0.27) - 0.03) < 1e-15);
  assert.ok(Math.abs(readout.waitAfter(0.3 - 1e-16) - 0.1) < 1e-15);
  assert.equal(readout.waitAfter(1), Infinity);
});

Deno.test("with a periodic drive, grid times of later cycles count too", () => {
  const readout = new Readout(makeGrid(30, 1), { period: Math.PI, from: 0 });
  assert.ok(Math.abs(readout.waitAfter(Math.PI) - (22 - 7 * Math.PI)) < 1e-12);
});
