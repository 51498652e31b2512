import { assert } from "../deps/assert.ts";
import { assertClose } from "../testing/assert_close.ts";
import { granted } from "../testing/permissions.ts";

const ignore = !granted("read", "run");

async function fpt(line: string) {
  const args = ["run", "--allow-read", import.meta.resolve("../../fpt.ts"), ...line.split(" ")];
  const { code, stdout, stderr } = await new Deno.Command(Deno.execPath(), { args }).output();
  const [out, err] = [stdout, stderr].map((bytes) => new TextDecoder().decode(bytes));
  return { code, out, err };
}

Deno.test("rate prints both rates, and needs a barrier", { ignore }, async () => {
  const { erf, exact } = JSON.parse((await fpt("rate --barrier 40 --format json")).out);
  assertClose(erf, 1.4976389536811595e-17, 1e-13);
  assertClose(exact, 1.496462823227372e-17, 1e-13);
  assert.equal((await fpt("rate --barrier 0")).out, "barrier,erf,exact\n0,1,1\n");
  for (const line of ["rate", "rate --barrier -1"]) {
    const { code, out, err } = await fpt(line);
    assert.deepEqual([code, out], [2, ""]);
    assert.match(err, /^error: --barrier is .*at least 0\n$/);
  }
});

Deno.test("stats prints the moments, and exits 1 on a missed tolerance", { ignore }, async () => {
  const met = await fpt("stats --noise 1 --format json");
  const { mean, variance, cv, decayRate, errorEstimate } = JSON.parse(met.out);
  assert.ok(met.code === 0 && errorEstimate < 1e-8);
  assertClose(mean, 2.093406649678322, 1e-13);
  assertClose(variance, (cv * mean) ** 2, 1e-13);
  assertClose(decayRate, 0.388238294706786, 1e-13);

  const missed = await fpt("stats --noise 1 --tol 1e-17");
  assert.equal(missed.code, 1);
  assert.match(missed.out, /^mean,variance,cv,decayRate,errorEstimate\n2\.0934/);
  assert.match(missed.err, /was not reached/);
});

Deno.test("stats gives no number for a variance that overflows", { ignore }, async () => {
  const { out, err } = await fpt("stats --barrier 500 --format json");
  assert.equal(JSON.parse(out).variance, null);
  assert.match(err, /variance overflows/);
});
