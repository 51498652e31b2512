/** The report of the property suite as JUnit XML, valid under Jenkins's junit-10.xsd. */
import {
  describeDiagnosis,
  describeFailure,
  describeVerdict,
  type PropertyResult,
  type Report,
} from "../verify/report.ts";
import { describeExpectation } from "../verify/expected_failures.ts";
import { type Markup, markup } from "./markup.ts";
import { oneLine, verificationText } from "./verification.ts";

interface TestCase {
  solver: string;
  name: string;
  /** JUnit knows only these, so the message of a skip tells its kind. */
  outcome: "passed" | "failure" | "skipped";
  message?: string;
  detail?: string;
}

function propertyCase(result: PropertyResult, { diagnoses }: Report): TestCase {
  const { solver, property: name, status, reason, failure, expectedFailure } = result;
  const expectation = describeExpectation(result);
  if (status === "passed") return { solver, name, outcome: "passed", detail: expectation };
  if (!failure) return { solver, name, outcome: "skipped", message: `${status}: ${reason}` };
  const causes = diagnoses.filter((diagnosis) => diagnosis.solver === solver);
  const detail = [describeFailure(result), ...causes.map(describeDiagnosis)].join("\n");
  return expectedFailure === undefined
    ? { solver, name, outcome: "failure", message: failure.message, detail }
    : { solver, name, outcome: "skipped", message: expectation, detail };
}

/** A run can fail though no property does, and CI must see that too. */
function testCases(report: Report): TestCase[] {
  const cases = report.results.map((result) => propertyCase(result, report));
  const fail = (solver: string, message: string): void =>
    void cases.push({ solver, name: "coverage", outcome: "failure", message, detail: message });
  for (const { solver, shortfall } of report.coverage ?? []) if (shortfall) fail(solver, shortfall);
  const isShown = cases.some(({ outcome }) => outcome === "failure");
  if (!report.passed && !isShown) fail("firstpassage", describeVerdict(report));
  return cases;
}

function caseElement({ solver, name, outcome, message = "", detail }: TestCase): Markup {
  const body = outcome === "passed"
    ? detail && markup`<system-out>${detail}</system-out>`
    : markup`<${outcome} message="${oneLine(message)}">${detail}</${outcome}>`;
  return markup`    <testcase classname="${solver}" name="${name}">${body}</testcase>\n`;
}

/** The figures that a CI server can follow from build to build. */
function propertyElements({ seed, accuracy, coverage }: Report): Markup[] {
  const figures = {
    seed,
    "accuracy.worst": accuracy?.worst,
    "accuracy.median": accuracy?.median,
    "coverage.share": coverage?.[0]?.share,
  };
  return Object.entries(figures).filter(([, value]) => value !== undefined)
    .map(([name, value]) => markup`      <property name="${name}" value="${value}"/>\n`);
}

export function verificationJunit(report: Report): string {
  const cases = testCases(report);
  const count = (outcome: string): number => cases.filter((x) => x.outcome === outcome).length;
  const tests = markup`tests="${cases.length}" failures="${count("failure")}" errors="0"`;
  const time = report.seconds.toFixed(3);
  // The schema allows `skipped` on a testsuite, but not on testsuites.
  return markup`<?xml version="1.0" encoding="UTF-8"?>
<testsuites ${tests} time="${time}">
  <testsuite name="firstpassage" ${tests} skipped="${count("skipped")}" time="${time}">
    <properties>
${propertyElements(report)}    </properties>
${cases.map(caseElement)}    <system-out>${verificationText(report)}</system-out>
  </testsuite>
</testsuites>
`.text;
}
