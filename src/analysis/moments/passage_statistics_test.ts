import { REFERENCE_MEAN_TIMES } from "../../../golden/reference/mod.ts";
import { assert } from "../../deps/assert.ts";
import { InputError, UnsupportedError } from "../../model/errors.ts";
import { fromBarrierRange, preset } from "../../model/presets.ts";
import type { Problem } from "../../model/problem.ts";
import { assertClose } from "../../testing/assert_close.ts";
import { passageStatistics } from "./passage_statistics.ts";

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

Deno.test("what cannot be known is reported as such", () => {
  // About 1e-13 of the paths outlast the pulse, and then wait for 1e21.
  const table = { t: [4, 4], value: [1.5, 0] };
  const trapped = passageStatistics({ noise: 0.01, start: 0, drive: { table } });
  assert.ok(!trapped.converged && trapped.errorEstimate > 1e-3);
  assert.match(trapped.warnings[0], /tolerance/);

  const drive = { offset: 1.5, tones: [{ amplitude: 0.7, omega: 1 }] };
  const sharp = passageStatistics({ noise: 1e-8, start: 0, drive });
  assert.ok(!sharp.converged && Number.isNaN(sharp.decayRate) && sharp.errorEstimate < 1e-8);
  const { mean: t } = sharp;
  assertClose(1.5 + 0.35 * (Math.cos(t) + Math.sin(t)) - 1.85 * Math.exp(-t), 1, 1e-7);
});

Deno.test("passageStatistics refuses what has no answer", () => {
  assert.throws(() => passageStatistics({ noise: 0.1, drive: { slope: 0.1 } }), /repeats/);
  for (const noise of [1 / 1500, 1e-20]) assert.throws(() => constant(0, noise), UnsupportedError);
  assert.throws(() => passageStatistics({ noise: 0.1 }, { tol: 0 }), InputError);
});
