import { REFERENCE_RATES } from "../../golden/reference/mod.ts";
import { assert } from "../deps/assert.ts";
import { InputError } from "../model/errors.ts";
import { frozenRate, lowestMode } from "./frozen_rate.ts";

Deno.test("frozenRate matches the reference values", () => {
  for (const { barrier, exact_rate } of REFERENCE_RATES) {
    assert.ok(Math.abs(frozenRate(barrier) / exact_rate - 1) < 1e-13, `barrier ${barrier}`);
  }
  assert.equal(frozenRate(0), 1);
});

Deno.test("logSlope is the derivative of logRate", () => {
  const logRate = (height: number) => lowestMode(height * height / 2).logRate;
  for (const height of [0.01, 1, 4, 8.9, 9, 50]) {
    const difference = (logRate(height + 1e-5) - logRate(height - 1e-5)) / 2e-5;
    assert.ok(Math.abs(lowestMode(height * height / 2).logSlope / difference - 1) < 1e-8);
  }
});

Deno.test("the delay is 1 − ln 2 without a barrier, and both series agree where they meet", () => {
  assert.ok(Math.abs(lowestMode(0).delay - (1 - Math.LN2)) < 1e-14);
  const [below, above] = [lowestMode(40 - 1e-14), lowestMode(40)];
  for (const key of ["rate", "logSlope", "delay"] as const) {
    assert.ok(Math.abs(below[key] / above[key] - 1) < 1e-13, key);
  }
});

Deno.test("frozenRate refuses what is no barrier", () => {
  for (const barrier of [-1, NaN, Infinity]) assert.throws(() => frozenRate(barrier), InputError);
});
