import { REFERENCE_MEAN_TIMES } from "../../../golden/reference/mod.ts";
import { assert } from "../../deps/assert.ts";
import { InputError, UnsupportedError } from "../../model/errors.ts";
import { fromBarrierRange, preset } from "../../model/presets.ts";
import { parseProblem, type Problem } from "../../model/problem.ts";
import { integral } from "../../numerics/quadrature.ts";
import { reduce } from "../../numerics/reduce.ts";
import { passageLaw } from "../../solvers/law.ts";
import { assertClose } from "../../testing/assert_close.ts";
import { slow } from "../../testing/slow.ts";
import { periodicRate } from "../floquet/periodic_rate.ts";
import { passageStatistics } from "./passage_statistics.ts";
import { sampleOf } from "./tail.ts";

const constant = (drive: number, noise: number, start = 0) =>
  passageStatistics({ drive, noise, start });

Deno.test("the mean matches the reference values", () => {
  for (const { offset, noise, start, mean_time } of REFERENCE_MEAN_TIMES) {
    assertClose(constant(offset, noise, start).mean, mean_time, 1e-13);
  }
});

Deno.test("the statistics match values that others have published", () => {
  // The On-Line Encyclopedia of Integer Sequences.
  assertClose(constant(0, 1).mean, 2.093406649678322, 1e-14, "A249417");
  assertClose(constant(0, 1).variance, 5.842027802419041, 1e-14, "A249445");
  assertClose(constant(0, 1).decayRate, 0.388238294706786, 1e-14, "A249451");
  assertClose(constant(0, 1 / 4).decayRate, 0.097274595858843, 1e-14, "A247226");
  assertClose(constant(1, 1).mean, 0.901908012652807, 1e-14, "A249418");
  // NEST's test of its Siegert neuron: a membrane time of 10 ms and a refractory time of 2 ms.
  assertClose(1000 / (10 * constant(1, 1 / 300).mean + 2), 27.1095934379, 1e-11, "NEST");
});

Deno.test("transient plus tail agrees with Siegert's integrals, within the stated error", () => {
  const cases = [[0, 0.1, 0], [0, 0.0125, 0.999], [1.4, 0.1, -3], [3, 1e-4, 0], [0, 50, 0.9]];
  for (const [offset, noise, start] of cases) {
    const exact = constant(offset, noise, start);
    const drive = { offset, tones: [{ amplitude: 1e-100, omega: 0.7 }] };
    const driven = passageStatistics({ noise, start, drive });
    assert.ok(driven.converged, `offset ${offset}, noise ${noise}`);
    for (const key of ["mean", "variance", "cv", "decayRate"] as const) {
      assertClose(driven[key], exact[key], driven.errorEstimate, key);
    }
  }
});

Deno.test("periodic drives match the periodic solution of the backward equation", () => {
  // By Chebyshev collocation in SciPy, good to about 1e-11.
  const supra = { offset: 1.4, tones: [{ amplitude: 0.3, omega: 1 }] };
  const table = { t: [0, 2, 2, 5], value: [0.4, 0.4, -0.1, -0.1], period: 5 };
  const cases: [Problem, number, number][] = [
    [preset("paper-fast"), 81.441048913317, 6705.7957367171],
    [{ noise: 0.1, start: 0, drive: supra }, 0.87161585028391, 0.18743132305827],
    [{ noise: 0.1, drive: { table } }, 31.033129775684, 1238.7254962618],
  ];
  for (const [problem, mean, variance] of cases) {
    const statistics = passageStatistics(problem);
    assertClose(statistics.mean, mean, 1e-10);
    assertClose(statistics.variance, variance, 1e-10);
  }
});

Deno.test("over a high barrier the passage time is exponential, even where its variance overflows", () => {
  for (const low of [40, 400]) {
    const statistics = passageStatistics(fromBarrierRange({ low, high: low + 5, omega: 0.5 }));
    assertClose(statistics.mean * statistics.decayRate, 1, 1e-12);
    assertClose(statistics.cv, 1, 1e-12);
    assert.equal(statistics.variance === Infinity, low === 400);
    assert.equal(statistics.warnings.length, low === 400 ? 1 : 0);
  }
});

