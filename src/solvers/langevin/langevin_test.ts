import { REFERENCE_CASES } from "../../../golden/reference/mod.ts";
import { assert } from "../../deps/assert.ts";
import { InputError } from "../../model/errors.ts";
import { curveErrors } from "../../model/grid.ts";
import type { Problem } from "../../model/problem.ts";
import type { Solution, SolveOptions } from "../solver.ts";
import { volterra } from "../volterra/volterra.ts";
import { survivalBound } from "./error_bound.ts";
import { langevin } from "./langevin.ts";

const QUICK: Problem = { noise: 0.2, start: 0.3, drive: { offset: 0.8 } };

async function trueError(problem: Problem, solution: Solution) {
  const [tMax, step] = [solution.t.at(-1)!, solution.t[1]];
  const truth = await volterra.solve(problem, { tMax, step, tol: 1e-5 });
  const { density, survival } = curveErrors(solution, truth, tMax);
  return Math.max(density, survival);
}

function assertWarns({ warnings }: Solution, pattern: RegExp) {
  assert.match(warnings.join("\n"), pattern);
}

Deno.test("the error estimate covers the error on every reference case", async () => {
  for (const reference of REFERENCE_CASES) {
    const { problem, tMax, step, name } = reference;
    const solution = await langevin.solve(problem, { tMax, step, paths: Math.ceil(3e5 / tMax) });
    const { density, survival } = curveErrors(solution, reference, tMax);
    assert(Math.max(density, survival) <= solution.errorEstimate, name);
    // With so few paths the estimate can exceed the peak, and would then cover a density of 0.
    assert(survival <= survivalBound(solution.sample!.paths), name);
    assert(solution.errorEstimate < 15 * density, name);
  }
});

Deno.test("the estimate covers coarse steps and bins, which are named as the cause", async () => {
  const fast = { ...QUICK, drive: { offset: 0.8, tones: [{ amplitude: 3, omega: 8 * Math.PI }] } };
  const cases: [Problem, SolveOptions, RegExp][] = [
    [QUICK, { scheme: "naive", dt: 0.1 }, /survival too high/],
    [QUICK, { scheme: "paper", dt: 0.5 }, /survival too low/],
    [fast, { dt: 0.25, step: 0.02 }, /exact scheme at dt 0.25/],
    [fast, { step: 0.5 }, /smaller step/],
    [{ noise: 1e-4, start: 0, drive: 1.5 }, { step: 0.25 }, /smaller step/],
  ];
  for (const [problem, options, cause] of cases) {
    const solution = await langevin.solve(problem, { tMax: 2, step: 0.1, paths: 5e4, ...options });
    const error = await trueError(problem, solution);
    assert(error > 0.1 && error <= solution.errorEstimate, `${cause}: ${error}`);
    assert(solution.errorEstimate < 5 * error, `${cause}: ${solution.errorEstimate}`);
    assertWarns(solution, cause);
  }
});

Deno.test("densities belong to their grid times, to the last, whatever the ratio to dt", async () => {
  const options = { tMax: 1.8, step: 0.03 };
  const { density, sample } = await langevin.solve(QUICK, { ...options, paths: 5e5, dt: 0.05 });
  const truth = await volterra.solve(QUICK, options);
  assert.equal(density[0], 0);
  // The first bins hold the steep rise, where an average is not the central value.
  const scores = Array.from(density, (g, i) => (g - truth.density[i]) / sample!.densityError[i])
    .slice(5);
  const meanSquare = scores.reduce((sum, z) => sum + z * z, 0) / scores.length;
  assert(meanSquare > 0.5 && meanSquare < 1.8, `${meanSquare}`);
  assert(Math.abs(scores.at(-1)!) < 4);
});

Deno.test("times, survivors and curves tell one story", async () => {
  const { t, survival, rate, sample, seed } = await langevin.solve(QUICK, { tMax: 8, paths: 3000 });
  const { times, survivors, paths } = sample!;
  assert.equal(seed, 1);
  assert(survivors > 0 && survivors === paths - times!.length);
  t.forEach((time, i) => {
    const left = paths - times!.filter((passage) => passage <= time).length;
    assert.equal(survival[i], left / paths);
    assert.equal(Number.isNaN(rate[i]), left < 25);
  });
  assert(Number.isNaN(rate.at(-1)));
});

