/** What follows a run that has failed: each failure is isolated, shrunk and made replayable. */
import { clamp } from "../suite/draws.ts";
import { Violation } from "../suite/judge.ts";
import type { Property } from "../suite/property.ts";
import { SolverFault, type SolverRequest } from "../suite/protocol.ts";
import { type History, retry, suspectHistory, traceHistory } from "./history.ts";
import type { Failure } from "./report.ts";
import { type CaseAttempt, failsAlike } from "./run_case.ts";
import type { FirstFailure } from "./property_run.ts";
import type { SubjectTrial } from "./trial.ts";

/**
 * Shrinking is measured in requests, so that it repeats exactly. The first failure is the one that
 * gets read, so it gets the most. A crash costs a restart as well.
 */
const REQUESTS = { inAll: [150, 250], first: 90, later: 25, forFault: 3 } as const;

export function requestsToShrink(rounds: number): number {
  return clamp(rounds / 2, REQUESTS.inAll);
}

/** A failing case in the form in which it is reported. */
export interface ReportedCase {
  attempt: CaseAttempt;
  history?: History;
  /** True if it has been seen to fail like this in a solver that had just been started. */
  isIsolated: boolean;
}

export class FailureInquiry {
  private isFirst = true;
  private isStateless = false;

  constructor(
    private readonly trial: SubjectTrial,
    private requestsLeft: number,
    private readonly hasTime: () => boolean,
  ) {}

  async examine(property: Property, finding: FirstFailure): Promise<ReportedCase> {
    const { trial } = this;
    const { attempt, index } = finding;
    const isCostly = attempt.error instanceof SolverFault && attempt.error.isCostly;
    if (isCostly || !this.hasTime()) return { attempt, isIsolated: false };
    // Restarts are slow, so one failure that needs no history speaks for the others.
    if (this.isStateless) {
      return { attempt: await this.shrink(property, finding), isIsolated: false };
    }

    const isIsolated = trial.fixture.subject.restart !== undefined;
    if (!failsAlike(await retry(trial, property, { input: attempt.input, index }), attempt)) {
      const history = await traceHistory(trial, property, finding, this.hasTime);
      return { attempt, history, isIsolated: isIsolated && history.before.length > 0 };
    }
    const history = isIsolated ? undefined : await suspectHistory(trial, finding);
    if (history) return { attempt, history, isIsolated };

    this.isStateless = true;
    const shrunk = await this.shrink(property, finding);
    if (shrunk === attempt || !isIsolated) return { attempt: shrunk, isIsolated };
    const alone = await retry(trial, property, { input: shrunk.input, index });
    return { attempt: failsAlike(alone, attempt) ? shrunk : attempt, isIsolated };
  }

  private async shrink(
    property: Property,
    { attempt, index, drawn }: FirstFailure,
  ): Promise<CaseAttempt> {
    const { entries, fixture } = this.trial.ledger;
    const stopAt = Math.max(0, this.requestsLeft - REQUESTS[this.isFirst ? "first" : "later"]);
    this.isFirst = false;
    let smallest = attempt;
    let candidates = drawn.cases.shrink(drawn.value.value_, drawn.value.context);
    while (this.requestsLeft > stopAt && this.hasTime()) {
      const { done, value: candidate } = candidates.next();
      if (done) break;
      const known = entries.length;
      const next = await this.trial.attempt(property, candidate.value, index, "inquiry");
      for (const { question, fault } of entries.slice(known)) {
        if (fault?.isCostly) this.requestsLeft = 0;
        const size = Math.max(1, question.paths / fixture.domain.paths);
        this.requestsLeft -= fault ? REQUESTS.forFault : size;
      }
      if (!failsAlike(next, attempt)) continue;
      smallest = next;
      candidates = drawn.cases.shrink(candidate.value_, candidate.context);
    }
    return smallest;
  }
}

/** The failure as plain data. */
export function failureOf({ attempt, history }: ReportedCase): Omit<Failure, "token" | "replay"> {
  const { input, test, error } = attempt;
  const asked = error instanceof SolverFault ? test.exchanges.slice(-1) : test.exchanges;
  const texts = new Set(asked.map(({ entry }) => JSON.stringify(entry.question)));
  const requests = [...texts].map((text): SolverRequest => JSON.parse(text));
  const { observed, allowed, t } = error instanceof Violation ? error : {} as Partial<Violation>;
  return {
    message: error!.message,
    observed,
    allowed,
    t,
    requests,
    ...texts.size === 0 && { input },
    ...history &&
      { history: { message: history.message, requests: history.before as SolverRequest[] } },
  };
}
