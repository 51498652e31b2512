/** The commands rate, stats and spikes. */
import { assert } from "../deps/assert.ts";
import { assertClose } from "../testing/assert_close.ts";
import { fpt, NEEDS_PERMISSIONS, readOnlyFpt, scratchFolder } from "../testing/command_line.ts";

Deno.test("rate prints both rates, and needs a barrier", NEEDS_PERMISSIONS, async () => {
  const { erf, exact } = JSON.parse((await readOnlyFpt("rate --barrier 40")).out);
  assertClose(erf, 1.4976389536811595e-17, 1e-13);
  assertClose(exact, 1.496462823227372e-17, 1e-13);
  assert.equal(
    (await readOnlyFpt("rate --barrier 0 --format csv")).out,
    "barrier,erf,exact\n0,1,1\n",
  );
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
    const met = await readOnlyFpt("stats --noise 1");
    const { mean, variance, cv, decayRate, errorEstimate } = JSON.parse(met.out);
    assert.ok(met.code === 0 && errorEstimate < 1e-8);
    assertClose(mean, 2.093406649678322, 1e-13);
    assertClose(variance, 5.842027802419041, 1e-13);
    assertClose(cv, Math.sqrt(5.842027802419041) / 2.093406649678322, 1e-13);
    assertClose(decayRate, 0.388238294706786, 1e-13);

    const missed = await readOnlyFpt("stats --noise 1 --tol 1e-17 --format csv");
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

const DRIVEN = "--noise 0.1 --offset 1.1 --amplitude 0.5 --omega 2";
const NEURON = "--tau 10ms --rest -65mV --threshold -50mV --reset -65mV --refractory 2ms " +
  "--offset 15mV --noise-diffusion 0.075mV^2/ms";

Deno.test("spikes gives NEST's rate in Hz, and times in ms", NEEDS_PERMISSIONS, async () => {
  const result = JSON.parse((await readOnlyFpt(`spikes ${NEURON} --t-max 2s --format json`)).out);
  assertClose(result.firingRateHz, 27.1095934379, 1e-6);
  assertClose(result.meanInterval, 1000 / 27.1095934379, 1e-6);
  assertClose(
    result.intervalDensity.reduce((a: number, b: number) => a + b) * result.interval[1],
    1,
    1e-3,
  );
  assert.deepEqual([result.formatVersion, result.timeUnit, result.tMax], [1, "ms", 2000]);
  assertClose(result.times.length, 54, 0.3);
});

Deno.test("check reads a train, and spikes plots it", NEEDS_PERMISSIONS, async () => {
  using scratch = scratchFolder();
  const run = (line: string) => fpt(line, scratch.path, ["read", "write", "env"]);
  await run(`spikes ${DRIVEN} --reset 0 --t-max 2000 --out train.csv --plot plot.svg`);
  assert.equal((await run(`check ${DRIVEN} --reset 0 --alpha 1e-7 train.csv`)).code, 0);
  assert.equal((await run(`check ${DRIVEN} --reset 0.4 --alpha 1e-7 train.csv`)).code, 1);
  assert.match(await Deno.readTextFile(`${scratch.path}/plot.svg`), /phase density/);
});

Deno.test("spikes says what its grids cannot show", NEEDS_PERMISSIONS, async () => {
  using scratch = scratchFolder();
  const run = (line: string) => fpt(line, scratch.path, ["read", "write", "env"]);
  const tones = [{ amplitude: 0.1, omega: 0.1 }, { amplitude: 0.3, omega: 9 }];
  const problem = { noise: 0.02, drive: { offset: 0.7, tones } };
  await Deno.writeTextFile(`${scratch.path}/p.json`, JSON.stringify(problem));
  const command = "spikes --problem p.json --reset 0";
  const listed = await run(`${command} --table phases`);
  assert.match(listed.err, /common period 62.8319, which holds 90 cycles/);
  assert.match(listed.err, /360 phases are too few .* give --phases 1440/);
  const drawn = await run(`${command} --plot plot.svg --interval-max 5`);
  assert.doesNotMatch(drawn.err, /too few/);
  assert.match(drawn.err, /shown only up to 5, which is less than their mean/);
});

Deno.test(
  "spikes exits 1 on a missed tolerance and 2 on bad input",
  NEEDS_PERMISSIONS,
  async () => {
    const missed = await readOnlyFpt("spikes --noise 1 --tol 1e-16 --table summary");
    assert.equal(missed.code, 1);
    assert.match(missed.out, /^firingRate,meanInterval,cv,/);
    for (
      const flags of [DRIVEN, "--noise 1 --table phases", "--noise 1 --method langevin --tol 0.1"]
    ) {
      const { code, out, err } = await readOnlyFpt(`spikes ${flags}`);
      assert.deepEqual([code, out], [2, ""]);
      assert.match(err, /^error: .*\n$/);
    }
  },
);
