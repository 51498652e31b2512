/** What the rate does once the start is forgotten. */
import type { fc } from "../src/deps/fast_check.ts";
import type { Domain } from "../src/suite/domain.ts";
import { tidy } from "../src/suite/draws.ts";
import { type CurveObservation, rateWithError } from "../src/suite/observation.ts";
import { defineProperty, type Property } from "../src/suite/property.ts";
import { OutOfDomain, plainScenarios, type Scenario } from "../src/suite/scenarios.ts";
import type { TestCase } from "../src/suite/test_case.ts";

/** Rates are compared from this time on, when transients are down to e^(−20). */
const SETTLED = 20;
const HORIZON = 30;
const STEP = 1 / 8;

/** Subthreshold problems whose period is a whole number of steps and fits after `SETTLED`. */
function settlingScenarios(domain: Domain): fc.Arbitrary<Scenario & { lag: number }> {
  const omega = [2 * Math.PI / (HORIZON - SETTLED - 1), 2 * Math.PI] as const;
  const wanted = { barrier: [1, 40], gap: [0, 8], omega, tMax: [HORIZON, HORIZON] } as const;
  return plainScenarios(domain, wanted).map(({ problem }) => {
    const period = 2 * Math.PI / (problem.drive.tones[0]?.omega ?? Math.PI);
    const lag = Math.ceil(period / STEP);
    const tones = problem.drive.tones.map((tone) => ({
      ...tone,
      omega: 2 * Math.PI / (lag * STEP),
    }));
    const drive = { ...problem.drive, tones };
    return { problem: { ...problem, drive }, tMax: HORIZON, step: STEP, lag };
  });
}

/**
 * A bound on the relative transient of the rate, times e^t. The surviving paths forget at least as
 * fast as free ones, whose mean is off by the start's distance times e^(−t), and the rate changes by
 * about the barrier's height for each deviation that they are off.
 */
function transientSize({ problem: { noise, start, drive } }: Scenario): number {
  const swing = Math.abs(drive.tones[0]?.amplitude ?? 0);
  const height = 2 + (Math.abs(1 - drive.offset) + swing) / Math.sqrt(noise);
  return 2 * height * (height + (1 - start) / Math.sqrt(noise));
}

/** Holds the rate of `a` to that of `b`, `lag` steps later. */
function holdRates(
  what: string,
  [a, b]: CurveObservation[],
  lag: number,
  transient: number,
  test: TestCase,
): void {
  test.holdEverywhere(what, a.t, (i) => {
    if (a.t[i] < SETTLED || i + lag >= a.t.length) return;
    const [[first, firstError], [second, secondError]] = [
      rateWithError(a, i),
      rateWithError(b, i + lag),
    ];
    const allowed = firstError + secondError + transient * Math.exp(-a.t[i]) * Math.abs(first);
    return allowed < Infinity ? [Math.abs(first - second), allowed] : undefined;
  });
  if (!test.hasChecked) throw new OutOfDomain("needs P above its error at late times");
}

const TOLERANCE = "the errors of both rates, plus a transient that falls as e^(−t)";

export const LONG_RUN: Property[] = [
  defineProperty({
    name: "periodic-rate",
    statement: "Under a periodic drive, the rate becomes periodic.",
    tolerance: TOLERANCE,
    role: "solver",
    cost: "own",
    cases: settlingScenarios,
    async check({ lag, ...scenario }, test): Promise<void> {
      const seen = await test.observeCurves(scenario);
      holdRates(
        "change of the rate in a period",
        [seen, seen],
        lag,
        transientSize(scenario),
        test,
      );
    },
  }),
  defineProperty({
    name: "forgets-start",
    statement: "The rate forgets the start.",
    tolerance: TOLERANCE,
    role: "solver",
    cost: "own",
    cases: settlingScenarios,
    async check({ problem, tMax, step }, test): Promise<void> {
      const deviation = Math.sqrt(problem.noise);
      const start = tidy(problem.start - deviation, deviation);
      const lower = { problem: { ...problem, start }, tMax, step };
      const pair = [
        await test.observeCurves({ problem, tMax, step }),
        await test.observeCurves(lower),
      ];
      holdRates("change of the rate with the start", pair, 0, transientSize(lower), test);
    },
  }),
];
