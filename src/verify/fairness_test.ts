/** What a run may ask of a solver, what it must forgive, and what its pass covers. */
import { drawTimes } from "../../scripts/power/samplers.ts";
import { assert } from "../deps/assert.ts";
import { makeGrid } from "../model/grid.ts";
import { parseProblem } from "../model/problem.ts";
import { verificationText } from "../report/verification.ts";
import { verificationPage } from "../report/verification_page/page.ts";
import { solvers } from "../solvers/methods.ts";
import { PassageLaw } from "../solvers/volterra/passage_law.ts";
import { EVERY_FEATURE, makeDomain, USUAL_BOUNDS } from "../suite/domain.ts";
import { Ledger } from "../suite/ledger.ts";
import type { SolverRequest } from "../suite/protocol.ts";
import { References } from "../suite/references.ts";
import { subjectOf } from "../suite/subject.ts";
import { SHORT, trueCurves, verifySolver } from "../testing/brief_verify.ts";
import { foreignFixture } from "./fixtures.ts";
import { findGaps } from "./gaps.ts";
import { describeVerdict } from "./report.ts";
import { verifyFixtures } from "./verification.ts";
import { slow } from "../testing/slow.ts";

Deno.test("no property leaves the user's range of horizons, and few need to", async () => {
  for (const tMax of [[4.3, 6.1], [28.3, 28.3]] as const) {
    const domain = makeDomain(USUAL_BOUNDS, { tMax, barrier: [-3, 0] }, EVERY_FEATURE);
    const horizons: number[] = [];
    // Flat curves, which are their own reference, let every property send all its requests.
    const flat = ({ tMax, step }: { tMax: number; step: number }) => {
      const zeros = makeGrid(tMax, step).t.fill(0);
      const survival = zeros.map((_, i) => Number(i * step < 1));
      const curves = { density: zeros, lowerDensity: zeros, survival, errorEstimate: 0 };
      return Promise.resolve(curves);
    };
    const referenceSolver = { ...subjectOf(flat, 0.1), ask: flat };
    const ask: typeof flat = (request) => (horizons.push(request.tMax), flat(request));
    const fixture = { subject: { ...referenceSolver, ask }, referenceSolver, domain };
    const { results } = await verifyFixtures([fixture], { cases: 3 }, { investigate: false });
    assert.deepEqual(horizons.filter((x) => x < tMax[0] || x > tMax[1]), []);
    const kept = results.filter(({ reason }) => /(wider|outside the) range of tMax$/.test(reason!));
    assert.deepEqual(kept.map((x) => x.property), tMax[0] < tMax[1] ? [] : ["longer-horizon"]);
  }
});

Deno.test("at a jump of the noise, g may have the value of either side, but no other", async () => {
  const table = { t: [0, 0.3, 0.3, 0.4], value: [0, 0, 1, 1], period: 0.7 };
  const noiseScale = { offset: 1, slope: 0, tones: [], table };
  const drive = { offset: 0.8, slope: 0, tones: [] };
  const problem = { noise: 0.2, start: 0.5, threshold: 1, lower: -0.2, drive, noiseScale };
  const law = new PassageLaw(problem, { horizon: 2 });
  const { t } = makeGrid(2, 0.1);
  const isWrongWith = async (factor: number) => {
    const [density, lowerDensity] = (["density", "lowerDensity"] as const)
      .map((g) => t.map((time, i) => law[g](time) * (i % 7 === 3 ? factor : 1)));
    const domain = makeDomain(USUAL_BOUNDS, {}, []);
    const ledger = new Ledger(foreignFixture(() => ({ density, lowerDensity }), 1e-6, domain));
    const question = { problem, tMax: 2, step: 0.1, seed: 1, paths: 1 };
    const { entry } = await ledger.ask(question, { purpose: "spread", alpha: 1, share: 1 });
    return entry.judgement!.violation !== undefined;
  };
  const verdicts = await Promise.all([1, 2, 0.999, 2.001].map(isWrongWith));
  assert.deepEqual(verdicts, [false, false, true, true]);
});

Deno.test("miscounted steps fail if they spoil a value, and are only declined if one is missing", async () => {
  const options = { tol: 1e-4, cases: 4, ranges: SHORT, properties: ["agreement", "inexact-grid"] };
  const truncating = (isPadded: boolean) => async (request: SolverRequest) => {
    const { density } = await trueCurves(request);
    const last = Math.floor(request.tMax / request.step);
    return { density: isPadded ? density.slice().fill(0, last + 1) : density.slice(0, last + 1) };
  };
  assert.equal((await verifySolver(truncating(true), options)).results[1].status, "failed");
  const report = await verifySolver(truncating(false), options);
  assert.match(report.coverage![0].declined[0].reason, /is \d+\.9{9,}\d*, .* by rounding/);
  assert.match(describeVerdict(report), /^PASS.*only for the requests that the solver took$/);
});

