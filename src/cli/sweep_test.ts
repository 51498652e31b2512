import { assert } from "../deps/assert.ts";
import { measurePoints } from "../sweep/measure.ts";
import { assertClose } from "../testing/assert_close.ts";
import {
  finished,
  fpt,
  NEEDS_PERMISSIONS,
  scratchFolder,
  spawnFpt,
} from "../testing/command_line.ts";

const SWEEP =
  "sweep --preset paper-fast --vary omega=0.5:2:3:log --vary barrier=2,3 --t-max 4 --step 2";
const PATHS = "solve --preset paper-fast --method langevin --paths 2e4 --t-max 4 --step 1 --seed 3";

const NEURON =
  "--tau 10ms --rest 0mV --threshold 15mV --reset 0mV --refractory 2ms --noise-sigma 3mV";

async function refused(line: string, cause: RegExp, cwd?: string) {
  const { code, out, err } = await fpt(line, cwd);
  assert.deepEqual([code, out], [2, ""], line);
  assert.match(err, cause);
}

Deno.test("a sweep gives each point's own result, in order", NEEDS_PERMISSIONS, async () => {
  const { points } = JSON.parse((await fpt(`${SWEEP} --format json`)).out);
  assert.equal(
    points.map((p: Record<string, number>) => `${p.omega}/${p.barrier}`).join(),
    "0.5/2,0.5/3,1/2,1/3,2/2,2/3",
  );
  const single = await fpt("solve --barrier 2,7 --omega 1 --t-max 4 --step 2 --format json");
  assert.deepEqual(points[2].density, JSON.parse(single.out).density);
  const [, row] = (await fpt("sweep --start 0 --vary noise=1")).out.split("\n");
  assertClose(Number(row.split(",")[1]), 2.093406649678322, 1e-12);
});

Deno.test("a refused point is marked, and spares the others", NEEDS_PERMISSIONS, async () => {
  const { code, out } = await fpt(
    "sweep --noise 0.1 --start 0 --vary offset=0,2 --t-max 1 --step 1 --method erf-rate",
  );
  assert.equal(code, 1);
  assert.match(out, /,ok\n2,NaN,NaN,NaN,NaN,NaN,refused\n$/);
});

for (const [kind, line] of [["sweep", SWEEP], ["Langevin", PATHS]]) {
  Deno.test(
    `${kind} shards merge into the bytes of one run, or not at all`,
    NEEDS_PERMISSIONS,
    async () => {
      using scratch = scratchFolder();
      const run = (words: string) => fpt(words, scratch.path);
      await Promise.all(
        [1, 2, 3].map((i) => run(`${line} --shard ${i}/3 --out s${i} --threads ${i}`)),
      );
      await run(`${line.replace("paper-fast", "paper-slow")} --shard 3/3 --out other`);
      const whole = await Deno.readTextFile(`${scratch.path}/s3`);
      await Deno.writeTextFile(`${scratch.path}/cut`, whole.slice(0, -20));
      const merged = await run("merge s3 s1 s2");
      assert.ok(merged.code === 0 && merged.out !== "", merged.err);
      assert.equal(merged.out, (await run(`${line} --threads 1`)).out);
      await refused("merge s1 s3", /missing/, scratch.path);
      await refused("merge s1 s2 s2 s3", /repeated/, scratch.path);
      await refused("merge s1 s2 other", /differ/, scratch.path);
      await refused("merge s1 s2 cut", /missing the point|not a whole shard/, scratch.path);
    },
  );
}

Deno.test("a killed sweep resumes with nothing lost or doubled", NEEDS_PERMISSIONS, async () => {
  using scratch = scratchFolder();
  const line = "sweep --preset paper-fast --vary phase=0:3:300 --t-max 30 --step 15 --out";
  const journal = `${scratch.path}/a.csv.partial`;
  const lines = () => Deno.readTextFile(journal).then((text) => text.split("\n").length, () => 0);
  const child = spawnFpt(`${line} a.csv --threads 1`, scratch.path);
  while (await lines() < 5) await new Promise((resolve) => setTimeout(resolve, 5));
  child.kill("SIGKILL");
  await finished(child);
  assert.deepEqual(scratch.names(), ["a.csv.partial"]);
  await Deno.writeTextFile(journal, '{"index":299,"sta', { append: true });
  await refused(`${line.replace("0:3", "0:2")} a.csv`, /another sweep/, scratch.path);

  assert.match((await fpt(`${line} a.csv`, scratch.path)).err, /resuming: \d+ of 300/);
  await fpt(`${line} b.csv`, scratch.path);
  const [resumed, straight] = scratch.names().map((name) =>
    Deno.readTextFileSync(`${scratch.path}/${name}`)
  );
  assert.deepEqual([scratch.names(), resumed], [["a.csv", "b.csv"], straight]);
});

