import { assert } from "../deps/assert.ts";
import { randomStream } from "../numerics/random.ts";
import { simulateSpikes } from "../simulation/simulate.ts";
import { slow } from "../testing/slow.ts";
import { meanAndVariation } from "./censored_moments.ts";
import { fit } from "./fit.ts";
import { chiSquareTail } from "./goodness.ts";
import type { FitModel } from "./model.ts";
import { observe } from "./observations.ts";

const near = (found: number, wanted: number, tol: number) =>
  assert.ok(Math.abs(found - wanted) <= tol, `${found} is not within ${tol} of ${wanted}`);
const drifting: FitModel = {
  parameters: { drive: { min: 0, max: 5 }, noise: { min: 0.01, max: 2 } },
  problem: ({ drive, noise }) => ({ leak: 0, drive, noise }),
};
const { times: spikes } = await simulateSpikes({ leak: 0, drive: 1, noise: 0.2 }, {
  reset: 0,
  tMax: 400,
});
const intervals = spikes.slice(1).map((t, i) => t - spikes[i]);
const passages = { kind: "times", times: intervals } as const;

Deno.test("profile intervals end where the inverse Gaussian's likelihood has fallen by 1.92", async () => {
  const times = intervals.slice(0, 20);
  const result = await fit(drifting, { kind: "times", times }, { profile: true });
  const best = result.estimates.noise;
  for (const end of result.intervals.noise) {
    near(times.length / 2 * (Math.log(end / best) + best / end - 1), 1.92, 0.03);
  }
  near(result.aic, 4 - 2 * result.logLikelihood, 1e-9);
  near(result.bic, 2 * Math.log(20) - 2 * result.logLikelihood, 1e-9);
});

Deno.test("a parameter at its limit, an idle one and a redundant set are named", async () => {
  const { parameters } = drifting;
  const capped = await fit({
    ...drifting,
    parameters: { ...parameters, drive: { min: 0, max: 0.8 }, idle: { start: 1 } },
  }, passages);
  assert.deepEqual([capped.atLimit, capped.unidentified], [["drive"], ["idle"]]);
  assert.deepEqual([capped.estimates.drive, capped.standardErrors.drive], [0.8, NaN]);
  assert.ok(capped.converged && capped.standardErrors.noise > 0);

  const scaled = await fit({
    parameters: { ...parameters, threshold: { min: 0.5, max: 2 } },
    problem: (values) => ({ leak: 0, noise: 1, ...values }),
  }, passages);
  assert.deepEqual(scaled.unidentified, ["drive", "noise", "threshold"]);
  near(scaled.logLikelihood, (await fit(drifting, passages)).logLikelihood, 0.01);
});

Deno.test("the errors on a narrow, bent ridge are those of its very top", async () => {
  const plain = await fit(drifting, passages);
  const relative = (name: string) => plain.standardErrors[name] / plain.estimates[name];
  const { estimates, standardErrors, converged, warnings } = await fit({
    parameters: { a: { min: 0, max: 4 }, b: { min: 0, max: 4 } },
    problem: ({ a, b }) => ({ leak: 0, drive: a * b, noise: 0.2 * a * b ** 1.15 }),
  }, passages);
  const wanted = Math.hypot(relative("drive"), relative("noise")) / 0.15;
  assert.ok(converged);
  near(standardErrors.b / estimates.b / wanted, 1, 0.03);
  assert.match(warnings.join(), /standard errors are rough/);
});

Deno.test("the same intervals pass in their own order, and are rejected in one that correlates", async () => {
  assert.ok((await fit(drifting, { kind: "spikes", times: spikes, reset: 0 })).goodness.passed);
  const paired = intervals.map((_, i) => intervals.slice(i - i % 6, i - i % 6 + 6).sort()[i % 6]);
  let now = 1;
  const { goodness } = await fit(drifting, {
    kind: "spikes",
    times: paired.map((x) => now += x),
    reset: 0,
  });
  assert.ok(
    !goodness.passed && goodness.aspects.correlation! < 1e-3 && goodness.aspects.shape! > 0.01,
  );

  const { uniform } = randomStream(1);
  const flat = await fit(drifting, { kind: "times", times: intervals.map(() => 0.2 + uniform()) });
  assert.ok(flat.goodness.aspects.shape! < 1e-6);
  near(chiSquareTail(7.8147, 3), 0.05, 1e-5);
  near(chiSquareTail(13.2767, 4), 0.01, 1e-5);
});

Deno.test("a coarse grid and a histogram give the estimates of the exact times", async () => {
  const { estimates, standardErrors } = await fit(drifting, passages);
  const edges = Array.from({ length: 8 }, (_, i) => 0.25 + i / 4);
  const counts = edges.slice(1).map((to, i) =>
    intervals.filter((t) => t >= edges[i] && t < to).length
  );
  for (
    const data of [
      { kind: "times", times: intervals.map((t) => Math.round(8 * t) / 8) },
      { kind: "histogram", edges, counts, paths: intervals.length },
    ] as const
  ) {
    const coarse = await fit(drifting, data);
    near(coarse.estimates.noise, estimates.noise, standardErrors.noise);
    near(coarse.estimates.drive, estimates.drive, standardErrors.drive);
    assert.ok(coarse.goodness.passed);
  }
});

Deno.test("spike times that were rounded pass, though rounding correlates their intervals", async () => {
  const { times } = await simulateSpikes({ leak: 0, drive: 1, noise: 0.02 }, {
    reset: 0,
    tMax: 1500,
  });
  const rounded = times.map((t) => Math.round(4 * t) / 4);
  const { goodness } = await fit(drifting, { kind: "spikes", times: rounded, reset: 0 });
  assert.ok(goodness.serialCorrelation! < -0.07 && goodness.passed, JSON.stringify(goodness));
});

