/** Other leaks, two bounds, changing noise and a spread start, against references and closed forms. */
import { GENERAL_CASES } from "../../../golden/reference/mod.ts";
import { assert } from "../../deps/assert.ts";
import { erfcx } from "../../numerics/erfcx.ts";
import { curveErrors } from "../../model/grid.ts";
import type { Problem } from "../../model/problem.ts";
import { curveOf, erf, misfit } from "../../testing/sampled_law.ts";
import type { SolveOptions } from "../solver.ts";
import { survivalBound } from "./error_bound.ts";
import { langevin } from "./langevin.ts";
import { mergeShards, sampleShard } from "./shards.ts";

const PATHS = 50_000;
const normalBelow = (z: number) => (1 + erf(z / Math.SQRT2)) / 2;

/** Holds the passages at both bounds together to a survival curve. */
async function assertLaw(
  problem: Problem,
  options: SolveOptions & { tMax: number },
  survival: (t: number) => number,
  shown = options.tMax,
) {
  const solution = await langevin.solve(problem, { paths: PATHS, threads: 1, ...options });
  const { times, lowerTimes = [], paths } = solution.sample!;
  const gap = misfit(
    Float64Array.from([...times!, ...lowerTimes]),
    paths,
    curveOf(survival, 0, shown),
  );
  assert(gap < 1, `${JSON.stringify([problem, options])}: ${gap}`);
  assert(Number.isFinite(solution.errorEstimate));
  return solution;
}

Deno.test("the error estimate covers the error at both bounds, for every scheme", async () => {
  for (const reference of GENERAL_CASES) {
    const { problem, tMax, step, name } = reference;
    for (
      const options of [{}, { scheme: "paper", dt: 1 / 64 }, {
        scheme: "naive",
        dt: 1 / 64,
      }] as const
    ) {
      const solution = await langevin.solve(problem, { tMax, step, paths: 30_000, ...options });
      const { density, survival } = curveErrors(solution, reference, tMax);
      assert(Math.max(density, survival) <= solution.errorEstimate, name);
      assert(solution.errorEstimate < 10 * density, name);
      assert.equal("lowerDensity" in solution, "lower" in problem);
      if (!("scheme" in options)) assert(survival <= survivalBound(30_000), name);
    }
  }
});

Deno.test("without a leak the times are inverse Gaussian, in any unit of time", async () => {
  for (const [unit, leak] of [[1, 0], [1e-3, 0], [1e4, 0], [1, 1e-12], [1, -1e-300]]) {
    const problem = { leak, noise: 0.25 / unit, start: 0, drive: 1 / unit };
    const law = (t: number) => {
      const s = t / unit, deviation = Math.sqrt(s / 2);
      return normalBelow((1 - s) / deviation) - Math.exp(4) * normalBelow((-1 - s) / deviation);
    };
    await assertLaw(problem, { tMax: 4 * unit }, law);
    await assertLaw(problem, { tMax: 4 * unit, dt: 2 * unit, scheme: "paper" }, law);
  }
});

Deno.test("a start that all but touches a bound ends at once", async () => {
  const problem = { leak: 0, noise: 1, start: -1e-200, threshold: 0 };
  const { survival } = await langevin.solve(problem, { tMax: 1, step: 0.5, paths: 1000 });
  assert.equal(survival[1], 0);
});

Deno.test("a change of the unit of time by a power of two only rescales the times", async () => {
  const inUnit = (k: number) => ({
    leak: 2 * k,
    noise: 0.1 * k,
    start: 0,
    drive: 1.9 * k,
    lower: -0.3,
  });
  for (const scheme of ["exact", "paper"] as const) {
    const times = async (k: number) => {
      const { sample } = await langevin.solve(inUnit(k), { tMax: 2 / k, paths: 2000, scheme });
      return sample!.times!.map((t) => Math.fround(t * k));
    };
    assert.deepEqual(await times(256), await times(1));
    assert.deepEqual(await times(1 / 4096), await times(1));
  }
  await assert.rejects(langevin.solve(inUnit(50), { tMax: 1, dt: 0.02 }), /at most 0.01/);
});

Deno.test("a negative leak takes its share of the paths away for good", async () => {
  // The chance of escape is a ratio of integrals of exp(−(x − x₀)²·|leak|/2D) around the maximum x₀.
  for (const [drive, start] of [[-0.5, 0.7], [-0.5, 0.2], [0.5, -0.6]]) {
    const problem = { leak: -1, noise: 0.25, start, drive };
    const { survival } = await langevin.solve(problem, { tMax: 1e6, step: 1e3, paths: 10_000 });
    const escape = 1 - normalBelow(2 * (start + drive)) / normalBelow(2 * (1 + drive));
    assert(Math.abs(survival[1] - escape) < survivalBound(10_000), `${survival[1]} for ${escape}`);
    assert.equal(survival.at(-1), survival[1]);
  }
});

