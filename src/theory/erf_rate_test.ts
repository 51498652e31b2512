import { REFERENCE_RATES } from "../../golden/reference/mod.ts";
import { assert } from "../deps/assert.ts";
import { InputError } from "../model/errors.ts";
import { erfRate, logErfRate } from "./erf_rate.ts";

Deno.test("erfRate matches the reference values", () => {
  for (const { barrier, erf_rate } of REFERENCE_RATES) {
    assert.ok(Math.abs(erfRate(barrier) / erf_rate - 1) < 1e-14, `barrier ${barrier}`);
    assert.ok(Math.abs(logErfRate(barrier) - Math.log(erf_rate)) < 1e-12, `barrier ${barrier}`);
  }
});

Deno.test("erfRate has the right ends, and its logarithm outlasts underflow", () => {
  assert.deepEqual([0, Number.MIN_VALUE, 748, 1e308].map(erfRate), [1, 1, 0, 0]);
  assert.ok(Math.abs(logErfRate(1e6) - (Math.log(1e6 / Math.PI) / 2 - 1e6)) < 1e-6);
});

Deno.test("erfRate refuses what is no barrier", () => {
  for (const barrier of [-1e-9, NaN, Infinity]) assert.throws(() => erfRate(barrier), InputError);
});
