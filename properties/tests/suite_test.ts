/** The suite on our own solvers, from a fixed seed. `deno task test:deep` runs far more cases. */
import { assert } from "../../src/deps/assert.ts";
import { PROPERTIES } from "../mod.ts";
import { METHOD_NAMES, methodsOfKind, solvers } from "../../src/solvers/methods.ts";
import {
  type Feature,
  FEATURES,
  makeDomain,
  MODEL_FEATURES,
  USUAL_BOUNDS,
} from "../../src/suite/domain.ts";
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

Deno.test("100 cases of the whole model, volterra against fokker-planck", async (context) => {
  const properties = namesOf(({ role, cost }) => role === "solver" && cost === "shared");
  const ranges = {
    tMax: [0.5, 2],
    noise: [0.005, 2],
    barrier: [-10, 20],
    omega: [0.02, 5],
  } as const;
  const options = { cases: 135, tol: 1e-6, properties, ranges } as const;
  await holdHundredCases(await verifyOwn("volterra", options, { briefGrade: true }), context);
});

async function holdRelations(
  features: readonly Feature[],
  isChosen: (property: Property) => boolean,
  context: Deno.TestContext,
): Promise<void> {
  const domain = makeDomain(USUAL_BOUNDS, { tMax: [2, 3], steps: [2, 200] }, features);
  const fixture = foreignFixture(solvers.volterra, 1e-6, domain);
  // These properties need no reference, so the last answer stands in for one and saves a solve.
  let last: Promise<Answer>;
  const subject: Subject = { ...fixture.subject, ask: (x) => last = fixture.subject.ask(x) };
  const fixtures = [{ ...fixture, subject, referenceSolver: { ...subject, ask: () => last } }];
  // These follow a long tail or need dear solves, so the first test and `test:deep` have them.
  const dear = [
    "total-mass",
    "siegert-mean",
    "periodic-rate",
    "forgets-start",
    "exit-probability",
    "log-closed-forms",
    "daniels-boundary",
    "mirror",
    "far-bound",
  ];
  const properties = namesOf((x) =>
    x.role === "solver" && x.cost === "own" && !dear.includes(x.name) && isChosen(x)
  );
  const report = await verifyFixtures(fixtures, { cases: 120, properties }, {
    everyRound: true,
    briefGrade: true,
  });
  await holdHundredCases(report, context);
}

const isGeneral = ({ needs }: Property): boolean =>
  MODEL_FEATURES.some((feature) => [needs].flat().includes(feature));

Deno.test("100 cases of the paper's closed forms and relations, on volterra", (context) =>
  holdRelations(FEATURES, (x) => !isGeneral(x), context));

Deno.test("100 cases of the general closed forms and relations, on volterra", (context) =>
  holdRelations(["leak", "lower", "noiseScale"], isGeneral, context));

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
