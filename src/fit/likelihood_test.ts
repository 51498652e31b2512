import { assert } from "../deps/assert.ts";
import { parseProblem } from "../model/problem.ts";
import { simulateSpikes } from "../simulation/simulate.ts";
import { type Account, periodOf } from "./account.ts";
import { climb } from "./climb.ts";
import { densityCurves } from "./curves.ts";
import { lockedOmegas } from "./first_guess.ts";
import { fit } from "./fit.ts";
import { Landscape } from "./landscape.ts";
import { Likelihood } from "./likelihood.ts";
import {
  endedWaits,
  gridStepOf,
  momentsOf,
  type Observations,
  observe,
  onGrid,
} from "./observations.ts";
import { rescale } from "./rescaled.ts";
import { Runner } from "./runner.ts";

const near = (found: number, wanted: number, tol: number) =>
  assert.ok(Math.abs(found - wanted) <= tol, `${found} is not within ${tol} of ${wanted}`);
const drifting = (drive: number, noise: number) => parseProblem({ leak: 0, drive, noise });
const inverseGaussian = (t: number, drift: number, noise: number) =>
  Math.exp(-((1 - drift * t) ** 2) / (4 * noise * t)) / Math.sqrt(4 * Math.PI * noise * t ** 3);

function logLikelihood(observations: Observations, account: Account) {
  const terms = new Likelihood(observations).terms(account);
  return observations.waits.reduce((sum, { weight }, i) => sum + weight * terms[i], 0);
}

function integral(f: (t: number) => number, from: number, to: number) {
  let sum = 0;
  for (let i = 0.5; i < 20000; i++) sum += f(from + (to - from) * i / 20000);
  return sum * (to - from) / 20000;
}

Deno.test("times, survivors, bins and grids have the inverse Gaussian's likelihood", () => {
  const account = { problem: drifting(1, 0.2), tau: 10, delay: 3 };
  const g = (t: number) => t > 3 ? inverseGaussian((t - 3) / 10, 1, 0.2) / 10 : 0;
  const times = observe({ kind: "times", times: [3.2, 9, NaN], paths: 4, tMax: 20 });
  const left = 1 - integral(g, 0, 20);
  near(logLikelihood(times, account), Math.log(g(3.2) * g(9) * left ** 2), 1e-6);

  const bins = observe({ kind: "histogram", edges: [7, 9, 20], counts: [2, 3], paths: 6 });
  const [first, second] = [integral(g, 7, 9), integral(g, 9, 20)];
  near(
    logLikelihood(bins, account),
    Math.log(first ** 2 * second ** 3 * (1 - first - second)),
    1e-6,
  );

  const train = onGrid(observe({ kind: "spikes", times: [2, 8], reset: 0 }), 2);
  const blurred = integral((t) => g(t) * (1 - Math.abs(t - 6) / 2) / 2, 4, 8);
  near(logLikelihood(train, { ...account, refractory: 3 }), Math.log(blurred), 1e-5);
});

Deno.test("a time on a grid covers as many levels as its likelihood says", () => {
  const account = { problem: drifting(1, 0.05) };
  const times = [0.5, 1, 1.75, 3];
  for (const data of [{ kind: "times", times }, { kind: "spikes", times, reset: 0 }] as const) {
    const observations = onGrid(observe(data), 0.25);
    const terms = new Likelihood(observations).terms(account);
    rescale(observations, account).forEach(({ span }, i) =>
      near(span!, 0.25 * Math.exp(terms[i]), 5e-4)
    );
  }
});

Deno.test("a time before the delay is impossible unless it may be a lapse", () => {
  const times = observe({ kind: "times", times: [], lowerTimes: [0.1] });
  const account = { problem: parseProblem({ leak: 0, noise: 0.5, lower: -1 }), delay: 0.2 };
  assert.equal(logLikelihood(times, account), -Infinity);
  near(
    logLikelihood(times, { ...account, lapse: { share: 0.02, tMax: 2 } }),
    Math.log(0.005),
    1e-12,
  );
});

Deno.test("interpolating over the phase agrees with a solve for each interval", async () => {
  const drive = { offset: 0.5, tones: [{ amplitude: 0.707, omega: 1, phase: 1 }] };
  const problem = parseProblem({ noise: 0.045, start: 0, drive });
  const { times } = await simulateSpikes(problem, { reset: 0, refractory: 0.2, tMax: 2500 });
  const all = observe({ kind: "spikes", times, reset: 0 });
  const account = { problem, refractory: 0.2 };
  const terms = new Likelihood(all).terms(account);
  for (let i = 0; i < all.waits.length; i += 30) {
    near(terms[i], logLikelihood({ ...all, waits: [all.waits[i]] }, account), 1e-3);
  }
  const levels = rescale(all, account).map(({ level }) => level);
  near(levels.reduce((a, b) => a + b) / levels.length, 0.5, 1 / Math.sqrt(levels.length));
});

Deno.test("the maximum and its errors are the inverse Gaussian's closed forms", async () => {
  const { times } = await simulateSpikes(drifting(1, 0.2), { reset: 0, tMax: 500 });
  const observations = observe({ kind: "spikes", times, reset: 0 });
  assert.equal(gridStepOf([observations]), 0);
  const { count, mean } = momentsOf(observations.waits);
  const noise = endedWaits(observations)
    .reduce((sum, { length }) => sum + 1 / length - 1 / mean, 0) / count / 2;
  const { estimates, standardErrors, converged } = await fit({
    parameters: { drive: { start: 2 }, noise: { min: 0.001, start: 0.05 } },
    problem: ({ drive, noise }) => drifting(drive, noise),
  }, { kind: "spikes", times, reset: 0 });
  assert.ok(converged);
  near(estimates.drive, 1 / mean, 1e-4);
  near(estimates.noise, noise, 1e-4);
  near(standardErrors.drive / Math.sqrt(2 * noise / mean / count), 1, 0.02);
  near(standardErrors.noise / (noise * Math.sqrt(2 / count)), 1, 0.02);
});