/** The survival of a standard Brownian motion between ±(1 − speed·t), by images. */
function betweenLines(speed: number) {
  return (t: number) => {
    const [bound, deviation] = [1 - speed * t, Math.sqrt(t)];
    if (speed * t > 0.93) return 0;
    let sum = normalBelow(bound / deviation) - normalBelow(-bound / deviation);
    for (let k = 1; k <= 12; k++) {
      const tail = (x: number) =>
        erfcx(x / deviation / Math.SQRT2) / 2 * Math.exp(2 * speed * k * k - x * x / (2 * t));
      sum += 2 * (-1) ** k * (tail(2 * k - bound) - tail(2 * k + bound));
    }
    return sum;
  };
}

Deno.test("bounds that are close for the step, or meet, leave no bias", async () => {
  for (const speed of [0, 1]) {
    const problem = {
      leak: 0,
      noise: 0.5,
      start: 0,
      threshold: { offset: 1, slope: -speed },
      lower: { offset: -1, slope: speed },
    };
    for (const options of [{}, { dt: 4 }, { dt: 4, scheme: "paper" }] as const) {
      const { sample } = await assertLaw(problem, { tMax: 4, ...options }, betweenLines(speed));
      assert(Math.abs(sample!.times!.length - sample!.lowerTimes!.length) < 5 * Math.sqrt(PATHS));
    }
  }
});

Deno.test("no path outlives bounds that meet or collapse, however weak the noise", async () => {
  const decay = (amplitude: number) => ({ decays: [{ amplitude, rate: 50 }] });
  const pairs = [
    { threshold: { offset: 1, slope: -1 }, lower: { offset: -1, slope: 1 } },
    { threshold: decay(1), lower: decay(-1) },
  ];
  for (const bounds of pairs) {
    for (const noise of [0.1, 1e-10, 1e-30]) {
      for (const scheme of ["exact", "paper", "naive"] as const) {
        const problem = { leak: 0, noise, start: 0, ...bounds };
        const options = {
          tMax: 100,
          step: 0.25,
          paths: 1000,
          scheme,
          dt: scheme === "exact" ? undefined : 0.01,
        };
        const { survival, sample } = await langevin.solve(problem, options);
        const label = `${JSON.stringify(problem)}, ${scheme}`;
        assert.equal(survival[5], 0, label);
        assert.equal(sample!.times!.length + sample!.lowerTimes!.length, 1000, label);
        if (noise > 1e-20 && scheme === "exact") {
          assert(Math.abs(sample!.times!.length - 500) < 80, label);
        }
      }
    }
  }
});

Deno.test("noise that jumps, swings, grows or fades only changes the clock", async () => {
  const clocks: [Problem["noiseScale"], (t: number) => number][] = [
    [{ table: { t: [0.7, 0.7], value: [1, 30] } }, (t) => t + 29 * Math.max(0, t - 0.7)],
    [{ offset: 1, tones: [{ amplitude: 0.99, omega: 5 }] }, (t) => t + 0.198 * Math.sin(5 * t)],
    [{ decays: [{ amplitude: 1, rate: -60 }] }, (t) => Math.expm1(60 * t) / 60],
    [{ decays: [{ amplitude: 300, rate: 400 }] }, (t) => -0.75 * Math.expm1(-400 * t)],
  ];
  for (const [noiseScale, clock] of clocks) {
    const problem = { leak: 0, noise: 0.5, start: 0, noiseScale };
    await assertLaw(problem, { tMax: 3 }, (t) => erf(1 / Math.sqrt(2 * clock(t))));
  }
});

Deno.test("a spread start is uniform", async () => {
  const problem = { leak: 0, noise: 1e-24, start: 0, startWidth: 1, drive: { slope: 2 } };
  await assertLaw(problem, { tMax: 2 }, (t) => Math.max(0, Math.min(1, 1.5 - t * t)));
});

Deno.test("the horizon changes no passage time, and a far bound no law", async () => {
  for (const { problem, name } of GENERAL_CASES) {
    const run = async (tMax: number) =>
      (await langevin.solve(problem, { tMax, paths: 2000 })).sample!;
    const [short, long] = [await run(1.25), await run(5)];
    assert.deepEqual(long.times!.filter((t) => t <= 1.25), short.times, name);
    assert.deepEqual(long.lowerTimes?.filter((t) => t <= 1.25), short.lowerTimes, name);
  }
  const below = { leak: 0, noise: 0.5, start: 0, lower: -1, threshold: 1e15 };
  await assertLaw(below, { tMax: 3 }, (t) => erf(1 / Math.sqrt(2 * t)));
});

Deno.test("shards of two bounds merge into the single run, and swapped times are noticed", async () => {
  const { problem, tMax } = GENERAL_CASES.find(({ name }) => name === "all-at-once")!;
  const options = { tMax, step: 0.1, paths: 5000, scheme: "paper", dt: 0.05 } as const;
  const [first, second] = await Promise.all([1, 2].map((i) => sampleShard(problem, options, i, 2)));
  const whole = await langevin.solve(problem, options);
  assert.deepEqual({ ...mergeShards([second, first]), seconds: 0 }, { ...whole, seconds: 0 });
  await assert.rejects(sampleShard(problem, { at: [1] }, 1, 2), /no values at named times/);
  await assert.rejects(sampleShard(problem, { tMax, log: true }, 1, 2), /no logarithms/);
  const swapped = { ...first, times: first.lowerTimes, lowerTimes: first.times };
  assert.throws(() => mergeShards([swapped, second]), /damaged/);
});
