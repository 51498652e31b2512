/** One subject on trial: its properties, a round of cases at a time. */
import { fc } from "../deps/fast_check.ts";
import { randomStream } from "../numerics/random.ts";
import { EVEN_PROBLEMS, Ledger } from "../suite/ledger.ts";
import { appliesTo, featuresLacking, type Property } from "../suite/property.ts";
import type { Purpose } from "../suite/protocol.ts";
import { OutOfDomain, scenarioOf, scenarios } from "../suite/scenarios.ts";
import { Space } from "../suite/space.ts";
import type { Question } from "../suite/subject.ts";
import { type Fixture, TestCase } from "../suite/test_case.ts";
import { Explorer } from "./explorer.ts";
import { falseAlarmOfCase } from "./false_alarms.ts";
import { noteExcuse, type PropertyRun, startRun } from "./property_run.ts";
import { attempt, type CaseAttempt, drawCase, type Drawn } from "./run_case.ts";
import { isHopeless, runsInRound } from "./schedule.ts";

export interface TrialOptions {
  seed: number;
  /** Runs every property that is not dear in every round. */
  everyRound?: boolean;
}

/** The refusals of a property that are made up for. A solver that takes a fifth of all seldom has more. */
const REDRAWS = { atFirst: 16, perCase: 4 };

/** Such properties read the answer to the round's common problem, which the explorer chooses. */
const isCommon = ({ cost, cases }: Property): boolean => cost === "shared" && cases === scenarios;

export class SubjectTrial {
  readonly ledger: Ledger;
  readonly space: Space;
  runs: PropertyRun[];
  /** The different problems that were answered and checked. */
  readonly problems = new Set<string>();
  private readonly explorer: Explorer;
  /** The run that reports wrong answers and crashes, whichever property met them. */
  private agreement?: PropertyRun;
  private seeded?: { index: number; seed: number };

  constructor(
    readonly fixture: Fixture,
    properties: readonly Property[],
    private readonly options: TrialOptions,
  ) {
    this.ledger = new Ledger(fixture);
    this.space = new Space(fixture.domain);
    this.explorer = new Explorer(this.space, this.ledger, options.seed);
    this.runs = properties.filter((property) => appliesTo(property, fixture.subject))
      .map((property) => startRun(fixture, property));
    this.agreement = this.runs.find(({ property }) => property.name === "agreement");
  }

  /** A property goes on after a failure, so that the grade has all that a passing run would ask. */
  private get openRuns(): PropertyRun[] {
    if (isHopeless(this.ledger.entries)) return [];
    const { domain } = this.fixture;
    const isGraded = this.fixture.subject.role === "solver";
    return this.runs.filter(({ property, finding }) =>
      featuresLacking(property, domain).length === 0 && (!finding || isGraded)
    );
  }

  get isOver(): boolean {
    return this.openRuns.length === 0;
  }

  /** Runs the cases of a round. The common ones come first, so that a neighbour follows its origin. */
  async round(index: number, mustBreakOff: () => boolean): Promise<void> {
    this.ledger.newRound();
    const open = this.openRuns;
    const common = open.filter(({ property }) => isCommon(property));
    const move = common.length > 0 ? this.explorer.next(index) : undefined;
    for (const run of common) {
      if (run === common[0] && mustBreakOff()) return;
      await this.runCase(run, index, move!.scenario, move!.purpose);
    }
    for (const run of open.filter(({ property }) => !isCommon(property))) {
      const { property } = run;
      const isDue = runsInRound(property, index, this.fixture.samples) ||
        (this.options.everyRound && property.cost !== "dear");
      if (!isDue) continue;
      if (mustBreakOff() || isHopeless(this.ledger.entries)) return;
      try {
        await this.runOwnCase(run, index);
      } catch (error) {
        if (!(error instanceof OutOfDomain)) throw error;
        run.result.reason = error.message;
      }
    }
  }

