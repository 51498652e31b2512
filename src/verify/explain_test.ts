import { FAULTS } from "../../properties/faulty/mod.ts";
import { correctCurves } from "../../properties/faulty/curve_faults.ts";
import { sampled } from "../../properties/faulty/sampler_faults.ts";
import type { Fault, FaultyRequest } from "../../properties/faulty/fault.ts";
import type { Cause } from "../check/verdict.ts";
import type { JsonProblem } from "../model/presets.ts";
import { flawedCurves, FLAWS } from "../../scripts/power/flaws.ts";
import { assert } from "../deps/assert.ts";
import { randomStream } from "../numerics/random.ts";
import type { Laws } from "../mistakes/predict.ts";
import { MISTAKES } from "../mistakes/table.ts";
import { makeDomain, USUAL_BOUNDS } from "../suite/domain.ts";
import { PassageLaw } from "../solvers/volterra/passage_law.ts";
import { rangeLeft } from "../suite/range_left.ts";
import { type Question, subjectOf } from "../suite/subject.ts";
import { explain } from "./explain.ts";
import { slow } from "../testing/slow.ts";

const drive = { offset: 0.5, slope: 0, tones: [{ amplitude: 0.25, omega: 1.23, phase: 1 }] };
const problem = { noise: 0.1, start: 0.2, threshold: 1, drive };
const FAILED = { problem, tMax: 4, step: 1 / 16, seed: 7, paths: 10_000 };

type Solve = Fault["solve"];

/** The solves that every search from `FAILED` begins with are made once. */
const LAWS_KEPT = 2000;
const laws: Laws = new Map();

async function causesOf(solve: Solve, { tol = 1e-4, ranges = {}, failed = FAILED } = {}) {
  const domain = makeDomain(USUAL_BOUNDS, ranges, []);
  const causes = await explain(
    { subject: subjectOf(solve, tol), domain },
    failed,
    () => true,
    laws,
  );
  for (const key of [...laws.keys()].slice(LAWS_KEPT)) laws.delete(key);
  return causes;
}

function misreading(change: (problem: JsonProblem) => object, solve: Solve = correctCurves): Solve {
  return (request) =>
    solve({ ...request, problem: { ...request.problem, ...change(request.problem) } });
}

const withOffset = (rise: number) => ({ drive }: JsonProblem) => ({
  drive: { ...drive, offset: drive.offset + rise },
});
const faultNamed = (name: string) => FAULTS.find((fault) => fault.name === name)!.solve;

function assertCause(causes: Cause[], name: string, value?: number, within = 1e-3) {
  assert.deepEqual(causes.map((cause) => cause.name), [name]);
  if (value === undefined) return;
  assert.ok(Math.abs(causes[0].value! / value - 1) < within, `${causes[0].value}`);
}

slow.test("faulty solvers get the cause that is true of them", async () => {
  const truths: [string, string, number?][] = [
    ["printed-boundary", "start"],
    ["noise-as-deviation", "noise", 0.1],
    ["phase-in-degrees", "phase"],
    ["opposed-offset", "offset", -1],
    ["leak-to-start", "offset", 0.2],
    ["half-bin-shift", "time-shift", -1 / 32],
    ["rectangle-rule", "discretisation", 1],
    ["bin-average", "discretisation", 2],
    ["euler-for-exact", "discretisation", 1],
  ];
  for (const [fault, name, value] of truths) {
    assertCause(await causesOf(faultNamed(fault)), name, value);
  }
});

slow.test("a fitted size is found, and an offset is not taken for a threshold", async () => {
  assertCause(await causesOf(misreading(withOffset(0.0123))), "offset", 0.0123);
  assertCause(await causesOf(misreading(() => ({ threshold: 0.99 }))), "threshold", -0.01);
  assertCause(await causesOf(misreading(() => ({ leak: 0.9 }))), "leak", 0.9);
  const doubled = misreading(({ drive }) => ({
    drive: { ...drive, offset: 2 * drive.offset, tones: [...drive.tones, ...drive.tones] },
  }));
  assertCause(await causesOf(doubled), "offset", 0.5);
  assertCause(await causesOf(misreading(withOffset(-0.1), sampled)), "offset", -0.1, 0.05);
});

slow.test("a mistake that shows only under a feature is found near the failure", async () => {
  const failed = { ...FAILED, problem: { ...problem, threshold: 1.1 } };
  assertCause(await causesOf(faultNamed("fixed-threshold"), { failed }), "threshold");
});

slow.test("a cause that fits one problem but does not predict others is not named", async () => {
  const solvers = [
    misreading(({ noise }) => ({ noise: noise < 0.15 ? 1.1 * noise : noise })),
    misreading((problem) => ({ noise: 1.1 * problem.noise, ...withOffset(0.03)(problem) })),
    faultNamed("rounded-omega"),
    correctCurves,
  ];
  for (const solve of solvers) assert.deepEqual(await causesOf(solve), []);
});

Deno.test("a cause must also predict the answer that failed", async () => {
  const solve = misreading((asked) =>
    withOffset(asked.start === problem.start ? 0.1 : 0.01)(asked)
  );
  assert.deepEqual(await causesOf(solve), []);
});

slow.test("a density is never said to miss crossings, though it acts just so", async () => {
  const solve = misreading(({ noise }) => ({
    threshold: 1 + 0.5826 * Math.sqrt(2 * noise * 2e-7),
  }));
  assertCause(await causesOf(solve, { tol: 2e-5 }), "threshold");
});

