import { REFERENCE_CASES } from "../../golden/reference/mod.ts";
import { assert } from "../deps/assert.ts";
import { UnsupportedError } from "../model/errors.ts";
import { curveErrors } from "../model/grid.ts";
import { preset } from "../model/presets.ts";
import { correctedRateSolver, erfRateSolver, frozenRateSolver } from "./approximations.ts";

const SOLVERS = [erfRateSolver, frozenRateSolver, correctedRateSolver];

Deno.test("a formula's errorEstimate is its distance from the true curves", async () => {
  const reference = REFERENCE_CASES.find(({ name }) => name === "paper-fast")!;
  const { problem, tMax, step } = reference;
  for (const solver of SOLVERS) {
    const solution = await solver.solve(problem, { tMax, step });
    const { density, survival } = curveErrors(solution, reference, tMax);
    assert.ok(Math.abs(solution.errorEstimate - Math.max(density, survival)) < 1e-5, solver.name);
    assert.ok(solution.converged);
  }
});

Deno.test("a formula meets no tolerance below its error", async () => {
  const solution = await erfRateSolver.solve(preset("paper-slow"), { tMax: 20, tol: 1e-3 });
  assert.equal(solution.converged, false);
});

Deno.test("the formulas refuse suprathreshold drive", async () => {
  for (const solver of SOLVERS) {
    await assert.rejects(solver.solve({ noise: 0.1, start: 0, drive: 1.2 }), UnsupportedError);
  }
});
