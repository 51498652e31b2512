/** The report of the property suite as text. */
import {
  describeDiagnosis,
  describeFailure,
  describeVerdict,
  type PropertyResult,
  type Report,
} from "../verify/report.ts";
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
