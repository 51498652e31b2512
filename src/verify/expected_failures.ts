/** Failures that a solver's maintainers know of, and that should not fail the run. */
import { InputError } from "../model/errors.ts";
import { nearestName } from "../model/nearest_name.ts";
import { show } from "../model/validate.ts";
import type { PropertyResult, Report } from "./report.ts";

/** The reason, which may be empty, for each property that is expected to fail. */
export type Reasons = ReadonlyMap<string, string>;

/** Checks the option `expectedFailures` against the names of all properties. */
export function parseExpectedFailures(input: unknown, names: readonly string[]): Reasons {
  const entries = Array.isArray(input)
    ? input.map((name) => [name, ""])
    : Object.entries(input ?? {});
  const isPlain = Array.isArray(input) || Object.getPrototypeOf(input ?? {}) === Object.prototype;
  if (!isPlain || entries.flat().some((text) => typeof text !== "string")) {
    throw new InputError(
      `expectedFailures is ${show(input)}; give a list of names, or an object of reasons by name`,
    );
  }
  for (const [name] of entries) {
    if (names.includes(name)) continue;
    const nearest = nearestName(name, names);
    const remedy = nearest ? `did you mean ${nearest}?` : `choose from ${names.join(", ")}`;
    throw new InputError(`the expected failure ${show(name)} is no property; ${remedy}`);
  }
  return new Map(entries as [string, string][]);
}

/** What became of an expected failure; undefined for any other result, or if it did not run. */
export function describeExpectation(result: PropertyResult): string | undefined {
  const { property, status, expectedFailure: reason } = result;
  if (reason === undefined) return;
  const why = reason && ` (${reason})`;
  if (status === "failed") return `Expected failure: ${property}${why}.`;
  if (status !== "passed") return;
  return `Unexpected pass: ${property} is listed as an expected failure${why}; ` +
    "take it off the list if it is mended.";
}

/** What the verdict adds to its count of the results of one status. */
export function describeListed({ results }: Report, status: PropertyResult["status"]): string {
  const { length } = results.filter((x) => x.status === status && x.expectedFailure !== undefined);
  if (length === 0 || (status !== "passed" && status !== "failed")) return "";
  return ` (${length} ${status === "failed" ? "as expected" : "unexpectedly"})`;
}

/** A solver that only ever crashes has shown nothing, whatever is expected of it. */
function wasChecked({ status, cases, failure }: PropertyResult): boolean {
  return status === "passed" || cases > 0 || failure?.observed !== undefined;
}

/** The report with its expected failures marked, and passed if they are all that is wrong. */
export function withExpectedFailures(report: Report, reasons: Reasons): Report {
  if (reasons.size === 0) return report;
  const results = report.results.map((result) => {
    const expectedFailure = reasons.get(result.property);
    return expectedFailure === undefined ? result : { ...result, expectedFailure };
  });
  const failed = results.filter(({ status }) => status === "failed");
  const isExcused = failed.length > 0 && failed.every(({ property }) => reasons.has(property)) &&
    results.some(wasChecked) && !report.coverage?.some(({ shortfall }) => shortfall);
  const notes = new Set(results.flatMap((result) => describeExpectation(result) ?? []));
  return {
    ...report,
    passed: report.passed || isExcused,
    results,
    notes: [...report.notes, ...notes],
  };
}
