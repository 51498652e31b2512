/** Weak noise and a strong tone: the threshold draws back in every period, and g all but vanishes. */
import { assert } from "../../deps/assert.ts";
import { curveErrors } from "../../model/grid.ts";
import type { Problem } from "../../model/problem.ts";
import { slow } from "../../testing/slow.ts";
import { prepareJob } from "../job.ts";
import { volterra } from "../volterra/volterra.ts";
import { solveWithin } from "./fokker_planck.ts";
import { integrate } from "./integrate.ts";
import { WorkMeter } from "./work.ts";

/** Each limit is about twice the work that is needed. */
async function assertSolvedWithin(workLimit: number, problem: Problem, tMax: number, step: number) {
  const solution = solveWithin(prepareJob(problem, { tMax, step }), workLimit);
  const reference = await volterra.solve(problem, { tMax, step, tol: 1e-9 });
  const { density, survival } = curveErrors(solution, reference, tMax);
  assert.ok(Math.max(...reference.density) > 1e-290);
  assert.ok(solution.errorEstimate <= 1e-8, `${solution.errorEstimate}: ${solution.warnings}`);
  assert.ok(Math.max(density, survival) <= solution.errorEstimate, `${density}, ${survival}`);
}

function swung(leak: number, start: number, offset: number, amplitude: number, omega: number) {
  return { leak, noise: 1e-3, start, drive: { offset, tones: [{ amplitude, omega, phase: 0.3 }] } };
}

Deno.test("fokker-planck keeps the edge that a threshold leaves as it draws back", () =>
  assertSolvedWithin(8e8, swung(0.2, 0.3, 0.06, 1.7, 6), 5.5, 0.1));

slow.test("fokker-planck lets go of the paths that a negative leak has carried off", () =>
  assertSolvedWithin(5e8, swung(-1, 0, -0.9, 0.1, 1), 1000, 2));

Deno.test("fokker-planck does not chase the rounding of a flux that has vanished", () => {
  const job = prepareJob(swung(1, 0.6, 0.6, 4.7, 15), { tMax: 0.6, step: 0.1, log: true });
  const work = new WorkMeter(Infinity);
  integrate(job, 5e-9, work, { add: () => false });
  assert.ok(work.spent < 4e8, `${work.spent} multiply–adds`);
});

slow.test("fokker-planck follows a tiny g through 24 periods, under a negative leak", () => {
  const tones = [
    { amplitude: 0.812, omega: 5.25, phase: 2.87 },
    { amplitude: -0.0528, omega: 0.609, phase: 2.16 },
  ];
  const problem = {
    leak: -0.6285,
    noise: 0.00506,
    start: -0.463,
    drive: { offset: -0.463, tones },
    threshold: { offset: 1, tones: [{ amplitude: -0.0433, omega: 7.72, phase: 2.12 }] },
    noiseScale: {
      offset: 0.112,
      tones: [{ amplitude: -0.0258, omega: 13.6, phase: 2.93 }],
      decays: [{ amplitude: 0.0328, rate: 0.453 }],
      table: { t: [0, 0.5, 0.5, 1.15, 2.15], value: [-0.024, 0.034, -0.033, 0.046, 0] },
    },
  };
  return assertSolvedWithin(8e9, problem, 29.3, 0.1);
});
