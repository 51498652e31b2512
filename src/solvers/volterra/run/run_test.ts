import { assert } from "../../../deps/assert.ts";
import { parseProblem } from "../../../model/problem.ts";
import type { Table } from "../../../model/table.ts";
import { reduce } from "../../../numerics/reduce.ts";
import type { Panel } from "../../panel.ts";
import { march } from "../march.ts";
import { priorBounds } from "../prior_bounds.ts";
import { type Resolution, resolutionFor } from "../resolution.ts";
import { volterra } from "../volterra.ts";

/** Rough values with a deviation of about 0.7·size, `spacing` apart. */
function recording(count: number, spacing: number, size: number): Table {
  const t = Array.from({ length: count }, (_, i) => i * spacing);
  return { t, value: t.map((_, i) => size * Math.sin(i * i)) };
}

function held({ t, value }: Table): Table {
  return { t: t.flatMap((x) => [x, x]).slice(1), value: value.flatMap((x) => [x, x]).slice(0, -1) };
}

const table = recording(151, 0.02, 0.4);
const PROBLEMS = {
  "a rough drive": { noise: 0.1, start: 0.5, drive: { offset: 0.6, table } },
  "held samples and a tone": {
    noise: 0.2,
    start: 0.5,
    drive: { offset: 0.5, table: held(table), tones: [{ amplitude: 0.5, omega: 9 }] },
  },
  "a rough noise without leak": {
    noise: 0.2,
    leak: 0,
    start: 0.3,
    drive: 0.3,
    noiseScale: { offset: 1, table },
  },
  // Its restarts meet the thin layer that each kink leaves at the bound.
  "a faint roughness above threshold": {
    noise: 0.3,
    start: 0.5,
    drive: { offset: 3.5, table: recording(151, 0.02, 0.002) },
  },
};
const GRID = { tMax: 3, step: 3 / 211 };

for (const [name, problem] of Object.entries(PROBLEMS)) {
  Deno.test(`runs of short panels stay within their estimate, and keep the rate: ${name}`, async () => {
    // So fine a pass takes no runs.
    const truth = await volterra.solve(problem, { ...GRID, tol: 2e-14 });
    const peak = Math.max(...truth.density);
    for (const tol of [1e-4, 1e-8]) {
      const { density, survival, rate, errorEstimate } = await volterra.solve(problem, {
        ...GRID,
        tol,
      });
      assert.ok(errorEstimate <= tol);
      truth.t.forEach((t, i) => {
        assert.ok(Math.abs(density[i] - truth.density[i]) <= errorEstimate * peak, `g(${t})`);
        assert.ok(Math.abs(survival[i] - truth.survival[i]) <= errorEstimate, `P(${t})`);
        const allowed = 100 * tol * Math.max(peak, truth.rate[i]);
        assert.ok(Math.abs(rate[i] - truth.rate[i]) <= allowed, `rate(${t})`);
      });
    }
  });
}

Deno.test("most panels of a recording have few terms in a coarse pass, and none in the finest", () => {
  const problem = reduce(parseProblem(PROBLEMS["a rough drive"]), 3);
  function lengths(resolution: Resolution): number[] {
    const found: number[] = [];
    const sink = { add: ({ density }: Panel) => found.push(density.length) < 0 };
    march(problem, 3, resolution, priorBounds(problem, 3), sink);
    return found;
  }
  assert.ok(lengths(resolutionFor(1e-5, 2e-3)).filter((terms) => terms <= 8).length > 130);
  assert.ok(lengths(resolutionFor(4e-13)).every((terms) => terms === 1 || terms >= 18));
});
