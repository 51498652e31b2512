import { assert } from "../../deps/assert.ts";
import { InputError } from "../../model/errors.ts";
import { type Flags, readFile, readPlain as read } from "../../testing/data_files.ts";

Deno.test("a curve reads the same however it was saved", async () => {
  for (
    const text of [
      "t,density\n0.5,0.25\n1,0.125\n",
      "T;PDF\r\n0,5;0,25\r\n1;0,125\r\n;\r\n",
      "Run 3, 2024\n\n# comment\nTime\tg(t)\n0,5\t0,25\n\n1\t0,125 # last\n",
      "# t density\n5.000000e-01 2.500000e-01\n1.000000e+00 1.250000e-01\n",
      "# t, density\n  0.5   0.25\r  1     0.125",
      '"","t","density"\n"1",0.5,0.25\n"2",1,0.125\n',
      '"t" "density"\n"1" 0.5 0.25\n"2" 1 0.125\n',
      'sep=,\ndensity, t, note,\n"0,25", "0,5", "a, b",\n"0,125", "1", c,\n',
      "density,t,\n0.25,0.5,0\n0.125,1,1\n",
      "2024\nt/tau density\n0.5D0 0.25\n+1. .125\n",
      '{"t": [0.5, 1], "density": [0.25, 0.125], "warnings": []}',
    ]
  ) {
    assert.deepEqual(
      await read(text),
      { kind: "curve", t: [0.5, 1], density: [0.25, 0.125] },
      text,
    );
  }
});

Deno.test("passage times read the same however they were saved", async () => {
  for (
    const text of [
      "1.5\ninf\n20.25\n",
      "1,5\nNaN\n20,25",
      "FPT\n1,5\nNA\n20,25\n",
      '"","x"\n"1",1.5\n"2",NA\n"3",20.25\n',
      '"";"x"\n"1";1,5\n"2";Inf\n"3";20,25\n',
      ",0\n0,1.5\n1,\n2,20.25\n",
      'time\n1.5\n""\n20.25\n',
      "trial,time\n1,1.5\n2,nan\n3,20.25\n",
      "1.5 nan 20.25\n",
      "[1.5, Infinity, 20.25]",
      '{"times": [1.5, null, 20.25]}',
    ]
  ) assert.deepEqual(await read(text), { kind: "times", times: [1.5, NaN, 20.25] }, text);
});

Deno.test("NEST's spike files are read, also when joined", async () => {
  const head = "# NEST version: 3.6\n# RecordingBackendASCII version: 2\nsender\ttime_ms\n";
  const spikes = { kind: "spikes", times: [9.1, 4.2, 3.3], senders: [2, 1, 2] };
  assert.deepEqual(await read(`${head}2\t9.100\n1\t4.200\n${head}2\t3.300\n`), {
    ...spikes,
    timeUnit: "ms",
  });
  assert.deepEqual(await read("2\t9.100\t\n1\t4.200\t\n2\t3.300\t\n"), spikes);
});

Deno.test("units are taken from names or from a row of their own", async () => {
  const curve = { kind: "curve", t: [2], density: [0.04], timeUnit: "ms" };
  for (
    const text of [
      "t_ms,density_per_ms\n2,0.04",
      "Time (ms)  density [Hz]\n2 40",
      "t;g\nms;1/s\n2;40",
    ]
  ) {
    assert.deepEqual(await read(text), curve, text);
  }
});

Deno.test("unnamed columns are taken for what only they can be, with a note", async () => {
  const rows = (f: (t: number) => number) =>
    Array.from({ length: 20 }, (_, i) => `${i / 2} ${f(i / 2).toFixed(5)}`).join("\n");
  assert("survival" in await read(rows((t) => Math.exp(-t))));
  const { data, notes } = await readFile(rows((t) => t * Math.exp(-t)));
  assert(
    data.kind === "curve" && data.density &&
      notes[0].includes("column 2 as density (by its values)"),
  );
  await assert.rejects(() => read(rows((t) => Math.exp(-t) / 2)), /--columns/);
  await assert.rejects(() => read(rows((t) => Math.abs(Math.tan(7 * t * t)))), /--columns/);
  assert.deepEqual((await read("7 0.25 2\n", { columns: ["-", "cdf", "t"] })).survival, [0.75]);
});

