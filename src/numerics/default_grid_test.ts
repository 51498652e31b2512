import { assert } from "../deps/assert.ts";
import { preset } from "../model/presets.ts";
import { parseProblem } from "../model/problem.ts";
import { volterra } from "../solvers/volterra/volterra.ts";
import { defaultHorizon, defaultStep } from "./default_grid.ts";

Deno.test("the default horizon shows a few periods of a slow decay", () => {
  assert.deepEqual([preset("paper-fast"), preset("paper-slow")].map((x) => defaultHorizon(x)), [
    100,
    400,
  ]);
  assert.equal(defaultHorizon(preset("paper-fast"), 30), 120);
});

Deno.test("the default grid holds a quick density whole, without a long empty tail", async () => {
  const problems = [{ noise: 1e-4, drive: 1.5 }, { noise: 0.01, drive: 50 }, {
    noise: 0.1,
    drive: 1,
  }, { noise: 0.05, drive: { slope: 0.05 } }];
  for (const problem of problems) {
    const { survival, warnings } = await volterra.solve({ ...problem, start: 0 });
    assert.ok(
      survival.at(-1)! < 0.01 && survival[survival.length >> 3] > 0.1,
      JSON.stringify(problem),
    );
    assert.doesNotMatch(warnings.join(), /multiple/);
  }
});

Deno.test("the default step divides the horizon and resolves a fast tone", () => {
  const problem = parseProblem({ noise: 1, drive: { tones: [{ amplitude: 0.5, omega: 100 }] } });
  const step = defaultStep(problem, Math.PI);
  assert.ok(
    step <= 2 * Math.PI / 100 / 16 && Math.abs(Math.PI / step - Math.round(Math.PI / step)) < 1e-9,
  );
});
