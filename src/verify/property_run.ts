/** How one property fares on one subject, from case to case. */
import type { Entry } from "../suite/ledger.ts";
import { featuresLacking, type Property } from "../suite/property.ts";
import { Declined, type Fixture, type TestCase, Unsuited } from "../suite/test_case.ts";
import type { PropertyResult } from "./report.ts";
import type { CaseAttempt, Drawn } from "./run_case.ts";

/** The first failure of a property, as it happened. */
export interface FirstFailure {
  attempt: CaseAttempt;
  /** Its round. */
  index: number;
  drawn: Drawn;
}

/** One property on the subject. */
export interface PropertyRun {
  property: Property;
  result: PropertyResult;
  finding?: FirstFailure;
  /** Whether an answer has shown that the property does not suit the solver. */
  isUnsuited?: boolean;
  /** The request that ended each declined case. */
  refusals: Entry[];
}

/** Records why a case checked nothing, unless the property has a better reason, or a result. */
export function noteExcuse(run: PropertyRun, excuse: Error, { exchanges }: TestCase): void {
  const { result } = run;
  const isDeclined = excuse instanceof Declined;
  if (isDeclined) {
    result.declined++;
    run.refusals.push(...exchanges.slice(-1).map(({ entry }) => entry));
  }
  if (result.reason === undefined || run.isUnsuited) return;
  run.isUnsuited = excuse instanceof Unsuited;
  if (result.status === "unsupported" && !run.isUnsuited) return;
  Object.assign(result, { status: isDeclined ? "unsupported" : "skipped", reason: excuse.message });
}

export function startRun({ subject, domain }: Fixture, property: Property): PropertyRun {
  const { name, statement } = property;
  const [lacking] = featuresLacking(property, domain);
  const reason = lacking ? `needs the feature ${lacking}` : "the run ended first";
  const counts = { cases: 0, declined: 0 };
  return {
    property,
    refusals: [],
    result: {
      solver: subject.name,
      property: name,
      statement,
      status: "skipped",
      ...counts,
      reason,
    },
  };
}
