/** What a run makes of state, crashes, refusals and errors of a known size. */
import { assert } from "../deps/assert.ts";
import { verificationText } from "../report/verification.ts";
import { solve } from "../solvers/methods.ts";
import type { SolverFunction, SolverRequest } from "../suite/protocol.ts";
import { differingFields } from "./history.ts";
import { findTrends } from "./trends.ts";
import { SHORT, trueCurves, verifySolver } from "../testing/brief_verify.ts";
import { slow } from "../testing/slow.ts";

/** The true curves, with the density too high by `error` of itself. */
async function exact(request: SolverRequest, error = 0) {
  const { density, survival } = await trueCurves(request);
  return { density: density.map((g) => g * (1 + error)), survival };
}

const agreement = { tol: 1e-4, properties: ["agreement"], cases: 24, ranges: SHORT };

/** A solver whose cache lacks ω in its key, and the way to empty it. */
function forgetful() {
  const cache = new Map<string, ReturnType<typeof exact>>();
  const solver: SolverFunction = (request) => {
    const key = JSON.stringify(request, (name, value) => name === "omega" ? 0 : value);
    if (!cache.has(key)) cache.set(key, exact(request));
    return cache.get(key)!;
  };
  return { solver, restart: () => cache.clear() };
}

Deno.test("a cache with an incomplete key fails, and replays with its history", async () => {
  for (const canRestart of [true, false]) {
    const { solver, restart } = forgetful();
    const report = await verifySolver(solver, { ...agreement, ...canRestart && { restart } });
    const { history, requests, token } = report.results[0].failure!;
    assert.deepEqual(differingFields(history!.requests[0], requests[0]), ["drive.tones.0.omega"]);
    assert.match(verificationText(report), /depends on history.*omega.*earlier: \{/s);
    const again = await verifySolver(forgetful().solver, { tol: 1e-4, replay: token });
    assert.deepEqual(again.results[0].failure!.history, history);
  }
});

Deno.test("a fault that sets in late replays with its whole run", async () => {
  for (const canRestart of [true, false]) {
    let count = 0;
    const tiring = (request: SolverRequest) => exact(request, ++count > 15 ? 0.01 : 0);
    const options = { ...agreement, ...canRestart && { restart: () => void (count = 0) } };
    const { failure } = (await verifySolver(tiring, options)).results[0];
    assert.match(failure!.history!.message, /repeats the run/);
    count = 0;
    const again = await verifySolver(tiring, { ...options, replay: failure!.token });
    assert.ok(again.results[0].failure!.history);
  }
});

Deno.test("an answer that only a relation asks for is held to the reference", async () => {
  // Both sides of the relation are wrong alike, so it holds.
  const scaled = (request: SolverRequest) => exact(request, 0.01);
  const alone = await verifySolver(scaled, { tol: 1e-4, cases: 1, properties: ["finer-grid"] });
  assert.match(alone.results[0].failure!.message, /density against volterra/);

  const atMean = (request: SolverRequest) =>
    exact(request, request.tMax === 30 && request.step === 1 / 8 ? 0.01 : 0);
  const properties = ["agreement", "periodic-rate"];
  const { results } = await verifySolver(atMean, { tol: 1e-4, cases: 1, properties });
  assert.deepEqual(results[0].failure!.requests.map(({ tMax }) => tMax), [30]);
});

slow.test("the grade gives the size and the place of an error, and a tolerance that passes", async () => {
  const solver = (request: SolverRequest) =>
    exact(request, request.problem.noise < 0.04 ? 3e-3 : 1e-5);
  const options = { ...agreement, cases: 160, ranges: {} };
  const { worst, median, trends, worstCase, passingTol } = (await verifySolver(solver, options))
    .accuracy!;
  assert.ok(Math.abs(worst / 3e-3 - 1) < 1e-3 && Math.abs(median! / 1e-5 - 1) < 1e-2);
  assert.deepEqual(trends.map(({ axis, to }) => [axis, to < 0.04]), [["noise", true]]);
  assert.ok(worstCase.request.problem.noise < 0.04 && passingTol! < 1.2 * worst);
  assert.ok((await verifySolver(solver, { cases: 8, tol: passingTol })).passed);
});

Deno.test("a few wrong answers are not placed by the trend of the small errors", () => {
  const axesNamed = (wrong: number) => {
    const cases = Array.from({ length: 120 }, (_, i) => {
      const at = { steps: i, omega: 49 * i % 120 };
      const passed = at.omega >= wrong;
      return { purpose: "spread" as const, error: passed ? 1e-3 / (1 + i) : 0.5, passed, at };
    });
    return findTrends(["steps", "omega"], cases).map(({ axis }) => axis);
  };
  assert.deepEqual([0, 2, 8].map(axesNamed), [["steps"], [], ["omega"]]);
});

Deno.test("a grid that misses the peak does not magnify the error", async () => {
  const offByConstant = async (request: SolverRequest) => {
    const { density } = await exact(request);
    return { density: density.map((g) => g + 1e-4) };
  };
  // Nearly all paths cross within the first step, which is at most 5 long.
  const ranges = { barrier: [-3, -2], amplitude: [0, 0], tMax: [25, 30], steps: [6, 7] } as const;
  const { accuracy } = await verifySolver(offByConstant, {
    ...agreement,
    tol: 0.1,
    cases: 4,
    ranges,
  });
  assert.ok(accuracy!.worst < 5.5e-4, `${accuracy!.worst}`);
});

slow.test("steering climbs to a narrow peak of the error", async () => {
  const peaked = (request: SolverRequest) => {
    const { problem: { noise }, tMax } = request;
    return exact(request, 1e-3 / (1 + 30 * Math.hypot(Math.log(noise / 0.07), Math.log(tMax / 9))));
  };
  const { cases } =
    (await verifySolver(peaked, { ...agreement, tol: 1e-2, cases: 160, ranges: {} })).accuracy!;
  const [steered, spread] = ["steered", "spread"].map((purpose) =>
    Math.max(...cases.filter((x) => x.purpose === purpose).map(({ error }) => error))
  );
  assert.ok(steered > spread, `${steered} against ${spread}`);
});

Deno.test("the order of convergence is measured, for steps and for counts", async () => {
  for (const [resolutions, power] of [[[0.1, 0.05, 0.02], 2], [[100, 300], -1]] as const) {
    const solver = (request: SolverRequest) => exact(request, request.resolution! ** power);
    const { passed, accuracy } = await verifySolver(solver, {
      ...agreement,
      cases: 4,
      tol: 4e-3,
      resolutions,
    });
    assert.ok(passed && Math.abs(accuracy!.convergence!.order! - Math.abs(power)) < 0.01);
  }
});

Deno.test("a run on a budget is repeated by its number of cases", async () => {
  const options = { tol: 1e-4, properties: ["agreement", "more-drive"], ranges: SHORT };
  const sent: SolverRequest[][] = [[], []];
  const logging =
    (k: number) => (request: SolverRequest) => (sent[k].push(request), exact(request));
  const first = await verifySolver(logging(0), { ...options, budget: 1e-3 });
  const second = await verifySolver(logging(1), { ...options, cases: first.cases });
  assert.match(first.repeat!, /"cases":30/);
  assert.deepEqual([sent[1], second.accuracy], [sent[0], first.accuracy]);
});

slow.test("a solver that declines nearly everything fails, and is told the range to ask for", async () => {
  const picky = (request: SolverRequest) =>
    request.problem.noise > 0.03 ? { unsupported: `D = ${request.problem.noise}` } : exact(request);
  const report = await verifySolver(picky, { ...agreement, cases: 100 });
  const [{ declined, shortfall, asked, answered }] = report.coverage!;
  assert.deepEqual([report.passed, report.results[0].status], [false, "passed"]);
  assert.deepEqual(declined.map(({ count }) => count), [asked - answered]);
  assert.match(shortfall!, /--range noise=0\.02,0\.0[23]/);
  assert.ok(
    (await verifySolver(picky, { ...agreement, ranges: { noise: [0.02, 0.03] } })).passed,
  );
});

Deno.test("a crash fails its case, and the run goes on", async () => {
  const brittle = (request: SolverRequest) =>
    request.tMax > 3.4 ? assert.fail("long") : exact(request);
  const { results: [{ failure, cases }], coverage, accuracy } = await verifySolver(
    brittle,
    agreement,
  );
  assert.match(failure!.message, /threw .*long/);
  assert.ok(cases > 12 && coverage![0].faults[0].count > 1 && accuracy!.worst < 1e-7);
});

Deno.test("a sampler's grade tells its bias from its noise", async () => {
  const gradeOf = async (scheme: "exact" | "naive") => {
    const sampler = async ({ problem, tMax, seed, paths }: SolverRequest) => {
      const options = {
        method: "langevin",
        tMax,
        seed,
        paths,
        scheme,
        dt: 1 / 32,
        threads: 1,
      } as const;
      return { times: (await solve(problem, options)).sample!.times!, paths };
    };
    return (await verifySolver(sampler, { ...agreement, cases: 4, paths: 4000, ranges: {} }))
      .accuracy!;
  };
  const [right, biased] = [await gradeOf("exact"), await gradeOf("naive")];
  assert.ok(right.worst < right.sampling!.worstNoise && right.sampling!.leastBias === 0);
  assert.ok(biased.sampling!.leastBias > 0.02 && biased.sampling!.leastBias < biased.worst);
});
