/** The spectrum, the Floquet problem and the statistics, each against an independent route. */
import { fc } from "../src/deps/fast_check.ts";
import { scalarProduct } from "../src/equations/frozen_modes.ts";
import { solvers } from "../src/solvers/methods.ts";
import { approximateRate } from "../src/analysis/floquet/approximate_rate.ts";
import { coupledModes } from "../src/analysis/floquet/coupled_modes.ts";
import { frozenRate } from "../src/theory/frozen_rate.ts";
import { passageStatistics } from "../src/analysis/moments/passage_statistics.ts";
import { periodicRate } from "../src/analysis/floquet/periodic_rate.ts";
import { rateErrors } from "../src/analysis/floquet/rate_errors.ts";
import { rayleighQuotient } from "../src/theory/rayleigh.ts";
import { frozenSpectrum } from "../src/theory/spectrum.ts";
import { logUniform, uniform } from "../src/suite/draws.ts";
import { defineProperty, type Property } from "../src/suite/property.ts";
import { paperLike, plainScenarios } from "../src/suite/scenarios.ts";

const MODES = 4;
/** The functions under test claim 1e-10 or better. */
const SPECTRAL_ACCURACY = 1e-9;
/** A solver gives a rate only where it knows it to 1e-5; an estimate may be short by a factor of 2. */
const RATE_PROMISE = 2e-5;
/** Transients are down to e^(−60) by then. */
const SETTLED = 60;

export const THEORY: Property[] = [
  defineProperty({
    name: "bi-orthogonal",
    statement: "The frozen modes are bi-orthogonal, and λ₁ is minus the frozen rate.",
    tolerance: "1e-9",
    role: "theory",
    cost: "own",
    cases: () => fc.record({ noise: logUniform([0.03, 2], 0.1), drive: uniform([-0.2, 1.3], 0) }),
    check({ noise, drive }, test): void {
      const modes = frozenSpectrum({ noise, drive }, MODES);
      modes.forEach(({ psi }, k) =>
        modes.slice(k).forEach(({ phi }, later) => {
          const product = scalarProduct({ noise, drive, threshold: 1 }, phi, psi);
          test.hold(
            "distance of ⟨φ, ψ⟩ from δ",
            Math.abs(product - Number(later === 0)),
            SPECTRAL_ACCURACY,
          );
        })
      );
      if (drive >= 1) return;
      const ratio = -modes[0].eigenvalue / frozenRate((1 - drive) ** 2 / (2 * noise));
      test.hold(
        "relative distance of λ₁ from the frozen rate",
        Math.abs(ratio - 1),
        SPECTRAL_ACCURACY,
      );
    },
  }),
  defineProperty({
    name: "rayleigh-bound",
    statement: "No trial function gives a lower rate than the exact one.",
    tolerance: "1e-9 relative",
    role: "theory",
    cost: "own",
    cases: () => fc.record({ barrier: uniform([0.2, 15], 5), steepness: logUniform([0.3, 3], 1) }),
    check({ barrier, steepness }, test): void {
      const noise = 1 / (2 * barrier);
      const quotient = rayleighQuotient({ noise }, (x) => -Math.expm1(steepness * (x - 1) / noise));
      test.hold("relative shortfall", 1 + quotient / frozenRate(barrier), SPECTRAL_ACCURACY);
    },
  }),
  defineProperty({
    name: "deep-tail-rate",
    statement: "However small P is, a rate that a solver gives is the Floquet rate.",
    tolerance: "2e-5 of the rate or of g's peak, which is what giving a rate promises",
    role: "theory",
    cost: "own",
    cases: (domain) =>
      plainScenarios(domain, { barrier: [-3, 20], omega: [0.1, 5], swing: [0, 1.5] }),
    async check({ problem }, test): Promise<void> {
      const floquet = periodicRate(problem);
      for (const method of ["volterra", "fokker-planck"] as const) {
        const { t, density, rate } = await solvers[method].solve(problem, { tMax: 2000, step: 2 });
        const peak = Math.max(...density);
        test.holdEverywhere(`${method}'s rate against Floquet`, t, (i) => {
          if (t[i] < SETTLED || Number.isNaN(rate[i])) return;
          const expected = floquet.rate(t[i]);
          const allowed = RATE_PROMISE * Math.max(expected, peak) + floquet.rateError * expected;
          return [Math.abs(rate[i] - expected), allowed];
        });
      }
    },
  }),
  defineProperty({
    name: "coupled-modes",
    statement: "One coupled mode gives the frozen rate, and more modes approach the true rate.",
    tolerance: "1e-6 relative for one mode; the error must at least halve from 2 modes to 12",
    role: "theory",
    cost: "dear",
    cases: () => paperLike([2, 6], [0.1, 0.7]),
    check(problem, test): void {
      const truth = periodicRate(problem);
      const [frozen, { rate }] = [
        approximateRate(problem, "frozen-rate"),
        coupledModes(problem, 1),
      ];
      const t = Array.from({ length: 16 }, (_, i) => i / 16 * truth.period);
      test.holdEverywhere("one mode against the frozen rate", t, (i) => [
        Math.abs(rate(t[i]) / frozen(t[i]) - 1),
        1e-6,
      ]);
      const [few, many] = [2, 12].map((count) => {
        const modes = coupledModes(problem, count);
        return Math.max(...t.map((time) => Math.abs(modes.rate(time) / truth.rate(time) - 1)));
      });
      test.hold("error with 12 modes over that with 2", many / few, 0.5);
    },
  }),
  defineProperty({
    name: "corrected-rate",
    statement:
      "Under slow drive, the corrected rate is positive and far better than the frozen one.",
    tolerance: "what is left is of second order: under 3·ω of the frozen rate's largest error",
    role: "theory",
    cost: "dear",
    cases: () => paperLike([3, 10], [0.02, 0.1]),
    check(problem, test): void {
      const truth = periodicRate(problem);
      const [frozen, corrected] = (["frozen-rate", "corrected-rate"] as const).map((name) =>
        rateErrors(truth, approximateRate(problem, name)).largest
      );
      test.hold(
        "corrected error over frozen error",
        corrected / frozen,
        3 * problem.drive.tones[0].omega,
      );
    },
  }),
  defineProperty({
    name: "moments",
    statement:
      "The mean and variance over the whole tail are the moments of fokker-planck's density.",
    tolerance: "1e-6 relative: the solver's 1e-10 times the horizon, with room for the quadrature",
    role: "theory",
    cost: "dear",
    cases: () => paperLike([0.5, 2], [0.3, 3]),
    async check(problem, test): Promise<void> {
      const { mean, variance, decayRate } = passageStatistics(problem);
      const step = 1 / 256;
      const options = { tMax: Math.ceil(30 / decayRate), step, tol: 1e-10 };
      const { t, density } = await solvers["fokker-planck"].solve(problem, options);
      const moment = (f: (t: number) => number): number =>
        step * density.reduce((sum, g, i) => sum + g * f(t[i]), 0);
      test.hold("relative error of the mean", Math.abs(moment((time) => time) / mean - 1), 1e-6);
      const spread = moment((time) => (time - mean) ** 2);
      test.hold("relative error of the variance", Math.abs(spread / variance - 1), 1e-6);
    },
  }),
];
