import { assert } from "../deps/assert.ts";
import { InputError } from "../model/errors.ts";
import { verificationJunit } from "../report/junit.ts";
import { verificationText } from "../report/verification.ts";
import { solve, solvers } from "../solvers/methods.ts";
import type { SolverReply, SolverRequest } from "../suite/protocol.ts";
import { BUDGET_SHARES, FALSE_ALARM_BUDGET, falseAlarmOfCase } from "./false_alarms.ts";
import { BOUNDS_PER_CASE } from "../suite/test_case.ts";
import { SHORT, trueCurves, verifySolver } from "../testing/brief_verify.ts";
import { testSolver } from "./verify.ts";
import { slow } from "../testing/slow.ts";

async function densityOnly(request: SolverRequest): Promise<{ density: Float64Array }> {
  return { density: (await trueCurves(request)).density };
}

const quick = { tol: 1e-6, cases: 2, ranges: SHORT };
const agreement = { tol: 1e-6, properties: ["agreement"], cases: 4 };
const withCause = { seeksCause: true };

testSolver(densityOnly, { ...quick, properties: ["agreement", "normalisation", "more-drive"] });

slow.test("a failure is shrunk to a plain problem, and its token replays it", async () => {
  const wrongIfFast = async (request: SolverRequest) => {
    const { density } = await densityOnly(request);
    const isFast = request.problem.drive.tones[0]?.omega > 2;
    return { density: density.map((g) => isFast ? 1.01 * g : g) };
  };
  const report = await verifySolver(wrongIfFast, { ...agreement, cases: 24 }, withCause);
  const failure = report.results[0].failure!;
  const { noise, drive: { tones: [{ omega, phase }] } } = failure.requests[0].problem;
  assert.deepEqual([report.passed, noise, phase, failure.history], [false, 0.1, 0, undefined]);
  assert.ok([3, 4].includes(omega), `${omega}`);
  assert.doesNotMatch(JSON.stringify(failure.requests), /\.\d{4}/);
  assert.ok(failure.observed! > failure.allowed!);
  assert.match(
    verificationText(report),
    /FAILED agreement.*observed .* allowed .*request: \{"problem".*replay: /s,
  );
  assert.match(verificationText(report), /none of the known mistakes fits/);
  assert.equal(report.diagnoses[0].advice, undefined, "no grid errs in so sharp a region");
  const again = await verifySolver(wrongIfFast, { ...agreement, replay: failure.token });
  assert.deepEqual(again.results[0].failure?.requests, failure.requests);
  assert.ok((await verifySolver(densityOnly, { ...agreement, replay: failure.token })).passed);
});

slow.test("requests keep to the default form and to the user's ranges", async () => {
  const ranges = {
    noise: [0.05, 0.2],
    omega: [0.5, 2],
    offset: [0, 0.9],
    amplitude: [0.1, 0.3],
    start: [-1, 0],
    tMax: [4, 8],
    steps: [10, 200],
  } as const;
  const requests: SolverRequest[] = [];
  const report = await verifySolver((request) => (requests.push(request), densityOnly(request)), {
    ...quick,
    cases: 40,
    ranges,
  });
  assert.ok(report.passed && requests.length > 8);
  for (const { problem: { noise, start, threshold, drive }, tMax, step } of requests) {
    const [{ amplitude, omega }, ...others] = drive.tones;
    const steps = Math.round(tMax / step);
    const { offset } = drive;
    const values = { noise, start, omega, offset, steps, amplitude: Math.abs(amplitude) };
    for (const [name, value] of Object.entries(values)) {
      const [low, high] = ranges[name as keyof typeof ranges];
      assert.ok(value >= low && value <= high, `${name} is ${value}`);
    }
    assert.deepEqual([threshold, drive.slope, drive.table, others], [1, 0, undefined, []]);
    assert.ok(tMax >= 4 && tMax <= 8 && Math.abs(tMax / step - steps) < 1e-12);
  }
});

Deno.test("unsupported is not failed, but a run with nothing checked is no pass", async () => {
  const none = await verifySolver(() => ({ unsupported: "<never> & \u001b" }), quick);
  assert.equal(none.passed, false);
  assert.deepEqual([none.results[0].status, none.results[0].declined], ["unsupported", 2]);
  assert.match(verificationText(none), /nothing was checked/);
  assert.match(
    verificationJunit(none),
    /failures="1".*&#60;never&#62; &#38; .*nothing was checked/s,
  );
  assert.ok(!verificationJunit(none).includes("\u001b"));

  const some = await verifySolver(
    (request) => request.problem.noise > 0.1 ? { unsupported: "too noisy" } : densityOnly(request),
    { ...agreement, cases: 8 },
  );
  assert.ok(some.passed && some.results[0].cases > 0 && some.results[0].declined > 0);
});

Deno.test("a malformed reply or an exception is diagnosed", async () => {
  const grid = ({ tMax, step }: SolverRequest, value: unknown) =>
    Array(Math.round(tMax / step) + 1).fill(value);
  const faults: [(request: SolverRequest) => unknown, RegExp][] = [
    [(request) => ({ density: grid(request, NaN) }), /density\[0\] is NaN/],
    [(request) => ({ density: grid(request, null) }), /density\[0\] is null/],
    [(request) => ({ density: grid(request, 0).slice(1) }), /wrong length/],
    [
      (request) => ({ density: grid(request, 0), survival: [1] }),
      /"survival" has the wrong length/,
    ],
    [() => ({ times: [1, 2], paths: 1 }), /"paths" is 1 for 2 times/],
    [() => ({ times: [-1], paths: 1 }), /passage time is -1/],
    [() => undefined, /without "density"/],
    [() => assert.fail("boom"), /threw .*boom/],
  ];
  for (const [reply, message] of faults) {
    const { passed, results } = await verifySolver(
      (request) => reply(request) as SolverReply,
      quick,
    );
    assert.equal(passed, false);
    assert.match(results[0].failure!.message, message);
    assert.ok(results.slice(1).every(({ status }) => status === "skipped"));
  }
});

Deno.test("a Solver is held to its own error estimate, and to its tolerance", async () => {
  const withEstimate = (errorEstimate: number, factor: number) => ({
    ...solvers.volterra,
    async solve(...input: Parameters<typeof solvers.volterra.solve>) {
      const solution = await solvers.volterra.solve(...input);
      return { ...solution, errorEstimate, density: solution.density.map((g) => g * factor) };
    },
  });
  const statuses = async (errorEstimate: number, factor: number) => {
    const options = { ...quick, properties: ["agreement", "meets-tolerance"] };
    return (await verifySolver(withEstimate(errorEstimate, factor), options)).results.map((x) =>
      x.status
    );
  };
  assert.deepEqual(await statuses(1e-8, 1 + 5e-7), ["failed", "passed"]);
  assert.deepEqual(await statuses(1e-3, 1), ["passed", "failed"]);
});

Deno.test("a sampler that caps its paths is told what that leaves unseen", async () => {
  const capped = async ({ problem, tMax, seed }: SolverRequest) => {
    const { sample } = await solve(problem, { method: "langevin", tMax, seed, paths: 500 });
    return { times: sample!.times!, paths: 500 };
  };
  const { results, notes } = await verifySolver(capped, { cases: 1, properties: ["large-sample"] });
  assert.deepEqual([results[0].status, results[0].reason], [
    "unsupported",
    "it returned 500 of the 100000 paths asked for",
  ]);
  assert.match(
    notes[0],
    /500 paths where 10+ were asked for; an error in P under about 0\.[12] /,
  );
});

Deno.test("output without a passage is given no cause", async () => {
  const zeros = ({ tMax, step }: SolverRequest) => ({
    density: Array(Math.round(tMax / step) + 1).fill(0),
  });
  for (const solver of [zeros, () => ({ times: [], paths: 1e4 })]) {
    assert.deepEqual((await verifySolver(solver, agreement, withCause)).diagnoses[0].causes, []);
  }
});

slow.test("a coarse grid is suggested for modest errors, not for gross ones or a broken relation", async () => {
  const adviceAt = async (error: number) => {
    let count = 0;
    const wavering = async (request: SolverRequest) => {
      const factor = 1 + (count++ % 2 ? error : -error);
      return { density: (await densityOnly(request)).density.map((g) => g * factor) };
    };
    const options = { tol: 1e-3, cases: 1, properties: ["repeatable"] };
    const [{ advice }] = (await verifySolver(wavering, options, withCause)).diagnoses;
    return advice ?? "";
  };
  assert.equal(await adviceAt(1e-4), "");
  assert.match(await adviceAt(1e-2), /--resolution/);
  assert.equal(await adviceAt(0.5), "");
});

Deno.test("a search that runs out of time does not say that no mistake fits", async () => {
  // By this clock, every answer takes a minute.
  let answers = 0;
  performance.now = () => 60_000 * answers;
  const slow = (request: SolverRequest) => {
    answers++;
    return densityOnly({ ...request, problem: { ...request.problem, noise: 0.5 } });
  };
  const report = await verifySolver(slow, { ...agreement, timeLimit: 30 }, withCause)
    .finally(() => Reflect.deleteProperty(performance, "now"));
  assert.match(verificationText(report), /Likely cause.*: the search ran out of time/);
});

Deno.test("a solver cannot move the reference by editing its request", async () => {
  const edits = (request: SolverRequest) => (request.problem.noise *= 2, densityOnly(request));
  assert.equal((await verifySolver(edits, { ...agreement, cases: 1 })).passed, false);
});

Deno.test("the false alarms of any number of cases stay within the budget", () => {
  let total = 0;
  for (let index = 0; index < 1e5; index++) total += falseAlarmOfCase(index);
  const spent = total * BOUNDS_PER_CASE * BUDGET_SHARES;
  assert.ok(
    spent <= FALSE_ALARM_BUDGET && spent > 0.99 * FALSE_ALARM_BUDGET && FALSE_ALARM_BUDGET <= 1e-4,
  );
});

Deno.test("bad options are refused", async () => {
  const bad = [
    { tol: 0 },
    { cases: 0 },
    { tolerance: 1 },
    { ranges: { noise: [1, 0.1] } },
    { ranges: { x: [0, 1] } },
    { features: ["ramp"] },
    { properties: ["none"] },
    { replay: "agreement" },
    { replay: "agreement/0/eyJpbnB1dCI6" },
    { cases: 3, budget: 1 },
    { resolutions: [1] },
    { resolutions: [1, 4, 2] },
    { restart: true },
  ];
  for (const options of bad) {
    await assert.rejects(
      verifySolver(densityOnly, options as object),
      InputError,
      JSON.stringify(options),
    );
  }
});