Deno.test("histograms come from counts, densities or a counted survival", async () => {
  const bins = { kind: "histogram", edges: [0, 2, 4], counts: [5, 3] };
  assert.deepEqual(await read("left,right,count\n2,4,3\n0,2,5"), bins);
  assert.deepEqual(await read("bin_center,n\n1,5\n3,3"), bins);
  assert.deepEqual(await read("2,5\n4,3", { columns: ["t", "count"], bins: "right" }), bins);
  assert.deepEqual(await read("t,g\n0,0.25\n2,0.15", { bins: "left", paths: 10 }), bins);
  assert.deepEqual(await read("t,P\n0,1\n2,0.6875\n4,0.5", { paths: 16 }), bins);
});

Deno.test("rounding is judged from the whole column, and an even grid is exact", async () => {
  const rounding = async (text: string) => {
    const { data } = await readFile(text);
    assert(data.kind === "curve");
    const { t, density } = data.rounding!;
    return [t, density].map((list) => list && Array.from(list, (x) => x.toExponential(0)));
  };
  assert.deepEqual(await rounding("t,g\n10.25,0.5\n10.5,0.0012"), [undefined, ["5e-3", "5e-5"]]);
  assert.deepEqual(await rounding("t,g\n0.3333,0\n0.6667,1.25e-2\n1,0.3"), [[
    "5e-5",
    "5e-5",
    "5e-4",
  ], [
    "5e-5",
    "5e-5",
    "5e-4",
  ]]);
});

Deno.test("a long file loses no row between batches, and keeps count of its lines", async () => {
  const times = Array.from({ length: 12_000 }, (_, i) => i + 0.5);
  const text = `time\r\n${times.join("\r\n\r\n")}\r\n`;
  assert.deepEqual((await read(text)).times, times);
  await assert.rejects(() => read(`${text}x`), /line 24001: /);
});

Deno.test("a header alone is a run without passages, if it heads times and the paths are given", async () => {
  for (const text of ["time\n", "# fpt\n", '"","t"\r\n', "# run 3\nsender\tt\nsender\tt\n"]) {
    assert.deepEqual(await read(text, { paths: 9 }), { kind: "times", times: [] }, text);
    await assert.rejects(() => read(text), /no path crossed, give --paths and --t-max/);
  }
  for (const text of ["", "# run 3\n", "x\n", "t,density\n", "t,x\n", "time\nkilled\n"]) {
    await assert.rejects(() => read(text, { paths: 9 }), InputError, text);
  }
  for (const hints of [{ kind: "spikes" as const }, { columns: ["t", "density"] }]) {
    await assert.rejects(() => read("sender,t\n", { paths: 9, ...hints }), /no rows of numbers/);
  }
});

Deno.test("what cannot be read, or could be read in two ways, names its line and cause", async () => {
  const refusals: [string, RegExp, Flags?][] = [
    ["", /no rows of numbers/],
    ["t,density\n", /no rows of numbers/],
    ["# a\n\nt,g\n1,2\n2,x", /line 5: column "g" has "x"/],
    ["t,g\n1,nan\n", /line 2: column "g" has "nan"/],
    ["t,g\n1,2\n2", /line 3: column "g" has no value/],
    ["t,g\n1,2\n2,0,5", /line 3: .* has 3 cells/],
    ['t,g\n1,2\n"2,3\n3,4', /line 3: a quotation mark/],
    ["time\n#DIV/0!\n2.5", /line 2: /],
    ["time\nabout 3\n2.5", /line 2: .* neither a header nor a row/],
    ["1.5x\n2.5\n3.5", /line 1: .* neither a header nor a row/],
    ["2.5\n-1\n", /line 2: .* negative; write a survivor as inf/],
    ["12,5\n13,7\n", /line 1: .* one number with a decimal comma, or two/],
    ["t;g\n1.5;2\n2,5;3", /line 3: .* different decimal marks/],
    ["time\n987\n1,234", /line 3: .* thousands separator/],
    ["t,g,pdf\n1,2,3", /both hold density/],
    ["t,count\n1,2\n2,3", /--bins/],
    ["t,count\n1,2\n2,3\n4,1", /line 3: the bins are uneven/, { bins: "left" }],
    ["from,to,count\n0,1,2\n2,3,4", /line 2: this bin does not end/],
    ["from,to\n0,1\n1,2", /needs a column of counts/],
    ["0 x", /column 2 has "x"|bin/, { columns: ["edges", "count"], bins: "left" }],
    ["sender,t\n1,2.5\n1,3.5", /line 3: sender 1 fires again/, { kind: "times" }],
    ['{"t": [1, 2], "density": [1, 2, 3]}', /lists of one length/],
    ['{"t": [1], "density": [1], "formatVersion": 99}', /formatVersion/],
  ];
  for (const [text, message, hints] of refusals) {
    await assert.rejects(() => read(text, hints), { name: InputError.name, message }, text);
  }
});
