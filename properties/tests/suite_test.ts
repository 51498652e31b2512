/** The suite on our own solvers, from a fixed seed. `deno task test:deep` runs far more cases. */
import { assert } from "../../src/deps/assert.ts";
import { PROPERTIES } from "../mod.ts";
import { METHOD_NAMES, methodsOfKind, solvers } from "../../src/solvers/methods.ts";
import { BUDGET_SHARES } from "../../src/verify/false_alarms.ts";
import { verifyOwn } from "../../src/verify/verification.ts";
import { reportAsSteps } from "../../src/verify/verify.ts";

Deno.test("the property suite", async (context) => {
  const report = await verifyOwn(undefined, { cases: 2 });
  // A property that does not suit a kind of solver is left out, rather than shown as ignored.
  const run = report.results.filter(({ status }) => status !== "skipped");
  for (const [solver, results] of Map.groupBy(run, (result) => result.solver)) {
    await context.step(solver, (step) => reportAsSteps({ ...report, results }, step));
  }

  await context.step("every property was checked on something", () => {
    const checked = new Set(run.map(({ property }) => property));
    assert.deepEqual(PROPERTIES.map(({ name }) => name).filter((name) => !checked.has(name)), [
      "asked-again",
    ]);
  });

  await context.step("every method of the registry passed something", () => {
    assert.deepEqual(Object.values(solvers).map(({ name }) => name), METHOD_NAMES);
    const passed = run.filter(({ status }) => status === "passed").map(({ solver }) => solver);
    assert.deepEqual(METHOD_NAMES.filter((name) => !passed.includes(name)), []);
  });

  await context.step("the samplers take exactly the shares of the false-alarm budget", () => {
    const samplers: string[] = methodsOfKind("sampling");
    const statistical = report.results.filter(({ solver }) =>
      samplers.includes(solver) || solver.endsWith("-scheme")
    );
    assert.equal(statistical.length, BUDGET_SHARES);
  });
});
