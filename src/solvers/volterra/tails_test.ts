/** The logarithms of the curves, against closed forms and symmetries. */
import { GENERAL_CASES, REFERENCE_LOG_DENSITIES } from "../../../golden/reference/mod.ts";
import { assert } from "../../deps/assert.ts";
import { parseProblem, type Problem } from "../../model/problem.ts";
import { integral } from "../../numerics/quadrature.ts";
import { assertClose } from "../../testing/assert_close.ts";
import { slow } from "../../testing/slow.ts";
import { PassageLaw } from "./passage_law.ts";
import { volterra } from "./volterra.ts";

function assertNear(actual: number, expected: number, label: unknown, tolerance = 1e-6): void {
  assert.ok(Math.abs(actual - expected) <= tolerance, `${actual} for ${expected} at ${label}`);
}

function logLaw(problem: Problem, horizon: number, earliest?: number): PassageLaw {
  return new PassageLaw(parseProblem(problem), { horizon, log: true, earliest });
}

function logInverseGaussian(distance: number, drift: number, noise: number, t: number): number {
  return Math.log(distance / Math.sqrt(4 * Math.PI * noise * t ** 3)) -
    (distance - drift * t) ** 2 / (4 * noise * t);
}

/** ln g at a bound `distance` away, by images early and by sines late. `drift` is towards it. */
function logTwoBounds(distance: number, width: number, drift: number, noise: number, t: number) {
  const clock = Math.PI ** 2 * noise * t / width ** 2;
  let sum = 0;
  if (clock < 1) {
    for (let k = -8; k <= 8; k++) {
      const image = distance + 2 * k * width;
      sum += image / distance * Math.exp((distance ** 2 - image ** 2) / (4 * noise * t));
    }
    return logInverseGaussian(distance, drift, noise, t) + Math.log(sum);
  }
  for (let n = 1; n <= 8; n++) {
    sum += n * Math.sin(n * Math.PI * distance / width) * Math.exp((1 - n * n) * clock);
  }
  return Math.log(2 * Math.PI * noise / width ** 2 * sum) - clock +
    drift * (2 * distance - drift * t) / (4 * noise);
}

/** ln ∫ e^f from `t` on, for an f that falls at about `rate` there. */
function logTail(f: (t: number) => number, t: number, rate: number): number {
  const edges = Array.from({ length: 41 }, (_, i) => t + i / rate);
  return f(t) + Math.log(integral(edges, 12, (s) => Math.exp(f(s) - f(t))));
}

Deno.test("ln g matches the Laplace inversion, below and above threshold", async () => {
  for (const drive of [0.5, 1.4]) {
    const rows = REFERENCE_LOG_DENSITIES.filter(({ offset }) => offset === drive);
    const at = rows.map(({ t }) => t);
    const solution = await volterra.solve({ noise: 0.1, start: 0, drive }, { at, log: true });
    assert.ok(solution.converged);
    rows.forEach(({ t, log_density }, i) => assertNear(solution.logDensity![i], log_density, t));
  }
});

Deno.test("a leaky neuron with its mean at threshold has ln g from −1,500 up and down to −700", () => {
  const law = logLaw({ noise: 0.1, start: 0, drive: 1 }, 700);
  for (const t of [0.00166, 0.003, 0.02, 0.3, 2, 30, 700]) {
    const logClock = Math.log(-0.1 * Math.expm1(-2 * t)) + 2 * t;
    const exact = 2 * t - Math.exp(-logClock) / 2 - 1.5 * logClock +
      Math.log(0.2 / Math.sqrt(2 * Math.PI));
    assertNear(law.logDensity(t), exact, t);
  }
});

