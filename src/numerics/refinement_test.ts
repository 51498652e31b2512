import { assert } from "../deps/assert.ts";
import { Refinement } from "./refinement.ts";

const gapUnder = (values: Iterator<number>, tol: number) =>
  new Refinement(values).until((coarse, fine) => Math.abs(coarse - fine), (gap) => gap <= tol);

Deno.test("refinement stops at the first two passes that agree, and runs no further one", () => {
  const passes = [0, 8, 12, 13, 99].values();
  assert.equal(gapUnder(passes, 1), 1);
  assert.equal(passes.next().value, 99);
});

Deno.test("when the passes run out the last comparison stands, and one pass gives none", () => {
  assert.equal(gapUnder([0, 8, 12].values(), 1), 4);
  assert.equal(gapUnder([0].values(), 1), undefined);
});
