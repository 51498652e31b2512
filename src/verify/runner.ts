/** Runs properties on subjects, a round of cases at a time, so that the time is shared by all. */
import { Violation } from "../suite/judge.ts";
import type { Property } from "../suite/property.ts";
import type { Subject } from "../suite/subject.ts";
import type { Fixture } from "../suite/test_case.ts";
import type { Accuracy } from "./accuracy.ts";
import { measureConvergence } from "./convergence.ts";
import { coverageOf } from "./coverage.ts";
import type { Reasons } from "./expected_failures.ts";
import { explain } from "./explain.ts";
import { FALSE_ALARM_BUDGET } from "./false_alarms.ts";
import { grade, sensitivityNote } from "./grade.ts";
import { GRID_HINT, mayBeGrid } from "./grid_hint.ts";
import { FailureInquiry, failureOf, requestsToShrink } from "./inquiry.ts";
import { withdrawMiscounts } from "./miscounts.ts";
import { replayCase } from "./replay.ts";
import type { Diagnosis, Report } from "./report.ts";
import { Clock, type Effort, FEWEST_CASES } from "./schedule.ts";
import { gradeTails } from "./tails.ts";
import { type Replay, writeToken } from "./token.ts";
import { SubjectTrial, type TrialOptions } from "./trial.ts";

/** Shrinking counts requests, but a slow solver's is cut off by the clock. */
const INQUIRY_SECONDS = { onBudget: 5, withCases: 15 };

/** The search for a cause begins no question after this. Only a slow solver needs it all. */
const CAUSE_SECONDS = 60;

/** The most that a failed run adds for its median, and that any run spends on the tails. */
const GRADE_SECONDS = { median: 120, tails: 3 };

export interface RunOptions extends Effort, TrialOptions {
  /** One case to run alone. */
  replay?: Replay & { token: string };
  /** False for a quick verdict: failures are neither shrunk nor explained. */
  investigate: boolean;
  /** False to shrink failures, but not to explain them. */
  seeksCause?: boolean;
  /** Leaves out the grade of the tails, and the further problems for the median of a failed run. */
  briefGrade?: boolean;
  /** Ends the run with the round in which this property fails, or `any`. */
  stopWhen?: string;
  /** Properties that may fail, with the reasons. */
  expectedFailures?: Reasons;
  /** The requests that shrinking may take. By default they grow with the run. */
  shrinkRequests?: number;
  replayText(solver: string, token: string): string;
  repeatText(cases: number): string;
  onProgress?(fraction: number): void;
}

/** Returns the number of rounds begun, and whether the time limit left some undone. */
async function runRounds(
  trials: SubjectTrial[],
  clock: Clock,
  options: RunOptions,
): Promise<{ rounds: number; timedOut: boolean }> {
  // A run that may yet pass owes its full number of cases, so an expected failure does not count.
  const hasFailed = (): boolean =>
    trials.flatMap(({ runs }) => runs)
      .some(({ property, finding }) => finding && !options.expectedFailures?.has(property.name));
  const isSettled = (): boolean =>
    trials.flatMap(({ runs }) => runs).some(({ property, finding }) =>
      finding && (options.stopWhen === "any" || options.stopWhen === property.name)
    );
  let [rounds, isCut] = [0, false];
  const mustBreakOff = (): boolean => isCut ||= clock.mustBreakOff(hasFailed());
  while (clock.progress(rounds, hasFailed()) < 1 && !mustBreakOff()) {
    if (trials.every(({ isOver }) => isOver) || isSettled()) break;
    for (const trial of trials) await trial.round(rounds, mustBreakOff);
    rounds++;
    options.onProgress?.(clock.progress(rounds, false));
  }
  const isShort = options.cases !== undefined || rounds <= FEWEST_CASES;
  return { rounds, timedOut: isCut && clock.isPastLimit && isShort };
}

/** Gives each property that has failed its `failure`. */
async function reportFailures(
  trial: SubjectTrial,
  inquiry: FailureInquiry,
  options: RunOptions,
): Promise<void> {
  for (;;) {
    const run = trial.runs.find(({ finding, result }) => finding && !result.failure);
    if (!run) return;
    const { property, finding, result } = run;
    const { index } = finding!;
    const outcome = await inquiry.examine(property, finding!);
    const { attempt: { input }, history, isIsolated } = outcome;
    const before = history?.before.length ? history.before : undefined;
    const rerun = isIsolated ? undefined : true;
    const token = writeToken({ property: property.name, index, input, before, rerun });
    result.failure = {
      ...failureOf(outcome),
      token,
      replay: options.replayText(result.solver, token),
    };
    trial.chargeAgreement(index);
  }
}

