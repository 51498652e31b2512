/** Time rescaling: each wait is measured by its own law, which makes it uniform if that law is right. */
import { randomStream } from "../numerics/random.ts";
import type { Account } from "./account.ts";
import { Likelihood } from "./likelihood.ts";
import { endedWaits, type Observations, type Wait } from "./observations.ts";

/** One wait in the measure of its law. */
export interface Rescaled {
  wait: Wait;
  /** The chance of ending sooner. Under the right account it is uniform from 0 to `reach`. */
  level: number;
  /** The chance of ending while it was watched. */
  reach: number;
  /** For a bin, the range of levels that it covers, around `level`. */
  span?: number;
  /** With two bounds, the chance that a wait of this length ends at the threshold. */
  upperShare?: number;
}

/**
 * In the order of the waits. A time on a grid is given a seeded place within its step. `termsOf` gives
 * the log-likelihood of each wait that is asked about.
 */
export function rescale(
  observations: Observations,
  account: Account,
  termsOf = (asked: Observations): Float64Array => new Likelihood(asked).terms(account),
): Rescaled[] {
  const { waits, kind, begin, end } = observations;
  const { uniform } = randomStream("rescale");
  const longest = endedWaits(observations).reduce((most, { length }) => Math.max(most, length), 0);
  const asked: Wait[] = [];
  const ask = (wait: Wait, length: number, outcome: Wait["outcome"] = "survived"): number =>
    asked.push({ ...wait, length, outcome, width: outcome === "survived" ? 0 : wait.width }) - 1;
  const places = waits.map((wait) => {
    const hasEnded = wait.outcome !== "survived";
    const jitter = kind === "histogram" ? 0.5 : uniform() - (kind === "spikes" ? uniform() : 0.5);
    const level = ask(wait, wait.length + jitter * wait.width);
    const opens = kind === "histogram" ? ask(wait, wait.length - wait.width / 2) : level;
    // An interval that had more room than the longest of all was as good as sure to end.
    const room = end - wait.origin;
    const isCut = kind === "spikes" ? room <= longest : room < Infinity;
    const reach = !hasEnded ? level : isCut ? ask(wait, room) : undefined;
    const bounds = hasEnded && account.problem.lower !== undefined
      ? [ask(wait, wait.length, "upper"), ask(wait, wait.length, "lower")]
      : undefined;
    return { level, opens, reach, bounds };
  });
  const first = ask({ ...waits[0], origin: 0 }, begin);
  const logs = termsOf({ ...observations, waits: asked, begin: 0 });
  // What is too small to resolve is 0 as a probability.
  const logAt = (i: number): number => Number.isNaN(logs[i]) ? -Infinity : logs[i];
  const ended = (i: number): number => Math.max(0, Math.expm1(logAt(first)) - Math.expm1(logAt(i)));
  return places.map(({ level, opens, reach, bounds }, i) => ({
    wait: waits[i],
    level: (ended(opens) + ended(level)) / 2,
    ...opens !== level && { span: ended(level) - ended(opens) },
    reach: reach === undefined ? 1 : ended(reach),
    ...bounds && { upperShare: 1 / (1 + Math.exp(logAt(bounds[1]) - logAt(bounds[0]))) },
  }));
}
