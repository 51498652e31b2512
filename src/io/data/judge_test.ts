import { assert } from "../../deps/assert.ts";
import { InputError } from "../../model/errors.ts";
import { preset } from "../../model/presets.ts";
import { fromNeuron } from "../../model/units.ts";
import { type Flags, readFile, readPlain } from "../../testing/data_files.ts";
import { lines, npy } from "../../testing/save_as.ts";
import { FILES } from "../../testing/saved_files.ts";
import { dataOf } from "./data.ts";
import { judge } from "./judge.ts";

const neuron = (rest: number, threshold: number, reset: number, offset: number, sigma: number) => ({
  problem: fromNeuron({
    tau: "10ms",
    rest: `${rest}mV`,
    threshold: `${threshold}mV`,
    reset: `${reset}mV`,
    input: { offset: `${offset}mV` },
    noise: { sigma: `${sigma}mV` },
  }).problem,
  tau: 10,
  run: { reset: 0, refractory: 2 } as Flags,
});
const PAPER = { problem: preset("paper-fast"), tau: 1, run: { reset: undefined } as Flags };
const [NEURON, LIF] = [neuron(-65, -50, -65, 15, 3), neuron(0, 20, 10, 18, 4)];

/** "PASS", "FAIL" or the refusal. */
async function outcome(
  file: string | Uint8Array,
  flags: Flags = {},
  { problem, tau, run } = PAPER,
) {
  try {
    return judge(problem, await readFile(file, { ...run, ...flags }), { tau }).passed
      ? "PASS"
      : "FAIL";
  } catch (error) {
    if (error instanceof InputError) return error.message;
    throw error;
  }
}

/** The rows of t, twice the density, and the survival. */
const CURVE = FILES.wrongDensity.trim().split("\n").slice(1).map((row) =>
  row.split(",").map(Number)
)
  .map(([t, twice, survival]) => [t, twice / 2, survival]);
const table = (header: string, row: (cells: number[]) => (number | string)[]) =>
  `${header}\n${lines(CURVE.map(row), ",")}`;

Deno.test("files as people save them get the right verdict", async () => {
  const cases: [keyof typeof FILES, Flags?, typeof PAPER?][] = [
    ["spikesId", {}, NEURON],
    ["survivorsBlank", { tMax: 100 }],
    ["intervals", {}, LIF],
    ["densityNamedP"],
    ["octave"],
    ["sonata", {}, NEURON],
    ["timeEvent"],
    ["rWrite", { tMax: 100, paths: 70 }],
    ["neuronToALine", {}, NEURON],
    ["nestSteps", {}, NEURON],
  ];
  for (const [name, flags, setting] of cases) {
    assert.equal(await outcome(FILES[name], flags, setting), "PASS", name);
  }
  assert.equal(await outcome(FILES.wrongDensity), "FAIL");
  // Too small to be told from 0 as a distribution function, so that reading is no rival.
  assert.equal(await outcome(FILES.fortran), "FAIL");
  assert.match(await outcome(FILES.reactionTimes), /lower bound.*--lower/);
});

Deno.test("and are read as what they are", async () => {
  const timesOf = async (file: string) => (await readPlain(file)).times as number[];
  assert.deepEqual((await readPlain(FILES.fortran)).density, [1e-110, 1e-90, 1e-70]);
  assert.deepEqual((await timesOf(FILES.rWrite)).slice(4, 6), [50.49167, 0.658449]);
  assert(Math.abs((await timesOf(FILES.nestSteps))[0] - 14.142) < 1e-12);
  assert.deepEqual((await timesOf(FILES.intervals)).slice(0, 3), [0, 35.396, 35.396 + 10.21]);
  assert.deepEqual((await readPlain(FILES.neuronToALine)).senders, [1, 1, 1, 2, 2]);
  assert.equal((await readPlain(FILES.timeEvent)).tMax, 100);
  const { notes, reading } = await readFile(FILES.spikesId);
  assert.equal(notes[0], 'Read column "id" as sender, column "time_ms" as t in ms.');
  assert.deepEqual(reading.uses[1], { column: "time_ms", role: "t", unit: "ms" });
});

