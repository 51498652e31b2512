import {
  GENERAL_CASES,
  REFERENCE_ACCURACY,
  REFERENCE_CASES,
  REFERENCE_LOG_DENSITIES,
  REFERENCE_MEAN_TIMES,
  REFERENCE_RATES,
} from "../../../golden/reference/mod.ts";
import { assert } from "../../deps/assert.ts";
import { seedrandom } from "../../deps/seedrandom.ts";
import { curveErrors, type Curves } from "../../model/grid.ts";
import { preset } from "../../model/presets.ts";
import { parseProblem, type Problem } from "../../model/problem.ts";
import { reduce } from "../../numerics/reduce.ts";
import { Transition } from "../../numerics/transition.ts";
import { assertClose } from "../../testing/assert_close.ts";
import { fokkerPlanck } from "../fokker_planck/fokker_planck.ts";
import type { Solution } from "../solver.ts";
import { march } from "./march.ts";
import { PassageLaw } from "./passage_law.ts";
import { priorBounds } from "./prior_bounds.ts";
import { resolutionFor } from "./resolution.ts";
import { Stepper } from "./stepper.ts";
import { volterra } from "./volterra.ts";
import { slow } from "../../testing/slow.ts";

function errorOf(solution: Solution, reference: Curves): number {
  return Math.max(...Object.values(curveErrors(solution, reference, solution.t.at(-1)!)));
}

function meanTime({ t, density }: Solution): number {
  return t[1] * density.reduce((sum, g, i) => sum + g * t[i], 0);
}

for (const { name, problem, tMax, step, ...reference } of [...REFERENCE_CASES, ...GENERAL_CASES]) {
  Deno.test(`volterra matches ${name}, with an honest estimate at every tolerance`, async () => {
    const finest = await volterra.solve(problem, { tMax, step, tol: 1e-13 });
    assert.ok(errorOf(finest, reference) < REFERENCE_ACCURACY);
    for (const tol of [1e-3, 1e-8, 1e-11]) {
      const solution = await volterra.solve(problem, { tMax, step, tol });
      assert.ok(
        solution.converged && errorOf(solution, finest) <= solution.errorEstimate,
        `tol ${tol}`,
      );
    }
  });
}

Deno.test("a tolerance below rounding is reported as missed", async () => {
  const { converged, warnings, errorEstimate } = await volterra.solve({ noise: 0.1 }, {
    tMax: 2,
    tol: 1e-16,
  });
  assert.ok(!converged && errorEstimate > 1e-15 && errorEstimate < 1e-12);
  assert.match(warnings.join(), /1e-16 was not reached/);
});

Deno.test("a suprathreshold tail keeps its digits, and its rate stays known", async () => {
  const problem = { noise: 0.1, start: 0, drive: 1.4 };
  const { density, rate, warnings } = await volterra.solve(problem, { tMax: 400, step: 0.1 });
  const truth = REFERENCE_LOG_DENSITIES.filter(({ offset, t }) => offset === 1.4 && t >= 10);
  assertClose(density[500], Math.exp(truth[2].log_density), 1e-6);
  const decayRate = (truth[0].log_density - truth[2].log_density) / 40;
  for (const i of [100, 500, 4000]) assertClose(rate[i], decayRate, 1e-7);
  assert.deepEqual(warnings, []);
});

Deno.test("volterra goes on through tails that are all rounding, and through sudden pulses", async () => {
  const tone = (offset: number, amplitude: number, omega: number, phase: number) => ({
    offset,
    tones: [{ amplitude, omega, phase }],
  });
  const square = (high: number, low: number) => ({
    table: { t: [0, 2, 2, 4], value: [high, high, low, low], period: 4 },
  });
  const cases: [number, Problem["drive"], number][] = [
    [0.005, tone(1.3, 0.3, 2, 1), 7.5],
    [0.02, tone(1.3, 0.4, 3, 0), 200],
    [1e-4, tone(1.2, 0.3, 3.3, 3.799), 4],
    [0.11, square(1.97, 1.62), 21],
    [0.1, square(0.9, -1000), 7],
  ];
  for (const [noise, drive, tMax] of cases) {
    const [problem, grid] = [{ noise, start: 0, drive }, { tMax, step: tMax / 100 }];
    const [usual, finer] = [
      await volterra.solve(problem, grid),
      await volterra.solve(problem, { ...grid, tol: 1e-10 }),
    ];
    assert.ok(
      usual.converged && finer.converged && errorOf(usual, finer) <= usual.errorEstimate,
      JSON.stringify(problem),
    );
  }
});