Deno.test("a shard may be named .csv, and is told to be none", NEEDS_PERMISSIONS, async () => {
  using folder = scratchFolder();
  const { code, err } = await fpt(`${SWEEP} --shard 1/1 --out part.csv`, folder.path);
  assert.equal(code, 0);
  assert.match(err, /a shard for fpt merge, not CSV/);
  assert.match((await fpt("merge part.csv", folder.path)).out, /^omega,barrier,t,/);
});

Deno.test("a sampled point with no right digit is not ok", NEEDS_PERMISSIONS, async () => {
  const { code, out } = await fpt(
    "sweep --noise 0.2 --start 0 --vary offset=0.9 --method langevin --paths 10 " +
      "--t-max 3 --step 0.01 --format json",
  );
  const [{ status, errorEstimate }] = JSON.parse(out).points;
  assert.deepEqual([code, status, errorEstimate > 1], [0, "unconverged", true]);
});

Deno.test("shards of format version 1 still merge", NEEDS_PERMISSIONS, async () => {
  const folder = `${import.meta.dirname}/../../golden/formats`;
  const sweep = JSON.parse(
    (await fpt("merge v1-sweep-1.jsonl v1-sweep-2.jsonl --format json", folder)).out,
  );
  assert.deepEqual(sweep.points.map((point: { offset: number }) => point.offset), [0, 0.5, 1]);
  const paths = JSON.parse(
    (await fpt("merge v1-paths-1.jsonl v1-paths-2.jsonl --format json", folder)).out,
  );
  assert.deepEqual([paths.paths, paths.survival.length], [4000, 3]);
});

Deno.test("a bad grid is refused before any work", NEEDS_PERMISSIONS, async () => {
  await refused("sweep --noise 0.1", /nothing is varied/);
  await refused("sweep --noise 0.1 --vary offset=0:2:5", /at offset=2: start is 2/);
  await refused("sweep --vary noise=0.1:1:1e4 --vary start=-1:0:1e4", /limits are/);
  await refused("sweep --vary noise=0:1:3:log", /above 0/);
  await refused("sweep --vary noise=1 --shard 0/2", /shard is 0/);
  await refused(`sweep ${NEURON} --vary offset=1,2`, /with its unit/);
  await refused(`sweep ${NEURON} --vary omega=1,2`, /not for a neuron/);
  await refused(
    "sweep --noise 1 --vary leak=1,-20,3 --method langevin --dt 0.1 --t-max 1",
    /at leak=-20: dt is 0.1/,
  );
  await refused(
    "sweep --vary noise=1,2 --vary leak=1,2 --vary start=0,-1 --plot -",
    /one axis or two/,
  );
});

async function json(line: string, cwd?: string) {
  const { out, err } = await fpt(`${line} --format json`, cwd);
  assert.ok(out !== "", err);
  return JSON.parse(out);
}

Deno.test("a neuron's point is what stats and spikes give", NEEDS_PERMISSIONS, async () => {
  const driven = `${NEURON} --offset 20mV --amplitude 2mV --tol 1e-3`;
  const [steady, stats, spikes, tuned, locked] = await Promise.all([
    json(
      `sweep ${NEURON.replace("10ms", "5ms")} --vary tau=5ms,0.01s --vary offset=12mV --threads 1`,
    ),
    json(`stats ${NEURON} --offset 12mV`),
    json(`spikes ${NEURON} --offset 12mV`),
    json(`sweep ${driven} --vary frequency=80Hz`),
    fpt(`spikes ${driven} --frequency 80Hz --table summary`),
  ]);
  const point = steady.points[1];
  assert.deepEqual([point.tau, steady.timeUnit], [10, "ms"]);
  for (const key of ["mean", "variance", "decayRate"]) assertClose(point[key], stats[key], 1e-12);
  assertClose(point.firingRateHz, spikes.firingRateHz, 1e-6);
  // Like the summary, a sweep refines only until the scalars converge.
  const [names, values] = locked.out.trim().split("\n").map((row) => row.split(","));
  for (const key of ["firingRateHz", "vectorStrength"]) {
    assertClose(tuned.points[0][key], Number(values[names.indexOf(key)]), 1e-9);
  }
});

