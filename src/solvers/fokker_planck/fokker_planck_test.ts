import {
  GENERAL_CASES,
  REFERENCE_ACCURACY,
  REFERENCE_CASES,
  REFERENCE_RATES,
} from "../../../golden/reference/mod.ts";
import { assert } from "../../deps/assert.ts";
import { erfcx } from "../../numerics/erfcx.ts";
import { seedrandom } from "../../deps/seedrandom.ts";
import { curveErrors, type Curves } from "../../model/grid.ts";
import { fromBarrierRange, preset } from "../../model/presets.ts";
import type { Problem } from "../../model/problem.ts";
import { prepareJob } from "../job.ts";
import type { SolveOptions } from "../solver.ts";
import { volterra } from "../volterra/volterra.ts";
import { fokkerPlanck, solveWithin } from "./fokker_planck.ts";
import { growthOf } from "./work.ts";
import { slow } from "../../testing/slow.ts";

function errorOf(curves: Curves, reference: Curves, tMax: number): number {
  const { density, survival } = curveErrors(curves, reference, tMax);
  return Math.max(density, survival);
}

for (const reference of [...REFERENCE_CASES, ...GENERAL_CASES]) {
  const { name, problem, tMax, step } = reference;
  for (const tol of name.startsWith("paper") ? [1e-8, 1e-10] : [1e-8]) {
    Deno.test(`fokker-planck is within ${tol} of the reference on ${name}`, async () => {
      const solution = await fokkerPlanck.solve(problem, { tMax, step, tol });
      const error = errorOf(solution, reference, tMax);
      assert.deepEqual(solution.warnings, []);
      assert.ok(error <= tol, `error ${error}`);
      assert.ok(error <= solution.errorEstimate + REFERENCE_ACCURACY, `error ${error}`);
    });
  }
}

Deno.test("fokker-planck's error estimate is honest at every tolerance", async () => {
  // With the threshold at the mean, the method of images gives g and P.
  const problem = { noise: 0.125, start: 0, drive: 1 };
  for (let digits = 2; digits <= 16; digits += 2) {
    const solution = await fokkerPlanck.solve(problem, {
      tMax: 8,
      step: 0.125,
      tol: 10 ** -digits,
    });
    const depths = solution.t.map((t) => 1 / Math.sqrt(problem.noise * Math.expm1(2 * t)));
    const density = depths.map((z, i) =>
      i && Math.sqrt(2 / Math.PI) * z * Math.exp(-z * z / 2) / -Math.expm1(-2 * solution.t[i])
    );
    const survival = depths.map((z) => 1 - Math.exp(-z * z / 2) * erfcx(z / Math.SQRT2));
    const error = errorOf(solution, { density, survival }, 8);
    assert.ok(error <= solution.errorEstimate, `error ${error} at ${digits} digits`);
    assert.equal(solution.converged, digits <= 12);
    assert.ok(solution.errorEstimate <= 10 ** -Math.min(digits, 11), `${solution.errorEstimate}`);
  }
});

function square(period: number): Problem {
  const t = [0, period / 2, period / 2, period];
  return { noise: 0.1, start: 0, drive: { table: { t, value: [0.4, 0.4, -0.4, -0.4], period } } };
}

function noisyTable(points: number, spacing: number): Problem {
  const random = seedrandom("stimulus");
  const t = Array.from({ length: points }, (_, i) => i * spacing);
  return { noise: 0.1, start: 0, drive: { table: { t, value: t.map(() => random() - 0.2) } } };
}

const HARD_CASES: [string, Problem, SolveOptions][] = [
  ["a square wave read on its jumps", square(4), { tMax: 12, step: 0.25 }],
  ["a square wave read just after its jumps", square(Math.PI), { tMax: 60, step: 0.5 }],
  ["a noisy table", noisyTable(60, 0.037), { tMax: 2.2, step: 0.05 }],
  ["offset 1.4 to t = 200", { noise: 0.1, start: 0, drive: 1.4 }, { tMax: 200, step: 0.5 }],
  ["start 0.999", { noise: 0.1, start: 0.999 }, { tMax: 10, step: 0.01 }],
  ["D = 1e-4 with offset 1.5", { noise: 1e-4, start: 0, drive: 1.5 }, { tMax: 3, step: 0.002 }],
  ["D = 1e-6 with offset 1.5", { noise: 1e-6, start: 0, drive: 1.5 }, { tMax: 1.2, step: 2e-4 }],
  ["D = 1e3", { noise: 1e3, start: 0 }, { tMax: 10, step: 0.01 }],
  ["a far start", { noise: 0.1, start: -1e6 }, { tMax: 40, step: 0.1 }],
  ["a horizon too short for most paths", preset("paper-fast"), { tMax: 0.05, step: 0.001 }],
  ["a driven barrier of 40", fromBarrierRange({ low: 40, high: 60, omega: 0.5 }), { tMax: 30 }],
  ["a threshold often out of reach", fromBarrierRange({ low: 3, high: 900, omega: 1 }), {
    tMax: 15,
  }],
  ["a threshold that leaves for good", { noise: 1e-4, start: 0.999 }, { tMax: 2, step: 5e-4 }],
  [
    "a moving threshold",
    { noise: 0.05, drive: 0.3, threshold: { table: { t: [0, 2, 5], value: [1, 1.3, 0.7] } } },
    { tMax: 8, step: 0.05 },
  ],
  [
    "a function that jumps",
    { noise: 0.1, drive: (t) => 0.5 * Math.sin(t) + (t > 3.3 ? 0.3 : 0) },
    { tMax: 6, step: 0.05 },
  ],
];

