/** The examples of docs/contributing.md. */
import { EARLY_TIMES } from "../../examples/new_property.ts";
import { assert } from "../../src/deps/assert.ts";
import { lazy, solvers } from "../../src/solvers/methods.ts";
import { makeDomain, USUAL_BOUNDS } from "../../src/suite/domain.ts";
import { NEEDS_PERMISSIONS } from "../../src/testing/command_line.ts";
import { foreignFixture } from "../../src/verify/fixtures.ts";
import { runSuite } from "../../src/verify/runner.ts";
import { verifySolver } from "../../src/verify/verify.ts";

Deno.test("the example solver loads from its line and meets the closed form", async () => {
  const load = () => import("../../examples/new_solver.ts");
  const solver = lazy("reflection", "deterministic", load);
  const { results } = await verifySolver(solver, { properties: ["threshold-at-mean"], cases: 24 });
  assert.deepEqual(results.map(({ status }) => status), ["passed"]);
  await assert.rejects(solver.solve({ noise: 0.1 }), /needs a constant drive/);
  for (const key of [{ leak: 0 }, { lower: -1 }, { noiseScale: 2 }, { startWidth: 0.1 }]) {
    const problem = { noise: 0.1, drive: 1, start: 0, ...key };
    await assert.rejects(solver.solve(problem), /needs the paper's model/);
  }
  await assert.rejects(lazy("x", "sampling", load).solve({ noise: 0.1 }), /exports no/);
});

Deno.test("the example property passes a solver and fails a rate formula", async () => {
  const domain = makeDomain(USUAL_BOUNDS, { barrier: [2, 4], amplitude: [0, 0] }, []);
  const fixtures = [solvers.volterra, solvers["erf-rate"]].map((solver) =>
    foreignFixture(solver, 1e-6, domain)
  );
  const options = { seed: 1, cases: 3, budget: 1, timeLimit: Infinity, investigate: false };
  const texts = { replayText: () => "", repeatText: () => "" };
  const { results } = await runSuite(fixtures, EARLY_TIMES, { ...options, ...texts });
  assert.deepEqual(results.map(({ status }) => status), ["passed", "failed"]);
});

Deno.test("the contributor's page shows the examples as they are", NEEDS_PERMISSIONS, () => {
  const read = (path: string) => Deno.readTextFileSync(new URL(`../../${path}`, import.meta.url));
  for (const name of ["new_solver", "new_property"]) {
    assert.ok(read("docs/contributing.md").includes(read(`examples/${name}.ts`)), name);
  }
});