Deno.test("restart after restart under a weak noise, the error stays within its estimate", async () => {
  const half = 0.0736149900897225;
  const table = {
    t: [0, half, half, 2 * half],
    value: [1, 1, -1, -1].map((x) => x * 0.33612987640239),
    period: 2 * half,
  };
  const swing = { amplitude: -4.0620841, omega: 3.7000577, phase: 2.6786057 };
  const cases: [Problem, number][] = [
    [{ noise: 3.56685697e-5, start: 0, drive: { offset: 1.13221634, table } }, 2.5],
    [{ noise: 0.5, start: -4.0205105, drive: { offset: 1.6698585, tones: [swing] } }, 30],
  ];
  for (const [problem, tMax] of cases) {
    const usual = await volterra.solve(problem, { tMax });
    const finer = await volterra.solve(problem, { tMax, tol: 1e-10 });
    assert.ok(usual.converged && finer.converged && errorOf(usual, finer) <= usual.errorEstimate);
    assert.ok(usual.rate.every(Number.isFinite));
  }
});

Deno.test("a rate in a trough is right or not given", async () => {
  const problem = { noise: 0.05, start: 0, drive: { tones: [{ amplitude: 2, omega: 1 }] } };
  const grid = { tMax: 20, step: 0.5 };
  const [{ rate }, truth] = [
    await volterra.solve(problem, grid),
    await fokkerPlanck.solve(problem, grid),
  ];
  assert.ok(rate[40] > 0 && truth.rate[40] > 0);
  rate.forEach((value, i) =>
    value && truth.rate[i] && assertClose(value, truth.rate[i], 0.02, `at ${i / 2}`)
  );
});

Deno.test("a start at 0.999 is right in its spike and after it", async () => {
  // With the threshold at the mean, g has a closed form.
  for (const [tMax, step] of [[1e-4, 1e-6], [10, 0.1]]) {
    const { t, density, converged } = await volterra.solve({ noise: 0.1, start: 0.999, drive: 1 }, {
      tMax,
      step,
    });
    assert.ok(converged);
    t.slice(1).forEach((time, i) => {
      const clock = 0.1 * Math.expm1(2 * time);
      const exact = 1e-3 * Math.exp(2 * time - 5e-7 / clock) * 0.2 /
        Math.sqrt(2 * Math.PI * clock ** 3);
      assertClose(density[i + 1], exact, 1e-6, `at ${time}`);
    });
  }
});

Deno.test("weak noise gives Siegert's mean, and no pulse is stepped over", async () => {
  for (
    const { offset, noise, start, mean_time } of REFERENCE_MEAN_TIMES.filter((row) =>
      row.offset > 1
    )
  ) {
    assertClose(
      meanTime(await volterra.solve({ noise, start, drive: offset }, { tMax: 6, step: 1e-3 })),
      mean_time,
      1e-10,
    );
  }
  const { survival, converged } = await volterra.solve({ noise: 1e-9, start: 0, drive: 1.5 }, {
    tMax: 50,
    step: 1,
  });
  assert.deepEqual([converged, survival[1], survival[2]], [true, 1, 0]);
});

Deno.test("the rate keeps its relative accuracy at any barrier", async () => {
  for (const { barrier, exact_rate } of REFERENCE_RATES.filter((row) => row.barrier >= 3)) {
    const { rate, converged } = await volterra.solve({ noise: 0.5 / barrier }, {
      tMax: 50,
      step: 10,
    });
    assert.ok(converged);
    assertClose(rate[5], exact_rate, 1e-10, `barrier ${barrier}`);
  }
});

Deno.test("a periodic rate is right long after P has underflowed", async () => {
  const period = 2 * Math.PI / 0.05;
  const near = await volterra.solve(preset("paper-slow"), { tMax: 1.2 * period, step: period / 5 });
  const far = await volterra.solve(preset("paper-slow"), {
    tMax: 8000.2 * period,
    step: period / 5,
  });
  assert.equal(far.survival.at(-1), 0);
  assertClose(far.rate.at(-1)!, near.rate[6], 1e-9);
  assertClose(Math.log(far.survival[5] / far.survival[505]) / (100 * period), 0.00304202905, 1e-8);
});

