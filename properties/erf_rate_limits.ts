/** The paper's rate formula: its limits, and how far it may be from the truth. */
import { fc } from "../src/deps/fast_check.ts";
import { fromBarrierRange } from "../src/model/presets.ts";
import { integral } from "../src/numerics/quadrature.ts";
import { frozenRate } from "../src/theory/frozen_rate.ts";
import { logUniform, phases, uniform } from "../src/suite/draws.ts";
import { defineProperty, type Property } from "../src/suite/property.ts";
import { gridFor } from "../src/suite/scenarios.ts";
import type { TestCase } from "../src/suite/test_case.ts";

/** The formula's rate over a constant barrier, which is its density at t = 0. */
async function rateAt(barrier: number, test: TestCase): Promise<number> {
  const problem = fromBarrierRange({ low: barrier, high: barrier });
  return (await test.observeCurves({ problem, tMax: 1, step: 1 })).density[0];
}

/** Turning the barrier into a noise and back rounds it, and e^(−B) magnifies that B times. */
function rounding(barrier: number): number {
  return 1e-13 + 32 * Number.EPSILON * barrier;
}

/** The formula by quadrature of erfc(z) = (2/√π)·e^(−z²) ∫ exp(−s² − 2zs) ds, with no library. */
function rateByQuadrature(barrier: number): number {
  const z = Math.sqrt(barrier);
  const end = Math.sqrt(barrier + 40) - z;
  const tail = integral([0, end], 48, (s) => Math.exp(-s * (s + 2 * z)));
  return barrier * 2 / Math.sqrt(Math.PI) * tail * Math.exp(-barrier) / -Math.expm1(-barrier);
}

const anyBarrier = (): fc.Arbitrary<number> =>
  fc.oneof(logUniform([1e-6, 700], 5), uniform([1, 700], 5));

/** Measured: the excess of the formula over the frozen rate is under this over B², for B ≥ 4. */
const STATIC_ENVELOPE = 1.6;
/** Measured: the lag of the true rate adds under this times ω times the width of the range. */
const LAG_ENVELOPE = 0.8;
/** The start is forgotten to 1e-5 by then. */
const SETTLED = 15;

const shared = { role: "formula", formulas: ["erf-rate"], cost: "shared" } as const;

export const ERF_RATE_LIMITS: Property[] = [
  defineProperty({
    ...shared,
    name: "erf-zero-barrier",
    statement: "The erf rate tends to 1 as the barrier B vanishes.",
    tolerance: "the first term of its series, 2·√(B/π)",
    cases: () => logUniform([1e-12, 1e-2], 1e-2),
    async check(barrier, test): Promise<void> {
      const distance = Math.abs(await rateAt(barrier, test) - 1);
      test.hold("distance from 1", distance, 2 * Math.sqrt(barrier / Math.PI) + rounding(0));
    },
  }),
  defineProperty({
    ...shared,
    name: "erf-weak-noise",
    statement: "The erf rate tends to √(B/π)·e^(−B).",
    tolerance: "the next term of the asymptotic series, 1/(2B)",
    cases: () => logUniform([10, 700], 10),
    async check(barrier, test): Promise<void> {
      const law = Math.sqrt(barrier / Math.PI) * Math.exp(-barrier);
      const distance = Math.abs(await rateAt(barrier, test) / law - 1);
      test.hold("relative distance from the weak-noise law", distance, 1 / (2 * barrier));
    },
  }),
  defineProperty({
    ...shared,
    name: "erf-falls",
    statement: "The erf rate is positive and strictly falls as the barrier rises.",
    tolerance: "none: the ratio of the two rates must be under 1",
    cases: () => fc.tuple(anyBarrier(), uniform([0.5, 0.99], 0.5)),
    async check([barrier, part], test): Promise<void> {
      const [higher, lower] = [await rateAt(barrier, test), await rateAt(part * barrier, test)];
      const ratio = higher > 0 ? higher / lower : Infinity;
      test.hold("rate over that of a lower barrier", ratio, 1 - Number.EPSILON);
    },
  }),
  defineProperty({
    ...shared,
    name: "erf-accurate",
    statement: "The erf rate is finite and accurate up to B = 700.",
    tolerance: "1e-13 relative, plus 32·B roundings",
    cases: anyBarrier,
    async check(barrier, test): Promise<void> {
      const error = Math.abs(await rateAt(barrier, test) / rateByQuadrature(barrier) - 1);
      test.hold("relative error against quadrature", error, rounding(barrier));
    },
  }),
  defineProperty({
    ...shared,
    name: "erf-above-exact",
    statement: "As a Rayleigh quotient, the erf rate is never under the exact frozen rate.",
    tolerance: "rounding",
    cases: anyBarrier,
    async check(barrier, test): Promise<void> {
      const shortfall = 1 - await rateAt(barrier, test) / frozenRate(barrier);
      test.hold("relative shortfall from the exact rate", shortfall, rounding(barrier));
    },
  }),
  defineProperty({
    ...shared,
    name: "erf-exponential",
    statement: "Without drive, the formula's density is κ·e^(−κt).",
    tolerance: "1e-11 relative, ten times the accuracy of ∫κ",
    cases: () => logUniform([0.1, 40], 5),
    async check(barrier, test): Promise<void> {
      const problem = fromBarrierRange({ low: barrier, high: barrier });
      const { t, density } = await test.observeCurves({ problem, tMax: 8, step: 0.5 });
      test.holdEverywhere("relative distance from an exponential", t, (i) => [
        Math.abs(density[i] / (density[0] * Math.exp(-density[0] * t[i])) - 1),
        1e-11,
      ]);
    },
  }),
  defineProperty({
    name: "erf-envelope",
    statement: "For B ≥ 4 and ω ≤ 0.1, the erf rate is close to the true rate.",
    tolerance: "measured: 1.6/B² + 0.8·ω·(highest − lowest barrier), relative, from t = 15 on",
    role: "formula",
    formulas: ["erf-rate"],
    cost: "own",
    cases: () =>
      fc.record({
        low: uniform([4, 12], 5),
        width: uniform([0, 5], 0),
        omega: logUniform([0.02, 0.1], 0.1),
        phase: phases,
      }),
    async check({ low, width, omega, phase }, test): Promise<void> {
      const problem = fromBarrierRange({ low, high: low + width, omega, phase });
      const query = { problem, ...gridFor(SETTLED + 2 * Math.PI / omega, omega) };
      const [seen, truth] = [await test.observeCurves(query), await test.reference(query)];
      const envelope = STATIC_ENVELOPE / low ** 2 + LAG_ENVELOPE * omega * width;
      test.holdEverywhere("relative error of the rate", seen.t, (i) => {
        const ratio = seen.density[i] / seen.survival[i] / (truth.density[i] / truth.survival[i]);
        return seen.t[i] < SETTLED ? undefined : [Math.abs(ratio - 1), envelope];
      });
    },
  }),
];
