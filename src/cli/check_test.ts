import { assert } from "../deps/assert.ts";
import { granted } from "../testing/permissions.ts";

const ignore = !granted("read", "write", "run");

const NEURON = "--tau 10ms --rest -70mV --threshold -55mV --reset -70mV --refractory 2ms " +
  `--offset 15mV --noise-sigma ${Math.sqrt(1.5)}mV`;

async function fpt(line: string, input = "") {
  const args = ["run", "--allow-read", import.meta.resolve("../../fpt.ts"), ...line.split(" ")];
  const pipes = { stdin: "piped", stdout: "piped", stderr: "piped" } as const;
  const child = new Deno.Command(Deno.execPath(), { args, ...pipes }).spawn();
  const [{ code, stdout, stderr }] = await Promise.all([
    child.output(),
    // A command that refuses its flags exits without reading.
    new Blob([input]).stream().pipeTo(child.stdin).catch(() => {}),
  ]);
  const [out, err] = [stdout, stderr].map((bytes) => new TextDecoder().decode(bytes));
  return { code, out, err };
}

Deno.test("what solve prints passes check, and fails against other noise", { ignore }, async () => {
  const problem = "--noise 0.2 --offset 0.5 --start 0";
  for (const flags of ["--format csv", "--format json --method langevin --paths 1e4 --threads 1"]) {
    const { out } = await fpt(`solve ${problem} --t-max 4 ${flags}`);
    const passed = await fpt(`check - ${problem}`, out);
    assert(passed.code === 0 && passed.out.startsWith("PASS"), passed.out + passed.err);
    const failed = await fpt(`check - ${problem.replace("0.2", "0.1")} --format json`, out);
    const { causes: [{ name, value }] } = JSON.parse(failed.out);
    assert.deepEqual([failed.code, name, value], [1, "noise", 2]);
  }
});

Deno.test("units go in and out of solve, stats, spikes and check", { ignore }, async () => {
  const curve = (await fpt(`solve ${NEURON} --t-max 0.1s --step 0.3ms --time-unit s`)).out;
  assert.match(curve, /^t_s,density_per_s,survival,rate_per_s\n0,.*\n0\.0003,/);
  assert.equal((await fpt(`check - ${NEURON} --tol 1e-7`, curve)).code, 0);

  const { mean, timeUnit } = JSON.parse((await fpt(`stats ${NEURON} --format json`)).out);
  assert(timeUnit === "ms" && Math.abs(1000 / (mean + 2) - 27.1095934379) < 1e-9);

  const train = (await fpt(`spikes ${NEURON} --t-max 5s --trains 20`)).out;
  assert.equal((await fpt(`check - ${NEURON} --t-max 5s`, train)).code, 0);
  const mislabelled = await fpt(`check - ${NEURON}`, train.replace("time_ms", "time_s"));
  assert.match(mislabelled.out, /^FAIL.*ms where s was stated/s);
});

Deno.test("a unit or a convention that is left open is bad input", { ignore }, async () => {
  const refusals: [string, string, RegExp][] = [
    [`check - ${NEURON}`, "1.5\n2.5", /give --time-unit/],
    [`check - ${NEURON} --time-unit s`, "time_ms\n1.5", /the file says ms/],
    ["check - --preset paper-fast", "time_ms\n1.5", /--tau 10ms/],
    ["check - --preset paper-fast", "sender,t\n1,1.5\n1,2.5", /give --reset/],
    [`solve ${NEURON} --t-max 100`, "", /--t-max is "100"; .* as in 100ms/],
    [`solve ${NEURON} --noise 0.1`, "", /name the convention/],
    [`solve ${NEURON} --noise-free-std 1mV`, "", /exactly one of --noise-free-std, --noise-sigma/],
    ["solve --preset paper-fast --t-max 100ms", "", /needs --tau/],
  ];
  for (const [line, input, message] of refusals) {
    const { code, out, err } = await fpt(line, input);
    assert.deepEqual([code, out], [2, ""], line);
    assert.match(err, message);
  }
});

Deno.test("a file over the size limit is refused unread", { ignore }, async () => {
  const path = await Deno.makeTempFile();
  try {
    await Deno.truncate(path, 300e6);
    assert.match((await fpt(`check ${path} --preset paper-fast`)).err, /limit of 256 MB/);
  } finally {
    await Deno.remove(path);
  }
});
