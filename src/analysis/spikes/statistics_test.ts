import { REFERENCE_MEAN_TIMES } from "../../../golden/reference/mod.ts";
import { assert } from "../../deps/assert.ts";
import { InputError, UnsupportedError } from "../../model/errors.ts";
import { fromBarrierRange, preset } from "../../model/presets.ts";
import { integral } from "../../numerics/quadrature.ts";
import { assertClose } from "../../testing/assert_close.ts";
import { logErfRate } from "../../equations/erf_rate.ts";
import { lowestMode } from "../../theory/frozen_rate.ts";
import { densityError } from "./readout.ts";
import { type SpikeStatistics, spikeStatistics } from "./statistics.ts";
import { slow } from "../../testing/slow.ts";

const tone = { offset: 1.1, tones: [{ amplitude: 0.5, omega: 2, phase: 1 }] };
const square = (high: number, low: number, period: number) => ({
  table: { t: [0, period / 2, period / 2, period], value: [high, high, low, low], period },
});

function gridMoment({ interval, intervalDensity }: SpikeStatistics, power: number) {
  return intervalDensity.reduce((sum, g, i) => sum + g * interval[i] ** power * interval[1], 0);
}

function distance(a: SpikeStatistics, b: SpikeStatistics) {
  return Math.max(
    Math.abs(a.firingRate / b.firingRate - 1),
    Math.abs(a.cv / b.cv - 1),
    Math.abs(a.vectorStrength! - b.vectorStrength!),
    densityError(a.phaseDensity, b.phaseDensity),
    densityError(a.intervalDensity, b.intervalDensity),
  );
}

Deno.test("a constant drive gives the published rate, mean and variance", async () => {
  const nest = await spikeStatistics({ noise: 1 / 300, drive: 1 }, {
    reset: 0,
    refractory: 0.2,
    tol: 1e-10,
  });
  assertClose(100 * nest.firingRate, 27.1095934379, 1e-10);
  assert.deepEqual([nest.converged, nest.period, nest.vectorStrength], [true, null, null]);
  const oeis = await spikeStatistics({ noise: 1 }, { tol: 1e-10 });
  assertClose(oeis.meanInterval, 2.093406649678322, 1e-10);
  assertClose((oeis.cv * oeis.meanInterval) ** 2, 5.842027802419041, 1e-10);
});

slow.test("the error estimate covers the distance from Siegert's mean", async () => {
  for (const { offset, noise, start, mean_time } of REFERENCE_MEAN_TIMES) {
    const result = await spikeStatistics({ noise, drive: offset }, { reset: start });
    assert.ok(result.converged);
    assertClose(result.meanInterval, mean_time, result.errorEstimate);
  }
});

slow.test("behind a barrier of 40 the train is Poisson at the lowest eigenvalue", async () => {
  const { firingRate, cv } = await spikeStatistics(fromBarrierRange({ low: 40, high: 40 }));
  assertClose(firingRate, Math.exp(lowestMode(40).logRate), 1e-6);
  assertClose(cv, 1, 1e-6);
});

