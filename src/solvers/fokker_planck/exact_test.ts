/** The general model and the tails, against laws that are known in closed form. */
import { REFERENCE_LOG_DENSITIES } from "../../../golden/reference/mod.ts";
import { assert } from "../../deps/assert.ts";
import { erfcx } from "../../numerics/erfcx.ts";
import type { Problem } from "../../model/problem.ts";
import { passageLaw } from "../law.ts";
import { volterra } from "../volterra/volterra.ts";
import { fokkerPlanck } from "./fokker_planck.ts";

function assertNear(values: ArrayLike<number> | undefined, exact: number[], allowed: number) {
  exact.forEach((value, i) =>
    assert.ok(Math.abs(values![i] - value) <= allowed, `${i}: ${values![i]} against ${value}`)
  );
}

const normalTail = (z: number): number =>
  z < 0 ? 1 - normalTail(-z) : Math.exp(-z * z / 2) * erfcx(z / Math.SQRT2) / 2;

function logInverseGaussian(distance: number, drift: number, noise: number, t: number): number {
  return Math.log(distance / Math.sqrt(4 * Math.PI * noise * t ** 3)) -
    (distance - drift * t) ** 2 / (4 * noise * t);
}

/** ln g at a bound `distance` away, with the other at 2 from it and D = 1/2: images early, sines late. */
function logBetween(distance: number, drift: number, t: number): number {
  let sum = 0;
  for (let k = -9; k <= 9; k++) {
    const image = distance + 4 * k;
    sum += t < 2 ? image / distance * Math.exp((distance ** 2 - image ** 2) / (2 * t)) : k &&
      k * Math.sin(k * Math.PI * distance / 2) * Math.exp((1 - k * k) * Math.PI ** 2 * t / 8);
  }
  if (t < 2) return Math.log(sum) + logInverseGaussian(distance, drift, 0.5, t);
  return Math.log(sum * Math.PI / 8) + drift * distance - (Math.PI ** 2 / 4 + drift ** 2) * t / 2;
}

Deno.test("fokker-planck has ln g below and above threshold", async () => {
  for (const drive of [0.5, 1.4]) {
    const rows = REFERENCE_LOG_DENSITIES.filter(({ offset }) => offset === drive);
    const options = { at: rows.map(({ t }) => t), log: true };
    const { logDensity } = await fokkerPlanck.solve({ noise: 0.1, start: 0, drive }, options);
    assertNear(logDensity, rows.map((row) => row.log_density), 1e-6);
  }
});

Deno.test("fokker-planck has the inverse Gaussian from −1,500 to −700, in any unit of time", async () => {
  for (const [drift, unit] of [[1, 1], [-1, 1], [1, 1e-3], [1, 1e4]]) {
    const at = [1 / 600, 0.02, 1, 30, 281].map((t) => t * unit);
    const problem = { leak: 0, noise: 0.1 / unit, drive: drift / unit };
    const { logDensity } = await fokkerPlanck.solve(problem, { at, log: true });
    assertNear(logDensity, at.map((t) => logInverseGaussian(1, drift / unit, 0.1 / unit, t)), 1e-6);
  }
});

Deno.test("fokker-planck has both tails at both of two bounds", async () => {
  for (const [start, drive, last] of [[0.1, 0.8, 450], [0.95, -8, 21]]) {
    const at = [1.3e-3, 0.05, 1, 7, last];
    const problem = { leak: 0, noise: 0.5, start, drive, lower: -1 };
    const solution = await fokkerPlanck.solve(problem, { at, log: true });
    assertNear(solution.logDensity, at.map((t) => logBetween(1 - start, drive, t)), 1e-6);
    assertNear(solution.logLowerDensity, at.map((t) => logBetween(1 + start, -drive, t)), 1e-6);
  }
});

Deno.test("fokker-planck gives the rate far under the peak, under a fast tone", async () => {
  const drive = { offset: 0.9, tones: [{ amplitude: 0.5, omega: 30 }] };
  const { rate } = await fokkerPlanck.solve({ noise: 0.002, start: 0, drive }, {
    tMax: 5,
    step: 0.005,
  });
  assert.ok(Math.abs(rate[222] / 1.2494908184e-17 - 1) < 1e-6, `${rate[222]}`);
});

Deno.test("fokker-planck spreads a start of any width, up to the bound", async () => {
  // Without drift, g is minus the derivative of a Gaussian, whose mean over the box is a difference.
  const at = [1e-6, 1e-3, 0.1, 1, 5];
  for (const startWidth of [0.7, 1.99, 2 - 1e-9]) {
    const [near, far] = [1 - startWidth / 2, 1 + startWidth / 2];
    const exact = at.map((t) =>
      (Math.exp(-near * near / (2 * t)) - Math.exp(-far * far / (2 * t))) /
      (startWidth * Math.sqrt(2 * Math.PI * t))
    );
    const { density } = await fokkerPlanck.solve({ leak: 0, noise: 0.5, startWidth }, { at });
    assertNear(density, exact, 1e-8 * Math.max(...exact));
  }
  const { density } = await fokkerPlanck.solve({ leak: 0, noise: 0.5, startWidth: 1e-12 }, { at });
  assertNear(density, at.map((t) => Math.exp(logInverseGaussian(1, 0, 0.5, t))), 1e-9);
});

