import { assert } from "../deps/assert.ts";
import { readExpectedFailures } from "../io/expected_failures_file.ts";
import { verificationJunit } from "../report/junit.ts";
import { verificationText } from "../report/verification.ts";
import { solve } from "../solvers/methods.ts";
import type { SolverRequest } from "../suite/protocol.ts";
import { fpt, NEEDS_PERMISSIONS, scratchFolder } from "../testing/command_line.ts";
import { withExpectedFailures } from "./expected_failures.ts";
import { FEWEST_CASES } from "./schedule.ts";
import { verifySolver } from "../testing/brief_verify.ts";
import { reportAsSteps } from "./verify.ts";
import { verifyForeign } from "./verification.ts";

function scaled(factor: number) {
  return async ({ problem, tMax, step }: SolverRequest) => {
    const { density } = await solve(problem, { tMax, step, tol: 1e-6 });
    return { density: density.map((g) => factor * g) };
  };
}

const quick = { tol: 1e-4, cases: 2, properties: ["agreement"] };
const verdictOnly = { investigate: false };

Deno.test("a listed failure is shown but passes, and no other does", async (context) => {
  const expectedFailures = { agreement: "1% too high" };
  const report = await verifyForeign(scaled(1.01), { ...quick, expectedFailures }, verdictOnly);
  const [{ status, expectedFailure }] = report.results;
  assert.deepEqual([report.passed, status, expectedFailure], [true, "failed", "1% too high"]);
  assert.match(verificationText(report), /Expected failure: agreement \(1% too high\)/);
  assert.match(verificationText(report), /PASS.* 1 failed \(1 as expected\)/);
  assert.match(verificationJunit(report), /failures="0".*<skipped message="Expected failure/s);
  await reportAsSteps(report, context);

  const other = { ...quick, expectedFailures: ["positivity"] };
  assert.equal((await verifyForeign(scaled(1.01), other, verdictOnly)).passed, false);

  const coverage = { solver: "", asked: 9, answered: 1, share: 0.1, declined: [], faults: [] };
  const short = { ...report, passed: false, coverage: [{ ...coverage, shortfall: "too few" }] };
  assert.equal(withExpectedFailures(short, new Map([["agreement", ""]])).passed, false);
});

Deno.test("an expected failure does not cut short the run that it lets pass", async () => {
  const options = { tol: 1e-4, budget: 1e-3, properties: ["agreement"], ranges: { tMax: [2, 3] } };
  const listed = { ...options, expectedFailures: ["agreement"] } as object;
  assert.equal((await verifyForeign(scaled(1.01), listed, verdictOnly)).cases, FEWEST_CASES);
});

Deno.test("a listed failure that passes is reported", async () => {
  const report = await verifySolver(scaled(1), { ...quick, expectedFailures: ["agreement"] });
  assert.deepEqual([report.passed, report.results[0].expectedFailure], [true, ""]);
  assert.match(verificationText(report), /Unexpected pass: agreement.*\(1 unexpectedly\)/s);
  assert.match(verificationJunit(report), /name="agreement"><system-out>Unexpected pass/);
});

Deno.test("no list excuses a solver that never answers", async () => {
  const broken = () => {
    throw new Error("no licence");
  };
  const report = await verifySolver(broken, { ...quick, expectedFailures: ["agreement"] });
  assert.equal(report.passed, false);
  assert.match(verificationJunit(report), /failures="1"/);
});

Deno.test("a name that is no property is refused, with a suggestion", async () => {
  const lists: [unknown, RegExp][] = [
    [["normalization"], /"normalization" is no property; did you mean normalisation\?/],
    [{ Agreement: "" }, /did you mean agreement/],
    [["xyz"], /choose from agreement/],
    ["agreement", /give a list of names/],
    [new Set(["agreement"]), /give a list of names/],
    [{ agreement: true }, /give a list of names/],
  ];
  for (const [expectedFailures, message] of lists) {
    await assert.rejects(verifySolver(scaled(1), { expectedFailures } as object), message);
  }
});

Deno.test("the file has a property to a line, and comments", NEEDS_PERMISSIONS, async () => {
  using scratch = scratchFolder();
  const path = `${scratch.path}/known.txt`;
  await Deno.writeTextFile(path, "\ufeff# known\r\n\r\n agreement # see #12\r\npositivty");
  assert.deepEqual(await readExpectedFailures(path), { agreement: "see #12", positivty: "" });
  const { code, err } = await fpt(["verify", "--command", "cat", "--expected-failures", path]);
  assert.equal(code, 2);
  assert.match(err, /did you mean positivity/);
  await Deno.writeTextFile(path, "\nagreement too coarse");
  await assert.rejects(readExpectedFailures(path), /line 2 of .* put # before its reason/);
});
