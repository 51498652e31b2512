/** How much of what it was asked a solver answered, and whether that is enough to pass. */
import { roundToDigits } from "../model/digits.ts";
import { kebabCase, RANGE_NAMES } from "../suite/domain.ts";
import type { Entry } from "../suite/ledger.ts";
import { scenarioOf } from "../suite/scenarios.ts";
import type { Coverage, Unanswered } from "./accuracy.ts";
import { findGaps, type Posed } from "./gaps.ts";
import type { SubjectTrial } from "./trial.ts";

/** A solver must take this share of the evenly spread problems, and of the properties. */
const LEAST_SHARE = 0.2;
const MOST_REASONS = 20;

function byReason(entries: Entry[], reasonOf: (entry: Entry) => string | undefined): Unanswered[] {
  const some = entries.filter((entry) => reasonOf(entry) !== undefined);
  const groups = Map.groupBy(some, (x) => reasonOf(x)!.replace(/-?\d[\d.]*(e[-+]?\d+)?/g, "#"));
  return [...groups.values()].sort((a, b) => b.length - a.length).slice(0, MOST_REASONS).map((
    group,
  ) => ({
    reason: reasonOf(group[0])!,
    count: group.length,
    request: JSON.parse(JSON.stringify(group[0].question)),
  }));
}

function posed({ space }: SubjectTrial, entries: Entry[]): Posed[] {
  return entries.flatMap(({ question, declined }) => {
    const scenario = scenarioOf(question);
    if (!scenario) return [];
    const { start, startWidth = 0, drive: { offset, tones } } = scenario.problem;
    const at: Posed["at"] = {
      ...space.coordinates(scenario),
      ...{ start, startWidth, offset, amplitude: Math.abs(tones[0]?.amplitude ?? 0) },
    };
    return [{ at, isDeclined: declined !== undefined }];
  });
}

/** The `--range` that holds the answered problems and shuts out most of the declined ones. */
function suggestRange(cases: Posed[]): string | undefined {
  const [taken, declined] = [false, true].map((kind) => cases.filter((x) => x.isDeclined === kind));
  const [best] = RANGE_NAMES.flatMap((name) => {
    const values = taken.flatMap(({ at }) => at[name] ?? []).sort((a, b) => a - b);
    // A few values lie in a narrow range by chance.
    if (values.length < 5) return [];
    const [low, high] = [values[0], values.at(-1)!];
    const shutOut = declined.filter(({ at }) => at[name]! < low || at[name]! > high).length;
    const range = [low, high].map((x) => roundToDigits(x, 3));
    return [{ shutOut, flag: `--range ${kebabCase(name)}=${range}` }];
  }).sort((a, b) => b.shutOut - a.shutOut);
  return best?.shutOut > 0.9 * declined.length ? best.flag : undefined;
}

export function coverageOf(trial: SubjectTrial): Coverage {
  const { ledger: { entries }, runs, fixture: { subject, domain } } = trial;
  // Neighbours and steering follow the answers, and would flatter the share.
  const even = entries.filter(({ purpose }) => purpose === "spread");
  const counted = even.length > 0 ? even : entries;
  const taken = counted.filter(({ declined }) => declined === undefined).length;
  const share = counted.length > 0 ? taken / counted.length : 1;
  const put = runs.filter(({ result }) => result.status !== "skipped");
  const refused = put.filter(({ result }) => result.status === "unsupported").length;
  const lack = share < LEAST_SHARE
    ? `it took ${taken} of ${counted.length} problems`
    : put.length - refused < LEAST_SHARE * put.length
    ? `it took ${put.length - refused} of ${put.length} properties`
    : undefined;
  const remedy = (): string => {
    const explored = entries.filter(({ purpose }) => purpose !== "property");
    const flag = suggestRange(posed(trial, explored));
    return `ask only for what it can do, with ${flag ? `${flag} or the like` : "--range"}` +
      (domain.features.length > 0 ? " or fewer --features" : "");
  };
  const unsteered = entries.filter(({ purpose }) => purpose === "spread" || purpose === "corner");
  const hasBoth = taken > 0 && unsteered.some(({ declined }) => declined !== undefined);
  const gaps = hasBoth ? findGaps(posed(trial, unsteered)) : [];
  return {
    solver: subject.name,
    asked: entries.length,
    answered: entries.filter(({ declined, fault }) => declined === undefined && !fault).length,
    share,
    declined: byReason(entries, ({ declined }) => declined),
    ...gaps.length > 0 && { gaps },
    faults: byReason(entries, ({ fault }) => fault?.message),
    ...lack && { shortfall: `${lack}, and a pass needs ${100 * LEAST_SHARE}%; ${remedy()}` },
  };
}
