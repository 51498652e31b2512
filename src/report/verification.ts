/** The report of the property suite as text and as JUnit XML. */
import {
  describeDiagnosis,
  describeFailure,
  describeVerdict,
  type PropertyResult,
  type Report,
} from "../verify/report.ts";
import { textTable } from "./text_table.ts";

/** A solver's own words may hold line breaks and terminal codes. */
function oneLine(text: string): string {
  return text.replace(/\p{Cc}+/gu, " ").slice(0, 200);
}

function note({ status, cases, declined, reason }: PropertyResult): string {
  if (status !== "passed") return oneLine(reason ?? "");
  return `${cases} case${cases === 1 ? "" : "s"}${declined ? `, ${declined} more declined` : ""}`;
}

/** Properties that were left out for one reason share a row. */
function solverTable(results: PropertyResult[]): string {
  const checked = results.filter(({ reason }) => reason === undefined);
  const unchecked = Map.groupBy(
    results.filter(({ reason }) => reason !== undefined),
    (result) => `${result.status}, ${note(result)}`,
  );
  return [
    ...checked.length > 0
      ? [textTable(checked.map((x) => [`  ${x.property}`, x.status, note(x)]))]
      : [],
    ...[...unchecked].map(([why, group]) => `  ${why}: ${group.map((x) => x.property).join(", ")}`),
  ].join("\n");
}

export function verificationText(report: Report): string {
  const tables = [...Map.groupBy(report.results, ({ solver }) => solver)]
    .map(([solver, results]) => `${solver}\n${solverTable(results)}`);
  return [
    ...tables,
    ...report.results.filter(({ failure }) => failure).map(describeFailure),
    ...report.diagnoses.map(describeDiagnosis),
    ...report.notes,
    `${describeVerdict(report)}\n`,
  ].join("\n\n");
}

/** Control characters are not allowed in XML even as references, so they are replaced. */
function xml(text: string): string {
  return text.toWellFormed().replace(/[^\P{Cc}\n\t]|[\ufffe\uffff]/gu, "\ufffd")
    .replace(/[<>&"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

function testCase(name: string, solver: string, body: string): string {
  return `    <testcase classname="${xml(solver)}" name="${xml(name)}">${body}</testcase>\n`;
}

function junitBody(result: PropertyResult, { diagnoses }: Report): string {
  const { failure, status, reason, solver } = result;
  if (reason !== undefined) return `<skipped message="${status}: ${xml(oneLine(reason))}"/>`;
  if (!failure) return "";
  const causes = diagnoses.filter((diagnosis) => diagnosis.solver === solver).map(
    describeDiagnosis,
  );
  const text = [describeFailure(result), ...causes].join("\n");
  return `<failure message="${xml(oneLine(failure.message))}">${xml(text)}</failure>`;
}

/** JUnit knows only passed, failed and skipped, so the message of a skip tells its kind. */
export function verificationJunit(report: Report): string {
  const { results } = report;
  const cases = results.map((x) => testCase(x.property, x.solver, junitBody(x, report)));
  const skipped = results.filter(({ reason }) => reason !== undefined).length;
  let failures = results.filter(({ failure }) => failure).length;
  if (skipped === results.length) {
    cases.push(testCase("coverage", "firstpassage", '<failure message="nothing was checked"/>'));
    failures++;
  }
  const counts = `tests="${cases.length}" failures="${failures}" errors="0" skipped="${skipped}" ` +
    `time="${report.seconds.toFixed(3)}"`;
  return `<?xml version="1.0" encoding="UTF-8"?>\n<testsuites ${counts}>\n` +
    `  <testsuite name="firstpassage" ${counts}>\n${cases.join("")}  </testsuite>\n</testsuites>\n`;
}
