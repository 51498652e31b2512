import { REFERENCE_CASES } from "../../golden/reference/mod.ts";
import { assert } from "../deps/assert.ts";
import { UnsupportedError } from "../model/errors.ts";
import { curveErrors } from "../model/grid.ts";
import { fromBarrierRange } from "../model/presets.ts";
import { correctedRateSolver, erfRateSolver, frozenRateSolver } from "./approximations.ts";

const SOLVERS = [erfRateSolver, frozenRateSolver, correctedRateSolver];

Deno.test("a formula's errorEstimate is its distance from the true curves", async () => {
  const reference = REFERENCE_CASES.find(({ name }) => name === "paper-fast")!;
  const { problem, tMax, step } = reference;
  for (const solver of SOLVERS) {
    const solution = await solver.solve(problem, { tMax, step });
    const { density, survival } = curveErrors(solution, reference, tMax);
    assert.ok(Math.abs(solution.errorEstimate - Math.max(density, survival)) < 1e-5, solver.name);
  }
});

Deno.test("a formula meets a tolerance above its error, and none below", async () => {
  // At its trough the drive gives a rate far below the peak, so the error at t = 0 is small.
  const problem = fromBarrierRange({ low: 5, high: 8, omega: 0.05, phase: Math.PI });
  for (const solver of SOLVERS) {
    const meets = async (tol: number) =>
      (await solver.solve(problem, { tMax: 100, tol })).converged;
    assert.deepEqual([await meets(0.2), await meets(0.01)], [true, false], solver.name);
  }
});

Deno.test("the formulas refuse suprathreshold drive", async () => {
  for (const solver of SOLVERS) {
    await assert.rejects(solver.solve({ noise: 0.1, start: 0, drive: 1.2 }), UnsupportedError);
  }
});
