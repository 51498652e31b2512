/** The reference values are whole, and they check from outside what all three solvers share. */
import { assert } from "../src/deps/assert.ts";
import { curveErrors } from "../src/model/grid.ts";
import { solve } from "../src/solvers/methods.ts";
import {
  GENERAL_CASES,
  PIECEWISE_CASES,
  REFERENCE_ACCURACY,
  REFERENCE_CASES,
  REFERENCE_LOG_DENSITIES,
  REFERENCE_MEAN_TIMES,
  REFERENCE_RATES,
} from "./reference/mod.ts";

Deno.test("no reference value is missing, so no test loops over nothing", () => {
  const cases = [REFERENCE_CASES, PIECEWISE_CASES, GENERAL_CASES];
  const tables = [...cases, REFERENCE_RATES, REFERENCE_MEAN_TIMES, REFERENCE_LOG_DENSITIES];
  assert.deepEqual(tables.map(({ length }) => length), [10, 2, 7, 16, 9, 22]);
  for (const { name, tMax, step, density } of cases.flat()) {
    assert.equal(density.length, Math.round(tMax / step) + 1, name);
  }
  assert.ok(REFERENCE_MEAN_TIMES.some(({ offset }) => offset > 1));
  assert.ok(REFERENCE_RATES.some(({ barrier }) => barrier >= 3));
});

for (const { name, problem, tMax, step, ...reference } of PIECEWISE_CASES) {
  for (const method of ["volterra", "fokker-planck"] as const) {
    Deno.test(`${method} matches the reference on ${name}`, async () => {
      const solution = await solve(problem, { method, tMax, step, tol: 1e-8 });
      const error = Math.max(...Object.values(curveErrors(solution, reference, tMax)));
      assert.ok(solution.converged && error <= 1e-8, `error ${error}`);
      assert.ok(error <= solution.errorEstimate + REFERENCE_ACCURACY, `error ${error}`);
    });
  }

  Deno.test(`langevin matches the reference on ${name}`, async () => {
    const paths = 200_000;
    const { survival } = await solve(problem, {
      method: "langevin",
      tMax,
      step,
      paths,
      threads: 1,
    });
    // Five standard errors: a correct sampler fails one of the 34 times with probability 2e-5.
    reference.survival.forEach((p, i) => {
      const allowed = 5 * Math.sqrt(p * (1 - p) / paths);
      assert.ok(Math.abs(survival[i] - p) <= allowed, `${survival[i]} for ${p} at ${i * step}`);
    });
  });
}
