/** Whether a hypothesis describes a sample. Each wait is measured by its own law, which makes it uniform. */
import { chiSquareTail } from "../../fit/goodness.ts";
import type { Observations } from "../../fit/observations.ts";
import { rescale, type Rescaled } from "../../fit/rescaled.ts";
import { gaussRule, legendreValues } from "../../numerics/legendre.ts";
import { chancesOf, type Hypothesis } from "./chances.ts";
import type { Fitted } from "./sample_fit.ts";

/** Smooth errors show in a few Legendre terms and local ones in many; χ² passes `limit` once in 2,000. */
const SMOOTH_TESTS = [{ terms: 4, limit: 24.1 }, { terms: 24, limit: 56.4 }];
const BIN_POINTS = 16;
/** Together these reach every constant of the model; the threshold and the leak add nothing. */
const WIDER_MODEL = /^(offset|noise|start|lower|time-shift|time-unit|phase|amplitude|lost-spikes)$/;
/** The level of the test. Its sizes partly mimic each other, so a true cause is beaten more rarely. */
const BEATEN_BY_CHANCE = 0.03;

/** A simulator resets on its grid, so only the end of an interval is rounded. */
export function rescaleUnder(observations: Observations, hypothesis: Hypothesis): Rescaled[] {
  return rescale(observations, hypothesis, (asked) => chancesOf(asked)(hypothesis), true);
}

export function measure(fitted: Fitted): Rescaled[] {
  const { fitter, size, lag } = fitted;
  return rescaleUnder(fitter.sample.observations, fitter.hypothesis(fitted, [size, lag]));
}

/** The chance of ending sooner, given that the wait ended while it was watched. */
export function levelOf({ level, reach }: Rescaled, offset = 0): number {
  return reach > 0 ? Math.min(1, (level + offset) / reach) : 1;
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
export function describes(measured: Rescaled[], slack: number): boolean {
  const ended = measured.filter(({ wait }) => wait.outcome !== "survived");
  const sums = new Float64Array(SMOOTH_TESTS.at(-1)!.terms + 1);
  const values = sums.slice();
  for (const one of ended) {
    const { wait, span = 0 } = one;
    const { nodes, weights } = gaussRule(
      Math.min(BIN_POINTS, 1 + Math.ceil(4 * BIN_POINTS * Math.abs(span))),
    );
    for (let j = 0; j < nodes.length; j++) {
      legendreValues(levelOf(one, (nodes[j] - 0.5) * span), values);
      for (let k = 0; k < sums.length; k++) sums[k] += wait.weight * weights[j] * values[k];
    }
  }
  const squares = sums.map((sum, k) => (2 * k + 1) * sum ** 2 / sums[0]);
  const counts = tossMisfit(
    measured.map(({ wait, reach }) => [wait.weight, wait.outcome !== "survived", reach]),
  ) +
    tossMisfit(
      ended.map(({ wait, upperShare = 1 }) => [wait.weight, wait.outcome === "upper", upperShare]),
    );
  return SMOOTH_TESTS.every(({ terms, limit }) =>
    squares.subarray(1, terms + 1).reduce((sum, x) => sum + x, counts) <= limit + slack
  );
}

/** Whether the data clearly ask for more than this one mistake, by the ratio of likelihoods. */
export function isBeaten(fitted: Fitted, all: Fitted[], slack: number): boolean {
  const others = [...new Set(all.flatMap(({ suspect }) => suspect ?? []))]
    .filter((other) => other !== fitted.suspect && WIDER_MODEL.test(other.name) && !other.isUnit);
  const excess = fitted.fitter.gainWith(fitted, others) - slack;
  return excess > 0 && chiSquareTail(excess, others.length) < BEATEN_BY_CHANCE;
}