Deno.test("the inverse Gaussian holds in both tails, in any unit of time", () => {
  for (const [unit, drift, noise] of [[1, 1, 0.05], [1e-3, 2, 1e-3], [1e4, -0.5, 0.2]]) {
    const problem = { leak: 0, start: 0, drive: drift / unit, noise: noise / unit };
    const exact = (t: number) => logInverseGaussian(1, problem.drive, problem.noise, t);
    const times = Array.from({ length: 400 }, (_, i) => unit * 1e-4 * 1.05 ** i)
      .filter((t) => exact(t) > (t < unit / 2 ? -1500 : -700));
    const last = times.at(-1)!;
    const law = logLaw(problem, last);
    for (const t of times) assertNear(law.logDensity(t), exact(t), t);
    const rate = (exact(last) - exact(1.001 * last)) / (0.001 * last);
    const survival = drift > 0 ? logTail(exact, last, rate) : Math.log(-Math.expm1(drift / noise));
    assertNear(law.logSurvival(last), survival, "the end");
  }
});

Deno.test("two bounds give the image series in both tails", () => {
  for (const [drive, noise, start, tMax] of [[0.8, 0.5, 0.1, 440], [-3, 0.05, -0.6, 15]]) {
    const law = logLaw({ leak: 0, noise, start, drive, lower: -1 }, tMax);
    const upper = (t: number) => logTwoBounds(1 - start, 2, drive, noise, t);
    const lower = (t: number) => logTwoBounds(1 + start, 2, -drive, noise, t);
    for (let t = tMax; upper(t) > -1500; t /= 1.3) {
      assertNear(law.logDensity(t), upper(t), t);
      if (lower(t) > -1500) assertNear(law.logLowerDensity(t), lower(t), t);
    }
    const both = (t: number) => upper(t) + Math.log1p(Math.exp(lower(t) - upper(t)));
    assertNear(law.logSurvival(tMax), logTail(both, tMax, both(tMax) - both(tMax + 1)), "the end");
  }
});

Deno.test("a start that all but touches one bound leaves the other's density its digits", () => {
  const distance = 2 ** -40;
  const law = logLaw({ leak: 0, noise: 0.5, start: 1 - distance, lower: -1 }, 10, 1e-20);
  for (const t of [1e-20, 1e-3, 10]) {
    assertNear(law.logDensity(t), logTwoBounds(distance, 2, 0, 0.5, t), t);
  }
  // By then only the slowest mode is left, and it is symmetric.
  assertNear(law.logLowerDensity(10), law.logDensity(10), "the lower bound");
});

Deno.test("a restart as the first paths reach the other bound loses nothing", async () => {
  const cases = [[0.9998, -0.73, -0.8, 0.29], [0.99, -1, 0.5, 0.5], [0.14, -40, -0.3, 1.1]];
  for (const [start, lower, drive, noise] of cases) {
    const problem = { leak: 0, start, lower, drive, noise };
    const solution = await volterra.solve(problem, { tMax: 1.25, step: 1 / 320 });
    assert.ok(solution.converged, solution.warnings.join());
    solution.t.forEach((t, i) => {
      const exact = logTwoBounds(start - lower, 1 - lower, -drive, noise, t);
      if (exact > -600) assertNear(Math.log(solution.lowerDensity![i]), exact, t);
    });
  }
});

Deno.test("P keeps its digits if a restart fails as the second bound wakes", async () => {
  const [start, lower, drive, noise] = [0.9998, -0.7042, -2, 2.818];
  const options = { tMax: 2.028, step: 0.338, log: true };
  const solution = await volterra.solve({ leak: 0, start, lower, drive, noise }, options);
  const both = (t: number) =>
    Math.log(
      Math.exp(logTwoBounds(1 - start, 1 - lower, drive, noise, t)) +
        Math.exp(logTwoBounds(start - lower, 1 - lower, -drive, noise, t)),
    );
  assertNear(solution.logSurvival![6], logTail(both, 2.028, both(2) - both(3)), "the end");
});

Deno.test("a density that has barely risen from underflow converges", async () => {
  const problem = { leak: 0, noise: 0.25, start: 0 };
  const { converged, density } = await volterra.solve(problem, { tMax: 1 / 730, step: 1 / 730 });
  assert.ok(converged);
  assertNear(Math.log(density[1]), logInverseGaussian(1, 0, 0.25, 1 / 730), "the end");
});

