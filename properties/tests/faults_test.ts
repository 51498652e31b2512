import { assert } from "../../src/deps/assert.ts";
import { describeVerdict } from "../../src/verify/report.ts";
import { correctCurves } from "../faulty/curve_faults.ts";
import { FAULTS, verifyFault } from "../faulty/mod.ts";
import { correctLogs } from "../faulty/model_faults.ts";
import { sampled, SAMPLER_FAULTS } from "../faulty/sampler_faults.ts";
import { STREAM_FAULTS } from "../faulty/stream_faults.ts";
import { slow } from "../../src/testing/slow.ts";

/** What a failure of independence must say that it saw. */
const SEEN: Record<string, RegExp> = {
  "shared-stream": /multiple of 4, as if 4 workers shared one random stream/,
  "repeated-paths": /^[01]\.?\d*% of the passage times repeat another/,
  "fixed-seed": /give the same passage times: the seed is ignored/,
  "short-seed": /give the same passage times: the high bits/,
  "seed-plus-worker": /only 0\.[23]\d? times the variance.*seed \+ worker/,
};

const SAMPLERS = [...SAMPLER_FAULTS, ...STREAM_FAULTS];

for (const fault of FAULTS) {
  const test = SAMPLERS.includes(fault) ? slow.test : Deno.test;
  test(`${fault.exposedBy} catches ${fault.name}`, async () => {
    // With `agreement` there to report wrong answers, the property must fail by its own check.
    const { exposedBy, formula } = fault;
    const properties = formula ? [exposedBy] : [exposedBy, "agreement"];
    const { results } = await verifyFault(fault, { properties }, exposedBy);
    const failure = results.find((x) => x.property === exposedBy && x.failure)?.failure;
    // A crash would fail too, and prove nothing about the property.
    assert.ok(failure && !(failure.observed! <= failure.allowed!));
    assert.notEqual(failure.observed, undefined, failure.message);
    if (fault.name in SEEN) assert.match(failure.message, SEEN[fault.name]);
  });
}

for (const [name, solve] of Object.entries({ correctCurves, correctLogs, sampled })) {
  slow.test(`${name}, around which the faults are built, passes`, async () => {
    const report = await verifyFault({ name: "control", mistake: "none", exposedBy: "", solve }, {
      cases: 6,
    });
    assert.ok(report.passed, describeVerdict(report));
  });
}

Deno.test("a sampler meets the same bound in a replay as among other properties", async () => {
  const fault = FAULTS.find(({ name }) => name === "dropped-survivors")!;
  const whole = await verifyFault(fault, { cases: 2, properties: ["agreement", "finer-grid"] });
  const { token, allowed } = whole.results[0].failure!;
  const alone = await verifyFault(fault, { replay: token });
  assert.equal(alone.results[0].failure!.allowed, allowed);
});
