import { assert } from "../deps/assert.ts";
import { assertClose } from "../testing/assert_close.ts";
import { NEEDS_PERMISSIONS, readOnlyFpt } from "../testing/command_line.ts";

Deno.test("rate prints both rates, and needs a barrier", NEEDS_PERMISSIONS, async () => {
  const { erf, exact } = JSON.parse((await readOnlyFpt("rate --barrier 40 --format json")).out);
  assertClose(erf, 1.4976389536811595e-17, 1e-13);
  assertClose(exact, 1.496462823227372e-17, 1e-13);
  assert.equal((await readOnlyFpt("rate --barrier 0")).out, "barrier,erf,exact\n0,1,1\n");
  for (const line of ["rate", "rate --barrier -1"]) {
    const { code, out, err } = await readOnlyFpt(line);
    assert.deepEqual([code, out], [2, ""]);
    assert.match(err, /^error: --barrier is .*at least 0\n$/);
  }
});

Deno.test(
  "stats prints the moments, and exits 1 on a missed tolerance",
  NEEDS_PERMISSIONS,
  async () => {
    const met = await readOnlyFpt("stats --noise 1 --format json");
    const { mean, variance, cv, decayRate, errorEstimate } = JSON.parse(met.out);
    assert.ok(met.code === 0 && errorEstimate < 1e-8);
    assertClose(mean, 2.093406649678322, 1e-13);
    assertClose(variance, (cv * mean) ** 2, 1e-13);
    assertClose(decayRate, 0.388238294706786, 1e-13);

    const missed = await readOnlyFpt("stats --noise 1 --tol 1e-17");
    assert.equal(missed.code, 1);
    assert.match(missed.out, /^mean,variance,cv,decayRate,errorEstimate\n2\.0934/);
    assert.match(missed.err, /was not reached/);
  },
);

Deno.test("stats gives no number for a variance that overflows", NEEDS_PERMISSIONS, async () => {
  const { out, err } = await readOnlyFpt("stats --barrier 500 --format json");
  assert.equal(JSON.parse(out).variance, null);
  assert.match(err, /variance overflows/);
});
