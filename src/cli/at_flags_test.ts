import { assert } from "../deps/assert.ts";
import { assertClose } from "../testing/assert_close.ts";
import { NEEDS_PERMISSIONS, readOnlyFpt } from "../testing/command_line.ts";

const SOLVE = "solve --noise 0.1 --offset 1.4 --start 0";

Deno.test("--at keeps its order, and ln 0 differs from unknown", NEEDS_PERMISSIONS, async () => {
  const [csv, json] = await Promise.all(
    ["", "--format json"].map((more) => readOnlyFpt(`${SOLVE} --at 1,0,1 --log ${more}`)),
  );
  const [header, first, second, third] = csv.out.split("\n");
  assert.equal(header, "t,density,survival,rate,logDensity,logSurvival");
  assert.deepEqual([csv.code, second, third], [0, "0,0,1,0,-Infinity,0", first]);
  const { logDensity } = JSON.parse(json.out);
  assertClose(logDensity[0], -0.123523806, 1e-7);
  assert.equal(logDensity[1], -Number.MAX_VALUE);
});

Deno.test("--at reads a file, in the unit of its heading", NEEDS_PERMISSIONS, async () => {
  const line = `${SOLVE} --tau 3ms --at - --log --format json`;
  const { out } = await readOnlyFpt(line, "# trial times\nt_s\n0.01\n0.003\n");
  const { t, logDensity } = JSON.parse(out);
  assert.deepEqual(t, [10, 3]);
  assertClose(logDensity[1], -0.123523806 - Math.log(3), 1e-7);
});

Deno.test("--at names what is wrong with its times", NEEDS_PERMISSIONS, async () => {
  const bad: [string, string, RegExp][] = [
    ["--at 1,-2", "", /time 2 of --at is -2/],
    ["--at 1 --t-max 2", "", /--at replaces the grid/],
    ["--at 1 --method langevin", "", /langevin counts passages in the bins of a grid/],
    ["--log --method langevin --shard 1/2", "", /langevin cannot resolve the tails/],
    ["--at -", "1\nNaN\n", /line 2 of stdin is "NaN"/],
    ["--at -", "1,0.5\n2,0.4\n", /only the times/],
    ["--at - --tau 10ms", "1\n", /--time-unit/],
  ];
  await Promise.all(bad.map(async ([flags, input, message]) => {
    const { code, err } = await readOnlyFpt(`${SOLVE} ${flags}`, input);
    assert.equal(code, 2);
    assert.match(err, message);
  }));
});