Deno.test("a far bound changes neither the curves nor their estimate", async () => {
  const [problem, grid] = [{ noise: 0.1, start: 0, drive: 1.4 }, { tMax: 50, step: 0.25 }];
  const near = await volterra.solve(problem, grid);
  const far = await volterra.solve({ ...problem, lower: -1e9 }, grid);
  assert.ok(far.converged && far.lowerDensity!.every((g) => g === 0));
  far.rate.forEach((value, i) => assertClose(value, near.rate[i], 1e-7, `at ${i}`));
});

Deno.test("a second bound may wake deep in the tail of the first", async () => {
  const drive = { offset: 1.44, tones: [{ amplitude: 1.2, omega: 0.718, phase: 0.0371 }] };
  const problem = { leak: 0, noise: 0.00425, start: -0.197, drive };
  const grid = { tMax: 3.2, step: 0.05 };
  const one = await volterra.solve(problem, grid);
  const two = await volterra.solve({ ...problem, lower: -1.8 }, grid);
  assert.ok(two.converged && two.survival[64] < 1e-170);
  assertClose(two.rate[64], one.rate[64], 1e-6);
});

Deno.test("a noise that jumps only changes the clock of a Brownian motion", () => {
  const noiseScale = { table: { t: [0.5, 0.5, 2, 2], value: [1, 0.001, 0.001, 40] } };
  const law = logLaw({ leak: 0, noise: 0.3, start: 0.2, lower: -1, noiseScale }, 6, 0.01);
  for (const t of [0.01, 0.49, 0.5001, 1.5, 2.000001, 2.1, 6]) {
    const scale = t < 0.5 ? 1 : t < 2 ? 0.001 : 40;
    const clock = t < 0.5 ? t : t < 2 ? 0.5 + 0.001 * (t - 0.5) : 0.5015 + 40 * (t - 2);
    assertNear(law.logDensity(t), Math.log(scale) + logTwoBounds(0.8, 2, 0, 0.3, clock), t);
  }
});

Deno.test("a negative leak is a change of clock too, however far the paths run away", () => {
  const law = logLaw({ leak: -2, noise: 0.3, start: -0.5, threshold: 0 }, 1000, 0.01);
  for (const t of [0.01, 0.2, 3, 10, 40, 140]) {
    const clock = -Math.expm1(-4 * t) / 4;
    assertNear(law.logDensity(t), logInverseGaussian(0.5, 0, 0.3, clock) - 4 * t, t);
  }
  const lost = integral(
    [0, 0.02, 0.05, 0.1, 0.25],
    20,
    (s) => Math.exp(logInverseGaussian(0.5, 0, 0.3, s)),
  );
  assertNear(law.survival(1000), 1 - lost, "the end", 1e-9);
});

Deno.test("a spread start is right when it nearly touches the bound, and when it is tiny", () => {
  for (const startWidth of [2 - 2 ** -30, 0.5]) {
    const law = logLaw({ leak: 0, noise: 0.5, start: 0, startWidth }, 50);
    const [near, far] = [1 - startWidth / 2, 1 + startWidth / 2];
    for (const t of [near * near / 2000, near * near, 1e-3, 1, 50]) {
      const exact = Math.log(-Math.expm1((near * near - far * far) / (2 * t))) -
        near * near / (2 * t) -
        Math.log(startWidth * Math.sqrt(2 * Math.PI * t));
      assertNear(law.logDensity(t), exact, t);
    }
  }
  const law = logLaw({ leak: 0, noise: 0.5, start: 0, drive: 1, startWidth: 1e-200 }, 5);
  for (const t of [1e-3, 5]) assertNear(law.logDensity(t), logInverseGaussian(1, 1, 0.5, t), t);
});

