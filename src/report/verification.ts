/** The report of the property suite as text. */
import type { Coverage, Unanswered } from "../verify/accuracy.ts";
import {
  describeDiagnosis,
  describeFailure,
  describeVerdict,
  type PropertyResult,
  type Report,
} from "../verify/report.ts";
import { describeScope, describeStretch } from "../verify/scope.ts";
import { accuracyText } from "./accuracy_text.ts";
import { textTable } from "./text_table.ts";

/** A solver's own words may hold line breaks and terminal codes. */
export function oneLine(text: string): string {
  return text.replace(/\p{Cc}+/gu, " ").slice(0, 200);
}

export function resultNote({ status, cases, declined, reason }: PropertyResult): string {
  if (status !== "passed") return oneLine(reason ?? "");
  return `${cases} case${cases === 1 ? "" : "s"}${declined ? `, ${declined} more declined` : ""}`;
}

/** Properties that were left out for one reason share a row. */
function solverTable(results: PropertyResult[]): string {
  const checked = results.filter(({ reason }) => reason === undefined);
  const unchecked = Map.groupBy(
    results.filter(({ reason }) => reason !== undefined),
    (result) => `${result.status}, ${resultNote(result)}`,
  );
  return [
    ...checked.length > 0
      ? [textTable(checked.map((x) => [`  ${x.property}`, x.status, resultNote(x)]))]
      : [],
    ...[...unchecked].map(([why, group]) => `  ${why}: ${group.map((x) => x.property).join(", ")}`),
  ].join("\n");
}

const REASONS_SHOWN = 5;

function unansweredLines(verb: string, groups: Unanswered[]): string[] {
  const others = groups.slice(REASONS_SHOWN).reduce((sum, { count }) => sum + count, 0);
  return [
    ...groups.slice(0, REASONS_SHOWN).flatMap(({ count, reason, request }) => [
      `  ${count} ${verb}: ${oneLine(reason)}`,
      `    the first: ${JSON.stringify(request)}`,
    ]),
    ...others > 0 ? [`  ${others} ${verb} for other reasons`] : [],
  ];
}

function coverageText(coverage: Coverage): string[] {
  const { solver, asked, answered, declined, gaps = [], faults, shortfall } = coverage;
  if (answered === asked && !shortfall) return [];
  return [[
    `Coverage (${solver}): it answered ${answered} of ${asked} requests.`,
    ...gaps.map((gap) => `  it declined every problem in which ${describeStretch(gap)}`),
    ...unansweredLines("declined", declined),
    ...unansweredLines("failed", faults),
    ...shortfall ? [`  Too little to pass: ${shortfall}.`] : [],
  ].join("\n")];
}

export function verificationText(report: Report): string {
  const tables = [...Map.groupBy(report.results, ({ solver }) => solver)]
    .map(([solver, results]) => `${solver}\n${solverTable(results)}`);
  return [
    ...describeScope(report),
    ...tables,
    ...report.results.filter(({ failure }) => failure).map(describeFailure),
    ...report.diagnoses.map(describeDiagnosis),
    ...report.coverage?.flatMap(coverageText) ?? [],
    ...[report.accuracy ?? [], report.otherAccuracies ?? []].flat().map(accuracyText),
    ...report.notes,
    ...report.repeat ? [`To repeat this run: ${report.repeat}`] : [],
    `${describeVerdict(report)}\n`,
  ].join("\n\n");
}
