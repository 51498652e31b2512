/** One Langevin step: the crossing probability P_out, and the bias that a scheme leaves. */
import { fc } from "../src/deps/fast_check.ts";
import { fromBarrierRange, type JsonProblem } from "../src/model/presets.ts";
import { reduce } from "../src/numerics/reduce.ts";
import { Transition } from "../src/numerics/transition.ts";
import { propagate } from "../src/solvers/langevin/propagate.ts";
import type { Step } from "../src/solvers/langevin/schemes.ts";
import { binomialBound } from "../src/statistics/bounds.ts";
import { logUniform, phases, tidy, uniform } from "../src/suite/draws.ts";
import { defineProperty, type Property } from "../src/suite/property.ts";
import { OutOfDomain } from "../src/suite/scenarios.ts";
import { LARGE_SAMPLE_FACTOR, type TestCase } from "../src/suite/test_case.ts";

/** A step and two distances from the threshold, in units of √(2D·δt). */
const stepCases = () =>
  fc.record({
    noise: logUniform([1e-4, 5], 0.1),
    dt: logUniform([1e-5, 0.5], 0.1),
    before: logUniform([0.01, 5], 1),
    after: logUniform([0.01, 5], 0.5),
  });

interface Bridge {
  step: Step;
  /** P_out between two distances. */
  out(before: number, after: number): number;
}

/** One step with the minimum at the threshold, where the method of images is exact. */
function bridgeOf(noise: number, dt: number, { fixture: { subject } }: TestCase): Bridge {
  const { definition, crossingProbability, order } = subject.stepping!;
  if (order < 1) throw new OutOfDomain("needs a scheme with P_out");
  const problem = reduce({
    noise,
    start: 0,
    threshold: 1,
    drive: { offset: 1, slope: 0, tones: [] },
  }, dt);
  const step = definition(new Transition(problem, 0), 0, dt);
  return { step, out: (before, after) => crossingProbability(step, before, after) };
}

/** Exponents reach 50, and each is rounded a few times. */
const ROUNDING = 1e-12;
const ORDER_TOLERANCE = 0.15;
/** For each order, a step at which the next term of the bias has faded; it is halved twice. */
const FIRST_STEP: Record<number, number> = { 0.5: 1 / 128, 1: 1 / 32, 2: 1 / 16 };

/** Slow, subthreshold problems that lose enough paths by t = 1 for the bias to have one sign. */
function biasProblems(): fc.Arbitrary<JsonProblem> {
  return fc.record({
    low: uniform([1, 4], 3),
    width: uniform([0, 3], 0),
    omega: logUniform([0.05, 0.5], 0.5),
    phase: phases,
    gap: uniform([1, 2], 2),
  }).map(({ low, width, gap, ...tone }) => {
    const problem = fromBarrierRange({ low, high: low + width, ...tone });
    return { ...problem, start: tidy(1 - gap * Math.sqrt(problem.noise), 1) };
  });
}

const shared = { role: "scheme", cost: "shared" } as const;

export const P_OUT_CONVERGENCE: Property[] = [
  defineProperty({
    ...shared,
    name: "p-out-probability",
    statement: "P_out is a probability, and symmetric in its two ends.",
    tolerance: "rounding",
    cases: stepCases,
    check({ noise, dt, before, after }, test): void {
      const { out, step: { spread } } = bridgeOf(noise, dt, test);
      const forth = out(before * spread, after * spread);
      test.hold("distance of P_out from ½", Math.abs(forth - 0.5), 0.5);
      const asymmetry = Math.abs(forth - out(after * spread, before * spread));
      test.hold("asymmetry of P_out", asymmetry, ROUNDING * forth);
    },
  }),
  defineProperty({
    ...shared,
    name: "p-out-images",
    statement: "P_out equals N₂/N₁, the image Gaussian over the free one.",
    tolerance: "rounding",
    cases: stepCases,
    check({ noise, dt, before, after }, test): void {
      const { out, step } = bridgeOf(noise, dt, test);
      const isWiener = step.timing !== "ornstein-uhlenbeck";
      const variance = isWiener ? 2 * noise * dt : -noise * Math.expm1(-2 * dt);
      const [from, to] = [before, after].map((x) => x * Math.sqrt(variance));
      const mean = isWiener ? from : from * Math.exp(-dt);
      const [free, image] = [mean, -mean].map((at) => Math.exp(-((to - at) ** 2) / (2 * variance)));
      test.hold(
        "relative distance from N₂/N₁",
        Math.abs(out(from, to) * free / image - 1),
        ROUNDING,
      );
    },
  }),
  defineProperty({
    ...shared,
    name: "p-out-limits",
    statement: "P_out is 1 at the threshold, and falls to 0 away from it as δt → 0.",
    tolerance: "none at the threshold; under 1e-30 once δt is a millionth",
    cases: stepCases,
    check({ noise, dt, before, after }, test): void {
      const { out, step: { spread } } = bridgeOf(noise, dt, test);
      const [from, to] = [before * spread, after * spread];
      test.hold("distance from 1 at the threshold", 2 - out(from, 0) - out(0, to), 0);
      test.hold(
        "P_out at a far smaller δt",
        bridgeOf(noise, dt / 1e6, test).out(from, to),
        1e-30,
      );
    },
  }),
  defineProperty({
    name: "bias-order",
    statement:
      "The bias in P has order ½ (naive, too high), 1 (paper, too low) or 2 (exact, too low).",
    tolerance: "±0.15 on the order fitted to three steps, free of sampling noise",
    role: "scheme",
    cost: "dear",
    cases: biasProblems,
    async check(problem, test): Promise<void> {
      const { definition, order, sign } = test.fixture.subject.stepping!;
      const truth = (await test.reference({ problem, tMax: 1, step: 1 })).survival[1];
      const biases = [1, 2, 4].map((parts) => {
        const settings = { dt: FIRST_STEP[order] / parts, tMax: 1 };
        return propagate(reduce(problem, 1), definition, settings).survival.at(-1)! - truth;
      });
      test.hold("bias of the wrong sign", Math.max(...biases.map((bias) => -sign * bias)), 0);
      // The least-squares slope through three evenly spaced points is that of the outer two.
      const fitted = Math.log2(biases[0] / biases[2]) / 2;
      test.hold(
        `distance of the fitted order from ${order}`,
        Math.abs(fitted - order),
        ORDER_TOLERANCE,
      );
    },
  }),
  defineProperty({
    name: "sampled-bias",
    statement: "Sampled runs have the bias that the noise-free route finds for their step.",
    tolerance: "a binomial bound on the survivors",
    role: "scheme",
    cost: "own",
    cases: () => fc.tuple(biasProblems(), fc.constantFrom(1 / 8, 1 / 4, 1 / 16)),
    async check([problem, dt], test): Promise<void> {
      const { definition } = test.fixture.subject.stepping!;
      const [tMax, paths] = [2, LARGE_SAMPLE_FACTOR * test.settings.paths];
      const { survival } = await test.observe({ problem, tMax, step: 1, dt, paths });
      const expected = propagate(reduce(problem, tMax), definition, { dt, tMax }).survival.at(-1)!;
      const { low, high } = binomialBound(paths, expected, test.settings.alpha);
      const distance = Math.abs(Math.round(survival[2] * paths) - (low + high) / 2);
      test.hold(
        "distance of P from the noise-free value",
        distance / paths,
        (high - low) / 2 / paths,
        tMax,
      );
    },
  }),
];
