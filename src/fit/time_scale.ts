/** Whether a fitted model misses the data altogether, as it does if their units of time differ. */
import { roundToDigits } from "../model/digits.ts";
import type { Account } from "./account.ts";
import type { Condition } from "./landscape.ts";
import { momentsOf } from "./observations.ts";
import { hasEnded, rescale, type Rescaled } from "./rescaled.ts";

/** A wait in this part of its law, at either end, is one that the model does not explain. */
const TAIL = 1e-3;
/** A model that still misses the data when it is this much slower or faster is on another scale. */
const STRETCH = { later: 10, earlier: 0.1 };

/** Most of the waits that ended lie in one far tail of their laws. */
interface Miss {
  side: "earlier" | "later";
  share: number;
  /** Of their lengths. */
  mean: number;
}

/** The chance that a path ends before `length`, from a `level` that counts the lapses too. */
function ownLevel(level: number, length: number, { lapse }: Account): number {
  if (!lapse) return level;
  return (level - lapse.share * Math.min(1, length / lapse.tMax)) / (1 - lapse.share);
}

function missOf(rescaled: Rescaled[][], accounts: Account[]): Miss | undefined {
  const waits = rescaled.flat().map(({ wait }) => wait);
  const { count, mean } = momentsOf(waits.filter(({ outcome }) => outcome !== "survived"));
  // Where few paths cross, all that do are early.
  const earlyTail = TAIL * count / momentsOf(waits).count;
  const counts = { earlier: 0, later: 0 };
  rescaled.forEach((condition, c) => {
    for (const { wait, level, span = 0 } of condition.filter(hasEnded)) {
      const levelAt = (side: number): number =>
        ownLevel(level + side * span / 2, wait.length + side * wait.width / 2, accounts[c]);
      if (levelAt(1) < earlyTail) counts.earlier += wait.weight;
      if (levelAt(-1) > 1 - TAIL) counts.later += wait.weight;
    }
  });
  const side = counts.earlier > counts.later ? "earlier" : "later";
  return counts[side] > count / 2 ? { side, share: counts[side] / count, mean } : undefined;
}

/** Whether the model misses the data by over an order of magnitude of time. */
export function isOnAnotherScale(conditions: readonly Condition[], values: number[]): boolean {
  return Object.entries(STRETCH).some(([side, factor]) => {
    const accounts = conditions.map(({ account }): Account => {
      const { problem, tau = 1, delay = 0, refractory = 0 } = account(values);
      return { problem, tau: factor * tau, delay: factor * delay, refractory: factor * refractory };
    });
    const rescaled = conditions.map(({ observations }, c) => rescale(observations, accounts[c]));
    return missOf(rescaled, accounts)?.side === side;
  });
}

/** A warning if most waits lie in one far tail. Both lists have an entry for each condition. */
export function timeScaleCaution(rescaled: Rescaled[][], accounts: Account[]): string | undefined {
  const miss = missOf(rescaled, accounts);
  if (!miss) return;
  const { side, share, mean } = miss;
  const { lapse } = accounts[0];
  return `the estimates mean nothing: ${Math.round(100 * share)}% of the times ` +
    `are far ${side} than the model's passages, even at the best parameters found. The times ` +
    `average ${roundToDigits(mean, 3)}` +
    (lapse ? `, and the lapses end at ${roundToDigits(lapse.tMax, 3)}` : "") +
    "; check that the data and the model have the same unit of time (ms or s?), and that the " +
    "parameters' ranges and fixed values suit it";
}