Deno.test("a trough after a sweep keeps its digits", () => {
  // A Brownian motion between straight lines: the images give p at the kink, and one integral the rest.
  const [noise, before, after, kink] = [0.02, 1.5, -4, 1];
  const drive = { table: { t: [kink, kink], value: [before, after] } };
  const law = logLaw({ leak: 0, noise, start: 0, drive }, 2, 0.1);
  const logProfile = (x: number) =>
    Math.log(-Math.expm1(-x / (noise * kink)) / Math.sqrt(4 * Math.PI * noise * kink)) -
    (x - 1 + before * kink) ** 2 / (4 * noise * kink);
  const edges = Array.from({ length: 101 }, (_, i) => i / 250);
  for (const lag of [0.001, 0.05, 0.4, 1]) {
    const exact = integral(
      edges,
      12,
      (x) => Math.exp(logProfile(x) + logInverseGaussian(x, after, noise, lag)),
    );
    assertNear(law.logDensity(kink + lag), Math.log(exact), lag);
  }
  assert.ok(law.logDensity(2) < -200);
});

Deno.test("bounds that meet end with P = 0, and with all the mass accounted for", async () => {
  const bounds = { threshold: { offset: 1, slope: -0.5 }, lower: { offset: -1, slope: 0.5 } };
  const problem = { leak: 0, noise: 0.5, start: 0, drive: 0.7, ...bounds };
  const { survival, density, converged } = await volterra.solve(problem, { tMax: 3, step: 0.25 });
  assert.ok(converged && survival[7] > 0);
  assert.deepEqual([survival[8], survival[12], density[12]], [0, 0, 0]);
  const law = new PassageLaw(parseProblem(problem), { horizon: 3 });
  assertClose(integral(law.knots, 16, (t) => law.density(t) + law.lowerDensity(t)), 1, 1e-10);
  assert.equal(law.logSurvival(2.5), -Infinity);
});

Deno.test("a leak of 100 or 1e-4 is the same problem on another clock", async () => {
  const inUnit = (speed: number) =>
    volterra.solve({
      leak: speed,
      noise: 0.05 * speed,
      start: 0,
      drive: { offset: 1.2 * speed, tones: [{ amplitude: 0.6 * speed, omega: 3 * speed }] },
    }, { tMax: 20 / speed, step: 0.25 / speed });
  const usual = await inUnit(1);
  for (const speed of [100, 1e-4]) {
    const { rate, converged } = await inUnit(speed);
    assert.ok(converged);
    rate.forEach((value, i) => assertClose(value / speed, usual.rate[i], 1e-7, `at ${i}`));
  }
});

Deno.test("a law on a given mesh is smooth in the parameters, and leaves a mesh that is too coarse", () => {
  const { problem } = GENERAL_CASES.find(({ name }) => name === "leaky-collapse")!;
  const options = { horizon: 2, log: true, earliest: 0.1, accuracy: 1e-6 };
  const lawAt = (noise: number, mesh?: readonly number[]) =>
    new PassageLaw(parseProblem({ ...problem, noise }), { ...options, mesh });
  const { mesh } = lawAt(0.5);
  const curvature = (h: number) => {
    const laws = [-h, 0, h].map((shift) => lawAt(0.5 + shift, mesh));
    for (const law of laws) assert.deepEqual(law.mesh, mesh);
    const [below, here, above] = laws.map((law) => law.logDensity(1.5));
    return (below - 2 * here + above) / (h * h);
  };
  assertClose(curvature(1e-5), curvature(1e-3), 1e-3);
  assertNear(lawAt(0.02, mesh).logDensity(1.5), lawAt(0.02).logDensity(1.5), "far", 1e-4);
});

