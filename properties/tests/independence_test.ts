import { assert } from "../../src/deps/assert.ts";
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
