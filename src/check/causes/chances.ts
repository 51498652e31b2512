/** The likelihood of `fit`, with the two things that can happen to a sample after it is drawn. */
import type { Account } from "../../fit/account.ts";
import { Likelihood, methodOf } from "../../fit/likelihood.ts";
import { endedWaits, momentsOf, type Observations, type Wait } from "../../fit/observations.ts";
import type { SharedLaws } from "../../fit/readers.ts";
import { randomStream } from "../../numerics/random.ts";
import { thinningOf } from "./lost_spikes.ts";

export interface Hypothesis extends Account {
  /** The share of spikes that were not recorded. */
  lost?: number;
  /** Paths that survived past this time were left out. */
  droppedAt?: number;
}

/** The waits that a diagnosis can afford, by how they are solved. */
const BUDGETS = { common: 100_000, phase: 3000, direct: 200 };
/** Waits are merged if they differ by less than these parts of their length and of the deviation. */
const MERGED = { ofLength: 0.015, ofDeviation: 0.04 };

/** As many waits as can be afforded. Trains are kept in one piece, since their order tells. */
export function affordable(observations: Observations, account: Account): Observations {
  const { waits, kind } = observations;
  const budget = BUDGETS[methodOf(observations, account)];
  if (waits.length <= budget || kind === "histogram") return observations;
  if (kind === "spikes") return { ...observations, waits: waits.slice(0, budget) };
  const [share, { uniform }] = [budget / waits.length, randomStream("thinning")];
  const kept = waits.flatMap((wait) => {
    if (wait.outcome === "survived") return { ...wait, weight: share * wait.weight };
    return uniform() < share ? wait : [];
  });
  return { ...observations, waits: kept };
}

/** Waits that share one law and nearly their length are read as one, at their mean. */
export function condensed(observations: Observations, account: Account): Observations {
  if (observations.kind === "histogram" || methodOf(observations, account) !== "common") {
    return observations;
  }
  const { deviation } = momentsOf(endedWaits(observations));
  const waits: Wait[] = [];
  for (const outcome of ["upper", "lower", "survived"]) {
    let limit = -Infinity;
    const alike = observations.waits.filter((wait) => wait.outcome === outcome);
    for (const wait of alike.sort((a, b) => a.length - b.length)) {
      if (wait.length > limit) {
        limit = wait.length +
          Math.min(MERGED.ofLength * wait.length, MERGED.ofDeviation * deviation);
        waits.push({ ...wait });
        continue;
      }
      const group = waits[waits.length - 1];
      group.weight += wait.weight;
      group.length += (wait.length - group.length) * wait.weight / group.weight;
    }
  }
  return { ...observations, waits };
}

/** The logarithm of each wait's chance. Later calls must be for hypotheses near the first. */
export function chancesOf(observations: Observations): (hypothesis: Hypothesis) => Float64Array {
  const { waits } = observations;
  const shared: SharedLaws = new Map();
  const likelihood = new Likelihood(observations, "rough", shared);
  const thinning = thinningOf(waits);
  let cutOff: Likelihood | undefined;
  return (hypothesis) => {
    const { lost, droppedAt } = hypothesis;
    const logs = likelihood.terms(hypothesis);
    if (lost) {
      const thinned = thinning(hypothesis, lost);
      return logs.map((log, i) => Math.log(thinned(waits[i], Math.exp(log))));
    }
    if (droppedAt === undefined) return logs;
    const last: Wait = { origin: 0, length: droppedAt, width: 0, outcome: "survived", weight: 1 };
    cutOff ??= new Likelihood({ ...observations, begin: 0, waits: [last] }, "rough", shared);
    const left = Math.exp(cutOff.terms(hypothesis)[0]);
    const kept = (log: number): number => Math.log(Math.max(Number.EPSILON, Math.exp(log) - left));
    return logs.map((log, i) =>
      (waits[i].outcome === "survived" ? kept(log) : log) - Math.log1p(-left)
    );
  };
}
