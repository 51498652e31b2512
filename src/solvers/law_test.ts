import { REFERENCE_LOG_DENSITIES } from "../../golden/reference/mod.ts";
import { assert } from "../deps/assert.ts";
import { InputError, UnsupportedError } from "../model/errors.ts";
import { preset } from "../model/presets.ts";
import { assertClose } from "../testing/assert_close.ts";
import { passageLaw } from "./law.ts";
import { methodsOfKind, solve } from "./methods.ts";

const FAST = preset("paper-fast");

for (const method of methodsOfKind("deterministic")) {
  Deno.test(`${method} gives named times in their order, with repeats and 0`, async () => {
    const grid = await solve(FAST, { method, tMax: 200, step: 0.25 });
    const at = [200, 0.25, 0, 7.5, 0.25];
    const named = await solve(FAST, { method, at });
    assert.deepEqual([[...named.t], named.converged, named.warnings], [at, true, []]);
    for (const curve of ["density", "survival", "rate"] as const) {
      at.forEach((t, i) => assertClose(named[curve][i], grid[curve][4 * t], 1e-7, curve));
    }
    const start = await solve(FAST, { method, at: [0], log: true });
    assert.deepEqual(start.warnings, []);
    const row = [start.density, start.survival, start.logDensity!, start.logSurvival!];
    assert.deepEqual([row.map(([value]) => value), start.converged], [[0, 1, -Infinity, 0], true]);
  });

  Deno.test(`a logarithm by ${method} is right to its estimate, or is said to be missing`, async () => {
    const cases = Map.groupBy(REFERENCE_LOG_DENSITIES, ({ noise, offset }) => `${noise} ${offset}`);
    for (const rows of cases.values()) {
      const problem = { noise: rows[0].noise, drive: rows[0].offset, start: 0 };
      const result = await solve(problem, { method, at: rows.map(({ t }) => t), log: true });
      const logs = [...result.logDensity!];
      assert.ok(result.errorEstimate <= 1e-6 && logs.filter(Number.isFinite).length > 2);
      // The reference has nine decimals.
      logs.forEach((log, i) =>
        assert.ok(!(Math.abs(log - rows[i].log_density) > result.errorEstimate + 1e-9))
      );
      const isMissing = logs.some(Number.isNaN);
      assert.equal(result.warnings.some((warning) => warning.startsWith("logDensity")), isMissing);
      assert.ok(!(isMissing && result.converged));
    }
  });

  Deno.test(`the law by ${method} is as good between grid times as it says`, async () => {
    const law = await passageLaw(FAST, { method, tMax: 1000, tol: 1e-7 });
    const at = Array.from({ length: 300 }, (_, i) => 1000 * ((i + 1) / 300) ** 3);
    const truth = await solve(FAST, { at, tol: 1e-12 });
    const peak = Math.max(...truth.density);
    assert.deepEqual([law.converged, law.warnings, law.method], [true, [], method]);
    at.forEach((t, i) => {
      assert.ok(Math.abs(law.density(t) - truth.density[i]) <= law.errorEstimate * peak);
      assert.ok(Math.abs(law.survival(t) - truth.survival[i]) <= law.errorEstimate);
      if (t > 1) assertClose(law.rate(t), truth.rate[i], 1e-5);
    });
    assert.deepEqual([law.density(-1), law.survival(-1), law.lowerDensity(3)], [0, 1, 0]);
    assert.throws(() => law.density(1001), /up to the law's tMax, 1000/);
    assert.throws(() => law.density(NaN), InputError);
    assert.throws(() => law.logDensity(1), /log: true/);
  });

  Deno.test(`the law by ${method} has logarithms long after P has underflowed`, async () => {
    // With the threshold at the mean, g and P have closed forms.
    const [noise, tMax] = [0.1, 1000];
    const law = await passageLaw({ noise, start: 0, drive: 1 }, { method, tMax, log: true });
    assert.ok(law.converged);
    for (const t of [0.3, 1.234, 17.7, 900.5]) {
      const logZ = -t - Math.log(-2 * noise * Math.expm1(-2 * t)) / 2;
      const logErfSlope = Math.log(2 / Math.sqrt(Math.PI)) - Math.exp(2 * logZ);
      const logDensity = logErfSlope + logZ - Math.log(-Math.expm1(-2 * t));
      assert.ok(Math.abs(law.logDensity(t) - logDensity) <= 1e-6, `ln g(${t})`);
      if (t > 10) assert.ok(Math.abs(law.logSurvival(t) - logDensity) <= 1e-6, `ln P(${t})`);
    }
    assert.deepEqual([law.logDensity(0), law.logLowerDensity(1)], [-Infinity, -Infinity]);
  });
}

Deno.test("a formula serves named times, and what a method cannot serve it refuses", async () => {
  const method = "erf-rate";
  const grid = await solve(FAST, { method, tMax: 50, step: 10 });
  const { density } = await solve(FAST, { method, at: [50, 10] });
  [5, 1].forEach((row, i) => assertClose(density[i], grid.density[row], 1e-12));
  await assert.rejects(solve(FAST, { method, log: true }), UnsupportedError);
  await assert.rejects(solve(FAST, { method: "langevin", log: true }), UnsupportedError);
  await assert.rejects(solve(FAST, { method: "langevin", at: [1] }), UnsupportedError);
  await assert.rejects(passageLaw(FAST, { method: "langevin" }), /volterra, fokker-planck/);
});

Deno.test("bad times and options are named", async () => {
  const bad: [object, RegExp][] = [
    [{ at: [1, -1] }, /at\[1\] is -1/],
    [{ at: [NaN] }, /at\[0\] is NaN/],
    [{ at: [] }, /number of times in at is 0/],
    [{ at: 3 }, /list of times/],
    [{ at: [1], step: 1 }, /at and step/],
    [{ log: "yes" }, /true or false/],
  ];
  for (const [options, message] of bad) await assert.rejects(solve(FAST, options), message);
});

Deno.test("a time that is out of reach leaves the earlier ones their logarithms", async () => {
  const noiseScale = { decays: [{ amplitude: 1, rate: 1 }] };
  const problem = { leak: 0, noise: 0.5, noiseScale };
  const { logDensity, converged } = await solve(problem, { at: [5000, 1], log: true });
  // This is Lévy's density on the clock 1 − e^(−t).
  const clock = -Math.expm1(-1);
  const exact = -1 - 1 / (2 * clock) - Math.log(2 * Math.PI * clock ** 3) / 2;
  assert.ok(!converged && Number.isNaN(logDensity![0]));
  assert.ok(Math.abs(logDensity![1] - exact) < 1e-6);
});