slow.test("volterra and fokker-planck agree on a square wave and on a noisy stimulus", async () => {
  const random = seedrandom("stimulus");
  const t = Array.from({ length: 1000 }, (_, i) => i / 50);
  const drives: Problem["drive"][] = [
    { table: { t: [0, 0.3, 0.3, 0.7], value: [0.9, 0.9, -0.2, -0.2], period: 0.7 } },
    { offset: 0.4, table: { t, value: t.map(() => random() - 0.5) } },
  ];
  for (const drive of drives) {
    const [problem, grid] = [{ noise: 0.1, start: 0, drive }, {
      tMax: 19.9,
      step: 0.1,
      tol: 1e-6,
    }];
    const [first, second] = [
      await volterra.solve(problem, grid),
      await fokkerPlanck.solve(problem, grid),
    ];
    assert.ok(first.converged && second.converged && errorOf(first, second) < 1e-6);
  }
});

slow.test("the work is linear in the horizon for a drive that never repeats", () => {
  const drive = { tones: [{ amplitude: 0.2, omega: 1 }, { amplitude: 0.1, omega: Math.SQRT2 }] };
  for (const rest of [{}, { leak: 0 }, { leak: -0.2, lower: -1 }]) {
    const problem = reduce(parseProblem({ noise: 0.1, start: 0, drive, ...rest }), 0);
    const stepper = new Stepper(problem, resolutionFor(1e-5), priorBounds(problem, 3200));
    const workUpTo = (tMax: number) => {
      for (let step = 0.25; stepper.t < tMax;) {
        const transition = new Transition(problem, stepper.t);
        const { accept } = stepper.attempt(transition, stepper.t + step, false);
        accept?.();
        step = accept ? Math.min(1, 2 * step) : step / 2;
      }
      return stepper.work;
    };
    const [short, long] = [workUpTo(800), workUpTo(3200)];
    assert.ok(long < 6 * short, `${JSON.stringify(rest)}: ${long / short}`);
  }
});

Deno.test("what is out of reach is refused or reported, never guessed", async () => {
  const tones = [1e3, Math.PI].map((omega) => ({ amplitude: 0.1, omega }));
  await assert.rejects(
    volterra.solve({ noise: 0.1, drive: { tones } }, { tMax: 1e6, step: 1e3 }),
    /panels/,
  );
  const { converged, errorEstimate, survival, warnings } = await volterra.solve({
    noise: 1e-20,
    start: 0,
    drive: 2,
  }, { tMax: 2 });
  assert.deepEqual([converged, errorEstimate, survival.at(-1)], [false, Infinity, NaN]);
  assert.match(warnings[0], /^stopped at t = 0\.69/);
});

Deno.test("the continuous law grows to match the grid, also past the periodic regime", async () => {
  const { t, density, survival } = await volterra.solve(preset("paper-fast"), {
    tMax: 330,
    step: 3.3,
  });
  const law = new PassageLaw(preset("paper-fast"), { horizon: 1 });
  const sampled = {
    density: t.map((t) => law.density(t)),
    survival: t.map((t) => law.survival(t)),
  };
  assert.ok(law.cycle && law.end < 100);
  assert.ok(Math.max(...Object.values(curveErrors(sampled, { density, survival }, 330))) < 1e-9);
});

Deno.test("a law fits a drive function as far as it grows, and ends where it is told to", () => {
  const tones = [{ amplitude: 0.3, omega: 2 }];
  const exact = new PassageLaw(parseProblem({ noise: 0.1, drive: { tones } }), { horizon: 12 });
  const problem = parseProblem({ noise: 0.1, drive: (t: number) => 0.3 * Math.cos(2 * t) });
  assert.ok(
    Math.abs(new PassageLaw(problem, { horizon: 1 }).density(12) - exact.density(12)) < 1e-9,
  );
  const cut = new PassageLaw(problem, { horizon: 12, until: (t) => t > 3 });
  assert.ok(cut.end < 11 && cut.survival(cut.end) > 0.5);
  assert.deepEqual([cut.density(11), cut.survival(1e9)], [0, 0]);
});

Deno.test("volterra gets past the noise that follows a crest far under the peak", () => {
  const drive = { tones: [{ amplitude: 17, omega: 20 }] };
  const noiseScale = { table: { t: [0, 0, 0.25], value: [1.25, 0.5, 1.3], period: 0.5 } };
  for (const start of [-0.9, -0.88, -0.86]) {
    const problem = reduce(parseProblem({ leak: 0, noise: 0.01, start, drive, noiseScale }), 10);
    const bounds = priorBounds(problem, 10, 0.25);
    const { failure } = march(problem, 1, resolutionFor(2e-9), bounds, { add: () => false });
    assert.equal(failure, undefined);
  }
});
