import { assert } from "../deps/assert.ts";
import { NEEDS_PERMISSIONS, readOnlyFpt, scratchFolder } from "../testing/command_line.ts";

const NEURON = "--tau 10ms --rest -70mV --threshold -55mV --reset -70mV --refractory 2ms " +
  `--offset 15mV --noise-sigma ${Math.sqrt(1.5)}mV`;

Deno.test(
  "what solve prints passes check, and fails against other noise",
  NEEDS_PERMISSIONS,
  async () => {
    const problem = "--noise 0.2 --offset 0.5 --start 0";
    for (
      const flags of ["--format csv", "--format json --method langevin --paths 1e4 --threads 1"]
    ) {
      const { out } = await readOnlyFpt(`solve ${problem} --t-max 4 ${flags}`);
      const passed = await readOnlyFpt(`check - ${problem}`, out);
      assert(passed.code === 0 && passed.out.startsWith("PASS"), passed.out + passed.err);
      const failed = await readOnlyFpt(
        `check - ${problem.replace("0.2", "0.1")} --format json`,
        out,
      );
      const { causes: [{ name, value }] } = JSON.parse(failed.out);
      assert.deepEqual([failed.code, name, value], [1, "noise", 2]);
    }
  },
);

Deno.test("units go in and out of solve, stats, spikes and check", NEEDS_PERMISSIONS, async () => {
  const curve = (await readOnlyFpt(`solve ${NEURON} --t-max 0.1s --step 0.3ms --time-unit s`)).out;
  assert.match(curve, /^t_s,density_per_s,survival,rate_per_s\n0,.*\n0\.0003,/);
  assert.equal((await readOnlyFpt(`check - ${NEURON} --tol 1e-7`, curve)).code, 0);

  const { mean, timeUnit } = JSON.parse((await readOnlyFpt(`stats ${NEURON} --format json`)).out);
  assert(timeUnit === "ms" && Math.abs(1000 / (mean + 2) - 27.1095934379) < 1e-9);

  const train = (await readOnlyFpt(`spikes ${NEURON} --t-max 5s --trains 20`)).out;
  assert.equal((await readOnlyFpt(`check - ${NEURON} --t-max 5s`, train)).code, 0);
  const mislabelled = await readOnlyFpt(`check - ${NEURON}`, train.replace("time_ms", "time_s"));
  assert.match(mislabelled.out, /^FAIL.*ms where s was stated/s);
});

Deno.test("a unit or a convention that is left open is bad input", NEEDS_PERMISSIONS, async () => {
  const refusals: [string, string, RegExp][] = [
    [`check - ${NEURON}`, "1.5\n2.5", /give --time-unit/],
    [`check - ${NEURON} --time-unit s`, "time_ms\n1.5", /the file says ms/],
    ["check - --preset paper-fast", "time_ms\n1.5", /--tau 10ms/],
    ["check - --preset paper-fast", "sender,t\n1,1.5\n1,2.5", /give --reset/],
    ["check - --noise 0.1 --reset 0", "1.5\ninf", /line 2: .*passage times.*--kind times/],
    [`solve ${NEURON} --t-max 100`, "", /--t-max is "100"; .* as in 100ms/],
    [`solve ${NEURON} --noise 0.1`, "", /name the convention/],
    [`solve ${NEURON} --noise-free-std 1mV`, "", /exactly one of --noise-free-std, --noise-sigma/],
    ["solve --preset paper-fast --t-max 100ms", "", /needs --tau/],
  ];
  for (const [line, input, message] of refusals) {
    const { code, out, err } = await readOnlyFpt(line, input);
    assert.deepEqual([code, out], [2, ""], line);
    assert.match(err, message);
  }
});

Deno.test("a file over the size limit is refused unread", NEEDS_PERMISSIONS, async () => {
  using scratch = scratchFolder();
  const path = `${scratch.path}/large.csv`;
  await Deno.writeTextFile(path, "");
  await Deno.truncate(path, 300e6);
  const { err } = await readOnlyFpt(["check", path, "--preset", "paper-fast"]);
  assert.match(err, /limit of 256 MB/);
});

Deno.test(
  "without a problem, check summarises the data and points to a fit that runs",
  NEEDS_PERMISSIONS,
  async () => {
    const train = (await readOnlyFpt(`spikes ${NEURON} --t-max 5s --trains 2`)).out;
    const { code, out } = await readOnlyFpt("check -", train);
    assert.equal(code, 2);
    assert.match(out, /in 2 trains.*Firing rate: 2\d\.?\d? Hz with a CV/s);
    const fitted = await readOnlyFpt(out.match(/ (fit - .*)/)![1], train);
    assert.match(fitted.out, /offset/, fitted.err);
  },
);
