/** The data beside the fitted model, for a plot. */
import { lastAtOrBefore } from "../model/table.ts";
import { spread } from "../numerics/spread.ts";
import { type Account, restartedAt } from "./account.ts";
import type { Condition } from "./landscape.ts";
import { Likelihood, methodOf } from "./likelihood.ts";
import {
  endedWaits,
  momentsOf,
  type Observations,
  type Outcome,
  type Wait,
} from "./observations.ts";

/** The density of the waits that end at one bound, per unit of the data's time. */
export interface DensityCurves {
  outcome: Outcome;
  edges: number[];
  observed: number[];
  t: number[];
  expected: number[];
}

const POINTS = 160;
const BINS = { fewest: 10, most: 60 };
/** The plot ends where this share of the waits has. */
const SHOWN_SHARE = 0.995;
/** Under a changing drive, or with many conditions, the model is averaged over this many waits. */
const AVERAGED = 200;

function edgesOf(ended: Wait[], { kind, end: watched }: Observations): number[] {
  if (kind === "histogram") {
    const edges = ended.flatMap(({ length, width }) => [length - width / 2, length + width / 2]);
    return edges.sort((a, b) => a - b).filter((t, i) => !(t - edges[i - 1] < 1e-9 * t));
  }
  const lengths = Float64Array.from(ended, ({ length }) => length).sort();
  const end = lengths[Math.floor(SHOWN_SHARE * (lengths.length - 1))];
  const bins = Math.min(BINS.most, Math.max(BINS.fewest, 1.5 * Math.sqrt(lengths.length)));
  // A bin holds a whole number of a grid's points, or its height would alternate.
  const step = ended[0].width;
  const width = step > 0 ? step * Math.ceil(end / bins / step) : end / bins;
  const edges = Array.from({ length: Math.ceil(end / width) + 2 }, (_, i) => i * width + step / 2);
  // A bin that reached past the end of watching would show a fall that is not there.
  return edges.filter((edge, i) => i < 2 || edge <= watched);
}

/** The density of a wait that follows a spike at `origin`, at each time. */
function densityAfter(
  observations: Observations,
  account: Account,
  origin: number,
  t: number[],
  outcome: Outcome,
): Float64Array {
  const { problem, tau = 1, delay = 0, refractory = 0 } = account;
  const waits = t.map((length) => ({ origin: 0, length, width: 0, outcome, weight: 1 }));
  const asPassage = observations.kind !== "spikes" ? account : {
    ...account,
    problem: restartedAt(problem, (origin - delay + refractory) / tau, 2 * t.at(-1)! / tau),
    delay: refractory,
  };
  // The rough level is right to far less than the width of a line.
  return new Likelihood({ kind: "times", waits, end: Infinity, begin: 0 }, "rough")
    .terms(asPassage).map(Math.exp);
}

/** The curves of these conditions together, one for each bound at which a wait ended. */
export function densityCurves(conditions: readonly Condition[], values: number[]): DensityCurves[] {
  const ended = conditions.flatMap(({ observations }) => endedWaits(observations));
  if (ended.length === 0) return [];
  const edges = edgesOf(ended, conditions[0].observations);
  const t = Array.from({ length: POINTS }, (_, i) => edges.at(-1)! * (i + 0.5) / POINTS);
  const { count } = momentsOf(conditions.flatMap(({ observations }) => observations.waits));
  const sources = spread(conditions.length, AVERAGED).flatMap((c) => {
    const { observations, observations: { waits } } = conditions[c];
    const account = conditions[c].account(values);
    const isShared = methodOf(observations, account) === "common";
    const some = spread(waits.length, isShared ? 1 : Math.ceil(AVERAGED / conditions.length));
    const weight = momentsOf(waits).count / some.length;
    return some.map((i) => ({ observations, account, origin: waits[i].origin, weight }));
  });
  const total = sources.reduce((sum, { weight }) => sum + weight, 0);
  const hasLower = sources[0].account.problem.lower !== undefined;
  return (hasLower ? ["upper", "lower"] as const : ["upper"] as const).map((outcome) => {
    const observed = edges.slice(1).map(() => 0);
    for (const wait of ended.filter((wait) => wait.outcome === outcome)) {
      const bin = lastAtOrBefore(edges, wait.length);
      if (bin in observed) observed[bin] += wait.weight / count / (edges[bin + 1] - edges[bin]);
    }
    const expected = t.map(() => 0);
    for (const { observations, account, origin, weight } of sources) {
      densityAfter(observations, account, origin, t, outcome)
        .forEach((density, i) => expected[i] += density * weight / total);
    }
    return { outcome, edges, observed, t, expected };
  });
}
