import { assert } from "../../deps/assert.ts";
import { parseProblem } from "../../model/problem.ts";
import { reduce } from "../../numerics/reduce.ts";
import { closestApproach, departure, depthOf, nextApproach } from "./approach.ts";
import { WorkMeter } from "./work.ts";

const work = new WorkMeter(Infinity);

// Once the start is forgotten, the mean is 0.9997·cos(t − π/4): 3 deviations short at each crest.
const tones = [{ amplitude: 0.9997 * Math.SQRT2, omega: 1 }];
const grazing = reduce(parseProblem({ noise: 1e-8, start: -1, drive: { tones } }), 1e9);

Deno.test("the search finds an approach that lasts a thousandth of the period", () => {
  const found = nextApproach(grazing, departure(grazing), 3.05, 1e9, work);
  assert.ok(found);
  assert.ok(Math.abs(depthOf(grazing, found) - 3.05) < 1e-9);
  // At the crest before, the start still holds the mean 14 deviations back.
  assert.ok(Math.abs(found.t - 4.25 * Math.PI) < 0.01, `t = ${found.t}`);
});

Deno.test("the search ends if a periodic mean never comes near enough", () => {
  assert.equal(nextApproach(grazing, departure(grazing), 2.99, 1e9, work), undefined);
});

Deno.test("the closest approach errs only on the far side, and by little", () => {
  const closest = closestApproach(grazing, 1e9, work);
  assert.ok(closest >= 3 - 1e-9 && closest <= 3.25, `${closest}`);
});
