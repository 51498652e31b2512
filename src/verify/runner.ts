/** Runs properties on subjects, a round of cases at a time, so that a time limit treats all alike. */
import { randomStream } from "../numerics/random.ts";
import type { Diagnosis, PropertyResult, Report } from "./report.ts";
import { explain } from "./explain.ts";
import { FALSE_ALARM_BUDGET, falseAlarmOfCase } from "./false_alarms.ts";
import { appliesTo, type Property } from "../suite/property.ts";
import { type CaseResult, runCase } from "./run_case.ts";
import type { Question } from "../suite/subject.ts";
import type { Fixture } from "../suite/test_case.ts";

/** The first failure is the one that gets read, so it is shrunk the longest. */
const SHRINK_SECONDS = { first: 6, later: 0.5 };

export interface RunOptions {
  seed: number;
  /** The number of cases of the cheapest properties. */
  cases: number;
  paths: number;
  /** In seconds. The case that is under way is finished. */
  timeLimit: number;
  /** One case to run alone, with fast-check's path to its shrunk form. */
  replay?: { index: number; path: string };
  /** False for a quick verdict: failures are neither shrunk nor explained. */
  investigate: boolean;
  replayText(solver: string, token: string): string;
  onProgress?(fraction: number): void;
}

/** A sampler's answers are dear and its relations are weak, so it gets fewer cases of its own. */
function caseCount({ cost }: Property, { samples }: Fixture, cases: number): number {
  if (cost === "shared") return cases;
  return Math.min(cases, Math.ceil(Math.sqrt(cases) * (cost === "dear" || samples ? 0.4 : 1.2)));
}

/** One property on one subject. */
interface PropertyRun {
  fixture: Fixture;
  property: Property;
  result: PropertyResult;
  isOpen: boolean;
  /** The first question of a case that gave a wrong number. */
  evidence?: Question;
}

function startRun(fixture: Fixture, property: Property): PropertyRun {
  const { name, statement, needs } = property;
  const isOpen = needs === undefined || fixture.domain.features.includes(needs);
  const result: PropertyResult = {
    solver: fixture.subject.name,
    property: name,
    statement,
    status: "skipped",
    cases: 0,
    declined: 0,
    reason: isOpen ? "the run ended first" : `needs the feature ${needs}`,
  };
  return { fixture, property, result, isOpen };
}

function record(run: PropertyRun, outcome: CaseResult, index: number, options: RunOptions): void {
  const { result } = run;
  if (outcome.status === "failed") {
    const token = `${result.property}/${index}/${outcome.path}`;
    const failure = { ...outcome.failure, token, replay: options.replayText(result.solver, token) };
    Object.assign(result, { status: "failed", reason: undefined, failure });
    run.isOpen = false;
    if (!outcome.isFault) run.evidence = outcome.original;
  } else if (outcome.status === "passed") {
    Object.assign(result, { status: "passed", reason: undefined, cases: result.cases + 1 });
  } else {
    if (outcome.status === "unsupported") result.declined++;
    if (result.status === "skipped") Object.assign(result, outcome);
  }
}

async function diagnoseAll(runs: PropertyRun[], deadline: number): Promise<Diagnosis[]> {
  const diagnoses: Diagnosis[] = [];
  const wrong = runs.filter(({ evidence, property }) => evidence && property.role === "solver");
  for (const [fixture, [{ evidence }]] of Map.groupBy(wrong, ({ fixture }) => fixture)) {
    const causes = await explain(fixture, evidence!, performance.now() < deadline);
    diagnoses.push({ solver: fixture.subject.name, causes });
  }
  return diagnoses;
}

function sensitivityNote({ subject, bestSample }: Fixture): string[] {
  if (!bestSample) return [];
  const { paths, asked, detectable } = bestSample;
  const shortfall = paths < asked ? ` where ${asked} were asked for` : "";
  return [
    `The most telling sample of ${subject.name} had ${paths} paths${shortfall}; ` +
    `an error in P under about ${detectable.toPrecision(1)} would not have shown.`,
  ];
}

/** Runs each property on each fixture that it applies to. */
export async function runSuite(
  fixtures: readonly Fixture[],
  properties: readonly Property[],
  options: RunOptions,
): Promise<Report> {
  const { seed, cases, paths, replay, investigate } = options;
  const began = performance.now();
  const deadline = began + 1000 * options.timeLimit;
  const runs = fixtures.flatMap((fixture) =>
    properties.filter((property) => appliesTo(property, fixture.subject))
      .map((property) => startRun(fixture, property))
  );
  const problems = new Set<string>();
  let timedOut = false;
  const [from, to] = replay ? [replay.index, replay.index + 1] : [0, cases];
  for (let index = from; index < to && !timedOut; index++) {
    const caseSeed = 1 + (randomStream(seed, "case", index).word() >>> 2);
    for (const [place, run] of runs.entries()) {
      const { fixture, property } = run;
      if (!run.isOpen || (!replay && index >= caseCount(property, fixture, cases))) continue;
      const secondsLeft = (deadline - performance.now()) / 1000;
      if ((timedOut = secondsLeft <= 0)) break;
      const shrinkSeconds = SHRINK_SECONDS[
        runs.some(({ result }) => result.failure) ? "later" : "first"
      ];
      const outcome = await runCase(fixture, property, {
        seed: caseSeed,
        paths,
        alpha: falseAlarmOfCase(index),
        shrinkSeconds: investigate ? Math.min(shrinkSeconds, secondsLeft) : 0,
        path: replay?.path,
      });
      record(run, outcome, index, options);
      if (outcome.status === "passed") outcome.problems.forEach((text) => problems.add(text));
      // A solver that crashes or breaks the protocol would only do so again for every property.
      if (outcome.status === "failed" && outcome.isFault) {
        for (const other of runs) other.isOpen &&= other.fixture !== fixture;
      }
      // The early rounds run more properties, and take about as long as this curve says.
      options.onProgress?.(Math.sqrt((index - from + place / runs.length) / (to - from)));
    }
  }
  const results = runs.map(({ result }) => result);
  const has = (status: string): boolean => results.some((result) => result.status === status);
  const diagnoses = investigate ? await diagnoseAll(runs, deadline) : [];
  return {
    passed: has("passed") && !has("failed"),
    seed,
    falseAlarm: FALSE_ALARM_BUDGET,
    problems: problems.size,
    timedOut,
    seconds: (performance.now() - began) / 1000,
    results,
    diagnoses,
    notes: fixtures.flatMap(sensitivityNote),
  };
}