  /** The case of a round. One that is declined outright is drawn anew, for a narrow solver's sake. */
  private async runOwnCase(run: PropertyRun, index: number): Promise<void> {
    const { property, result } = run;
    for (let draws = 0;; draws++) {
      const drawn = drawCase(property, this.fixture.domain, this.caseSeed(index) + draws);
      const { test } = await this.runCase(run, index, drawn.value.value, "property", drawn);
      const isDeclined = test.exchanges[0]?.entry.declined !== undefined;
      const most = REDRAWS.atFirst + REDRAWS.perCase * result.cases;
      if (!isDeclined || run.isUnsuited || result.declined >= most) return;
    }
  }

  /** A failed run may end after a few rounds. This asks the evenly spread problems that a median needs. */
  async completeGrade(hasTime: () => boolean): Promise<void> {
    const { ledger } = this;
    const even = ledger.entries.filter(({ purpose }) => purpose === "spread").length;
    // A solver that has not given one usable answer has no grade to complete.
    if (even === 0 || !ledger.worst) return;
    const occasion = { ...this.testCase(0, "spread").settings, share: 0.5 };
    for (let count = even; count < EVEN_PROBLEMS && hasTime(); count++) {
      if (isHopeless(ledger.entries) || ledger.entries.some(({ fault }) => fault?.isCostly)) return;
      const scenario = this.explorer.spread(randomStream(this.options.seed, "even", count).uniform);
      await ledger.ask(scenario as Question, occasion);
    }
  }

  /** Checks a case and counts it. */
  async runCase(
    run: PropertyRun,
    index: number,
    input: unknown,
    purpose: Purpose,
    drawn?: Drawn,
  ): Promise<CaseAttempt> {
    const outcome = await this.attempt(run.property, input, index, purpose);
    const { result } = run;
    const { error, excuse, test } = outcome;
    if (error) this.fail(run, outcome, index, drawn);
    else if (excuse) noteExcuse(run, excuse, test);
    else {
      result.cases++;
      if (!run.finding) Object.assign(result, { status: "passed", reason: undefined });
    }
    if (!excuse) {
      const answered = test.exchanges.filter(({ seen }) => seen);
      const problems = answered.map(({ entry }) => entry.question.problem);
      for (const x of test.exchanges.length > 0 ? problems : [input]) {
        this.problems.add(JSON.stringify(x));
      }
    }
    this.chargeAgreement(index);
    return outcome;
  }

  /** Checks a case without counting it. */
  attempt(
    property: Property,
    input: unknown,
    index: number,
    purpose: Purpose,
  ): Promise<CaseAttempt> {
    const isReported = this.agreement !== undefined && property !== this.agreement.property;
    return attempt(property, input, this.testCase(index, purpose), isReported);
  }

  testCase(index: number, purpose: Purpose): TestCase {
    const { paths } = this.fixture.domain;
    const alpha = falseAlarmOfCase(index);
    return new TestCase(this.ledger, { seed: this.caseSeed(index), paths, alpha, purpose });
  }

  /** Fails `agreement` if any answer so far was wrong or broke the protocol. */
  chargeAgreement(index: number): void {
    const entry = this.ledger.firstOffence;
    if (!entry || !this.agreement || this.agreement.finding) return;
    const test = this.testCase(index, entry.purpose);
    test.exchanges.push({ entry });
    const error = entry.fault ?? entry.judgement!.violation;
    this.fail(this.agreement, { input: scenarioOf(entry.question), test, error }, index);
  }

  /** Leaves the other properties out of the report. */
  keepOnly(run: PropertyRun | undefined): void {
    this.runs = run ? [run] : [];
    this.agreement = undefined;
  }

  private fail(run: PropertyRun, attempt: CaseAttempt, index: number, drawn?: Drawn): void {
    drawn ??= { cases: scenarios(this.fixture.domain), value: new fc.Value(attempt.input, 0) };
    run.finding ??= { attempt, index, drawn };
    Object.assign(run.result, { status: "failed", reason: undefined });
  }

  private caseSeed(index: number): number {
    // Seeding a stream is slow, and all the cases of a round have one seed.
    if (this.seeded?.index !== index) {
      const seed = 1 + (randomStream(this.options.seed, "case", index).word() >>> 2);
      this.seeded = { index, seed };
    }
    return this.seeded.seed;
  }
}