Deno.test("a table gives its columns by name, and the data of a group of rows", async () => {
  const { reading } = await readFile(FILES.reactionTimes, { columns: ["t=rt", "upper=correct"] });
  const [, second] = reading.table.groups(["subject"]);
  assert.deepEqual(second, { labels: ["2"], rows: [2, 3] });
  const { data } = dataOf(reading, {}, [0, 1]);
  assert(data.kind === "times");
  assert.deepEqual([data.times, data.lowerTimes], [Float64Array.of(0.412), Float64Array.of(0.655)]);
  assert.throws(
    () => reading.table.column("coh"),
    /no columns named "coh"; choose among "subject"/,
  );
});

Deno.test("trains are told apart by every column and file that names them", async () => {
  const senders = async (...files: string[]) =>
    (await readPlain(files, { kind: "spikes" })).senders;
  assert.deepEqual(await senders("timestamps population node_ids\n1.5 a 7\n2.5 b 7\n3.5 a 7\n"), [
    1,
    2,
    1,
  ]);
  assert.deepEqual(await senders("trial,neuron,t\n1,1,1.5\n2,1,2.5\n1,2,3.5\n1,1,4.5\n"), [
    1,
    2,
    3,
    1,
  ]);
  assert.deepEqual(await senders("1.5\n4.5\n", "", "2.5\n3.5\n"), [1, 1, 2, 2]);
  // The parts of one recording follow each other.
  assert.deepEqual(await senders("i,t\n5,1.5\n5,2.5\n", "i,t\n", "i,t\n5,3.5\n"), [5, 5, 5]);
  await assert.rejects(() => senders("i,t\n5,1.5\n", "t\n2.5\n"), /other columns/);
});

Deno.test("how a curve was saved neither fails it nor passes a wrong one", async () => {
  const savings: ((factor: number) => string | Uint8Array)[] = [
    (k) => table("t,g", ([t, g]) => [t, Number((k * g).toFixed(3)).toExponential(18)]),
    (k) => table(",0", ([t, g]) => [t.toFixed(2), k * g]),
    (k) => table("t,logDensity", ([t, g]) => [t, Math.log(k * g)]),
    (k) => table("t,survival (%)", ([t, , p]) => [t, 100 * p ** k]),
    (k) =>
      npy(
        [...CURVE.map(([t]) => t), ...CURVE.map(([, g]) => Math.fround(k * g))],
        `2, ${CURVE.length}`,
      ),
  ];
  for (const save of savings) {
    assert.deepEqual(
      [await outcome(save(1)), await outcome(save(1.1))],
      ["PASS", "FAIL"],
      `${save}`,
    );
  }
  assert.match(await outcome(table("t,g", ([t, g]) => [t, g.toFixed(2)])), /few digits/);
});