/** Seeks the cause on the largest wrong answer, by choice to a problem that is not extreme. */
async function diagnose(trial: SubjectTrial, mayProbe: () => boolean): Promise<Diagnosis[]> {
  const { ledger, fixture, runs } = trial;
  const wrong = ledger.entries.filter(({ judgement }) => judgement?.violation)
    .sort((a, b) => b.judgement!.error - a.judgement!.error);
  const failed = runs.find(({ finding }) => finding?.attempt.error instanceof Violation);
  const evidence = wrong.find(({ purpose }) => purpose === "spread") ?? wrong[0] ??
    failed?.finding?.attempt.test.exchanges[0]?.entry;
  if (!evidence || fixture.subject.role !== "solver") return [];
  const solver = fixture.subject.name;
  // No mistake in the model explains an answer that depends on the ones before it.
  if (failed?.result.failure?.history) return [{ solver, causes: [] }];
  const { alpha } = trial.testCase(failed?.finding?.index ?? 0, "inquiry").settings;
  const ask: Subject["ask"] = async (question) => {
    const occasion = { alpha, share: 0.5, purpose: "inquiry", afresh: true } as const;
    const { entry, answer } = await ledger.ask(question, occasion);
    if (entry.fault) throw entry.fault;
    return answer!;
  };
  const watched = { ...fixture, subject: { ...fixture.subject, ask } };
  let timedOut = false;
  const causes = await explain(watched, evidence.question, () => !(timedOut ||= !mayProbe()));
  if (timedOut && causes.length === 0) return [{ solver, causes, timedOut }];
  const isHinted = causes.length === 0 && !fixture.resolutions && !fixture.subject.logs &&
    mayBeGrid(ledger);
  return [{ solver, causes, ...isHinted && { advice: GRID_HINT } }];
}

/** Runs each property on each fixture that it applies to. */
export async function runSuite(
  fixtures: readonly Fixture[],
  properties: readonly Property[],
  options: RunOptions,
): Promise<Report> {
  const { seed, replay, investigate, seeksCause = investigate } = options;
  const clock = new Clock(options);
  const start = (fixture: Fixture): SubjectTrial => new SubjectTrial(fixture, properties, options);
  const trials = replay ? [] : fixtures.map(start);
  for (const fixture of replay ? fixtures : []) {
    trials.push(await replayCase(() => start(fixture), replay!, clock, options.replayText));
  }
  const { rounds, timedOut } = replay
    ? { rounds: 0, timedOut: clock.isPastLimit }
    : await runRounds(trials, clock, options);

  const diagnoses: Diagnosis[] = [];
  const grades: Accuracy[] = [];
  for (const trial of trials) {
    const isThorough = !replay && investigate && !options.briefGrade;
    if (isThorough && trial.runs.some(({ finding }) => finding)) {
      await trial.completeGrade(clock.allow(GRADE_SECONDS.median));
    }
    const tails = isThorough
      ? await gradeTails(trial, clock.allow(GRADE_SECONDS.tails))
      : undefined;
    const convergence = replay
      ? undefined
      : await measureConvergence(trial, () => !clock.isPastLimit);
    trial.chargeAgreement(0);
    const seconds = INQUIRY_SECONDS[options.cases ? "withCases" : "onBudget"];
    const hasTime = clock.allow(investigate ? seconds : 0);
    const inquiry = new FailureInquiry(
      trial,
      options.shrinkRequests ?? requestsToShrink(rounds),
      hasTime,
    );
    await reportFailures(trial, inquiry, options);
    if (seeksCause) diagnoses.push(...await diagnose(trial, clock.allow(CAUSE_SECONDS)));
    trial.chargeAgreement(0);
    await reportFailures(trial, inquiry, options);
    withdrawMiscounts(trial);
    const accuracy = grade(trial);
    if (accuracy) {
      grades.push({ ...accuracy, ...tails && { tails }, ...convergence && { convergence } });
    }
  }

  const results = trials.flatMap(({ runs }) => runs.map(({ result }) => result));
  const coverage = trials.filter(({ fixture, runs }) =>
    fixture.subject.role === "solver" && runs.length > 0
  )
    .map(coverageOf);
  const has = (status: string): boolean => results.some((result) => result.status === status);
  return {
    passed: has("passed") && !has("failed") && !coverage.some(({ shortfall }) => shortfall),
    seed,
    falseAlarm: FALSE_ALARM_BUDGET,
    problems: new Set(trials.flatMap(({ problems }) => [...problems])).size,
    timedOut,
    seconds: clock.seconds,
    ...rounds > 0 && { cases: rounds, repeat: options.repeatText(rounds) },
    results,
    diagnoses,
    notes: trials.flatMap(sensitivityNote),
    coverage,
    ...grades.length > 0 && { accuracy: grades[0] },
    ...grades.length > 1 && { otherAccuracies: grades.slice(1) },
  };
}