for (const [name, problem, options] of HARD_CASES) {
  Deno.test(`fokker-planck agrees with volterra on ${name}`, async () => {
    const solution = await fokkerPlanck.solve(problem, options);
    const reference = await volterra.solve(problem, { ...options, tol: 1e-10 });
    const error = errorOf(solution, reference, solution.t[solution.t.length - 1]);
    assert.ok(solution.converged && reference.converged);
    assert.ok(error <= solution.errorEstimate + reference.errorEstimate, `error ${error}`);
  });
}

Deno.test("fokker-planck gives the exact rate at high barriers", async () => {
  const rows = REFERENCE_RATES.filter(({ barrier }) => barrier >= 20 && barrier <= 300);
  assert.ok(rows.length > 0);
  for (const { barrier, exact_rate } of rows) {
    const problem = fromBarrierRange({ low: barrier, high: barrier });
    const { rate } = await fokkerPlanck.solve(problem, { tMax: 100, step: 50 });
    assert.ok(Math.abs(rate[2] / exact_rate - 1) < 1e-8, `barrier ${barrier}`);
  }
});

Deno.test("fokker-planck keeps the rate where P underflows", async () => {
  // With the mean one deviation past the threshold, the slowest mode is Hermite's He₂. The ramp is
  // too slow to show, but rules out continuing from a periodic regime.
  const problem = { noise: 0.25, start: 0, drive: { offset: 1.5, slope: 1e-18 } };
  const { rate, survival } = await fokkerPlanck.solve(problem, { tMax: 400, step: 100, tol: 1e-6 });
  assert.equal(survival[4], 0);
  assert.ok(Math.abs(rate[4] - 2) < 1e-6, `rate ${rate[4]}`);
});

Deno.test("fokker-planck gives 0 where the density underflows throughout", async () => {
  const solution = await fokkerPlanck.solve({ noise: 1e-6 }, { tMax: 10, step: 5 });
  assert.deepEqual([...solution.density, ...solution.survival], [0, 0, 0, 1, 1, 1]);
  assert.ok(solution.converged);
});

slow.test("fokker-planck says so when the layer at the threshold is too thin", async () => {
  const problem = { noise: 1e-20, start: 0, startWidth: 0.5, drive: 1.5 };
  const solution = await fokkerPlanck.solve(problem, { tMax: 2 });
  assert.equal(solution.converged, false);
  assert.equal(solution.errorEstimate, Infinity);
  assert.match(solution.warnings[0], /too thin|faster than a double/);
});

Deno.test("at its work limit fokker-planck gives a rougher answer, or else none", () => {
  const reference = REFERENCE_CASES.find(({ name }) => name === "two-tones")!;
  const { problem, tMax, step } = reference;
  const job = prepareJob(problem, { tMax, step, tol: 1e-12 });
  const rough = solveWithin(job, 1.5e8);
  assert.match(rough.warnings[0], /work limit/);
  assert.ok(rough.errorEstimate > 1e-12 && rough.errorEstimate < 1e-2, `${rough.errorEstimate}`);
  assert.ok(errorOf(rough, reference, tMax) <= rough.errorEstimate);
  const none = solveWithin(job, 1e6);
  assert.match(none.warnings[0], /work limit/);
  assert.equal(none.errorEstimate, Infinity);
  assert.ok(Number.isNaN(none.density.at(-1)));
});

Deno.test("the work limit of fokker-planck grows with the periods and breaks passed, up to a cap", () => {
  const tones = [{ amplitude: 0.2, omega: 2 * Math.PI, phase: 0 }];
  const drive = { offset: 0.5, slope: 1e-3, tones };
  const job = prepareJob({ noise: 0.1, start: 0, drive }, { tMax: 120, step: 1, tol: 1e-4 });
  const growth = growthOf(job.reduced);
  assert.deepEqual([0, 120, 1e9].map(growth), [1, 4, 10]);
  assert.match(solveWithin(job, 1e8).warnings[0], /work limit/);
  assert.ok(solveWithin(job, 1e8, growth).errorEstimate <= 1e-4);

  const table = { t: [0, 0.5], value: [0, 0.1], period: 1 };
  const kinked = prepareJob({ noise: 0.1, start: 0, drive: { offset: 0.5, table } }, { tMax: 60 });
  assert.ok(Math.abs(growthOf(kinked.reduced)(60) - 4) < 0.1);
});