Deno.test("no verdict rests on a guess, and the flag that the refusal names settles it", async () => {
  const times = FILES.survivorsBlank.split("\n").slice(1, -1);
  const list = (survivor: string) => `time\n${lines(times.map((t) => [t || survivor]), "")}`;
  const intervals = FILES.intervals.replace("isi_ms\n", "").replace(/.+/g, (x) => `${Number(x)}`);
  const cases: [string, RegExp, Flags, string, Flags?, typeof PAPER?][] = [
    [table("t,y,survival", ([t, g, p]) => [t, 2 * g, p]), /--columns t,density,survival/, {
      columns: ["t", "density", "survival"],
    }, "FAIL"],
    [table("t,g,logDensity", ([t, g]) => [t, g, Math.log(2 * g)]), /--columns t,-,logDensity/, {
      columns: ["t", "-", "logDensity"],
    }, "FAIL"],
    [table("t,p", ([t, , p]) => [t, 1 - p]), /--columns t,cdf/, { columns: ["t", "cdf"] }, "PASS"],
    [list("100"), /--t-max 100/, { tMax: 100 }, "PASS"],
    [`time,ok\n${lines(times.map((t) => [t || 100, t ? 1 : 0]), ",")}`, /--columns t,event/, {
      columns: ["t", "event"],
    }, "PASS"],
    [
      FILES.spikesId.replace("id", "who"),
      /--columns sender,t/,
      { columns: ["sender", "t"] },
      "PASS",
      {},
      NEURON,
    ],
    [
      intervals.replace(/.+/g, (x) => `${Number(x) + 28}`),
      /--kind intervals/,
      { kind: "intervals" },
      "PASS",
      { refractory: 30 },
      LIF,
    ],
    [
      "sender,time_step,time_offset\n1,142,0\n1,406,0\n",
      /--time-step/,
      { timeStep: 0.1 },
      "PASS",
      {},
      NEURON,
    ],
    ["time,event\n3.5,1\n20,0\n31.5,1\n60,0\n", /--t-max 20/, { tMax: 20 }, "PASS"],
  ];
  for (const [file, refusal, remedy, verdict, flags, setting] of cases) {
    assert.match(await outcome(file, flags, setting), refusal);
    assert.equal(await outcome(file, { ...flags, ...remedy }, setting), verdict, `${refusal}`);
  }
  assert.match(await outcome(list("0"), { tMax: 100 }), /write those as nan/);
  assert.match(
    await outcome(table("t,g", ([t, g]) => [t, g.toExponential(6)]).slice(0, -4)),
    /cut off/,
  );
  assert.match(
    await outcome(table("t,rate", ([t, g, p]) => [t, g / p])),
    /no column holds a density/,
  );
});

Deno.test("what is no time, density or single train is not failed as one", async () => {
  const times = FILES.survivorsBlank.split("\n").slice(1, -1);
  const list = (survivor: string) => lines(["", ...times].map((t) => [t || survivor]), "");
  const crossed = times.filter(Boolean).map(Number).sort((a, b) => a - b);
  const ids = lines(times.map((_, i) => [1 + i * 7 % 5]), "");
  const estimate = lines(crossed.map((t, i) => [t, 1 - (i + 1) / times.length]), ",");
  const masses = table("t,p", ([t, g]) => [t, g * (CURVE[1][0] - CURVE[0][0])]);
  const cases: [string, Flags, RegExp][] = [
    [ids, {}, /only whole numbers.*--columns t /],
    [ids, { kind: "spikes", reset: 0 }, /only whole numbers/],
    [ids, { columns: ["t"] }, /^FAIL/],
    [`t,spike\n${lines(times.map((t, i) => [i / 10, t ? 0 : 1]), ",")}`, {}, /raster/],
    [list("9999"), {}, /far past the others.*--t-max/],
    [list("9999"), { tMax: 100 }, /^PASS/],
    [`rt,error\n${lines(crossed.map((t, i) => [t, i % 2]), ",")}`, {}, /"error" sorts the rows/],
    [`rt,choice\n${lines(crossed.map((t, i) => [t, 1 + i % 2]), ",")}`, {}, /--columns t,upper /],
    [list("--"), { tMax: 100 }, /^PASS/],
    [list("never"), { tMax: 100 }, /has "never"/],
    [`t,survival\n${estimate}`, {}, /equal steps.*--paths/],
    [`t,survival\n${estimate}`, { paths: times.length }, /^PASS/],
    [masses, {}, /probability of each bin.*--columns t,density/],
    [masses, { columns: ["t", "density"] }, /^FAIL/],
    [lines(CURVE.map(([t, g], i) => [t, i === 5 ? "*****" : g]), " "), {}, /line 6.*\*{5}/],
    [table("t,log10_g", ([t, g]) => [t, Math.log10(g || 1e-99)]), {}, /--columns t,- /],
    [FILES.wrongDensity, { columns: ["t", "densty", "-"] }, /did you mean density/],
  ];
  for (const [file, flags, expected] of cases) assert.match(await outcome(file, flags), expected);

  const spikes = FILES.spikesId.trim().split("\n").slice(1).map((row) =>
    row.split(",").map(Number)
  );
  const trainAfterTrain = lines(spikes.sort((a, b) => a[0] - b[0]).map(([, t]) => [t]), "");
  assert.match(await outcome(trainAfterTrain, { kind: "spikes" }, NEURON), /the time goes back/);
  const { doubts } = await readFile("3\n1.5\n0.5\n2.5\n");
  assert(doubts.some(({ refusal, isEvident }) => isEvident && /number of entries/.test(refusal)));
});

