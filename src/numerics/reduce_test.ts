/** The reduced problem, and the default grid that follows from it. */
import { assert } from "../deps/assert.ts";
import { preset } from "../model/presets.ts";
import { parseProblem, type Problem } from "../model/problem.ts";
import { volterra } from "../solvers/volterra/volterra.ts";
import { assertClose } from "../testing/assert_close.ts";
import { defaultHorizon, defaultStep } from "./default_grid.ts";
import {
  gaussRule,
  legendreIntegral,
  legendreSeries,
  legendreSum,
  legendreTimesX,
} from "./legendre.ts";
import { reduce, restartAt } from "./reduce.ts";

function headroomOf(fields: Partial<Problem>, tMax = 10) {
  return reduce(parseProblem({ noise: 0.1, start: -5, ...fields }), tMax).headroom;
}

Deno.test("Legendre series interpolate, integrate and multiply by x", () => {
  const series = legendreSeries(gaussRule(16).nodes.map(Math.exp));
  assertClose(legendreSum(series, 0.3), Math.exp(0.3), 1e-14);
  assertClose(legendreSum(legendreIntegral(legendreTimesX(series)), 1), 1, 1e-14);
});

Deno.test("the headroom is a + da/dt − I", () => {
  const headroom = headroomOf({
    drive: {
      offset: 0.3,
      slope: 0.1,
      tones: [{ amplitude: 0.2, omega: -3, phase: 1 }, { amplitude: 0.1, omega: 0 }],
    },
    threshold: {
      offset: 2,
      slope: -0.05,
      tones: [{ amplitude: 0.1, omega: 2 }],
      table: { t: [0, 4], value: [0, 1] },
    },
  });
  const t = 1.7;
  const threshold = 2 - 0.05 * t + 0.1 * Math.cos(2 * t) + t / 4;
  const velocity = -0.05 - 0.2 * Math.sin(2 * t) + 1 / 4;
  assertClose(
    headroom.at(t),
    threshold + velocity - (0.4 + 0.1 * t + 0.2 * Math.cos(1 - 3 * t)),
    1e-14,
  );
});

Deno.test("the response keeps its digits at every lag, however late", () => {
  const segment = headroomOf({
    drive: { slope: 1e-7, tones: [{ amplitude: 0.5, omega: 3, phase: 1 }] },
  }).segment(1e6);
  const { nodes, weights } = gaussRule(30);
  for (const lag of [1e-14, 1e-6, 0.2, 0.3, 2]) {
    const exact = nodes.reduce(
      (sum, x, i) => sum + lag * weights[i] * Math.exp(-lag * x) * segment.value(2 - lag * x),
      0,
    );
    assertClose(segment.response(2, lag), exact, 1e-14);
  }
});

Deno.test("only a drive that truly repeats is said to", () => {
  const tones = (...omegas: number[]) => ({
    drive: { tones: omegas.map((omega) => ({ amplitude: 1, omega })) },
  });
  assertClose(headroomOf(tones(0.6, 0.9)).repetition!.period, 2 * Math.PI / 0.3, 1e-15);
  assert.deepEqual(headroomOf({ drive: { table: { t: [0, 7], value: [0, 1] } } }).repetition, {
    period: 0,
    from: 7,
  });
  for (
    const fields of [tones(1, Math.SQRT2), tones(1, 1 + 1e-12), { drive: { slope: 1e-9 } }, {
      drive: Math.cos,
    }]
  ) {
    assert.equal(headroomOf(fields).repetition, undefined);
  }
});

Deno.test("a function's jumps, kinks, cusps and narrow pulses are found", () => {
  const drive = (t: number) =>
    Math.sqrt(t) + Math.abs(Math.sin(t)) + (t > 4.3 && t < 4.301 ? 1 : 0);
  const headroom = headroomOf({ drive });
  for (
    const t of [1e-6, 0.5, Math.PI - 1e-6, Math.PI + 1e-6, 4.3 - 1e-12, 4.3 + 1e-12, 4.3011, 9.99]
  ) {
    assert.ok(Math.abs(headroom.at(t) - 1 + drive(t)) < 1e-12, `at ${t}`);
  }
});

Deno.test("a function that is noise is refused", () => {
  assert.throws(() => headroomOf({ drive: (t) => Math.sin(1e20 * t) }), /too rough/);
  assert.throws(() => headroomOf({ drive: (t) => t < 3 ? 0 : NaN }), /is NaN/);
});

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

Deno.test("a restart shifts every part of the headroom, and carries every other key", () => {
  const table = { t: [0, 1, 3], value: [0, 0.2, -0.1] };
  const signal = { slope: 0.01, tones: [{ amplitude: 0.1, omega: 2 }], table };
  for (const drive of [signal, (t: number) => 0.2 * Math.sin(t * t)]) {
    const problem = parseProblem({ noise: 0.1, drive, threshold: { ...signal, offset: 1 } });
    const whole = { ...reduce(problem, 6), later: "kept" };
    const { headroom, ...rest } = restartAt(whole, 1.3, 0.5);
    assert.deepEqual(rest, { leak: 1, noise: 0.1, startWidth: 0, distance: 0.5, later: "kept" });
    for (const t of [0, 0.4, 2, 4.5]) {
      assert.ok(Math.abs(headroom.at(t) - whole.headroom.at(1.3 + t)) < 1e-13);
    }
  }
});