Deno.test("a drive that settles late only delays what follows", () => {
  // Nothing escapes before the jump, and by then the distribution has long been stationary.
  const [early, late] = [40, 65].map((t) =>
    passageStatistics({ noise: 0.01, drive: { table: { t: [t, t], value: [0, 0.9] } } })
  );
  assertClose(late.mean, early.mean + 25, 1e-10);
  assertClose(late.variance, early.variance, 1e-9);
  assertClose(late.decayRate, constant(0.9, 0.01).decayRate, 1e-13);
});

Deno.test("the few paths that outlast a pulse make the mean", () => {
  // About 1e-13 of the paths are left, and then wait for 1e21.
  const table = { t: [4, 4], value: [1.5, 0] };
  const { mean, decayRate, converged } = passageStatistics({
    noise: 0.01,
    start: 0,
    drive: { table },
  });
  assert.ok(converged && mean > 1e3);
  assertClose(decayRate, constant(0, 0.01).decayRate, 1e-8);
});

Deno.test("far above threshold, the decay rate is found though no path lives to show it", () => {
  const drive = { offset: 3, tones: [{ amplitude: 0.1, omega: 90 }] };
  const fast = passageStatistics({ noise: 0.001, start: 0, drive });
  assert.ok(fast.converged);
  assertClose(fast.mean, 0.405696224464522, 1e-10);

  // The Floquet solver has other coordinates, elements and steps.
  const problem = {
    noise: 0.05,
    start: 0,
    drive: { offset: 2, tones: [{ amplitude: 0.9, omega: 2 }] },
  };
  const { decayRate, converged } = passageStatistics(problem);
  assert.ok(converged);
  assertClose(decayRate, periodicRate(problem, { tol: 1e-6 }).decayRate, 1e-7);
});

Deno.test("without leak the law is the inverse Gaussian, given that a path arrives", () => {
  for (const drive of [2, 0.01, -0.3]) {
    const statistics = passageStatistics({ leak: 0, noise: 0.2, start: -0.5, drive });
    const speed = Math.abs(drive);
    assert.ok(statistics.converged, `${drive}`);
    assertClose(statistics.mean, 1.5 / speed, 1e-9);
    assertClose(statistics.variance, 0.6 / speed ** 3, 1e-9);
    assertClose(statistics.probability, Math.min(1, Math.exp(1.5 * drive / 0.2)), 1e-9);
    assertClose(statistics.decayRate, drive > 0 ? drive ** 2 / 0.8 : 0, 1e-14);
    assert.equal(/not certain/.test(statistics.warnings.join()), drive < 0);
  }
});

Deno.test("without leak and mean drift, passage is certain and takes for ever", () => {
  const table = { t: [0, 0.1, 0.1, 0.4], value: [0.3, 0.3, -0.1, -0.1], period: 0.4 };
  for (const drive of [0, { tones: [{ amplitude: 1, omega: 1 }], table }]) {
    const { probability, mean, decayRate, warnings } = passageStatistics({
      leak: 0,
      noise: 1,
      drive,
    });
    assert.deepEqual([probability, mean, decayRate], [1, Infinity, 0]);
    assert.match(warnings.join(), /mean time is infinite/);
  }
});

Deno.test("under a negative leak, the scale function gives the probability", () => {
  const { probability, converged, warnings } = passageStatistics({
    leak: -1,
    noise: 0.5,
    start: 0,
  });
  assertClose(probability, 1 / (1 + 0.8427007929497149), 1e-9, "1/(1 + erf 1)");
  assert.ok(converged && /not certain/.test(warnings.join()));
});