Deno.test("a printed data frame and a Markdown table keep their names", async () => {
  const printed = "     t  density\n0  0.5     0.25\n1  1.5     0.75\n";
  const markdown = "| t | density |\n|--:|---|\n| 0.5 | 0.25 |\n| 1.5 | 0.75 |\n";
  for (const file of [printed, markdown]) {
    const { t, density } = await readPlain(file);
    assert.deepEqual([t, density], [[0.5, 1.5], [0.25, 0.75]]);
  }
});

Deno.test("indices and flags are never pooled with the times", async () => {
  for (const file of ["1.5 1\n2.5 0\n0.5 1\n", "7 1.5\n3\n4 2.5\n9 0.5\n"]) {
    await assert.rejects(() => readFile(file, { kind: "times" }), /--columns/);
  }
});

Deno.test("blank lines are survivors only where they lie as entries do", async () => {
  const pathsOf = async (file: string, tMax?: number) => {
    const { data, doubts } = await readFile(file, { tMax, reset: undefined });
    return [data.kind === "times" && data.paths, doubts.length];
  };
  assert.deepEqual(await pathsOf(FILES.survivorsBlank, 100), [60, 0]);
  assert.deepEqual(await pathsOf(FILES.survivorsBlank), [undefined, 1]);
  assert.deepEqual(await pathsOf(FILES.survivorsBlank.replace(/.+/g, "$&,ok"), 100), [60, 0]);
  assert.deepEqual(await pathsOf(FILES.survivorsBlank.replaceAll("\n", ",\n"), 100), [60, 0]);
  assert.deepEqual(await pathsOf("4.5\n\n2.5\n1.5\n", 100), [undefined, 1]);
  assert.deepEqual(await pathsOf("4.5\n\n2.5\n\n1.5\n\n", 100), [undefined, 0]);
});

Deno.test("a rate or a logarithm that contradicts its curve never passes", async () => {
  type Row = (cells: number[], factor: number) => (number | string)[];
  const late = (t: number, factor: number) => t > CURVE.at(-3)![0] ? factor : 1;
  const gap = (t: number, value: number) => t === CURVE[1][0] ? "NaN" : value;
  const files: [string, Row][] = [
    ["t,density,survival,rate", ([t, g, p], k) => [t, g, p, gap(t, late(t, k) * g / p)]],
    ["t,density,hazard", ([t, g, p], k) => [t, g, k * g / p]],
    ["t,survival,rate", ([t, g, p], k) => [t, p, k * g / p]],
    ["t_ms,density,survival,rate_hz", ([t, g, p], k) => [t, g, p, 1000 * k * g / p]],
    ["t,density,logDensity", ([t, g], k) => [t, g, gap(t, Math.log(k * g))]],
    ["t,survival,logSurvival", ([t, , p], k) => [t, p, gap(t, Math.log(k * p))]],
  ];
  for (const [header, row] of files) {
    assert.equal(await outcome(table(header, (cells) => row(cells, 1))), "PASS", header);
    const wrong = table(header, (cells) => row(cells, 1.05));
    const [, columns] = (await outcome(wrong)).match(/--columns (\S+) to leave it out/)!;
    assert.equal(await outcome(wrong, { columns: columns.split(",") }), "PASS", header);
  }
  const early = table("t,density,logDensity", ([t, g]) => [t, g, Math.log(g)]) + "1e-3,1e-30,-40\n";
  assert.match(await outcome(early), /disagrees/);
});

Deno.test("a lone column that rises like a spike train is not taken for passage times", async () => {
  const train = Array.from({ length: 60 }, (_, i) => [40 * i + 30 + 9 * Math.sin(i * i)]);
  const file = `time_ms\n${lines(train, ",")}`;
  assert.ok((await readFile(file, LIF.run)).doubts.some(({ isEvident }) => isEvident));
  // It fails as a train too, and still no verdict rests on the other reading.
  assert.match(await outcome(file, {}, LIF), /give --kind times or --kind spikes/);
});