Deno.test("a rate is right where P is 1e-13, and where P is 1", async () => {
  const fast = { noise: 0.4049586776859504, start: 0, drive: 3.436363636363636 };
  const late = await volterra.solve(fast, { tMax: 25, step: 0.05 });
  assertClose(late.rate[74], 7.1924827334, 1e-8);
  const weak = { noise: 0.00510204081632653, start: 0, drive: 0.914285714285714 };
  const early = await volterra.solve(weak, { tMax: 6, step: 0.01 });
  assert.ok(early.rate[45] > 0 && early.survival[45] === 1);
  assert.deepEqual([late.warnings, early.warnings], [[], []]);
});

slow.test("one late time keeps its digits between swept bounds, and a tail lost later does no harm", async () => {
  const problem = {
    "noise": 0.1,
    "start": 0.5998768218615218,
    "threshold": 1,
    "drive": {
      "offset": 2.261440401693594,
      "slope": 0,
      "tones": [{ "amplitude": -18.738797378057136, "omega": 20, "phase": -1.8999567692441324 }],
      "decays": [{ "amplitude": 0.6324555320336759, "rate": 1.1434859174996364 }],
    },
    "lower": { "offset": 0.5050084920564704, "slope": -0.15811388300841897, "tones": [] },
    "noiseScale": {
      "offset": 1,
      "slope": 0,
      "tones": [],
      "table": {
        "t": [0, 0, 0.3, 0.55, 0.55],
        "value": [
          -0.07168143065146451,
          0.035840715325732256,
          -0.04300885839087871,
          0.23893810217154837,
          -0.21026552991096256,
        ],
      },
      "decays": [{ "amplitude": 0.5394050011177137, "rate": 5.98091638184672 }],
    },
  };
  const { converged, survival, density } = await volterra.solve(problem, { at: [0.5, 4] });
  assert.ok(converged && survival[1] < 1e-70 && density[1] < 1e-70);
  const early = await volterra.solve(problem, { at: [1e-4, 0.5] });
  assertClose(survival[0], early.survival[1], 1e-8);
  assert.ok(survival[0] > 0);
});

Deno.test("a grid that misses a faint peak still gets its own values", async () => {
  const { density } = await volterra.solve({ noise: 0.04, start: -0.3, drive: -2.5, leak: 0 }, {
    tMax: 4,
    step: 4,
  });
  const exact = 1.3 / Math.sqrt(0.16 * Math.PI * 4 ** 3) * Math.exp(-(11.3 ** 2) / 0.64);
  assertClose(density[1], exact, 1e-9);
});

slow.test("a restart beside a bound whose g is e^(−700) leaves no spike there", async () => {
  const problem = {
    "noise": 0.033915388329379105,
    "start": -0.7052831903148307,
    "threshold": {
      "offset": 1,
      "slope": 0,
      "tones": [{
        "amplitude": 0.11404801046504329,
        "omega": 0.08328501252569381,
        "phase": 1.1692375962629473,
      }],
      "decays": [{ "amplitude": 0.02844542664221249, "rate": 0.08516782718529362 }],
    },
    "drive": {
      "offset": 2.7904831470568348,
      "slope": 0,
      "tones": [],
      "table": {
        "t": [0, 0, 0.5, 0.5, 0.8],
        "value": [
          0.031403229153763174,
          0.045511926309801706,
          -0.02548667873348896,
          0.0027307155785881022,
          0.02366620168109689,
        ],
      },
    },
    "leak": 2.8542100747824204,
    "lower": {
      "offset": -0.7717781110594356,
      "slope": 0,
      "tones": [],
      "decays": [{ "amplitude": -0.08608991943502826, "rate": 4.451652141914331 }],
    },
    "startWidth": 0.07497225739280723,
    "noiseScale": {
      "offset": 0.18050670203854638,
      "slope": 0,
      "tones": [{
        "amplitude": 0.018934862444659965,
        "omega": 15.49200342494642,
        "phase": 2.3537077329993394,
      }],
      "decays": [{ "amplitude": 0.09926323342477238, "rate": 2.5446374130003404 }],
    },
  };
  assert.ok((await volterra.solve(problem, { tMax: 3.9, step: 0.02 })).converged);
});
