/** Time rescaling: each wait is measured by its own law, which makes it uniform if that law is right. */
import { gaussRule } from "../numerics/legendre.ts";
import type { Account } from "./account.ts";
import { Likelihood } from "./likelihood.ts";
import { deviationInSteps, endedWaits, type Observations, type Wait } from "./observations.ts";

/** One wait in the measure of its law. */
export interface Rescaled {
  wait: Wait;
  /** The chance of ending sooner. Under the right account it is uniform from 0 to `reach`. */
  level: number;
  /** The chance of ending while it was watched. */
  reach: number;
  /** For a bin or a step of a grid, the range of levels that it covers, around `level`. */
  span?: number;
  /** With two bounds, the chance that a wait of this length ends at the threshold. */
  upperShare?: number;
}

export const hasEnded = ({ wait }: Rescaled): boolean => wait.outcome !== "survived";

/** Gauss points over the rounding of the opening spike, for a law that is wider than a step or not. */
const START_POINTS = { wide: 2, narrow: 6 };

/**
 * In the order of the waits. `termsOf` gives the log-likelihood of each wait that is asked about.
 * `isStartExact` is false where the spike that opens an interval was rounded to the grid too.
 */
export function rescale(
  observations: Observations,
  account: Account,
  termsOf = (asked: Observations): Float64Array => new Likelihood(asked).terms(account),
  isStartExact: boolean = observations.kind !== "spikes",
): Rescaled[] {
  const { waits, kind, begin, end } = observations;
  const longest = endedWaits(observations).reduce((most, { length }) => Math.max(most, length), 0);
  const asked: Wait[] = [];
  const ask = (wait: Wait, length: number, outcome: Wait["outcome"] = "survived"): number =>
    asked.push({ ...wait, length, outcome, width: outcome === "survived" ? 0 : wait.width }) - 1;
  const points = START_POINTS[deviationInSteps(observations) > 1 ? "wide" : "narrow"];
  const askEdge = (wait: Wait, side: number): number[] =>
    Array.from(
      gaussRule(isStartExact || wait.width === 0 ? 1 : points).nodes,
      (node) => ask(wait, Math.max(0, wait.length + (side / 2 + node - 0.5) * wait.width)),
    );
  const places = waits.map((wait) => {
    const isOver = wait.outcome !== "survived";
    const closes = askEdge(wait, 1);
    const opens = wait.width > 0 ? askEdge(wait, -1) : closes;
    // An interval that had more room than the longest of all was as good as sure to end.
    const room = end - wait.origin;
    const isCut = kind === "spikes" ? room <= longest : room < Infinity;
    const reach = !isOver ? closes[0] : isCut ? ask(wait, room) : undefined;
    const bounds = isOver && account.problem.lower !== undefined
      ? [ask(wait, wait.length, "upper"), ask(wait, wait.length, "lower")]
      : undefined;
    return { opens, closes, reach, bounds };
  });
  const first = ask({ ...waits[0], origin: 0 }, begin);
  const logs = termsOf({ ...observations, waits: asked, begin: 0 });
  // What is too small to resolve is 0 as a probability.
  const logAt = (i: number): number => Number.isNaN(logs[i]) ? -Infinity : logs[i];
  const ended = (i: number): number => Math.max(0, Math.expm1(logAt(first)) - Math.expm1(logAt(i)));
  const endedBy = (edge: number[]): number => {
    const { weights } = gaussRule(edge.length);
    return edge.reduce((sum, i, n) => sum + weights[n] * ended(i), 0);
  };
  return places.map(({ opens, closes, reach, bounds }, i) => {
    const [from, to] = [endedBy(opens), endedBy(closes)];
    return {
      wait: waits[i],
      level: (from + to) / 2,
      ...opens !== closes && { span: to - from },
      reach: reach === undefined ? 1 : ended(reach),
      ...bounds && { upperShare: 1 / (1 + Math.exp(logAt(bounds[1]) - logAt(bounds[0]))) },
    };
  });
}