Deno.test("two bounds have Wiener's exit probabilities, mean times and decay rate", () => {
  for (const [drift, noise] of [[1, 0.5], [-4, 0.05]]) {
    const result = passageStatistics({ leak: 0, noise, drive: drift, lower: -1, start: -0.4 });
    const k = drift / (2 * noise);
    const meanFrom = (other: number) =>
      (2 / Math.tanh(2 * k) - other / Math.tanh(other * k)) / drift;
    assert.ok(result.converged);
    assertClose(result.upperProbability!, Math.expm1(-1.2 * k) / Math.expm1(-4 * k), 1e-8);
    assertClose(result.lowerProbability!, Math.expm1(2.8 * k) / Math.expm1(4 * k), 1e-8);
    assertClose(result.upperMean!, meanFrom(0.6), 1e-8);
    assertClose(result.lowerMean!, meanFrom(1.4), 1e-8);
    assertClose(result.decayRate, noise * (k * k + Math.PI ** 2 / 4), 1e-8);
  }
});

Deno.test("a spread start averages over starts, and a leak only sets the clock", () => {
  const spread = passageStatistics({ noise: 0.2, drive: 0.5, start: 0, startWidth: 1 });
  assertClose(spread.mean, integral([-0.5, 0.5], 12, (x) => constant(0.5, 0.2, x).mean), 1e-9);
  const quick = passageStatistics({ leak: 4, noise: 0.8, drive: 2, start: 0 });
  assertClose(4 * quick.mean, constant(0.5, 0.2).mean, 1e-13);
  assertClose(quick.decayRate, 4 * spread.decayRate, 1e-9);
});

slow.test("what does not repeat has the moments of the other solver's survival", async () => {
  const wiener = { leak: 0, noise: 0.5, start: 0, drive: 0.5 };
  const tones = [{ amplitude: 0.2, omega: 3 }, { amplitude: 0.2, omega: 3 * Math.SQRT2 }];
  const cases: [Problem, number, number?][] = [
    [
      { ...wiener, threshold: { offset: 1, slope: -1 }, lower: { offset: -1, slope: 1 } },
      1,
      Infinity,
    ],
    [
      {
        ...wiener,
        threshold: { decays: [{ amplitude: 1, rate: 1 }] },
        lower: { decays: [{ amplitude: -1, rate: 1 }] },
      },
      3,
      Infinity,
    ],
    [{ noise: 0.1, start: 0, drive: { slope: 0.5 } }, 8, Infinity],
    [{ noise: 0.1, start: 0, drive: (t: number) => 1 + Math.sqrt(1 + t) }, 4, NaN],
    [{ noise: 0.2, start: 0, drive: 1, noiseScale: { offset: 1, tones } }, 28],
  ];
  for (const [problem, tMax, decayRate] of cases) {
    const statistics = passageStatistics(problem);
    const law = await passageLaw(problem, { tMax, method: "fokker-planck", tol: 1e-7 });
    const edges = Array.from({ length: 101 }, (_, i) => tMax * i / 100);
    assert.ok(statistics.converged, statistics.warnings.join());
    assertClose(statistics.mean, integral(edges, 12, (t) => law.survival(t)), 1e-7);
    if (decayRate !== undefined) assert.equal(statistics.decayRate, decayRate);
  }
});

Deno.test("tones without a common period give what neighbours with one give", () => {
  const withTone = (omega: number) =>
    passageStatistics({
      noise: 0.05,
      drive: { tones: [{ amplitude: 0.1, omega: 2 }, { amplitude: 0.1, omega }] },
    });
  // The first nearly repeats, and the second takes a whole period. A resonance of order 21 has no weight.
  const [open, closed] = [withTone(3.25 + 1e-11), withTone(3.25)];
  assert.ok(open.converged && open.mean > 1e3);
  for (const key of ["mean", "variance", "decayRate"] as const) {
    assertClose(open[key], closed[key], 1e-8);
  }
});

Deno.test("passageStatistics refuses what has no answer", () => {
  assert.throws(() => passageStatistics({ noise: 0.02, drive: () => 0 }), /may yet end/);
  for (const noise of [1 / 1500, 1e-20]) assert.throws(() => constant(0, noise), UnsupportedError);
  assert.throws(() => passageStatistics({ noise: 0.1 }, { tol: 0 }), InputError);
});

