/** What all rate formulas claim, and what the frozen and the corrected rate add to it. */
import { fromBarrierRange } from "../src/model/presets.ts";
import { levelAt } from "../src/model/problem.ts";
import { uniform } from "../src/suite/draws.ts";
import { type CurveObservation, rateWithError } from "../src/suite/observation.ts";
import { defineProperty, type Property } from "../src/suite/property.ts";
import { gridFor, paperLike } from "../src/suite/scenarios.ts";
import { frozenRate } from "../src/theory/frozen_rate.ts";

/** Transients are down to e^(−20) by then. */
const SETTLED = 20;

function rateOf({ density, survival }: CurveObservation, i: number): number {
  return density[i] / survival[i];
}

export const RATE_FORMULA_CLAIMS: Property[] = [
  defineProperty({
    name: "formula-normalisation",
    statement: "A rate formula's own curves have ∫g + P = 1.",
    tolerance: "1e-6 of 1 − P, for Simpson's rule at a step of 1/64",
    role: "formula",
    cost: "own",
    cases: () => paperLike([2, 8], [0.05, 0.5]),
    async check(problem, test): Promise<void> {
      const step = 1 / 64;
      const { density: g, survival } = await test.observeCurves({ problem, tMax: 8, step });
      let mass = 0;
      for (let i = 2; i < g.length; i += 2) mass += step / 3 * (g[i - 2] + 4 * g[i - 1] + g[i]);
      const escaped = 1 - survival[g.length - 1];
      test.hold("distance of ∫g + P from 1", Math.abs(mass - escaped), 1e-6 * escaped);
    },
  }),
  defineProperty({
    name: "static-rate",
    statement: "Under constant drive, the rate is the one on which the true rate settles.",
    tolerance: "the reference's error, plus 1e-6 relative for what is left of the start at t = 20",
    role: "formula",
    formulas: ["frozen-rate", "corrected-rate"],
    cost: "own",
    cases: () => uniform([0.5, 12], 5),
    async check(barrier, test): Promise<void> {
      const problem = fromBarrierRange({ low: barrier, high: barrier });
      const query = { problem, tMax: SETTLED, step: 1 };
      const rate = rateOf(await test.observeCurves(query), SETTLED);
      const [truth, error] = rateWithError(await test.reference(query), SETTLED);
      test.hold("distance from the true rate", Math.abs(rate - truth), error + 1e-6 * truth);
    },
  }),
  defineProperty({
    name: "frozen-instantaneous",
    statement: "The frozen rate is that of a drive held at its present value.",
    tolerance: "1e-9 relative",
    role: "formula",
    formulas: ["frozen-rate"],
    cost: "own",
    cases: () => paperLike([1, 10], [0.05, 2]),
    async check(problem, test): Promise<void> {
      const grid = { tMax: 3, step: 3 };
      const drive = { offset: levelAt(problem.drive, grid.tMax), slope: 0, tones: [] };
      const driven = await test.observeCurves({ problem, ...grid });
      const held = await test.observeCurves({ problem: { ...problem, drive }, ...grid });
      const distance = Math.abs(rateOf(driven, 1) / rateOf(held, 1) - 1);
      test.hold("relative distance from the held drive's rate", distance, 1e-9, grid.tMax);
    },
  }),
  defineProperty({
    name: "corrected-second-order",
    statement: "Under slow drive, the corrected rate errs only in the second order of ω.",
    tolerance: "measured: 3·ω of the frozen rate's largest error, plus the reference's error",
    role: "formula",
    formulas: ["corrected-rate"],
    cost: "dear",
    cases: () => paperLike([4, 10], [0.02, 0.1]),
    async check(problem, test): Promise<void> {
      const { noise, drive, drive: { tones: [{ omega }] } } = problem;
      const query = { problem, ...gridFor(SETTLED + 2 * Math.PI / omega, omega) };
      const [seen, truth] = [await test.observeCurves(query), await test.reference(query)];
      const frozenErrors = seen.t.map((t, i) => {
        const frozen = frozenRate((1 - levelAt(drive, t)) ** 2 / (2 * noise));
        return t < SETTLED ? 0 : Math.abs(frozen / rateOf(truth, i) - 1);
      });
      const allowed = 3 * omega * Math.max(...frozenErrors);
      test.holdEverywhere("relative error of the rate", seen.t, (i) => {
        if (seen.t[i] < SETTLED) return;
        const [rate, error] = rateWithError(truth, i);
        return [Math.abs(rateOf(seen, i) / rate - 1), allowed + error / rate];
      });
    },
  }),
];