Deno.test("fokker-planck follows noise that jumps, as a change of the clock", async () => {
  const noiseScale = { table: { t: [0, 1, 1, 2, 2], value: [1, 1, 20, 20, 0.05] } };
  const clock = (t: number) => t < 1 ? t : t < 2 ? 1 + 20 * (t - 1) : 21 + 0.05 * (t - 2);
  const at = [0.5, 1.001, 1.5, 2.01, 9];
  const { survival } = await fokkerPlanck.solve({ leak: 0, noise: 0.1, noiseScale }, { at });
  assertNear(survival, at.map((t) => 1 - 2 * normalTail(1 / Math.sqrt(0.2 * clock(t)))), 1e-8);
});

Deno.test("fokker-planck counts the paths that a negative leak carries off", async () => {
  // With the threshold on the watershed, the method of images holds.
  const at = [0.3, 2, 10, 60];
  const problem = { leak: -1, noise: 0.3, start: 0.5, drive: -1 };
  const solution = await fokkerPlanck.solve(problem, { at, log: true });
  const depths = at.map((t) => 0.5 / Math.sqrt(-0.3 * Math.expm1(-2 * t)));
  const logDensity = depths.map((z, i) =>
    Math.log(Math.sqrt(2 / Math.PI) * z / Math.expm1(2 * at[i])) - z * z / 2
  );
  assertNear(solution.logDensity, logDensity, 1e-6);
  assertNear(solution.logSurvival, depths.map((z) => Math.log(1 - 2 * normalTail(z))), 1e-6);
});

Deno.test("fokker-planck follows only the part of a wide start that may cross", async () => {
  // The same images, averaged over a box of 200,000 deviations.
  const [at, near, startWidth] = [[0.05, 0.3, 2, 6], 0.25, 1e5];
  const problem = { leak: -1, noise: 0.3, start: 1 - near - startWidth / 2, startWidth, drive: -1 };
  const { logDensity, survival } = await fokkerPlanck.solve(problem, { at, log: true });
  at.forEach((t, i) => {
    const deviation = Math.sqrt(-0.3 * Math.expm1(-2 * t));
    const z = near / deviation;
    const height = 2 * Math.exp(-z * z / 2) / Math.sqrt(2 * Math.PI);
    const crossed = deviation * (height - 2 * z * normalTail(z)) / startWidth;
    const logExact = Math.log(0.3 * height / (deviation * startWidth)) - 2 * t;
    assertNear([logDensity![i], (1 - survival[i]) / crossed], [logExact, 1], 1e-6);
  });
});

Deno.test("fokker-planck has a tiny peak to relative accuracy, from a wide start", async () => {
  // The drive first lifts the box to 12 deviations under the threshold, and then lets it fall.
  const drive = { offset: -0.87, decays: [{ amplitude: 2.2, rate: 0.94 }] };
  const threshold = { offset: 1, slope: -0.23 };
  const problems: Problem[] = [
    { noise: 1.9e-5, start: 0.2, startWidth: 1.26, drive, threshold },
    { leak: -1.9, noise: 0.011, start: -1, startWidth: 1e-3 },
    { leak: -2.9, noise: 4e-4, start: 0.075, startWidth: 0.33, drive: -1 },
  ];
  for (const problem of problems) {
    const options = { tMax: 5, step: 0.1 };
    const { density, converged } = await fokkerPlanck.solve(problem, options);
    const reference = await volterra.solve(problem, options);
    const peak = Math.max(...reference.density);
    assert.ok(converged && peak > 0 && peak < 1e-20, `peak ${peak}`);
    assertNear(density, [...reference.density], 1e-8 * peak);
  }
});

Deno.test("fokker-planck is within its estimate where a box stays 5 to 7 deviations away", async () => {
  // Images averaged over the box, whose far edge is out of reach.
  const [noise, startWidth, tMax] = [0.5, 30, 1];
  for (const near of [5, 6, 7]) {
    const problem = { leak: 0, drive: 0, noise, start: 1 - near - startWidth / 2, startWidth };
    const solution = await fokkerPlanck.solve(problem, { tMax, step: 0.05 });
    const { t, density, survival, errorEstimate, converged } = solution;
    const height = (t: number) => 2 * Math.exp(-near * near / (2 * t)) / Math.sqrt(2 * Math.PI);
    const exact = [...t].map((t) => t && noise * height(t) / (Math.sqrt(t) * startWidth));
    const crossed = (t: number) =>
      t && (Math.sqrt(t) * height(t) - 2 * near * normalTail(near / Math.sqrt(t))) / startWidth;
    assert.ok(converged || near === 5, `${near}: ${errorEstimate}`);
    assertNear(density, exact, errorEstimate * Math.max(...exact));
    assertNear(survival, [...t].map((t) => 1 - crossed(t)), errorEstimate);
  }
});