/** The tones all but repeat after 89 and 55 cycles. The values are from that whole period. */
function assertTwoTones(
  problem: Omit<Problem, "drive">,
  [offset, slower, omega, faster]: number[],
  expected: Record<string, number>,
) {
  const tones = [
    { amplitude: slower, omega, phase: 1 },
    { amplitude: faster, omega: omega * 89 / 55 * (1 + 1e-12) },
  ];
  const statistics = passageStatistics({ ...problem, start: 0, drive: { offset, tones } });
  assert.ok(statistics.converged);
  for (const [key, value] of Object.entries(expected)) {
    assertClose(statistics[key as "mean"], value, 1e-9, key);
  }
}

slow.test("under two tones, a few cycles give the tail at each bound", () => {
  assertTwoTones({ noise: 0.1, lower: -1 }, [0, 0.1, 2, 0.1], {
    mean: 62.309831787809,
    variance: 3779.2555700212,
    decayRate: 0.016267116679615,
    lowerMean: 61.929156420624,
  });
});

slow.test("under two tones, a few cycles give the decay rate where no path is left", () => {
  // The survivors of the first are followed, and those of the second need the tube.
  assertTwoTones({ noise: 0.04 }, [1.1, 0.3, 2, 0.2], { decayRate: 1.626041427153 });
  assertTwoTones({ noise: 0.002 }, [2.5, 0.2, 4, 0.1], { decayRate: 298.93698859 });
});

slow.test("two strong tones have a decay rate, though neither crest alone presses the paths", () => {
  // The tones all but repeat after 87 and 16 cycles. The value is from that whole period.
  const tones = [
    { amplitude: 0.15, omega: 0.4, phase: 1 },
    { amplitude: 0.2, omega: 0.4 * 87 / 16 * (1 + 1e-12) },
  ];
  const statistics = passageStatistics({ noise: 1e-4, start: 0, drive: { offset: 0.98, tones } });
  assert.ok(statistics.converged);
  assertClose(statistics.decayRate, 25.4935830237, 1e-9);
});

Deno.test("each level under two tones has more cycles, even if the last had more than it needed", () => {
  // The cheapest first section is all 69 cycles of one slow period.
  const tones = [{ amplitude: 0.02, omega: 39.7 }, { amplitude: 0.1, omega: 39.7 / 69.0071234567 }];
  const problem = reduce(
    parseProblem({ noise: 0.0013, start: 0, drive: { offset: 0.93, tones } }),
    1e3,
  );
  const coarse = sampleOf(problem, 2.5e-9, 0);
  const fine = sampleOf(problem, 8e-11, 1, coarse);
  assert.equal(coarse.cycles!.starts.length, 69);
  assert.ok(fine.cycles!.starts.length > 69);
});

Deno.test("the tube's long steps under a slow tone keep the digits of the decay rate", () => {
  const drive = { offset: 1.13, tones: [{ amplitude: 0.1, omega: 0.1 }] };
  // From steps that are all shorter than the survivors' relaxation.
  assertClose(passageStatistics({ noise: 1e-3, start: 0, drive }).decayRate, 9.0779221849, 1e-10);
});

Deno.test("paths that outlive a recording are warned of, with their share", () => {
  const t = Array.from({ length: 21 }, (_, i) => i / 20);
  const table = { t, value: t.map(() => 0) };
  const warningsAt = (offset: number) =>
    passageStatistics({ leak: 0, noise: 0.5, drive: { offset, table } }).warnings;
  // The inverse Gaussian has P(1) = 1/2 − e²·Φ(−2) = 0.332.
  assert.match(warningsAt(1).join(), /ends while a share of 0.33 of the paths is left/);
  assert.deepEqual(warningsAt(10), []);
});

Deno.test("a bound that is all but never reached leaves no probability over 1, and no silent NaN", () => {
  const decision = { leak: 0, noise: 0.5 };
  assert.ok(passageStatistics({ ...decision, drive: -20, lower: -1 }).lowerProbability! <= 1);
  const { lowerMean, warnings } = passageStatistics({ ...decision, drive: 1, lower: -400 });
  assert.ok(Number.isNaN(lowerMean));
  assert.match(warnings.join(), /its mean time is not known/);
});
