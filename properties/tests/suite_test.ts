/** The suite on our own solvers, from a fixed seed. `deno task test:deep` runs far more cases. */
import { assert } from "../../src/deps/assert.ts";
import { PROPERTIES } from "../mod.ts";
import { makeGrid } from "../../src/model/grid.ts";
import { PassageLaw } from "../../src/solvers/volterra/passage_law.ts";
import { METHOD_NAMES, methodsOfKind, solvers } from "../../src/solvers/methods.ts";
import {
  type Domain,
  FEATURES,
  makeDomain,
  MODEL_FEATURES,
  USUAL_BOUNDS,
} from "../../src/suite/domain.ts";
import type { Property } from "../../src/suite/property.ts";
import type { Answer, Question, Subject } from "../../src/suite/subject.ts";
import { BUDGET_SHARES } from "../../src/verify/false_alarms.ts";
import { foreignFixture, inBothParts } from "../../src/verify/fixtures.ts";
import type { Report } from "../../src/verify/report.ts";
import { verifyFixtures, verifyOwn } from "../../src/verify/verification.ts";
import { reportAsSteps } from "../../src/verify/verify.ts";
import { slow } from "../../src/testing/slow.ts";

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

slow.test("every property, on every method", async (context) => {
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

/** These follow a long tail, or solve for logarithms, two bounds or a drive function. */
const LONG_TAILS = [
  "total-mass",
  "siegert-mean",
  "periodic-rate",
  "forgets-start",
  "exit-probability",
];
const DEAR_SOLVES = [
  "log-closed-forms",
  "mirror",
  "far-bound",
  "daniels-boundary",
  "exponential-boundary",
  "function-drive",
];
const SHORT = { tMax: [1, 3], steps: [2, 200] } as const;

/** One pass of `volterra`, without the second by which `solve` measures its error. */
function onePass({ problem, tMax, step }: Question): Promise<Answer> {
  const law = new PassageLaw(problem, { horizon: tMax, accuracy: 1e-7 });
  const { t } = makeGrid(tMax, step);
  const [density, lowerDensity, survival] = (["density", "lowerDensity", "survival"] as const)
    .map((curve) => t.map((time) => law[curve](time)));
  return Promise.resolve({ density, lowerDensity, survival, errorEstimate: 1e-7 });
}

async function holdOnVolterra(
  properties: string[],
  domain: Domain,
  context: Deno.TestContext,
  ask?: Subject["ask"],
): Promise<void> {
  const { subject } = foreignFixture(solvers.volterra, ask ? 1e-7 : 1e-6, domain);
  // These properties need no second solver, so the subject's own answer saves a solve.
  const { subject: tried, reference } = inBothParts({ ...subject, ask: ask ?? subject.ask });
  const report = await verifyFixtures(
    [{ subject: tried, referenceSolver: reference, domain }],
    { cases: 120, properties },
    { everyRound: true, briefGrade: true },
  );
  assert.deepEqual(report.results.filter(({ status }) => status === "skipped"), []);
  await holdHundredCases(report, context);
}

const isGeneral = ({ needs }: Property): boolean =>
  MODEL_FEATURES.some((feature) => [needs].flat().includes(feature));

const isCheap = ({ name, role, cost }: Property): boolean =>
  role === "solver" && cost === "own" && ![...LONG_TAILS, ...DEAR_SOLVES].includes(name);

Deno.test("100 cases of the paper's closed forms and relations, on volterra", (context) => {
  const properties = namesOf((x) => isCheap(x) && !isGeneral(x));
  return holdOnVolterra(properties, makeDomain(USUAL_BOUNDS, SHORT, FEATURES), context, onePass);
});

Deno.test("100 cases of the general closed forms, on volterra", (context) => {
  const domain = makeDomain(USUAL_BOUNDS, SHORT, ["leak", "lower", "noiseScale"]);
  return holdOnVolterra(namesOf((x) => isCheap(x) && isGeneral(x)), domain, context, onePass);
});

slow.test("100 cases of the properties that follow a long tail, on volterra", (context) =>
  holdOnVolterra(LONG_TAILS, makeDomain(USUAL_BOUNDS, {}, ["lower"]), context));

slow.test("100 cases of the properties with dear solves, on volterra", (context) => {
  const domain = makeDomain(USUAL_BOUNDS, SHORT, [
    "leak",
    "lower",
    "noiseScale",
    "function",
    "table",
  ]);
  return holdOnVolterra(DEAR_SOLVES, domain, context);
});

/** These are held to the true rate after 20 time constants, or after a slow period more. */
const SETTLED_RATES = ["static-rate", "erf-envelope"];

async function holdOnOwn(properties: string[], context: Deno.TestContext): Promise<void> {
  const report = await verifyOwn(undefined, { cases: 100, properties }, { everyRound: true });
  await holdHundredCases(report, context);
}

Deno.test("100 cases of the rate formulas and of P_out", (context) => {
  const properties = namesOf(({ name, role, cost }) =>
    role === "formula"
      ? cost !== "dear" && !SETTLED_RATES.includes(name)
      : role === "scheme"
      ? cost === "shared"
      : name === "rayleigh-bound"
  );
  return holdOnOwn(properties, context);
});

slow.test("100 cases of the formulas against settled rates", (context) =>
  holdOnOwn(SETTLED_RATES, context));
