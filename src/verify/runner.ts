/** Runs properties on subjects, a round of cases at a time, so that a time limit treats all alike. */
import { randomStream } from "../numerics/random.ts";
import type { Diagnosis, PropertyResult, Report } from "./report.ts";
import { explain } from "./explain.ts";
import type { Property } from "../suite/property.ts";
import { type CaseResult, runCase } from "./run_case.ts";
import type { Question } from "../suite/subject.ts";
import { BOUNDS_PER_CASE, type Entrant } from "../suite/trial.ts";

/** The most that the probability of any false alarm in a whole run may be. */
export const FALSE_ALARM_BUDGET = 1e-4;
/** The budget has this many equal shares. A property takes one for each sampler that it runs on. */
export const BUDGET_SHARES = 40;

/** Case k gets 1/((k + 1)(k + 2)) of a share. These sum to under 1, however many cases there are. */
export function falseAlarmOfCase(index: number): number {
  return FALSE_ALARM_BUDGET / BUDGET_SHARES / BOUNDS_PER_CASE / ((index + 1) * (index + 2));
}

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
function caseCount({ cost }: Property, { samples }: Entrant, cases: number): number {
  if (cost === "shared") return cases;
  return Math.min(cases, Math.ceil(Math.sqrt(cases) * (cost === "dear" || samples ? 0.4 : 1.2)));
}

/** One property on one subject. */
interface Match {
  entrant: Entrant;
  property: Property;
  result: PropertyResult;
  isOpen: boolean;
  /** The first question of a case that gave a wrong number. */
  evidence?: Question;
}

function openMatch(entrant: Entrant, property: Property): Match {
  const { name, statement, needs } = property;
  const isOpen = needs === undefined || entrant.domain.features.includes(needs);
  const result: PropertyResult = {
    solver: entrant.subject.name,
    property: name,
    statement,
    status: "skipped",
    cases: 0,
    declined: 0,
    reason: isOpen ? "the run ended first" : `needs the feature ${needs}`,
  };
  return { entrant, property, result, isOpen };
}

function record(match: Match, outcome: CaseResult, index: number, options: RunOptions): void {
  const { result } = match;
  if (outcome.status === "failed") {
    const token = `${result.property}/${index}/${outcome.path}`;
    const failure = { ...outcome.failure, token, replay: options.replayText(result.solver, token) };
    Object.assign(result, { status: "failed", reason: undefined, failure });
    match.isOpen = false;
    if (!outcome.isFault) match.evidence = outcome.original;
  } else if (outcome.status === "passed") {
    Object.assign(result, { status: "passed", reason: undefined, cases: result.cases + 1 });
  } else {
    if (outcome.status === "unsupported") result.declined++;
    if (result.status === "skipped") Object.assign(result, outcome);
  }
}

async function diagnoseAll(matches: Match[], deadline: number): Promise<Diagnosis[]> {
  const diagnoses: Diagnosis[] = [];
  const wrong = matches.filter(({ evidence, property }) => evidence && property.role === "solver");
  for (const [entrant, [{ evidence }]] of Map.groupBy(wrong, ({ entrant }) => entrant)) {
    const causes = await explain(entrant, evidence!, performance.now() < deadline);
    diagnoses.push({ solver: entrant.subject.name, causes });
  }
  return diagnoses;
}

function sensitivityNote({ subject, bestSample }: Entrant): string[] {
  if (!bestSample) return [];
  const { paths, asked, detectable } = bestSample;
  const shortfall = paths < asked ? ` where ${asked} were asked for` : "";
  return [
    `The most telling sample of ${subject.name} had ${paths} paths${shortfall}; ` +
    `an error in P under about ${detectable.toPrecision(1)} would not have shown.`,
  ];
}

/** Runs each property on each entrant whose role it is for. */
export async function runSuite(
  entrants: readonly Entrant[],
  properties: readonly Property[],
  options: RunOptions,
): Promise<Report> {
  const { seed, cases, paths, replay, investigate } = options;
  const began = performance.now();
  const deadline = began + 1000 * options.timeLimit;
  const matches = entrants.flatMap((entrant) =>
    properties.filter(({ role }) => role === entrant.subject.role)
      .map((property) => openMatch(entrant, property))
  );
  const problems = new Set<string>();
  let timedOut = false;
  const [from, to] = replay ? [replay.index, replay.index + 1] : [0, cases];
  for (let index = from; index < to && !timedOut; index++) {
    const caseSeed = 1 + (randomStream(seed, "case", index).word() >>> 2);
    for (const [place, match] of matches.entries()) {
      const { entrant, property } = match;
      if (!match.isOpen || (!replay && index >= caseCount(property, entrant, cases))) continue;
      const secondsLeft = (deadline - performance.now()) / 1000;
      if ((timedOut = secondsLeft <= 0)) break;
      const patience = SHRINK_SECONDS[
        matches.some(({ result }) => result.failure) ? "later" : "first"
      ];
      const outcome = await runCase(entrant, property, {
        seed: caseSeed,
        paths,
        alpha: falseAlarmOfCase(index),
        shrinkSeconds: investigate ? Math.min(patience, secondsLeft) : 0,
        path: replay?.path,
      });
      record(match, outcome, index, options);
      if (outcome.status === "passed") outcome.problems.forEach((text) => problems.add(text));
      // A solver that crashes or breaks the protocol would only do so again for every property.
      if (outcome.status === "failed" && outcome.isFault) {
        for (const other of matches) other.isOpen &&= other.entrant !== entrant;
      }
      // The early rounds run more properties, and take about as long as this curve says.
      options.onProgress?.(Math.sqrt((index - from + place / matches.length) / (to - from)));
    }
  }
  const results = matches.map(({ result }) => result);
  const has = (status: string): boolean => results.some((result) => result.status === status);
  const diagnoses = investigate ? await diagnoseAll(matches, deadline) : [];
  return {
    passed: has("passed") && !has("failed"),
    seed,
    falseAlarm: FALSE_ALARM_BUDGET,
    problems: problems.size,
    timedOut,
    seconds: (performance.now() - began) / 1000,
    results,
    diagnoses,
    notes: entrants.flatMap(sensitivityNote),
  };
}