Deno.test("fokker-planck has the tiny peak of a box that a negative leak carries off", async () => {
  const noiseScale = { offset: 1.6, tones: [{ amplitude: 0.4, omega: 1, phase: 2.3 }] };
  const shared = { leak: -0.79, noise: 0.00445, startWidth: 0.92, drive: -1.41, noiseScale };
  const options = { tMax: 3.6, step: 0.15 };
  for (const start of [0.355, 0.375]) {
    const problem = { ...shared, start };
    const { density, errorEstimate, converged } = await fokkerPlanck.solve(problem, options);
    const reference = await volterra.solve(problem, { ...options, tol: 1e-11 });
    const peak = Math.max(...reference.density);
    assert.ok(converged && peak < 1e-8, `${errorEstimate} at a peak of ${peak}`);
    assertNear(density, [...reference.density], errorEstimate * peak);
  }
});

Deno.test("fokker-planck gives no tail that a bound out of reach would have changed", async () => {
  const problem = { leak: 0, noise: 0.5, start: -0.9, drive: 900, lower: -1 };
  const at = [0.002, 0.0024, 0.003, 0.004];
  const { density } = await fokkerPlanck.solve(problem, { at });
  assert.ok(density[1] > 0);
  at.forEach((t, i) =>
    assert.ok(density[i] === 0 || Math.abs(Math.log(density[i]) - logBetween(1.9, 900, t)) < 1e-4)
  );
});

Deno.test("a far bound changes nothing for fokker-planck", async () => {
  const problem = { leak: 100, noise: 10, drive: 80, start: 0 };
  const options = { tMax: 0.1, step: 0.002 };
  const alone = await fokkerPlanck.solve(problem, options);
  for (const lower of [-3, -1e9]) {
    const { survival, lowerDensity } = await fokkerPlanck.solve({ ...problem, lower }, options);
    assertNear(survival, [...alone.survival], 1e-8);
    assert.ok(Math.max(...lowerDensity!) < 1e-20);
  }
});

Deno.test("fokker-planck loses every path to bounds that close", async () => {
  const collapsing = (amplitude: number) => ({ decays: [{ amplitude, rate: 1 }] });
  const bounds: Partial<Problem>[] = [
    { threshold: { offset: 1, slope: -0.25 }, lower: { offset: -1, slope: 0.25 } },
    { threshold: collapsing(1), lower: collapsing(-1) },
  ];
  for (const bound of bounds) {
    const problem = { leak: 0, noise: 0.5, drive: 0.4, ...bound };
    const { density, lowerDensity, survival, converged } = await fokkerPlanck
      .solve(problem, { tMax: 40, step: 0.02 });
    const mass = density.reduce((sum, g, i) => sum + 0.02 * (g + lowerDensity![i]), 0);
    assert.ok(converged && Math.abs(mass - 1) < 1e-6, `mass ${mass}`);
    assert.ok(survival.subarray(250).every((value) => value === 0));
  }
});

Deno.test("fokker-planck's continuous law holds just after a jump", async () => {
  const drive = { table: { t: [0, 1, 1], value: [0.5, 0.5, 1.2] } };
  const problem = { noise: 0.1, start: 0, drive };
  const at = [0.9, 1 + 1e-4, 1.01, 1.7];
  const law = await passageLaw(problem, { tMax: 2, method: "fokker-planck" });
  const { density } = await fokkerPlanck.solve(problem, { at, tol: 1e-10 });
  assert.ok(law.converged);
  assertNear(density, at.map((t) => law.density(t)), 1e-8);
});

Deno.test("the estimate holds at the peak of a density of 1e-180", async () => {
  const [noise, distance, drive] = [0.018823, 3.1623, -2.4686];
  const problem = { noise, start: 1 - distance, drive, leak: 0 };
  const { t, density, errorEstimate } = await fokkerPlanck.solve(problem, {
    tMax: 3.7141,
    step: 0.2857,
  });
  const exponent = (distance - drive * t[4]) ** 2 / (4 * noise * t[4]);
  const exact = distance / Math.sqrt(4 * Math.PI * noise * t[4] ** 3) * Math.exp(-exponent);
  assert.ok(Math.abs(density[4] / exact - 1) <= errorEstimate);
});
