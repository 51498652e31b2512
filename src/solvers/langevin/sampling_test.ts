/** Holds the passage times of both samplers to the law that they should follow. */
import type { FaultyRequest } from "../../../properties/faulty/fault.ts";
import { walk } from "../../../properties/faulty/sampler_faults.ts";
import { assert } from "../../deps/assert.ts";
import { parseProblem, type Problem } from "../../model/problem.ts";
import { lastAtOrBefore } from "../../model/table.ts";
import { reduce } from "../../numerics/reduce.ts";
import { freeVariance } from "../../numerics/transition.ts";
import { curveOf, erf, misfit } from "../../testing/sampled_law.ts";
import { volterra } from "../volterra/volterra.ts";
import { langevin } from "./langevin.ts";
import { propagate } from "./propagate.ts";
import { SCHEME_NAMES, SCHEMES } from "./schemes.ts";
import { slow } from "../../testing/slow.ts";

/** The survival when the threshold sits at the mean. */
function reflected(noise: number, distance: number) {
  return (t: number) => erf(distance * Math.exp(-t) / Math.sqrt(2 * freeVariance(noise, t)));
}

const SQUARE: Problem = {
  noise: 0.1,
  start: 0.6,
  drive: { table: { t: [0, 0.3, 0.3, 0.7], value: [1.2, 1.2, 0, 0], period: 0.7 } },
};

slow.test("both samplers follow the noise-free curve of their scheme, and of no other", async () => {
  const [dt, tMax, paths, plainPaths] = [0.125, 2, 300_000, 20_000];
  const problem = reduce(parseProblem(SQUARE), tMax);
  const curves = new Map(
    SCHEME_NAMES.map((name) => [name, propagate(problem, SCHEMES[name], { dt, tMax })]),
  );
  for (const [scheme, own] of curves) {
    const { sample } = await langevin.solve(SQUARE, { tMax, dt, paths, scheme });
    for (const [other, curve] of curves) {
      assert.equal(
        misfit(sample!.times!, paths, curve) < 1,
        other === scheme,
        `${scheme}, ${other}`,
      );
    }
    const request = {
      problem: parseProblem(SQUARE),
      tMax,
      step: tMax,
      dt,
      paths: plainPaths,
      seed: 1,
    };
    const plain = walk(request as FaultyRequest, SCHEMES[scheme]).times;
    assert(misfit(plain, plainPaths, own) < 1, scheme);
    // Between the ends of the steps, the plain sampler is the only oracle.
    const sorted = sample!.times!.toSorted();
    const sampled = curveOf((t) => 1 - (lastAtOrBefore(sorted, t) + 1) / paths, 0, tMax);
    assert(misfit(plain, plainPaths, sampled) < 1 + Math.sqrt(plainPaths / paths), scheme);
  }
});

slow.test("a million passage times follow the true law between the steps too", async () => {
  const [tMax, paths] = [1.994, 1e6];
  const { sample } = await langevin.solve(SQUARE, { tMax, step: tMax, paths });
  const truth = await volterra.solve(SQUARE, { tMax, step: 0.002, tol: 1e-6 });
  assert(misfit(sample!.times!, paths, truth) < 1);
  assert.equal(new Set(sample!.times!.subarray(0, 5000)).size, 5000);
});

Deno.test("times within one long step follow the hitting law", async () => {
  const paths = 300_000;
  const problem = { noise: 0.2, start: 0.6, drive: 1 };
  const { sample } = await langevin.solve(problem, { tMax: 2, dt: 1, paths });
  assert(misfit(sample!.times!, paths, curveOf(reflected(0.2, 0.4), 0, 2)) < 1);
});

Deno.test("single precision does not show at a near start or a tiny step", async () => {
  const cases = [
    { noise: 0.1, distance: 1e-9, tMax: 1e-12, dt: undefined, shown: 1e-16 },
    { noise: 1, distance: 1e-4, tMax: 2e-8, dt: 1e-10, shown: 2e-8 },
    { noise: 1e-24, distance: 1, tMax: 32, dt: undefined, shown: 32 },
  ];
  for (const { noise, distance, tMax, dt, shown } of cases) {
    const problem = { noise, start: -distance, threshold: 0 };
    const { sample } = await langevin.solve(problem, { tMax, dt, paths: 100_000 });
    const truth = curveOf(reflected(noise, distance), 0, shown);
    assert(misfit(sample!.times!, 100_000, truth) < 1, `noise ${noise}`);
  }
});

Deno.test("under very weak noise the times spread normally around the passage of the mean", async () => {
  const noise = 1e-16;
  const { sample } = await langevin.solve({ noise, start: 0, drive: 1.5 }, { tMax: 2 });
  const deviation = Math.sqrt(freeVariance(noise, Math.log(3))) / 0.5;
  const law = (t: number) => (1 - erf((t - Math.log(3)) / deviation / Math.SQRT2)) / 2;
  const truth = curveOf(law, Math.log(3) - 4 * deviation, Math.log(3) + 4 * deviation);
  assert(misfit(sample!.times!, sample!.paths, truth) < 1);
});