Deno.test("a pass says first and last where the solver declined", async () => {
  const shy = (request: SolverRequest) =>
    request.problem.noise > 0.07 ? { unsupported: "no" } : trueCurves(request);
  const options = { tol: 1e-4, cases: 60, ranges: SHORT, properties: ["agreement"] };
  const report = await verifySolver(shy, options);
  const [{ gaps, share }] = report.coverage!;
  assert.deepEqual(gaps!.map(({ axis, from }) => [axis, from > 0.07]), [["noise", true]]);
  assert.ok(report.passed && share > 0.3 && share < 0.5);
  const text = verificationText(report);
  assert.match(
    text,
    /^This PASS covers only.*\n +[56]\d% of .*\n +all .* noise is 0\.0\d+ to 0\.5/,
  );
  assert.match(text, /\nPASS: .*only for the [34]\d% of the problems .*not where noise is .*\n$/);
  assert.match(await verificationPage({ ...report, accuracy: undefined }), /<title>PASS in part/);
  const whole = await verifySolver(trueCurves, { ...options, cases: 2 });
  assert.doesNotMatch(verificationText(whole), /only/);
});

Deno.test("a narrow solver is put to every property that suits it, however short the run", async () => {
  const narrow = async (request: SolverRequest) =>
    request.problem.noise > 0.1
      ? { unsupported: "no" }
      : { density: (await trueCurves(request)).density };
  const properties = ["agreement", "survival-falls", "finer-grid", "more-drive", "large-sample"];
  const { passed, results } = await verifySolver(narrow, { cases: 4, ranges: SHORT, properties });
  const namesOf = (status: string) =>
    results.filter((result) => result.status === status).map(({ property }) => property).sort();
  assert.deepEqual([passed, namesOf("passed"), namesOf("skipped")], [
    true,
    ["agreement", "finer-grid", "more-drive"],
    ["large-sample", "survival-falls"],
  ]);
});

Deno.test("gaps are found on several axes, and not in refusals at random", () => {
  const axesOf = (declines: (at: Record<string, number>, i: number) => boolean) => {
    const points = Array.from({ length: 200 }, (_, i) => ({ a: i, b: 73 * i % 200, tones: i % 2 }));
    return findGaps(points.map((at, i) => ({ at, isDeclined: declines(at, i) }))).map((x) =>
      x.axis
    );
  };
  assert.deepEqual(axesOf(({ a, b }) => a > 120 || (b > 50 && b < 90)), ["a", "b"]);
  assert.deepEqual(axesOf(({ tones }) => tones === 1), ["tones"]);
  assert.deepEqual(axesOf((_, i) => Math.sin(i * i) > -0.5), []);
});

slow.test("a sample that looks wrong is asked again with more paths", async () => {
  // At 10,000 paths, a bias of 0.022 lies inside the bounds of the verdict.
  const biased = async (request: SolverRequest) => {
    const { survival } = await trueCurves({ ...request, step: request.tMax / 256 });
    const law = survival.map((p) => p - 0.088 * p * (1 - p));
    return { times: drawTimes(law, request), paths: request.paths };
  };
  const ranges = { ...SHORT, barrier: [-1, 0] } as const;
  const options = { tol: 1e-3, cases: 4, ranges, properties: ["agreement"] };
  const { results: [{ failure }] } = await verifySolver(biased, options, { investigate: false });
  assert.equal(failure!.requests[0].paths, 100_000);
});

Deno.test("a faint peak between the times of a grid still sets the error that is allowed", async () => {
  // With the chance e^(−25) a path crosses, near t = 0.2; by t = 4, g is 1e-55.
  const problem = parseProblem({ leak: 0, noise: 0.04, start: 0.5, drive: -2 });
  const references = new References(subjectOf(solvers.volterra, 1e-8));
  const { peak, density } =
    (await references.curves({ problem, tMax: 4, step: 4, seed: 1, paths: 1 }))!;
  assert.ok(density[1] < 1e-40);
  assert.ok(Math.abs(peak / (Math.exp(-25) / 8) - 1) < 0.01);
});