Deno.test("the computed spikes leave no density at the threshold", async () => {
  // The density of x is that of a free path, less a Gaussian from the threshold for each past spike,
  // plus one from the reset. It vanishes at the threshold only with the right rate, which comes from
  // the waits and is no part of the equation for the phases.
  const [noise, reset, refractory, omega] = [0.1, -0.2, 0.3, 2];
  const result = await spikeStatistics({ noise, drive: tone }, { reset, refractory, phases: 64 });
  const { phase, phaseDensity, firingRate } = result;
  const harmonics = Array.from(
    { length: 32 },
    (_, k) =>
      [Math.cos, Math.sin].map((f) =>
        phaseDensity.reduce((sum, p, i) => sum + p * f(k * phase[i]), 0) * phase[1] * (k ? 2 : 1)
      ),
  );
  const rate = (t: number) =>
    firingRate *
    harmonics.reduce(
      (s, [a, b], k) => s + a * Math.cos(k * omega * t) + b * Math.sin(k * omega * t),
      0,
    );
  const orbit = (t: number) =>
    1.1 + 0.5 * Math.cos(omega * t + 1 - Math.atan(omega)) / Math.sqrt(5);
  const atThreshold = (x: number, lag: number, t: number) => {
    const variance = -noise * Math.expm1(-2 * lag);
    const mean = orbit(t) + (lag < Infinity ? (x - orbit(t - lag)) * Math.exp(-lag) : 0);
    return Math.exp(-((1 - mean) ** 2) / (2 * variance)) / Math.sqrt(2 * Math.PI * variance);
  };
  const roots = Array.from({ length: 61 }, (_, i) => i / 10);
  for (const t of [0.2, 1.3, 2.4]) {
    const free = atThreshold(0, Infinity, t);
    const removed = integral(roots, 12, (w) => {
      const lag = w * w;
      return 2 * w * (rate(t - lag) * atThreshold(1, lag, t) -
        rate(t - lag - refractory) * atThreshold(reset, lag, t));
    }) + free * integral([t - 36 - refractory, t - 36], 12, rate);
    assertClose(removed, free, 1e-6);
  }
});

slow.test("the chain for broken drives agrees with the way for tones within its estimate", async () => {
  const options = {
    reset: 0,
    refractory: 0.3,
    tol: 1e-2,
    intervalMax: 4,
    step: 0.25,
    phases: 16,
  };
  const table = { t: [0.4], value: [0], period: Math.PI };
  const smooth = await spikeStatistics({ noise: 0.1, drive: tone }, { ...options, tol: 1e-6 });
  const broken = await spikeStatistics({ noise: 0.1, drive: { ...tone, table } }, options);
  assert.ok(broken.converged && distance(broken, smooth) <= broken.errorEstimate);
});

slow.test("a table too dense for its densities still gives its scalars, with their own estimate", async () => {
  const t = Array.from({ length: 32 }, (_, i) => i / 2);
  const table = { t, value: t.map((t) => 0.3 * Math.cos(Math.PI * t / 8)), period: 16 };
  const problem = { noise: 0.1, drive: { offset: 1.7, table } };
  const restart = { reset: 0, refractory: 0.3 };
  const all = await spikeStatistics(problem, { ...restart, intervalMax: 2, step: 0.5 });
  assert.ok(!all.converged && all.scalarErrorEstimate < 1e-6);
  assert.match(all.warnings.join(), /only the densities/);
  // Straight lines between samples damp a tone by sinc², and add harmonics from the 31st on.
  const amplitude = 0.3 * (Math.sin(Math.PI / 32) / (Math.PI / 32)) ** 2;
  const drive = { offset: 1.7, tones: [{ amplitude, omega: Math.PI / 8 }] };
  const smooth = await spikeStatistics({ noise: 0.1, drive }, { ...restart, densities: false });
  assert.ok(smooth.converged && smooth.interval.length + smooth.phase.length === 0);
  assertClose(all.firingRate, smooth.firingRate, 1e-5);
  assertClose(all.vectorStrength!, smooth.vectorStrength!, 1e-4);
});

slow.test("a very rare and a very regular neuron have their rates", async () => {
  const rare = await spikeStatistics({ noise: 1 / 18, drive: -10 / 3 }, { reset: 0 });
  assertClose(100 * rare.firingRate, 2.939723160682e-71, 1e-11);
  const problem = { noise: (1e-4 / 15) ** 2 / 2, drive: 2 };
  const regular = await spikeStatistics(problem, { reset: 0, refractory: 0.2, densities: false });
  assertClose(100 * regular.firingRate, 111.9636294863, 1e-11);
  assert.ok(rare.converged && regular.converged);
});

