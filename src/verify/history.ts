/** Finds out whether a failure depends on what the solver was asked before. */
import { coordinateAt, placeOf } from "../suite/axis.ts";
import type { Entry } from "../suite/ledger.ts";
import type { Property } from "../suite/property.ts";
import { type Scenario, scenarioOf } from "../suite/scenarios.ts";
import type { Space } from "../suite/space.ts";
import type { Question } from "../suite/subject.ts";
import { type CaseAttempt, failsAlike } from "./run_case.ts";
import type { FirstFailure } from "./property_run.ts";
import type { SubjectTrial } from "./trial.ts";

export interface History {
  message: string;
  /** The earlier requests that bring the failure on; empty if no few do. */
  before: Question[];
}

/** A request's numbers, by the names of their fields. */
function leaves(value: unknown, path = "", found = new Map<string, unknown>()): typeof found {
  if (typeof value !== "object" || value === null) return found.set(path, value);
  for (const [key, part] of Object.entries(value)) leaves(part, `${path}.${key}`, found);
  return found;
}

/** The fields in which two requests differ, such as `noise` or `drive.tones.0.omega`. */
export function differingFields(a: object, b: object): string[] {
  const [first, second] = [leaves(a), leaves(b)];
  return [...new Set([...first.keys(), ...second.keys()])]
    .filter((path) => first.get(path) !== second.get(path))
    .map((path) => path.replace(/^\.(problem\.)?/, ""));
}

function ask(trial: SubjectTrial, question: Question, index: number): Promise<{ entry: Entry }> {
  const { alpha } = trial.testCase(index, "inquiry").settings;
  return trial.ledger.ask(question, { alpha, share: 0.5, purpose: "inquiry", afresh: true });
}

/** Restarts the solver, and sends it some requests. */
export async function prepare(
  trial: SubjectTrial,
  before: Question[],
  index: number,
): Promise<void> {
  await trial.ledger.restart();
  for (const question of before) await ask(trial, question, index);
  trial.ledger.newRound();
}

export async function retry(
  trial: SubjectTrial,
  property: Property,
  { input, index }: { input: unknown; index: number },
  before: Question[] = [],
): Promise<CaseAttempt> {
  await prepare(trial, before, index);
  return await trial.attempt(property, input, index, "inquiry");
}

/** The first request of a finding, and those before it that can be sent again. */
function pastOf(
  { ledger }: SubjectTrial,
  { attempt }: FirstFailure,
): { failed?: Question; past: Entry[] } {
  const entry = attempt.test.exchanges[0]?.entry;
  const past = entry ? ledger.entries.slice(0, ledger.entries.indexOf(entry)) : [];
  return { failed: entry?.question, past: past.filter(({ question }) => scenarioOf(question)) };
}

/** The history in words. */
export function describeHistory(before: Question[], failed: Question): History {
  const fields = before.length === 1 ? differingFields(before[0], failed) : [];
  const clue = fields.length === 1
    ? `, which differs only in ${
      fields[0]
    }; is that missing from the key of a cache, or rounded in it?`
    : ".";
  const which = before.length === 1 ? "the earlier request" : "the earlier requests";
  return { before, message: `it passes on its own, and fails after ${which}${clue}` };
}

export function longHistory(what: string): History {
  return { before: [], message: `${what}. The replay repeats the run up to it.` };
}

/** For a failure that does not show when its case is asked alone: the few requests that bring it on. */
export async function traceHistory(
  trial: SubjectTrial,
  property: Property,
  finding: FirstFailure,
  hasTime: () => boolean,
): Promise<History> {
  const { failed, past } = pastOf(trial, finding);
  const last = past.at(-1)?.question;
  if (failed && last) {
    const distances = past.map(({ question }) => differingFields(question, failed).length);
    const nearest = past[distances.indexOf(distances.reduce((a, b) => Math.min(a, b)))].question;
    for (const before of nearest === last ? [[last]] : [[last], [nearest], [nearest, last]]) {
      if (!hasTime()) break;
      const again = await retry(trial, property, { ...finding, ...finding.attempt }, before);
      if (failsAlike(again, finding.attempt)) return describeHistory(before, failed);
    }
  }
  return longHistory(`it failed after ${past.length} other requests, and passes on its own`);
}

/** Far enough to change a rounded key, as a share of each range. */
const NUDGE = 0.03;

/** Two requests with the fields that they share moved a little, so that no cache knows them. */
function nudged(space: Space, pair: Scenario[]): Scenario[] {
  const moved = structuredClone(pair);
  for (const { axis, read, write } of space.drawn) {
    const value = read(pair[0]);
    if (axis.choices || value === undefined || value !== read(pair[1])) continue;
    const place = placeOf(axis, axis.fromValue?.(value, moved[0]) ?? value);
    const coordinate = coordinateAt(axis, place + (place < 0.5 ? NUDGE : -NUDGE));
    const changed = axis.toValue?.(coordinate, moved[0]) ?? coordinate;
    for (const scenario of moved) write(scenario, changed);
  }
  return moved;
}

/**
 * A solver that cannot be restarted may fail again only because it still remembers. Two signs show
 * that: what was right is wrong by now, or of two close requests it is always the second that fails.
 */
export async function suspectHistory(
  trial: SubjectTrial,
  finding: FirstFailure,
): Promise<History | undefined> {
  const { failed, past } = pastOf(trial, finding);
  const isRight = ({ judgement }: Entry): boolean => !!judgement && !judgement.violation;
  const isWrong = ({ judgement, fault }: Entry): boolean => !!(fault ?? judgement?.violation);
  const send = async (question: Scenario | Question): Promise<Entry> =>
    (await ask(trial, question as Question, finding.index)).entry;
  const [control, last] = [past.find(isRight), past.at(-1)];
  const scenario = failed && scenarioOf(failed);
  if (!control || !last || !scenario) return;
  if (isRight(last)) {
    const pair = [scenario, scenarioOf(last.question)!];
    const swapped = nudged(trial.space, pair);
    if (
      swapped.every((x, i) => trial.space.admits(x, pair[i])) &&
      isRight(await send(swapped[0])) && isWrong(await send(swapped[1]))
    ) return describeHistory([last.question], failed);
  }
  if (isWrong(await send(control.question))) {
    return longHistory("a request that was answered well at first fails when it is sent again");
  }
}
