import { assert } from "../deps/assert.ts";
import { fromNeuron } from "../model/units.ts";
import { simulateSpikes } from "../simulation/simulate.ts";
import { fpt, NEEDS_PERMISSIONS, scratchFolder } from "../testing/command_line.ts";

const NEURON = "--tau 10ms --rest -65mV --threshold -50mV --reset -65mV";

async function spikeFile() {
  const { problem } = fromNeuron({
    tau: "10ms",
    rest: "-65mV",
    threshold: "-50mV",
    reset: "-65mV",
    input: { offset: "18mV" },
    noise: { sigma: "5mV" },
  });
  const options = { reset: 0, refractory: 0.4, tMax: 400, trains: 2 };
  const { times, senders } = await simulateSpikes(problem, options);
  const rows = Array.from(times, (t, i) => `${senders[i]},${10 * t}`);
  return ["neuron,time_ms", ...rows, "3,1", "3,20", "3,45"].join("\n");
}

Deno.test("fit gives each neuron's mV, the same in shards", NEEDS_PERMISSIONS, async () => {
  using folder = scratchFolder();
  await Deno.writeTextFile(`${folder.path}/s.csv`, await spikeFile());
  const line = `fit s.csv ${NEURON} --free offset,noise --refractory 4ms --by neuron`;
  const run = (rest: string) => fpt(`${line} ${rest}`, folder.path);
  const [whole] = await Promise.all(
    ["--format csv", "--shard 1/2 --out 1.jsonl", "--shard 2/2 --out 2.jsonl"].map(run),
  );
  assert.equal((await fpt("merge 2.jsonl 1.jsonl --format csv", folder.path)).out, whole.out);
  const merged = await fpt("merge 2.jsonl 1.jsonl --format json", folder.path);
  const { units, groups: [first, second, third] } = JSON.parse(merged.out);
  assert.deepEqual(units, { offset: "mV", noise: "mV" });
  for (const { estimates, standardErrors } of [first, second]) {
    for (const [name, value] of Object.entries({ offset: 18, noise: 5 })) {
      assert.ok(Math.abs(estimates[name] - value) < 3 * standardErrors[name], name);
    }
  }
  assert.match(third.error, /2 intervals, too few/);
  assert.equal(whole.code, 1);
});

Deno.test("fit says what is wrong with its input", NEEDS_PERMISSIONS, async () => {
  using folder = scratchFolder();
  const model = (parameters: object, drive: string) =>
    JSON.stringify({ parameters, problem: { noise: 1, leak: 0, drive }, columns: { t: "rt" } });
  const files = {
    "empty.txt": "",
    "train.txt": "1.1\n2.3\n3.2\n4.9\n",
    "trials.csv": "rt,coh\n0.5,1\n",
    "unknown.json": model({ k: {} }, "k * cohh"),
    "fixed.json": model({ k: 1 }, "k"),
  };
  for (const [name, text] of Object.entries(files)) {
    Deno.writeTextFileSync(`${folder.path}/${name}`, text);
  }
  const cases = {
    "empty.txt --free offset,noise": /empty/,
    "trials.csv --model unknown.json": /unknown name "cohh".*did you mean "coh"/,
    "train.txt --reset 0 --free offset,noise,delay": /constant drive; free refractory/,
    "trials.csv --model fixed.json": /no free parameter/,
  };
  await Promise.all(
    Object.entries(cases).map(async ([line, message]) => {
      const { code, err } = await fpt(`fit ${line}`, folder.path);
      assert.match(err, message);
      assert.equal(code, 2);
    }),
  );
});

Deno.test("times that name no bound are not all the threshold's", NEEDS_PERMISSIONS, async () => {
  using folder = scratchFolder();
  await Deno.writeTextFile(`${folder.path}/rt.csv`, "rt\n0.7\n0.4\n1.3\n");
  const line = "fit rt.csv --leak 0 --noise 0.5 --start 0 --lower -1 --free offset";
  const { code, err } = await fpt(line, folder.path);
  assert.equal(code, 2);
  assert.match(err, /two bounds.*column named upper/);
});
