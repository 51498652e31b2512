/** The suite on our own solvers, from a fixed seed. `deno task test:deep` runs far more cases. */
import { assert } from "../../src/deps/assert.ts";
import { PROPERTIES } from "../mod.ts";
import { METHOD_NAMES, methodsOfKind, solvers } from "../../src/solvers/methods.ts";
import { EVERY_FEATURE, FEATURES, makeDomain, USUAL_BOUNDS } from "../../src/suite/domain.ts";
import type { Property } from "../../src/suite/property.ts";
import type { Answer, Subject } from "../../src/suite/subject.ts";
import { BUDGET_SHARES } from "../../src/verify/false_alarms.ts";
import { foreignFixture } from "../../src/verify/fixtures.ts";
import type { Report } from "../../src/verify/report.ts";
import { verifyFixtures, verifyOwn } from "../../src/verify/verification.ts";
import { reportAsSteps } from "../../src/verify/verify.ts";

const namesOf = (isChosen: (property: Property) => boolean): string[] =>
  PROPERTIES.filter(isChosen).map(({ name }) => name);

/** A property that does not suit a kind of solver is left out, rather than shown as ignored. */
async function showRun(report: Report, context: Deno.TestContext) {
  const run = report.results.filter(({ status }) => status !== "skipped");
  for (const [solver, results] of Map.groupBy(run, (result) => result.solver)) {
    await context.step(solver, (step) => reportAsSteps({ ...report, results }, step));
  }
  return run;
}

async function holdHundredCases(report: Report, context: Deno.TestContext): Promise<void> {
  const run = await showRun(report, context);
  assert.ok(run.length > 0);
  // A request is sent again in one round of twenty.
  const few = run.filter(({ cases, property }) => cases < 100 && property !== "asked-again");
  assert.deepEqual(few.map(({ property, cases }) => `${property}: ${cases}`), []);
}

Deno.test("every property, on every method", async (context) => {
  const report = await verifyOwn(undefined, { cases: 1 }, { briefGrade: true });
  const run = await showRun(report, context);

  await context.step("every property was checked on something", () => {
    const checked = new Set(run.map(({ property }) => property));
    assert.deepEqual(namesOf(({ name }) => !checked.has(name)), ["asked-again"]);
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

Deno.test("100 cases of volterra against fokker-planck", async (context) => {
  const properties = namesOf(({ role, cost }) => role === "solver" && cost === "shared");
  const ranges = {
    tMax: [0.5, 4],
    noise: [0.005, 2],
    barrier: [-10, 20],
    omega: [0.02, 5],
  } as const;
  // Over these wide ranges the whole model is dear, so the first test and `test:deep` have it.
  const options = { cases: 135, tol: 1e-6, properties, ranges, features: FEATURES } as const;
  await holdHundredCases(await verifyOwn("volterra", options, { briefGrade: true }), context);
});

Deno.test("100 cases of the closed forms and relations, on volterra", async (context) => {
  const domain = makeDomain(USUAL_BOUNDS, { tMax: [2, 3], steps: [2, 200] }, EVERY_FEATURE);
  const fixture = foreignFixture(solvers.volterra, 1e-6, domain);
  // These properties need no reference, so the last answer stands in for one and saves a solve.
  let last: Promise<Answer>;
  const subject: Subject = { ...fixture.subject, ask: (x) => last = fixture.subject.ask(x) };
  const fixtures = [{ ...fixture, subject, referenceSolver: { ...subject, ask: () => last } }];
  // Those that follow a long tail are left to the first test, and to `test:deep`.
  const long = ["total-mass", "siegert-mean", "periodic-rate", "forgets-start", "exit-probability"];
  const properties = namesOf((x) =>
    x.role === "solver" && x.cost === "own" && !long.includes(x.name)
  );
  const report = await verifyFixtures(fixtures, { cases: 120, properties }, {
    everyRound: true,
    briefGrade: true,
  });
  await holdHundredCases(report, context);
});

Deno.test("100 cases of the rate formulas and of P_out", async (context) => {
  const properties = namesOf(({ name, role, cost }) =>
    role === "formula"
      ? cost !== "dear"
      : role === "scheme"
      ? cost === "shared"
      : name === "rayleigh-bound"
  );
  await holdHundredCases(
    await verifyOwn(undefined, { cases: 100, properties }, { everyRound: true }),
    context,
  );
});