Deno.test("a tone too weak to matter leaves Siegert's moments, however long the tail", async () => {
  for (const [offset, noise] of [[0.5, 0.05], [-10 / 3, 1 / 18], [2, 1e-3]]) {
    const options = { reset: 0, refractory: 0.1, densities: false };
    const exact = await spikeStatistics({ noise, drive: offset }, options);
    const drive = { offset, tones: [{ amplitude: 1e-12, omega: 2 }] };
    const { converged, meanInterval, cv, errorEstimate } = await spikeStatistics(
      { noise, drive },
      options,
    );
    assert.ok(converged);
    assertClose(meanInterval, exact.meanInterval, errorEstimate);
    assertClose(cv, exact.cv, errorEstimate);
  }
});

slow.test("two tones on their torus agree with the way over their common period", async () => {
  const problem = (omega: number) => ({
    noise: 0.2,
    drive: { offset: 0.2, tones: [{ amplitude: 0.1, omega: 1 }, { amplitude: 0.1, omega }] },
  });
  const options = { reset: 0, refractory: 0.3, tol: 1e-4, intervalMax: 60, step: 0.5 };
  const [open, closed] = await Promise.all(
    [4 / 3 + 1e-7, 4 / 3].map((omega) => spikeStatistics(problem(omega), options)),
  );
  assert.deepEqual([open.converged, open.period, open.vectorStrength], [true, null, null]);
  assertClose(closed.period!, 6 * Math.PI, 1e-14);
  assertClose(open.firingRate, closed.firingRate, 1e-5);
  assertClose(open.cv, closed.cv, 1e-5);
  assert.ok(densityError(open.intervalDensity, closed.intervalDensity) < 1e-5);
});

Deno.test("the vector strength under two tones is that of the phase density", async () => {
  // The beat of the two has the common period, which is 12 cycles of the slower.
  const tones = [{ amplitude: 0.1, omega: 1.2, phase: 1 }, { amplitude: 0.1, omega: 1.3 }];
  const problem = { noise: 0.3, drive: { offset: 2, tones } };
  const { phase, phaseDensity, vectorStrength, meanPhase, converged } = await spikeStatistics(
    problem,
    { reset: 0, refractory: 0.3, intervalMax: 2, step: 0.5 },
  );
  const mean = (f: (angle: number) => number) =>
    phaseDensity.reduce((sum, p, i) => sum + p * f(phase[i]) * phase[1], 0);
  assert.ok(converged && vectorStrength! > 1e-5);
  assertClose(mean((angle) => Math.cos(angle - meanPhase!)), vectorStrength!, 1e-4);
});

Deno.test("a perfect integrator fires at its mean drive over its gap, whatever the rest", async () => {
  const problem = {
    leak: 0,
    noise: 0.1,
    drive: tone,
    noiseScale: { offset: 1, tones: [{ amplitude: 0.5, omega: 4 }] },
  };
  const { firingRate, converged, errorEstimate } = await spikeStatistics(problem, {
    reset: -1,
    densities: false,
  });
  assert.ok(converged);
  assertClose(firingRate, 1.1 / 2, errorEstimate);
});

Deno.test("a very slow drive fires at the mean of its frozen rates", async () => {
  const { firingRate } = await spikeStatistics(
    { noise: 0.1, drive: { offset: 2, tones: [{ amplitude: 0.3, omega: 1e-3 }] } },
    { reset: 0, tol: 1e-3, densities: false },
  );
  let frozen = 0;
  for (const angle of [1, 3, 5, 7]) {
    const drive = 2 + 0.3 * Math.cos(angle * Math.PI / 8);
    const constant = await spikeStatistics({ noise: 0.1, drive }, { reset: 0, densities: false });
    frozen += constant.firingRate / 4;
  }
  assertClose(firingRate, frozen, 1e-6);
});