Deno.test("a stimulus stays the same current for every neuron", NEEDS_PERMISSIONS, async () => {
  using scratch = scratchFolder();
  await Deno.writeTextFile(`${scratch.path}/i.csv`, "t_ms,I_pA\n0,100\n10,700\n20,300\n");
  const shared = "--rest 0mV --reset 0mV --noise-sigma 3mV --capacitance 250pF --drive i.csv " +
    "--t-max 20ms --step 2ms";
  const [sweep, single] = await Promise.all([
    fpt(
      `sweep ${shared} --vary tau=10ms,30ms --vary threshold=15mV,12mV --threads 1`,
      scratch.path,
    ),
    json(`solve ${shared} --tau 30ms --threshold 12mV`, scratch.path),
  ]);
  const [header, ...rows] = sweep.out.trim().split("\n");
  assert.match(header, /^tau_ms,threshold_mV,t_ms,density_per_ms,survival,rate_per_ms,/);
  const [tau, threshold, t, density] = rows.at(-5)!.split(",").map(Number);
  assert.deepEqual([tau, threshold, t], [30, 12, 12]);
  assertClose(density, single.density[6], 1e-7);
});

Deno.test("a second bound brings its density", NEEDS_PERMISSIONS, async () => {
  const { points: [point] } = await json(
    "sweep --noise 0.5 --leak 0 --offset 0.3 --vary lower=-1 --t-max 1 --step 1",
  );
  // From the middle, the two densities differ only by the factor that the drift gives.
  assertClose(point.density[1] / point.lowerDensity[1], Math.exp(0.3 / 0.5), 1e-7);
});

Deno.test(
  "a plot marks the points that failed, also after a merge",
  NEEDS_PERMISSIONS,
  async () => {
    using scratch = scratchFolder();
    const line = "sweep --start 0 --vary noise=1e-4,0.1,1 --threads 1";
    const lines = (await fpt(`${line} --plot -`)).out;
    assert.match(lines, /failed, no value.*3 points; 1 refused.*start 0/);
    await fpt(`${line} --vary offset=0,0.1 --shard 1/1 --out s`, scratch.path);
    const map = (await fpt("merge s --plot -", scratch.path)).out;
    assert.match(map, /Sweep over noise and offset.*6 points; 2 refused/);
    // Two cells in each of three panels.
    assert.equal(map.split('fill="#e4e4e4"').length - 1, 6);
  },
);

Deno.test("a fault names its point, on a worker too", NEEDS_PERMISSIONS, async () => {
  const broken = { base: null!, axes: [{ name: "noise", values: [0.25, 0.5] }] };
  for (const threads of [1, 2]) {
    await assert.rejects(measurePoints(broken, [1, 1], threads, () => {}), /at noise=0.5: /);
  }
});

Deno.test("a released shard resumes, and a stale one is redone", NEEDS_PERMISSIONS, async () => {
  using scratch = scratchFolder();
  const released = `${import.meta.dirname}/../../golden/formats/v1-sweep-1.jsonl`;
  const run = (flags: string) => {
    Deno.copyFileSync(released, `${scratch.path}/s.partial`);
    return fpt(`sweep ${flags} --shard 1/2 --out s --discard-stale --threads 1`, scratch.path);
  };
  assert.match((await run("--noise 0.5 --start 0 --vary offset=0,0.5,1")).err, /resuming: 2 of 2/);
  assert.deepEqual(await run("--start 0 --vary noise=1"), { code: 0, out: "", err: "" });
  assert.match(Deno.readTextFileSync(`${scratch.path}/s`), /^.*"noise".*\n.*2\.0934066.*\n$/);
});