slow.test("an inner step has an order only if the request can shorten it", async () => {
  const averaged = (perUnit: number): Solve => async (request) => {
    const step = request.step / Math.ceil(request.step * perUnit);
    const reply = await faultNamed("bin-average")({ ...request, step }) as { density: number[] };
    return { density: reply.density.filter((_, i) => i % Math.round(request.step / step) === 0) };
  };
  const blurred: Solve = ({ problem, tMax, step }) => {
    const law = new PassageLaw(problem, { horizon: tMax + 1 });
    const around = (t: number) => (law.density(t - 1 / 64) + law.density(t + 1 / 64)) / 2;
    return {
      density: Array.from({ length: Math.round(tMax / step) + 1 }, (_, i) => around(i * step)),
    };
  };
  assert.deepEqual(await causesOf(blurred, { tol: 1e-6 }), []);
  assertCause(await causesOf(averaged(256), { tol: 1e-6 }), "discretisation", 2);
  assertCause(await causesOf(averaged(32), { tol: 1e-6 }), "discretisation", 2);
});

Deno.test("the search keeps to the user's ranges and to a few requests", async () => {
  const ranges = { noise: [0.1, 0.1], omega: [0.5, 1.5], start: [0, 0.3], tMax: [4, 4] } as const;
  const asked: FaultyRequest[] = [];
  const solve: Solve = (request) => (asked.push(request), faultNamed("half-noise")(request));
  assertCause(await causesOf(solve, { ranges }), "noise", 0.5);
  assert.ok(asked.length <= 30);
  assert.ok(asked.every((request) => !rangeLeft(ranges, request)));
});

Deno.test("a solver that crashes or declines during the search is given no cause", async () => {
  for (const solve of [() => assert.fail("boom"), () => ({ unsupported: "no" })]) {
    assert.deepEqual(await causesOf(solve), []);
  }
});

Deno.test("no mistake drops a key of the problem", () => {
  const decays = [{ amplitude: 0.1, rate: 2 }];
  const extra = { leak: 0.5, lower: -2, noiseScale: 2, startWidth: 0.1 };
  const general = { ...problem, ...extra, drive: { ...drive, decays } };
  for (const { account, size } of MISTAKES) {
    const setting = { problem: general, tMax: 4, step: 0.1, timeGrid: 0.01 };
    const changed = account(setting, size?.starts[0] ?? 0)!.problem;
    assert.deepEqual(Object.keys(changed).sort(), Object.keys(general).sort());
    assert.equal(changed.drive.decays!.length, 1);
  }
});

Deno.test("an error that the resolution removes is discretisation, though it acts as a threshold", async () => {
  const domain = makeDomain(USUAL_BOUNDS, {}, []);
  for (const [order, resolutions] of [[1, [10, 20, 30]], [2, [0.1, 0.05]]] as const) {
    const ask = (
      { resolution = resolutions.at(-1)!, ...request }: Question,
    ) => {
      const cell = Math.min(resolution, 1 / resolution);
      return Promise.resolve(
        misreading(() => ({ threshold: 1 + 0.1 * cell ** order }))(request as FaultyRequest),
      );
    };
    const subject = { ...subjectOf(correctCurves, 1e-4), ask };
    assertCause(
      await explain({ subject, domain, resolutions }, FAILED, () => true),
      "discretisation",
      order,
    );
  }
});

slow.test("a slip that only long steps have is not put down to the solver's order", async () => {
  const solve: Solve = async (request) => {
    const { density } = await faultNamed("bin-average")(request) as { density: number[] };
    return { density: density.map((g) => request.step > 1 / 20 ? 1.5 * g : g) };
  };
  for (const step of [1 / 16, 1]) {
    assert.deepEqual(await causesOf(solve, { failed: { ...FAILED, step } }), []);
  }
});

Deno.test("an error that grows as the step shrinks is no discretisation error", async () => {
  const solve: Solve = async (request) => {
    const { density } = await correctCurves(request);
    return {
      density: density.map((g, i) =>
        g + Math.max(i, 1) ** -1.5 * request.step ** -1.5 * Math.sign(i)
      ),
    };
  };
  assert.deepEqual(await causesOf(solve), []);
});

slow.test("a sampler's bias within its tolerance is no cause", async () => {
  const solve = misreading(withOffset(0.02), sampled);
  assertCause(await causesOf(solve, { tol: 1e-3 }), "offset");
  assert.deepEqual(await causesOf(solve, { tol: 0.1 }), []);
});

Deno.test("the step is not refined past the user's range of steps", async () => {
  const counts: number[] = [];
  const solve: Solve = (
    request,
  ) => (counts.push(Math.round(request.tMax / request.step)), faultNamed("bin-average")(request));
  assert.deepEqual(await causesOf(solve, { ranges: { steps: [40, 200] } }), []);
  assert.ok(counts.length > 3 && Math.max(...counts) <= 200);
});

slow.test("a faint stretch of time is not blamed on the frequency", async () => {
  const random = randomStream(4, "curves", "grid", 18);
  const { solve, tol, description } = flawedCurves(FLAWS.grid(random), random);
  assert.match(description, /^times stretched by 0\.002/);
  const failed = {
    "problem": {
      "noise": 0.084,
      "start": -0.23,
      "threshold": 1,
      "drive": {
        "offset": 0.21,
        "slope": 0,
        "tones": [{ "amplitude": -0.18, "omega": 0.62, "phase": 0 }],
      },
    },
    "tMax": 17.1,
    "step": 0.3,
    "seed": 20099823,
    "paths": 10000,
  };
  const names = (await causesOf(solve, { tol, failed })).map(({ name }) => name);
  assert.ok(names.length === 0 || names.includes("time-unit"), names.join());
});
