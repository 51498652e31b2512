/** Whether a hypothesis describes a sample. Each wait is measured by its own law, which makes it uniform. */
import { endedWaits, type Observations, type Wait } from "../../fit/observations.ts";
import { gaussRule, legendreValues } from "../../numerics/legendre.ts";
import { chancesOf, type Hypothesis, watched } from "./chances.ts";

/** One wait in the measure of its law. */
export interface Measured {
  wait: Wait;
  /** The chance of ending while it was watched. */
  reach: number;
  /** Given that, the chance of ending before its bin or step, and by the end of it. */
  from: number;
  to: number;
  /** The chance that a wait of this length ends at the threshold. */
  upperShare: number;
}

/** Smooth errors show in a few Legendre terms and local ones in many; χ² passes `limit` once in 2,000. */
const SMOOTH_TESTS = [{ terms: 4, limit: 24.1 }, { terms: 24, limit: 56.4 }];
const BIN_POINTS = 16;

export function measure(observations: Observations, hypothesis: Hypothesis): Measured[] {
  const { waits, begin, end, kind } = observations;
  const longest = endedWaits(observations).reduce((most, { length }) => Math.max(most, length), 0);
  const asked: Wait[] = [watched(begin)];
  const ask = (wait: Wait): number => asked.push(wait) - 1;
  const places = waits.map((wait) => {
    const { origin, length, width } = wait;
    const room = wait.outcome === "survived" ? length : end - origin;
    // An interval that had more room than the longest of all was as good as sure to end.
    const isCut = kind === "spikes"
      ? room <= longest || wait.outcome === "survived"
      : room < Infinity;
    const from = ask(watched(length - width / 2, origin));
    return {
      reach: isCut ? ask(watched(room, origin)) : undefined,
      from,
      to: width > 0 ? ask(watched(length + width / 2, origin)) : from,
      bounds: hypothesis.problem.lower !== undefined &&
        [ask({ ...wait, outcome: "upper" }), ask({ ...wait, outcome: "lower" })],
    };
  });
  const chances = chancesOf({ ...observations, waits: asked, begin: 0 })(hypothesis).map(Math.exp);
  const passed = (i: number): number => Math.max(0, chances[0] - chances[i]);
  return places.map((place, i) => {
    const reach = place.reach === undefined ? 1 : passed(place.reach);
    const level = (k: number): number => reach > 0 ? Math.min(1, passed(k) / reach) : 1;
    const [upper, lower] = place.bounds ? place.bounds.map((k) => chances[k]) : [1, 0];
    return {
      wait: waits[i],
      reach,
      from: level(place.from),
      to: level(place.to),
      upperShare: upper / (upper + lower),
    };
  });
}

/** The square of a sum of outcomes less their chances, over its variance. */
function tossMisfit(tosses: [weight: number, happened: boolean, chance: number][]): number {
  let [excess, variance] = [0, 1];
  for (const [weight, happened, chance] of tosses) {
    excess += weight * (Number(happened) - chance);
    variance += weight * chance * (1 - chance);
  }
  return excess ** 2 / variance;
}

/**
 * Neyman's smooth test of the levels, together with the number of waits that ended and the bound at
 * which they did. `slack` is the χ² that the hypothesis's own approximations may add.
 */
export function describes(measured: Measured[], slack: number): boolean {
  const ended = measured.filter(({ wait }) => wait.outcome !== "survived");
  const sums = new Float64Array(SMOOTH_TESTS.at(-1)!.terms + 1);
  const values = sums.slice();
  for (const { wait, from, to } of ended) {
    const { nodes, weights } = gaussRule(
      Math.min(BIN_POINTS, 1 + Math.ceil(4 * BIN_POINTS * Math.abs(to - from))),
    );
    for (let j = 0; j < nodes.length; j++) {
      legendreValues(from + (to - from) * nodes[j], values);
      for (let k = 0; k < sums.length; k++) sums[k] += wait.weight * weights[j] * values[k];
    }
  }
  const squares = sums.map((sum, k) => (2 * k + 1) * sum ** 2 / sums[0]);
  const counts = tossMisfit(
    measured.map(({ wait, reach }) => [wait.weight, wait.outcome !== "survived", reach]),
  ) +
    tossMisfit(
      ended.map(({ wait, upperShare }) => [wait.weight, wait.outcome === "upper", upperShare]),
    );
  return SMOOTH_TESTS.every(({ terms, limit }) =>
    squares.subarray(1, terms + 1).reduce((sum, x) => sum + x, counts) <= limit + slack
  );
}