Deno.test("trials give each row its problem, and the delay stays under the first time", async () => {
  // Doubling the drift and the noise halves every time.
  const speed = intervals.map((_, i) => 1 + i % 2);
  const { estimates, standardErrors } = await fit({
    parameters: { ...drifting.parameters, delay: { min: 0, max: 2 } },
    problem: ({ drive, noise }, { speed }) => ({
      leak: 0,
      drive: drive * speed,
      noise: noise * speed,
    }),
    delay: ({ delay }) => delay,
  }, { kind: "trials", times: intervals.map((t, i) => 0.4 + t / speed[i]), columns: { speed } });
  for (const [name, value] of Object.entries({ drive: 1, noise: 0.2, delay: 0.4 })) {
    near(estimates[name], value, 3 * standardErrors[name]);
  }
  await assert.rejects(fit({ ...drifting, delay: 0.5 }, passages), /is not after the delay, 0.5/);
});

Deno.test("a fit reports progress and can be cancelled", async () => {
  const controller = new AbortController();
  const onProgress = () => controller.abort(new Error("enough"));
  await assert.rejects(
    fit(drifting, passages, { signal: controller.signal, onProgress }),
    /enough/,
  );
});

Deno.test("survivors that were left out, and a delay without effect, are warned of", async () => {
  const times = intervals.filter((t) => t < 1.2);
  const cut = await fit(drifting, { kind: "times", times });
  assert.match(cut.warnings.join(), /outlast the longest time.*--paths/);
  const whole = await fit(drifting, { kind: "times", times, paths: intervals.length, tMax: 1.2 });
  assert.deepEqual([whole.warnings, (await fit(drifting, passages)).warnings], [[], []]);

  const late = await fit({ ...drifting, delay: 0.1 }, { kind: "spikes", times: spikes, reset: 0 });
  assert.match(late.warnings.join(), /delay has no effect.*refractory/);
});

const early = {
  kind: "times",
  times: intervals.filter((t) => t < 0.4),
  paths: intervals.length,
  tMax: 0.4,
} as const;

Deno.test("the first guess allows for survivors", () => {
  assert.ok(early.times.length < 0.13 * early.paths);
  const { mean, variation } = meanAndVariation(observe(early), 0);
  near(Math.log(mean), 0, 0.6);
  near(Math.log(variation / Math.sqrt(0.4)), 0, 0.9);
});

slow.test("a start at which every passage is all but impossible still leads to the maximum", async () => {
  for (const leak of [0, 1]) {
    const from = (drive: number, noise: number) =>
      fit({
        parameters: { drive: { start: drive }, noise: { start: noise, min: 0.001 } },
        problem: (values) => ({ leak, start: 0, noise: 1, ...values }),
      }, early);
    const [far, close] = [await from(0.25, 0.005), await from(1, 0.2)];
    assert.deepEqual([far.converged, far.unidentified], [true, []]);
    near(far.logLikelihood, close.logLikelihood, 0.01);
  }
});

Deno.test("a fit in which no parameter has an effect has not converged", async () => {
  const { converged, warnings } = await fit({
    parameters: { idle: { start: 1 } },
    problem: () => ({ leak: 0, drive: 1, noise: 0.2 }),
  }, passages);
  assert.equal(converged, false);
  assert.match(warnings.join(), /no free parameter changes the likelihood/);
});

slow.test("times in another unit than the model's do not converge, and the unit is named", async () => {
  const cases = [[1000, 3, "later"], [1000, 5000, "later"], [0.001, 3, "earlier"]] as const;
  for (const [factor, tMax, side] of cases) {
    const { converged, warnings } = await fit({
      parameters: { drive: { min: 0.5, max: 2 } },
      problem: ({ drive }) => ({ leak: 0, drive, noise: 0.2 }),
      lapse: { share: 0.02, tMax },
    }, { kind: "times", times: intervals.slice(0, 50).map((t) => factor * t) });
    assert.equal(converged, false);
    assert.match(warnings.join(), new RegExp(`far ${side} .*unit of time`));
  }
});

slow.test("a regular neuron on a coarse grid is not rejected, and is told what was not tested", async () => {
  const { normal } = randomStream(3);
  for (const [deviation, aspects] of [[0.3, 1], [0.45, 3]]) {
    // So regular an inverse Gaussian is as good as normal.
    let now = 0;
    const times = Array.from(
      { length: 5000 },
      () => Math.round(now += 40.3 + deviation * normal()),
    );
    const { goodness, warnings, estimates, standardErrors } = await fit({
      parameters: { mean: { min: 40, max: 41 }, spread: { min: 0.2, max: 1 } },
      problem: ({ mean, spread }) => ({
        leak: 0,
        drive: 1 / mean,
        noise: spread ** 2 / mean ** 3 / 2,
      }),
    }, { kind: "spikes", times, reset: 0 });
    assert.ok(goodness.passed, JSON.stringify(goodness));
    assert.equal(Object.keys(goodness.aspects).length, aspects);
    assert.equal(/are not tested/.test(warnings.join()), aspects === 1);
    near(estimates.spread, deviation, 3 * standardErrors.spread);
  }
});

slow.test("profile intervals are not asked for where they are given", async () => {
  const model: FitModel = {
    ...drifting,
    parameters: { drive: { min: 0.4, max: 1.2 }, noise: { min: 0.01, max: 2 } },
  };
  const data = { kind: "times", times: intervals.slice(0, 10) } as const;
  assert.match((await fit(model, data)).warnings.join(), /ask for profile/);
  assert.match((await fit(model, data, { profile: true })).warnings.join(), /go by the profile/);
});