Deno.test("the period is that of all that runs on through a spike", () => {
  const periodWith = (parts: object) => periodOf(parseProblem({ noise: 1, start: 0, ...parts }));
  const decays = [{ amplitude: 1, rate: 1 }];
  assert.equal(periodWith({ threshold: { offset: 1, decays } }), 0);
  assert.equal(periodWith({ drive: { decays } }), undefined);
  assert.equal(periodWith({ drive: { table: { t: [0, 1], value: [0, 1] } } }), undefined);
  // The headroom of this one is constant.
  assert.equal(periodWith({ leak: 0, threshold: { offset: 1, slope: 1 } }), undefined);
  near(periodWith({ drive: { tones: [{ amplitude: 1, omega: -2 }] } })!, Math.PI, 1e-12);
});

Deno.test("a weak tone is found in the intervals of a regular train", async () => {
  const drive = { offset: 1.4, tones: [{ amplitude: 0.04, omega: 3.9 }] };
  const { times } = await simulateSpikes({ noise: 3e-4, start: 0, drive }, { reset: 0, tMax: 250 });
  const { waits } = observe({ kind: "spikes", times, reset: 0 });
  const { mean } = momentsOf(waits);
  const swings = waits.map(({ length }) => length - mean);
  const omegas = lockedOmegas(Array.from(times.slice(1)), mean, undefined, swings);
  assert.ok(omegas.some((omega) => Math.abs(omega - 3.9) < 0.005), `${omegas}`);
});

Deno.test("small errors of interpolation do not add up over a train", async () => {
  const drive = { offset: 1.4, tones: [{ amplitude: 0.141, omega: 1, phase: 1 }] };
  const problem = parseProblem({ noise: 0.045, start: 0, drive });
  const { times } = await simulateSpikes(problem, { reset: 0, tMax: 1200 });
  const all = observe({ kind: "spikes", times, reset: 0 });
  const terms = new Likelihood(all).terms({ problem });
  let error = 0;
  for (let i = 0; i < all.waits.length; i += 10) {
    error += 10 *
      Math.abs(terms[i] - logLikelihood({ ...all, waits: [all.waits[i]] }, { problem }));
  }
  assert.ok(error < 0.01, `${error}`);
});

Deno.test("the sketch of a train is the inverse Gaussian without a leak, and near the law with one", async () => {
  const spikes = [0, 0.05, 0.35, 1.35, 5.35, 35.35];
  const plain = observe({ kind: "spikes", times: spikes, reset: 0 });
  const terms = new Likelihood(plain, "sketch").terms({ problem: drifting(1, 0.2) });
  // The hazard is exact and its integral is coarse. The far tails count as strays.
  [0.3, 1, 4].forEach((t, i) => near(terms[i + 1], Math.log(inverseGaussian(t, 1, 0.2)), t / 15));
  assert.ok(terms.every(Number.isFinite));

  const driven = (amplitude: number) =>
    parseProblem({
      noise: 0.045,
      start: 0,
      drive: { offset: 0.5, tones: [{ amplitude, omega: 1 }] },
    });
  const { times } = await simulateSpikes(driven(0.707), { reset: 0, tMax: 200 });
  const all = observe({ kind: "spikes", times, reset: 0 });
  const sketchAt = (amplitude: number) =>
    new Likelihood(all, "sketch").terms({ problem: driven(amplitude) });
  const [sketch, exact] = [sketchAt(0.707), new Likelihood(all).terms({ problem: driven(0.707) })];
  near(sketch.reduce((sum, term, i) => sum + Math.abs(term - exact[i]), 0) / exact.length, 0, 0.15);
  // Narrow pulses over long waits must leave it smooth, or no climb gets across.
  const slopeOver = (step: number) => {
    const [before, after] = [sketchAt(2.5 - step), sketchAt(2.5 + step)];
    return after.reduce((sum, term, i) => sum + term - before[i], 0) / step;
  };
  near(slopeOver(1e-6) / slopeOver(1e-2), 1, 0.1);
});

const censored = {
  observations: observe({
    kind: "times",
    times: Array.from({ length: 100 }, (_, i) => 0.3 + i / 100),
    paths: 130,
    tMax: 1.3,
  }),
  account: ([drive]: readonly number[]) => ({ problem: drifting(drive, 0.2) }),
};

Deno.test("a climb from far outside the limits ends within them", async () => {
  const landscape = new Landscape([{ start: 9, min: 0, max: 0.5, scale: 0.1 }], [censored]);
  const { point } = await new Runner(1).run(
    landscape,
    climb(landscape, [9], { level: "rough", enough: 0.05 }),
  );
  assert.deepEqual(point, [0.5]);
});

Deno.test("a plotted histogram ends where watching did", () => {
  const [{ edges, observed }] = densityCurves([censored], [1]);
  assert.ok(edges.at(-1)! <= 1.3 && observed.at(-1)! > 0.6, `${edges} ${observed}`);
});
