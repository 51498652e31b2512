import { assert } from "../../src/deps/assert.ts";
import { describeVerdict } from "../../src/verify/report.ts";
import type { FaultyRequest } from "../faulty/fault.ts";
import { FAULTS, verifyFault } from "../faulty/mod.ts";
import { sampled } from "../faulty/sampler_faults.ts";
import { INDEPENDENCE } from "../independence.ts";

const properties = INDEPENDENCE.map(({ name }) => name);

Deno.test("a correct sampler passes with times in single precision or on a grid", async () => {
  for (const round of [Math.fround, (t: number) => (Math.floor(32 * t) + 0.5) / 32]) {
    const solve = async (request: FaultyRequest) => {
      const { times, paths } = await sampled(request);
      return { times: times.map(round), paths };
    };
    const control = { name: "rounded", mistake: "none", exposedBy: "", solve };
    const report = await verifyFault(control, { properties, cases: 1 });
    const passed = report.results.filter(({ status }) => status === "passed");
    assert.ok(report.passed, describeVerdict(report));
    assert.deepEqual(properties.filter((name) => !passed.some((x) => x.property === name)), []);
  }
});

Deno.test("a failure of independence says what was seen", async () => {
  const seen = {
    "shared-stream": /multiple of 4, as if 4 workers shared one random stream/,
    "repeated-paths": /^[01]\.?\d*% of the passage times repeat another/,
    "fixed-seed": /give the same passage times: the seed is ignored/,
    "short-seed": /give the same passage times: the high bits/,
    "seed-plus-worker": /only 0\.[23]\d? times the variance.*seed \+ worker/,
  };
  for (const [name, message] of Object.entries(seen)) {
    const fault = FAULTS.find((fault) => fault.name === name)!;
    const { results } = await verifyFault(fault, { properties: [fault.exposedBy], cases: 1 });
    assert.match(results.find(({ failure }) => failure)!.failure!.message, message);
  }
});
