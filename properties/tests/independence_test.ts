import { drawTimes } from "../../scripts/power/samplers.ts";
import { assert } from "../../src/deps/assert.ts";
import { randomStream } from "../../src/numerics/random.ts";
import { verificationText } from "../../src/report/verification.ts";
import type { SolverRequest } from "../../src/suite/protocol.ts";
import { trueCurves, verifySolver } from "../../src/testing/brief_verify.ts";
import { describeVerdict } from "../../src/verify/report.ts";
import type { FaultyRequest } from "../faulty/fault.ts";
import { verifyFault } from "../faulty/mod.ts";
import { sampled } from "../faulty/sampler_faults.ts";
import { INDEPENDENCE } from "../independence.ts";
import { slow } from "../../src/testing/slow.ts";

const properties = INDEPENDENCE.map(({ name }) => name);

slow.test("a correct sampler passes with times in single precision or on a grid", async () => {
  // Both runs send the same requests.
  const samples = new Map<string, ReturnType<typeof sampled>>();
  for (const round of [Math.fround, (t: number) => (Math.floor(32 * t) + 0.5) / 32]) {
    const solve = async (request: FaultyRequest) => {
      const key = JSON.stringify(request);
      if (!samples.has(key)) samples.set(key, sampled(request));
      const { times, paths } = await samples.get(key)!;
      return { times: times.map(round), paths };
    };
    const control = { name: "rounded", mistake: "none", exposedBy: "", solve };
    const report = await verifyFault(control, { properties, cases: 1 });
    const passed = report.results.filter(({ status }) => status === "passed");
    assert.ok(report.passed, describeVerdict(report));
    assert.deepEqual(properties.filter((name) => !passed.some((x) => x.property === name)), []);
  }
});

const BATCH = 4096;

/** An exact sampler that works in batches, which only its large samples outgrow. */
function verifyBatches(seedOf: (seed: number, batch: number) => number, round = (t: number) => t) {
  const solver = async (request: SolverRequest) => {
    const { survival } = await trueCurves({ ...request, step: request.tMax / 512 });
    const times: number[] = [];
    for (let done = 0; done < request.paths; done += BATCH) {
      const paths = Math.min(BATCH, request.paths - done);
      const seed = seedOf(request.seed, done / BATCH);
      times.push(...drawTimes(survival, { ...request, seed, paths }).map(round));
    }
    return { times, paths: request.paths };
  };
  const options = { tol: 1e-2, cases: 1, paths: 2000, properties: ["agreement", ...properties] };
  return verifySolver(solver, options, { investigate: false });
}

const failuresOf = ({ results }: Awaited<ReturnType<typeof verifySolver>>) =>
  results.filter(({ failure }) => failure).map((x) => `${x.property}: ${x.failure!.message}`)
    .join();

slow.test("copies that begin with a later batch fail, however the times are rounded", async () => {
  for (const round of [undefined, Math.fround, (t: number) => Math.floor(256 * t) / 256]) {
    const report = await verifyBatches((seed) => seed, round);
    assert.match(failuresOf(report), /distinct-paths: with 20000 paths, .*Samples of 2000 pass/);
    assert.doesNotMatch(verificationText(report), /bias is at least|most telling|no bias/);
    const honest = await verifyBatches((seed, batch) => randomStream(seed, batch).word(), round);
    assert.equal(failuresOf(honest), "");
    assert.match(verificationText(honest), /most telling/);
  }
});

slow.test("seeds that share only their later batches fail", async () => {
  const report = await verifyBatches((seed, batch) => seed + batch);
  assert.match(failuresOf(report), /^distinct-seeds: with 20000 paths, .*seed \+ batch/);
});

slow.test("a sampler that declines large samples is judged on the others", async () => {
  const solver = (request: SolverRequest) =>
    request.paths > 2000 ? { unsupported: "too many" } : sampled(request as FaultyRequest);
  const { results } = await verifySolver(solver, { tol: 1e-2, cases: 1, paths: 2000, properties });
  assert.deepEqual(results.map(({ status }) => status), properties.map(() => "passed"));
});