Deno.test("the rate approximation is Poisson with a dead time under a constant drive", async () => {
  const rate = Math.exp(logErfRate(5));
  const result = await spikeStatistics({ noise: 0.1 }, { method: "erf-rate", refractory: 7.5 });
  assertClose(result.meanInterval, 7.5 + 1 / rate, 1e-10);
  assertClose(result.cv, 1 / (1 + 7.5 * rate), 1e-10);
  assertClose(
    result.intervalDensity[50],
    rate * Math.exp(rate * (7.5 - result.interval[50])),
    1e-10,
  );
  const exact = await spikeStatistics({ noise: 0.1 }, { refractory: 7.5 });
  assert.ok(result.errorEstimate >= Math.abs(result.firingRate / exact.firingRate - 1));
  assert.ok(result.errorEstimate < 1, `${result.errorEstimate}`);
});

Deno.test("the rate approximation's moments are those of its interval density", async () => {
  const problem = { noise: 1, drive: { tones: [{ amplitude: 0.8, omega: 1 }] } };
  const options = { method: "erf-rate", refractory: 1.525, intervalMax: 40, step: 0.05 } as const;
  const result = await spikeStatistics(problem, options);
  const { meanInterval, cv } = result;
  // The grid is a midpoint rule from the refractory time on, whose error is about step²/24.
  assertClose(gridMoment(result, 0), 1, 2e-4);
  assertClose(gridMoment(result, 1), meanInterval, 2e-4);
  assertClose(gridMoment(result, 2), meanInterval ** 2 * (1 + cv * cv), 2e-4);
  assert.ok(result.warnings.some((warning) => warning.includes("assume")));
});

Deno.test("a tolerance below rounding is reported as not reached", async () => {
  const { converged, warnings } = await spikeStatistics({ noise: 1 }, { tol: 1e-16 });
  assert.equal(converged, false);
  assert.match(warnings.join(), /was not reached/);
});

Deno.test("problems without stationary statistics and bad options are refused", async () => {
  const fast = preset("paper-fast");
  const ramps = { noise: 0.1, drive: { slope: 1 }, threshold: { offset: 1, slope: 1 } };
  const unsupported = [
    [{ noise: 0.1, drive: tone }, {}, /minimum of the potential is 0.6 above/],
    [{ noise: 0.1, drive: square(1, 0, 3) }, {}, /minimum of the potential is at/],
    [{ noise: 0.1, drive: Math.sin }, { reset: 0 }, /does not repeat/],
    [{ noise: 0.1, drive: { table: { t: [0, 1], value: [0, 0.5] } } }, {}, /does not repeat/],
    [ramps, { reset: 0 }, /does not repeat/],
    [{ noise: 0.1, drive: tone }, { reset: 0, method: "erf-rate" }, /needs the minimum/],
    [{ noise: 1e-4 }, {}, /so rare/],
    [{ noise: 0.1, leak: -1, drive: 2 }, { reset: 0 }, /falls silent/],
    [{ noise: 0.1, leak: 0 }, { reset: 0 }, /mean interval is infinite/],
    [{ noise: 0.1, leak: 2 }, { method: "erf-rate" }, /has the leak 2/],
    [fast, { reset: 1 - 1e-9 }, /lower reset/],
  ] as const;
  for (const [problem, options, message] of unsupported) {
    await assert.rejects(spikeStatistics(problem, options), {
      name: UnsupportedError.name,
      message,
    });
  }
  const bad = [{ reset: 1 }, { refractory: -1 }, { tol: 0 }, { intervalMax: 9, step: 1e-9 }, {
    t: 1,
  }];
  for (const options of bad) await assert.rejects(spikeStatistics(fast, options), InputError);
});

Deno.test("the statistics can be cancelled", async () => {
  const controller = new AbortController();
  const options = { signal: controller.signal, onProgress: () => controller.abort() };
  await assert.rejects(spikeStatistics(preset("paper-fast"), options), { name: "AbortError" });
});
