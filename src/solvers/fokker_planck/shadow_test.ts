/** A tone sweeps the paths from one bound to the other, and the few that are left carry q's rounding. */
import { assert } from "../../deps/assert.ts";
import type { Problem } from "../../model/problem.ts";
import { slow } from "../../testing/slow.ts";
import { prepareJob } from "../job.ts";
import { Recorder } from "../recorder.ts";
import { LOG_NAMES } from "../solver.ts";
import { curvesOf } from "../trace.ts";
import { volterra } from "../volterra/volterra.ts";
import { fokkerPlanck } from "./fokker_planck.ts";
import { integrate } from "./integrate.ts";
import { WorkMeter } from "./work.ts";

// With just these digits, two passes agree to 1e-6 on values that are wrong by more.
const LAST_SURVIVORS = {
  leak: 0,
  noise: 0.026370678205873466,
  start: -0.48370677683930474,
  lower: -1,
  drive: {
    offset: -0.3117417869263699,
    tones: [{ amplitude: 4.852214901874141, omega: 1.9945172284405672, phase: 3.137845442104187 }],
  },
};
const TROUGH = {
  leak: 2.4180811537491396,
  noise: 0.022057013903730768,
  start: 0.001828373722039034,
  lower: -1,
  drive: {
    offset: -0.4261690898594655,
    slope: -0.02902438848383492,
    tones: [{
      amplitude: 8.001622608217856,
      omega: 1.8089950274100162,
      phase: 0.021050912432489445,
    }],
  },
};

const optionsTo = (tMax: number) => ({ tMax, step: tMax / 150, log: true });

async function assertRightOrLeftOut(problem: Problem, tMax: number, fewestGiven: number) {
  const own = await fokkerPlanck.solve(problem, optionsTo(tMax));
  const reference = await volterra.solve(problem, optionsTo(tMax));
  assert.ok(own.converged);
  let given = 0;
  for (const name of Object.values(LOG_NAMES)) {
    own[name]!.forEach((log, i) => {
      if (Number.isNaN(log)) assert.ok(own.warnings.some((words) => words.startsWith(name)));
      if (!Number.isFinite(log)) return;
      given++;
      assert.ok(Math.abs(log - reference[name]![i]) <= 1e-6, `${name} at t = ${own.t[i]}`);
    });
  }
  assert.ok(given >= fewestGiven, `${given} logarithms`);
}

slow.test("fokker-planck gives no ln g in a trough on which passes agree by chance", () =>
  assertRightOrLeftOut(TROUGH, 2, 400));

Deno.test("fokker-planck gives no ln P after a sweep on which passes agree by chance", () =>
  assertRightOrLeftOut(LAST_SURVIVORS, 3.2, 210));

slow.test("fokker-planck counts what a move of its weight leaves in a trough", async () => {
  const drive = { offset: 0.8, tones: [{ amplitude: 0.016, omega: 3 }] };
  const threshold = { offset: 7.5, tones: [{ amplitude: 6.5, omega: 1.3, phase: Math.PI }] };
  const problem = { noise: 0.06, start: 0, leak: 0.4, drive, threshold };
  const options = { tMax: 4.7, step: 0.094, log: true };
  const { logDensity, errorEstimate, converged } = await fokkerPlanck.solve(problem, options);
  const reference = await volterra.solve(problem, { ...options, tol: 1e-9 });
  const errors = logDensity!.map((log, i) => Math.abs(log - reference.logDensity![i]))
    .filter((error) => !Number.isNaN(error));
  assert.ok(converged && errors.length >= 42, `${errors.length} logarithms`);
  assert.ok(Math.max(...errors) <= errorEstimate, `${Math.max(...errors)}`);
});

Deno.test("one pass of fokker-planck knows how far rounding has spoilt its last survivors", async () => {
  const options = optionsTo(2.2);
  const reference = await volterra.solve(LAST_SURVIVORS, options);
  const job = prepareJob(LAST_SURVIVORS, options);
  const recorder = new Recorder(job, 1e-9);
  integrate(job, 1e-8, new WorkMeter(Infinity), recorder);
  const { columns } = recorder.finish();
  const shares: number[] = [];
  for (const curve of curvesOf(columns)) {
    const { values, logScales, relativeRoundings } = columns[curve]!;
    values.forEach((value, i) => {
      const error = Math.abs(Math.log(value) + logScales[i] - reference[LOG_NAMES[curve]]![i]);
      if (value > 0 && error > 3e-7) shares.push(error / relativeRoundings![i]);
    });
  }
  assert.ok(shares.length >= 10, `${shares.length} values are spoilt`);
  assert.ok(Math.max(...shares) < 1 && Math.max(...shares) > 1e-3, `${Math.max(...shares)}`);
});