Deno.test("neither the output step nor the horizon changes a passage time", async () => {
  const pulses = { ...QUICK, drive: (t: number) => Math.sin(9 * t) > 0 ? 1.2 : Math.cos(20 * t) };
  for (const problem of [QUICK, pulses]) {
    for (const scheme of ["exact", "paper"] as const) {
      const times = async (tMax: number, step: number) =>
        (await langevin.solve(problem, { tMax, step, scheme, paths: 3000 })).sample!.times!;
      const short = await times(0.7, 0.001);
      assert(short.length > 100);
      assert.deepEqual(await times(0.7, 0.35), short);
      assert.deepEqual((await times(2.5, 0.5)).filter((time) => time <= 0.7), short);
    }
  }
});

Deno.test("a function that is defined only as far as the grid needs it is enough", async () => {
  const problem = { ...QUICK, drive: (t: number) => Math.sqrt(1.2 - t) };
  const solution = await langevin.solve(problem, { tMax: 1, step: 0.1, paths: 20_000 });
  assert(await trueError(problem, solution) < solution.errorEstimate);
  assert(solution.errorEstimate < 0.3);
});

Deno.test("the seed decides the result, and keeping the times does not", async () => {
  const run = (options: SolveOptions) =>
    langevin.solve(QUICK, { tMax: 2, paths: 5000, ...options });
  const [kept, dropped, other] = [
    await run({}),
    await run({ keepTimes: false }),
    await run({ seed: -7 }),
  ];
  assert.deepEqual(dropped.density, kept.density);
  assert.equal(dropped.sample!.times, undefined);
  assert.notDeepEqual(other.density, kept.density);
});

Deno.test("when no path crosses, the density is said to be unknown", async () => {
  const solution = await langevin.solve({ noise: 0.01 }, { tMax: 5, paths: 1000 });
  assert.equal(solution.errorEstimate, 1);
  assert(solution.sample!.survivalError.at(-1)! > 0);
  assertWarns(solution, /none of 1000 paths/);
});

Deno.test("a grid that is too coarse or too fine for the passages is pointed out", async () => {
  const grid = { tMax: 1, step: 0.002, paths: 2000 };
  assertWarns(await langevin.solve({ ...QUICK, start: 0.999 }, grid), /before the first bin/);
  assertWarns(await langevin.solve(QUICK, grid), /mostly noise/);
  assert.deepEqual((await langevin.solve(QUICK, { tMax: 1, step: 0.02 })).warnings, []);
});

Deno.test("a tolerance chooses the paths, or is reported as missed", async () => {
  const problem = { noise: 0.05, start: 0, drive: 2 };
  const grid = { tMax: 1.5, step: 0.025, keepTimes: false };
  const reached = await langevin.solve(problem, { ...grid, tol: 0.06 });
  assert(reached.converged && reached.sample!.paths > 100_000);
  assert(await trueError(problem, reached) < 0.06);
  const misses: [SolveOptions, RegExp][] = [
    [{ tol: 1e-8 }, /would need more than/],
    [{ tol: 0.06, step: 0.5 }, /more paths would not/],
    [{ tol: 0.06, paths: 1000 }, /was not reached/],
  ];
  for (const [options, reason] of misses) {
    const missed = await langevin.solve(problem, { ...grid, ...options });
    assert(!missed.converged && missed.sample!.paths <= 100_000);
    assertWarns(missed, reason);
  }
});

Deno.test("bad options and requests past the limits are refused", async () => {
  const refusals: [object, RegExp][] = [
    [{ paths: 0 }, /paths is 0/],
    [{ paths: 2.5 }, /whole number/],
    [{ paths: 1e9 }, /keepTimes/],
    [{ paths: 1e12, keepTimes: false }, /path-steps/],
    [{ dt: -1 }, /dt is -1/],
    [{ dt: 2 }, /at most 1/],
    [{ dt: 1e-12 }, /steps of at most/],
    [{ scheme: "milstein" }, /naive, paper, exact/],
    [{ seed: NaN }, /seed is NaN/],
    [{ threads: 0 }, /threads is 0/],
    [{ keepTimes: "no" }, /true or false/],
  ];
  for (const [options, message] of refusals) {
    await assert.rejects(
      langevin.solve(QUICK, { tMax: 100, ...options }),
      (error) => error instanceof InputError && message.test(error.message),
    );
  }
});
