import { assert } from "../deps/assert.ts";
import { fromNeuron } from "../model/units.ts";
import { assertClose } from "../testing/assert_close.ts";
import { prepareJob } from "./job.ts";
import { methodsOfKind, solve } from "./methods.ts";
import { refine } from "./refine.ts";
import { byCurve, Column } from "./trace.ts";
import { slow } from "../testing/slow.ts";

/** Refines two made-up passes, each a row of [g, P] for the times 1, 2, … */
function judged(passes: number[][][], options = {}, more = {}) {
  const job = prepareJob({ noise: 0.1, ...more }, { tMax: passes[0].length, step: 1, ...options });
  const traces = passes.map((rows) => () => ({
    escaped: 1,
    columns: byCurve("lower" in more, (curve) => {
      const column = new Column(rows.length + 1);
      [[0, 1], ...rows].forEach(([g, p], i) =>
        column.set(i, { value: curve === "survival" ? p : g, logScale: 0 })
      );
      return column;
    }),
  }));
  return refine(job, traces, 1e-14);
}

Deno.test("a small value is kept if the passes share its digits, and is 0 if not", () => {
  const { density, rate, warnings } = judged([
    [[1, 0.9], [1e-40, 0.5], [3e-20, 0.5], [-1e-19, 0.5], [0, 0.5]],
    [[1, 0.9], [1e-40, 0.5], [1e-20, 0.5], [-1e-19, 0.5], [1e-17, 0.5]],
  ]);
  assert.deepEqual([...density], [0, 1, 1e-40, 0, 0, 0]);
  assert.deepEqual([[...rate], warnings], [[0, 1 / 0.9, 2e-40, 0, 0, 0], []]);
});

Deno.test("a negative density on which the passes agree counts as an error", () => {
  const pass = [[1, 0.9], [-1e-3, 0.5]];
  assert.ok(judged([pass, pass]).errorEstimate >= 1e-3);
});

Deno.test("once P is lost in the tail, later agreement is not believed", () => {
  const passes = [3e-18, 1e-18].map((lost) => [[1, 0.5], [1e-18, lost], [1e-20, 1e-20]]);
  const { density, survival, rate, logDensity, warnings } = judged(passes, { log: true });
  assert.deepEqual([density[3], survival[3], rate[3], logDensity![3]], [0, 0, NaN, NaN]);
  assert.match(warnings.join("\n"), /no rate .* t = 2\nlogDensity .* from t = 2 to 3\n/);
});

Deno.test("once ln P has missed the tolerance in the tail, no later logarithm is given", () => {
  const passes = [1.0001e-18, 1e-18].map((off) => [[1, 0.5], [1e-18, off], [1e-20, 1e-20]]);
  const { survival, logDensity, logSurvival } = judged(passes, { log: true });
  assert.deepEqual([survival[3], logDensity![3], logSurvival![3]], [1e-20, NaN, NaN]);
});

Deno.test("a logarithm that misses the tolerance is left out in a tail, and counted elsewhere", () => {
  const off = (g: number) => [1.0001, 1].map((factor) => [[1, 0.9], [g * factor, 0.5]]);
  const tail = judged(off(1e-30), { log: true });
  assert.ok(Number.isNaN(tail.logDensity![2]) && tail.errorEstimate < 1e-12);
  assertClose(judged(off(2e-3), { log: true }).errorEstimate, 1e-4, 1e-3);
});

Deno.test("a further pass fills in a missing rate, and is dropped if it is worse", () => {
  const pass = (survival: number) => [[1, 0.5], [1e-5, survival]];
  const rough = [pass(1.0001e-5), pass(1e-5)];
  assert.deepEqual([judged(rough).rate[2], judged([...rough, pass(1e-5)]).rate[2]], [NaN, 1]);
  assert.ok(judged([...rough, pass(0.1)]).errorEstimate < 1e-8);
});

Deno.test("after the bounds meet, the curves are exactly 0, and nothing is missing", () => {
  const pass = [[1, 0.5], [1e-9, 1e-9], [1e-9, 1e-9]];
  const closing = { start: 0, lower: { offset: -1, slope: 1 } };
  const { survival, logLowerDensity, warnings } = judged([pass, pass], { log: true }, closing);
  assert.deepEqual([[...survival], warnings], [[1, 0.5, 0, 0], []]);
  assert.deepEqual([...logLowerDensity!], [-Infinity, 0, -Infinity, -Infinity]);
});

slow.test("a step that misses the peak is warned of, whether it gains mass or loses it", async () => {
  const { problem } = fromNeuron({
    tau: "20ms",
    rest: "0mV",
    reset: "0mV",
    threshold: "10mV",
    input: { offset: "30mV" },
    noise: { sigma: "0.01mV" },
  });
  const warnings = async (options: object) => (await solve(problem, options)).warnings.join("\n");
  assert.match(await warnings({ tMax: 1, step: 0.005 }), /misses the peak.* mass of 1.59,/);
  assert.match(await warnings({ tMax: 1, step: 0.1 }), /misses the peak.* mass of [\d.]+(e-\d+)?,/);
  assert.doesNotMatch(await warnings({ tMax: 0.5, step: 1e-4 }), /peak/);
  assert.doesNotMatch(await warnings({ at: [0.1, 0.405, 1] }), /peak/);
});

Deno.test("the default grid shows an early spike, and its empty tail is no cause to warn", async () => {
  for (const problem of [{ noise: 2, drive: -3 }, { noise: 1e-4, drive: 5 }]) {
    assert.deepEqual((await solve({ ...problem, start: 0 })).warnings, []);
  }
});

for (const method of methodsOfKind("deterministic")) {
  Deno.test(`${method} has the digits of rates and tails that it gives`, async () => {
    const read = async (problem: object, tMax: number, step: number, t: number) => {
      const solution = await solve({ noise: NaN, start: 0, ...problem }, { method, tMax, step });
      const row = Math.round(t / step);
      return { ...solution, g: solution.density[row], kappa: solution.rate[row] };
    };
    const late = await read({ noise: 0.4049586776859504, drive: 3.436363636363636 }, 5, 0.05, 3.7);
    assertClose(late.kappa, 7.1924827334, 1e-7);
    assertClose((await read({ noise: 0.1, drive: 1.4 }, 50, 0.1, 50)).g, 2.77277342e-50, 1e-6);
    const drive = { offset: 0.9, tones: [{ amplitude: 0.5, omega: 30 }] };
    const early = await read({ noise: 0.002, drive }, 2, 0.005, 1.11);
    assertClose(early.kappa, 1.2494908184e-17, 1e-5);
    const onset = await read({ noise: 0.00510204081632653, drive: 0.914285714285714 }, 6, 0.01, 0);
    assert.deepEqual([onset.rate.every((rate) => rate >= 0), onset.warnings], [true, []]);
  });

  Deno.test(`${method} sees a short pulse that breaks names, and states its spacing`, async () => {
    const [onset, end] = [311.003, 311.008];
    const drive = (t: number) => t >= onset && t < end ? 100 : 0;
    const table = { t: [0, onset, onset, end, end], value: [0, 0, 100, 100, 0] };
    const options = { method, at: [500] };
    const named = await solve({ noise: 0.04, drive, breaks: [onset, end] }, options);
    const truth = await solve({ noise: 0.04, drive: { table } }, options);
    assertClose(named.survival[0], truth.survival[0], 1e-7);
    assert.deepEqual([named.driveSpacing, truth.driveSpacing], [500 / 2 ** 16, undefined]);
  });
}
